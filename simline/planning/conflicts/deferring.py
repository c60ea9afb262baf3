"""The remedy that defers orders: how many of a shortage's units must go, and which."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import combinations

import numpy as np

from simline.planning.conflicts.hard_rules import HardRules
from simline.planning.conflicts.record import Remedy, RemedyChange
from simline.planning.conflicts.shortage import Limit, Shortage, ranges_under
from simline.planning.conflicts.trying import Tried, Trier
from simline.scenario.rules.applied import AppliedRule
from simline.scenario.rules.selection import UNSELECTED
from simline.support.ticks import Floats
from simline.support.wording import counted, some

_MOST_NAMED = 3  # orders in the text
_FEW_UNITS = 6  # among which every choice is tried


def deferral(
    trier: Trier, limit: Limit | None, within: list[AppliedRule], shortage: Shortage
) -> Iterator[Remedy]:
    """Yield the deferral of the fewest of a shortage's units, if any deferral may end it."""
    queues = _queues(trier.hard, limit, within, shortage)
    if len(queues[0]) <= _FEW_UNITS:
        tried = _any_choice(trier, queues[0])
    else:
        tried = _front(trier, queues, _estimate(trier.hard, limit, shortage))
    if tried is None:
        return
    change, is_enough = tried.change, trier.is_enough(tried)
    are_orders = trier.hard.scenario.is_order_list
    names = (name if are_orders else f"{units:,} of {name}" for name, units in change.defer)
    which = some(names, _MOST_NAMED)
    if further := sum(row.units for row in tried.backlog):
        which += f"; the shorter plan also leaves {counted(further, 'unit')} in the backlog"
    number = sum(units for _, units in change.defer)
    verb = "defer" if is_enough else "defer at least"
    yield Remedy(f"{verb} {number:,} of them ({which})", change, is_enough)


def _any_choice(trier: Trier, queue: list[str]) -> Tried | None:
    """Return the smallest choice that is not ruled out, from as near the front as can be."""
    choices = (each for size in range(len(queue)) for each in combinations(queue, size + 1))
    return next(filter(None, (trier.tried(_deferring(each)) for each in choices)), None)


def _front(trier: Trier, queues: list[list[str]], estimate: int) -> Tried | None:
    """Return the shortest front of a queue that is not ruled out. The earlier queue wins a tie."""
    best, most = None, len(queues[0])
    for queue in queues:
        front = partial(_deferring, queue)
        if best and not (most and trier.tried(front(most))):
            continue
        if number := trier.first(range(1, most + 1), front, guess=estimate - 1):
            best, most = trier.tried(front(number)), number - 1
    return best


def _estimate(hard: HardRules, limit: Limit | None, shortage: Shortage) -> int:
    """Return about how many must go: each takes room from a stretch at the end of the plan."""
    first, end, units, room = shortage
    usable = limit.usable(hard, first) if limit else np.ones(end - first, bool)

    def fits(deferred: int) -> bool:
        length = max(0, min(end, len(hard.current) - deferred) - first)
        return bool(units - deferred <= usable[:length].sum())

    return bisect_left(range(units), True, units - room, key=fits)


def _deferring(units: Sequence[str], first: int | None = None) -> RemedyChange:
    return RemedyChange(defer=tuple(Counter(units[:first]).items()))


def _queues(
    hard: HardRules, limit: Limit | None, within: list[AppliedRule], shortage: Shortage
) -> list[list[str]]:
    """Return a shortage's units in several orders. The first begins with those that are due last.

    It may take fewer of those whose ranges end first, begin last or begin first.
    """
    rows, first, end = ranges_under(hard, limit, within)
    theirs = np.flatnonzero((first >= shortage.first) & (end <= shortage.end))[::-1]
    queue = theirs[np.argsort(-_due_positions(hard)[rows[theirs]], kind="stable")]
    others = (queue[np.argsort(key[queue], kind="stable")] for key in (end, -first, first))
    return [hard.scenario.names_of(rows[each]) for each in (queue, *others)]


def _due_positions(hard: HardRules) -> Floats:
    """Return the position by which any rule, hard or not, wants each row. It may be infinite."""
    due = np.full(len(hard.scenario.products), np.inf)
    for rule in hard.scenario.applied_rules:
        if rule.due:
            has_limit = (rule.group != UNSELECTED) & [each is not None for each in rule.due]
            due = np.minimum(due, np.where(has_limit, rule.latest, np.inf))
    return due
