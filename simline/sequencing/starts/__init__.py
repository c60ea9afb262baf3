"""Starting sequences that are constructed from the rules. The search begins at the best of them.

A start gets the day's large structure right, which local moves are slow to find: what precedes
what, which positions each unit may take, and the batches. The search mends the rest. In this
package, units and positions count from 0 at the first position after the kept units.
"""

from collections.abc import Callable, Iterator

import numpy as np

from simline.scenario.kinds import hand_back, kinds_of, spread_evenly
from simline.scenario.rules.kinds import QUOTAS
from simline.scenario.rules.rule import FIXED
from simline.sequencing.ranked_objective import AGAINST_MOVES, RankedObjective
from simline.sequencing.starts.batches import in_batches
from simline.sequencing.starts.dispatch import by_due_position, in_current_order
from simline.sequencing.starts.exchange import exchange_look_alikes
from simline.sequencing.starts.ranges import Ranges, ranges_of, with_precedence, with_quotas
from simline.sequencing.starts.units import OpenUnits
from simline.support.ticks import Ints

__all__ = ["constructed_starts"]


def constructed_starts(objective: RankedObjective, is_done: Callable[[], bool]) -> Iterator[Ints]:
    """Yield orders of the open units, each unit given by its position in the current sequence."""
    units = OpenUnits.of(objective.open_problem)
    fixed = ranges_of(units, [each for each in units.rules if each.rule.priority == FIXED])
    if fixed.misplaced.any():  # holds and pins are obeyed, however little time there is
        yield in_current_order(units, fixed) + len(units.kept)
    orders = _orders(objective, units, is_done)
    while not is_done() and (order := next(orders, None)) is not None:
        yield order + len(units.kept)


def _orders(
    objective: RankedObjective, units: OpenUnits, is_done: Callable[[], bool]
) -> Iterator[Ints]:
    """Yield small repairs of the current order, and then new orders if the rules allow them."""
    ranges = ranges_of(units, units.rules)
    stays_close = bool(units.rules_of(*AGAINST_MOVES))
    hard = ranges_of(units, [each for each in units.rules if each.rule.is_hard])
    for limits in _distinct(hard, ranges) if stays_close else [ranges]:
        if limits.misplaced.any():
            yield in_current_order(units, limits)
            yield exchange_look_alikes(objective, units, limits, is_done)
    if stays_close:  # no search would find the way back from a new order
        return

    ranges = with_precedence(units, ranges)
    for limits in _distinct(ranges, with_quotas(units, ranges)):
        if limits.restricts:
            yield by_due_position(units, limits)
        yield from in_batches(units, limits, is_done)
    if ratios := units.rules_of(*QUOTAS, "spread"):
        kinds = kinds_of(np.column_stack([each.group[units.rows] for each in ratios]))
        yield hand_back(spread_evenly(np.bincount(kinds)), np.arange(len(kinds)), kinds)


def _distinct(one: Ranges, other: Ranges) -> list[Ranges]:
    return [one] if np.array_equal(one, other) else [one, other]
