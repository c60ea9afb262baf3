"""The proof for a small day with rules: every order is tried."""

import math

import numpy as np

from simline.scenario.kinds import kinds_of
from simline.sequencing.incumbent import Incumbent, Score
from simline.sequencing.ranked_objective import RankedObjective
from simline.support.ticks import Ints

_MOST_PLACED = 5_000_000  # orders × units
_STEPS_A_UNIT = 10  # for each count that a rule needs; a station takes about one
_AT_ONCE = 20_000  # orders
_TIE = 1e-13  # sums of floats this close are taken to be equal


def try_quickly(objective: RankedObjective, incumbent: Incumbent[Score], work: float) -> None:
    """Spend at most about `work` steps, and none if that is too few."""
    scenario = objective.open_problem.scenario
    alike = objective.kind_of if scenario.is_order_list else objective.open_problem.current
    classes = kinds_of(alike[objective.current, np.newaxis])
    counts = np.bincount(classes).tolist()
    orders = math.lgamma(len(classes) + 1) - sum(math.lgamma(count + 1) for count in counts)
    steps = _STEPS_A_UNIT * (1 + objective.counter.constraints) + len(scenario.stations)
    if orders + math.log(scenario.units) > math.log(min(_MOST_PLACED, 1 + work / steps)):
        return
    every = objective.current[_every_order(classes)]
    for first in range(0, len(every), _AT_ONCE):
        if incumbent.done:
            return
        incumbent.offer(_best_of(objective, every[first : first + _AT_ONCE]))
    incumbent.raise_bound(incumbent.cost)


def _every_order(classes: Ints) -> np.ndarray:
    """Return every distinct order of these units, a row each. A class keeps its own order."""
    by_class, counts = np.argsort(classes, kind="stable").astype(np.int32), np.bincount(classes)
    ends = np.cumsum(counts)
    orders, next_up = np.zeros((1, 0), np.int32), (ends - counts).astype(np.int16)[np.newaxis]
    for _ in classes:
        parent, chosen = np.nonzero(next_up < ends)
        orders = np.column_stack([orders[parent], by_class[next_up[parent, chosen]]])
        next_up = next_up[parent]
        next_up[np.arange(len(parent)), chosen] += 1
    return orders


def _best_of(objective: RankedObjective, orders: Ints) -> Ints:
    totals = objective.rule_totals(orders)
    rows = objective.open_problem.current[objective.whole_days(orders)]
    losses = list(objective.line_objective.of_many(objective.open_problem.scenario, rows))
    losses = losses[-sum(each.loss is not None for each in objective.priorities) :]
    best = np.arange(len(orders))
    for each, of_rules in zip(objective.priorities, totals.T, strict=True):
        total = of_rules + (float(each.loss_weight) * losses.pop(0) if each.loss else 0)
        best = best[total[best] <= total[best].min() * (1 + _TIE)]
    return orders[best[0]]
