"""The plain counter of violations. Each kind of rule is one function, which yields its breaches.

Positions count from 0 here, and the units of the day before have negative ones.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from simline.scenario import Scenario
from simline.scenario.rules.applied import AppliedRule
from simline.scenario.rules.moves import moved
from simline.scenario.rules.selection import UNSELECTED
from simline.scenario.sequence import rows_of
from simline.schedule.violations import RuleCount, Violation
from simline.support.ticks import Ints

Breach = tuple[int, int, int, int]  # first and last position, amount, group


@dataclass(frozen=True)
class SequenceView:
    """A sequence as one rule sees it."""

    applied: AppliedRule
    rows: Ints  # the table row at each position
    current: Ints  # the same for the current sequence

    @property
    def count(self) -> int:
        return self.applied.rule.count

    @property
    def start(self) -> int:
        """The first position that the rule sees."""
        return self.applied.first - len(self.applied.group_before)

    @property
    def groups(self) -> Ints:
        """The group of each unit that it sees."""
        return np.concatenate([self.applied.group_before, self.applied.group[self._in_range]])

    @property
    def others(self) -> np.ndarray:
        """Whether `other` selects each unit that it sees."""
        return np.concatenate([self.applied.other_before, self.applied.other[self._in_range]])

    @property
    def _in_range(self) -> Ints:
        return self.rows[self.applied.first : self.applied.end]


def count_violations(
    scenario: Scenario,
    sequence: Iterable[str] | None = None,
    *,
    current: Iterable[str] | None = None,
) -> tuple[RuleCount, ...]:
    """Return how often and where a sequence breaks each rule, in the table's order.

    `sequence` defaults to the current one. `current` is what `stay` and `keep order` measure from,
    if that is not the scenario's own current sequence.
    """
    current_rows = rows_of(scenario, current)
    rows = current_rows if sequence is None else rows_of(scenario, sequence)
    return tuple(count_rule(applied, rows, current_rows) for applied in scenario.applied_rules)


def count_rule(applied: AppliedRule, rows: Ints, current: Ints) -> RuleCount:
    """Return the violations of one rule by a sequence of table rows."""
    breaches = _KINDS[applied.rule.rule](SequenceView(applied, rows, current))
    places = sorted(
        Violation(max(first, 0) + 1, last + 1, amount, applied.value_of(group))
        for first, last, amount, group in breaches
        if amount > 0 and last >= 0  # what ended yesterday is not today's fault
    )
    return RuleCount(applied.rule, sum(place.amount for place in places), tuple(places))


def former_positions(rows: Ints, current: Ints) -> Ints:
    """Return each unit's position in the current sequence, a row's n-th unit as its n-th there."""
    positions = np.empty_like(rows)
    positions[np.argsort(rows, kind="stable")] = np.argsort(current, kind="stable")
    return positions


def is_held(applied: AppliedRule, rows: Ints, former: Ints) -> np.ndarray:
    """Return whether `stay` or `keep order` holds each unit, given its former position."""
    return (applied.group[rows] != UNSELECTED) & (applied.first <= former) & (former < applied.end)


def windows_of(applied: AppliedRule) -> tuple[Ints, Ints]:
    """Return the first position of each window or block of a quota, and the first one past it."""
    if applied.span is None or applied.first >= applied.end:
        return applied.blocks[:-1], applied.blocks[1:]
    last_start = applied.end - (1 if applied.to_tomorrow else applied.span)
    starts = np.arange(applied.first - len(applied.group_before), last_start + 1, dtype=np.int64)
    return starts, np.minimum(starts + applied.span, applied.end)


def _quota(view: SequenceView) -> Iterator[Breach]:
    groups, (starts, ends), kind = view.groups, windows_of(view.applied), view.applied.rule.rule
    for group in range(view.applied.groups):
        so_far = np.concatenate([[0], np.cumsum(groups == group)])
        excess = so_far[ends - view.start] - so_far[starts - view.start] - view.count
        amounts = {"at most": excess, "at least": -excess, "exactly": abs(excess)}[kind]
        yield from _breaches(starts, ends - 1, amounts, group)


def _longest_run(view: SequenceView) -> Iterator[Breach]:
    for first, length, group in _runs(view):
        if group != UNSELECTED:
            yield first, first + length - 1, length - view.count, group


def _shortest_run(view: SequenceView) -> Iterator[Breach]:
    for first, length, group in _runs(view):
        if group != UNSELECTED:
            yield first, first + length - 1, view.count - length, group


def _gap(view: SequenceView) -> Iterator[Breach]:
    ended: dict[int, int] = {}  # the last position of each group's latest run
    for first, length, group in _runs(view):
        if group in ended and group != UNSELECTED and first >= 0:
            yield ended[group], first, view.count - (first - ended[group] - 1), group
        ended[group] = first + length - 1


def _changes(view: SequenceView) -> Iterator[Breach]:
    new_runs = list(_runs(view))[1:]
    today = [(first - 1, first, 1, group) for first, _, group in new_runs if first >= 0]
    if view.applied.is_lots:  # blame the changes that return to a lot
        begins = {group: first for first, _, group in reversed(list(_runs(view)))}
        today.sort(key=lambda change: change[1] != begins[change[3]])
    return iter(today[view.count :])


def _never_after(view: SequenceView) -> Iterator[Breach]:
    pairs = zip(view.others[:-1].tolist(), view.groups[1:].tolist(), strict=True)
    for first, (is_other, group) in enumerate(pairs, view.start):
        if is_other and group != UNSELECTED:
            yield first, first + 1, 1, group


def _all_before(view: SequenceView) -> Iterator[Breach]:
    passed: set[int] = set()  # the groups of the units of `other` so far
    units = zip(view.groups.tolist(), view.others.tolist(), strict=True)
    for position, (group, is_other) in enumerate(units, view.start):
        if group != UNSELECTED and any(blocker != group for blocker in passed):
            yield position, position, 1, group
        if is_other:
            passed.add(group)


def _within(view: SequenceView) -> Iterator[Breach]:
    applied, rows, positions = view.applied, view.rows, np.arange(len(view.rows))
    early, late = applied.earliest[rows] - positions, positions - applied.latest[rows]
    return _selected_units(view, early.clip(0) + late.clip(0))


def _stay(view: SequenceView) -> Iterator[Breach]:
    was = former_positions(view.rows, view.current)
    distance = abs(np.arange(len(was)) - was)
    held = is_held(view.applied, view.rows, was)
    return _selected_units(view, (distance - view.count) * held)


def _keep_order(view: SequenceView) -> Iterator[Breach]:
    applied, groups = view.applied, view.applied.group[view.rows]
    was = former_positions(view.rows, view.current)
    held = np.flatnonzero(is_held(applied, view.rows, was))
    order = was[held].tolist()
    for position in held[moved(sorted(order), order)][view.count :].tolist():
        yield position, position, 1, int(groups[position])


def _spread(view: SequenceView) -> Iterator[Breach]:
    applied, units = view.applied, len(view.rows)
    groups = applied.group[view.rows]
    checked = np.arange(applied.first, applied.end, dtype=np.int64)
    for group in range(applied.groups):
        so_far = np.cumsum(groups == group)
        due = (checked + 1) * so_far[-1]  # times `units`, to stay whole
        least, most = due // units - view.count, -(-due // units) + view.count
        outside = np.maximum(least - so_far[checked], so_far[checked] - most)
        yield from _breaches(checked, checked, outside, group)


def _runs(view: SequenceView) -> Iterator[tuple[int, int, int]]:
    """Yield the first position, the length and the group of each run, unselected ones too."""
    first = view.start
    for group, run in groupby(view.groups.tolist()):
        length = len(list(run))
        yield first, length, group
        first += length


def _selected_units(view: SequenceView, amounts: Ints) -> Iterator[Breach]:
    groups = view.applied.group[view.rows]
    for position in np.flatnonzero((groups != UNSELECTED) & (amounts > 0)).tolist():
        yield position, position, int(amounts[position]), int(groups[position])


def _breaches(firsts: Ints, lasts: Ints, amounts: Ints, group: int) -> Iterator[Breach]:
    """Yield the windows with violations. Those that begin one after another make one breach."""
    firsts, lasts, amounts = (values[amounts > 0] for values in (firsts, lasts, amounts))
    begins = np.flatnonzero(np.diff(firsts, prepend=firsts[:1] - 2) > 1)
    stretches = firsts[begins], np.maximum.reduceat(lasts, begins), np.add.reduceat(amounts, begins)
    for first, last, amount in np.column_stack(stretches).tolist():
        yield first, last, amount, group


_KINDS: dict[str, Callable[[SequenceView], Iterator[Breach]]] = {
    "at most": _quota,
    "at least": _quota,
    "exactly": _quota,
    "longest run": _longest_run,
    "shortest run": _shortest_run,
    "gap": _gap,
    "changes": _changes,
    "never after": _never_after,
    "all before": _all_before,
    "within": _within,
    "stay": _stay,
    "keep order": _keep_order,
    "spread": _spread,
}
