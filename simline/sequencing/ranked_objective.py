"""The ranked objective: priorities in lexicographic order, from the hard rules to lost work."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from simline.scenario import Scenario
from simline.scenario.kinds import hand_back, kinds_of
from simline.scenario.rules.rule import LOST_WORK
from simline.sequencing.incumbent import Incumbent, Score, Settings
from simline.sequencing.line_objective import LineObjective
from simline.sequencing.open_problem import OpenProblem
from simline.sequencing.search.losses import LineLoss, losses_of
from simline.sequencing.search.rules.counting import BatchCounter
from simline.support.ticks import Floats, Ints

AGAINST_MOVES = ("stay", "keep order")  # the kinds of rule that measure from the current sequence


class Priority(NamedTuple):
    """The rules, and perhaps a loss of the line, whose weighted sum is one priority."""

    rank: float  # as `Rule.priority`: the least comes first
    rules: dict[int, Fraction]  # weights, by the rules' numbers
    loss: LineLoss | None = None
    loss_weight: Fraction = Fraction(0)


class RankedObjective:
    """Scores a sequence by priority. It lists the open units, each by its current position."""

    def __init__(self, open_problem: OpenProblem, line_objective: LineObjective) -> None:
        self.open_problem, self.line_objective = open_problem, line_objective
        self.rules = open_problem.scenario.applied_rules
        self.current = np.arange(len(open_problem.kept), len(open_problem.current), dtype=np.int64)
        self.priorities = self._priorities()
        self.counter = BatchCounter(self.rules, open_problem.current)
        at_stations = open_problem.scenario.kind_of_row[open_problem.current]
        self.kind_of = kinds_of(np.column_stack([at_stations, self.counter.kind_of]))

    def incumbent(
        self, settings: Settings, on_change: Callable[[], None] = lambda: None
    ) -> Incumbent[Score]:
        """Return an empty incumbent for this objective."""
        nothing = (Fraction(0),) * len(self.priorities)
        return Incumbent(self.cost, self.current, nothing, settings, on_change)

    def cost(self, units: Ints) -> Score:
        """Return the total of each priority for a sequence of the open units."""
        rows = self.open_problem.current[self._whole_day(units)]
        return self.score(self.violations(units), lambda loss: loss.of_day(rows))

    def score(self, violations: Sequence[int], amount_of: Callable[[LineLoss], Fraction]) -> Score:
        """Return the total of each priority, from the violations of each rule and the losses."""
        return tuple(
            sum((weight * violations[rule] for rule, weight in each.rules.items()), Fraction(0))
            + (each.loss_weight * amount_of(each.loss) if each.loss else 0)
            for each in self.priorities
        )

    def rule_totals(self, orders: Ints) -> Floats:
        """Return the weighted violations of many sequences, by sequences and priorities."""
        weights = np.zeros((len(self.rules), len(self.priorities)))
        for number, each in enumerate(self.priorities):
            weights[list(each.rules), number] = [float(weight) for weight in each.rules.values()]
        return self.counter.violations_on(self.whole_days(orders)) @ weights

    def whole_days(self, orders: Ints) -> Ints:
        """Return many sequences of the open units, each with the kept units in front."""
        kept = np.arange(len(self.open_problem.kept))
        return np.hstack([np.broadcast_to(kept, (len(orders), len(kept))), orders])

    def violations(self, units: Ints) -> list[int]:
        """Return the violations of each rule, as the search counts them."""
        return self.counter.violations_on(self._whole_day(units)[np.newaxis])[0].tolist()

    def rows_of(self, units: Ints) -> Ints:
        """Return the whole day's table rows. Orders that nothing tells apart keep their order."""
        tidy = hand_back(self.kind_of[self._matched(units)], self.current, self.kind_of)
        return self.open_problem.current[self._whole_day(tidy)]

    def units_of(self, rows: Ints) -> Ints:
        """Return the open units of a whole day of table rows: the reverse of `rows_of`."""
        return hand_back(
            rows[len(self.open_problem.kept) :], self.current, self.open_problem.current
        )

    def _whole_day(self, units: Ints) -> Ints:
        return np.concatenate([np.arange(len(self.open_problem.kept)), self._matched(units)])

    def _matched(self, units: Ints) -> Ints:
        """Put the units of each product in their old order, which is how `stay` matches them."""
        row_of = self.open_problem.current
        return hand_back(row_of[units], self.current, row_of)

    def _priorities(self) -> list[Priority]:
        weights: dict[float, dict[int, Fraction]] = {}
        for number, applied in enumerate(self.rules):
            if weight := Fraction(str(applied.rule.weight)):
                weights.setdefault(applied.rule.priority, {})[number] = weight
        ranked = {rank: Priority(rank, rules) for rank, rules in weights.items()}
        later = []
        if seeks_loss(self.open_problem.scenario):
            rank, weight = lost_work_row(self.open_problem.scenario)
            first, *others = losses_of(self.open_problem, self.line_objective)
            ranked[rank] = Priority(rank, weights.get(rank, {}), first, weight)
            later = [Priority(math.inf, {}, loss, Fraction(1)) for loss in others]
        return [ranked[rank] for rank in sorted(ranked)] + later


def seeks_loss(scenario: Scenario) -> bool:
    """Return whether lost work counts in the ranking: it has stations, and a weight above 0."""
    return bool(scenario.stations and lost_work_row(scenario)[1])


def lost_work_row(scenario: Scenario) -> tuple[float, Fraction]:
    """Return the priority and the weight of lost work."""
    row = next((rule for rule in scenario.rules if rule.rule == LOST_WORK), None)
    return (row.priority, Fraction(str(row.weight))) if row else (math.inf, Fraction(1))
