"""A proof for a small day without rules, on any line: dynamic programming over its states.

Two beginnings that leave the same units, and the line in the same state, have the same future. Only
the cheaper goes on, and only while it is cheaper than the best sequence.
"""

import math
from typing import Any

import numpy as np

from simline.scenario.kinds import hand_back, kinds_of
from simline.sequencing.incumbent import Incumbent, Score
from simline.sequencing.ranked_objective import RankedObjective
from simline.sequencing.search.line.pricing import take_step
from simline.sequencing.search.linking import by_reference
from simline.sequencing.search.losses import LineLoss
from simline.sequencing.search.moves import AS_IT_IS
from simline.support.compiling import lean_kernel
from simline.support.ticks import Ints

_MOST_BYTES = 64 * 2**20  # of the states at one position
_STEPS_A_STATE = 100  # most of it for sorting


def try_quickly(objective: RankedObjective, incumbent: Incumbent[Score], work: float) -> None:
    """Spend at most about `work` steps, and none if there are plainly too many states."""
    counts = np.bincount(objective.kind_of[objective.current])
    if np.log(counts + 1).sum() > math.log(max(1, min(work / _STEPS_A_STATE, _MOST_BYTES))):
        return
    for number, priority in enumerate(objective.priorities):
        if priority.loss and number in incumbent.open_priorities:
            ceiling = incumbent.cost[number] / priority.loss.unit
            least = _sweep(objective, incumbent, priority.loss, math.ceil(ceiling), work)
            if least is None:
                return
            bound = incumbent.bound
            incumbent.raise_bound(
                (*bound[:number], least * priority.loss.unit, *bound[number + 1 :])
            )


def _sweep(
    objective: RankedObjective,
    incumbent: Incumbent[Score],
    loss: LineLoss,
    ceiling: int,
    work: float,
) -> int | None:
    """Return the least cost and offer its sequence, or return `None` if that is too much work."""
    assert loss.model is not None
    kept = len(objective.open_problem.kept)
    kind_of = kinds_of(objective.kind_of[:, np.newaxis])
    model = loss.model(objective.open_problem.current[np.unique(kind_of, return_index=True)[1]])
    first, lag, _, _ = model.model_start()
    days, costs = kind_of[np.newaxis].copy(), np.zeros(1, np.int64)
    left = np.bincount(kind_of[kept:])[np.newaxis]
    states = np.frombuffer(first.tobytes(), np.uint8)[np.newaxis]
    for step in range(len(kind_of) + lag):
        is_open = kept <= step < len(kind_of)
        parent, kind = np.nonzero(left if is_open else np.ones((len(left), 1)))
        work -= len(parent) * _STEPS_A_STATE
        size = len(parent) * (3 * states[0].nbytes + days[0].nbytes + left[0].nbytes)
        if work < 0 or size > _MOST_BYTES or incumbent.done:
            return None
        days, costs, left = days[parent], costs[parent], left[parent]
        if is_open:
            days[:, step] = kind
            left[np.arange(len(kind)), kind] -= 1
        both = np.vstack([states[parent]] * 2)
        _advance(model, both.reshape(-1).view(first.dtype), days, step, costs)
        states = both[len(parent) :]

        hopeful = np.argsort(costs, kind="stable")[: np.count_nonzero(costs < ceiling)]
        if not len(hopeful):
            return ceiling
        on_the_line = days[hopeful, max(0, step + 1 - lag) : step + 1]
        future = np.hstack([left[hopeful], on_the_line]).astype(np.int16, order="C").view(np.uint8)
        future = np.hstack([future, states[hopeful]])
        cheapest = hopeful[np.unique(future.view(f"V{future.shape[1]}"), return_index=True)[1]]
        days, costs, left, states = (
            days[cheapest],
            costs[cheapest],
            left[cheapest],
            states[cheapest],
        )
    incumbent.offer(hand_back(days[costs.argmin(), kept:], objective.current, kind_of))
    return int(costs.min())


@lean_kernel
def _advance(model: Any, states: np.ndarray, days: Ints, step: int, costs: Ints) -> None:
    """Take each day one step, from its state in the first half of `states` to the second half."""
    line = by_reference(model)
    for day in range(len(days)):
        costs[day] += take_step(line, states, day, len(days) + day, days[day], AS_IT_IS, step)
