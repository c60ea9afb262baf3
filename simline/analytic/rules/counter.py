"""The plain counter of violations. Each kind of rule is one function, which yields its breaches.

Positions count from 0 here, and the units of the day before have negative ones.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from simline.scenario import Scenario
from simline.scenario.rules.applied import AppliedRule
from simline.scenario.rules.selection import UNSELECTED
from simline.scenario.sequence import rows_of
from simline.schedule.violations import RuleCount, Violation
from simline.support.ticks import Ints

Breach = tuple[int, int, int, int]  # first and last position, amount, group


@dataclass(frozen=True)
class Launch:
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
    """How often, and where, a sequence breaks each of the scenario's rules, in the table's order.

    `sequence` defaults to the current one. `current` is what `stay` measures from, if that is not
    the scenario's own current sequence.
    """
    current_rows = rows_of(scenario, current)
    rows = current_rows if sequence is None else rows_of(scenario, sequence)
    return tuple(count_rule(applied, rows, current_rows) for applied in scenario.applied_rules)


def count_rule(applied: AppliedRule, rows: Ints, current: Ints) -> RuleCount:
    breaches = _KINDS[applied.rule.rule](Launch(applied, rows, current))
    places = sorted(
        Violation(max(first, 0) + 1, last + 1, amount, applied.value_of(group))
        for first, last, amount, group in breaches
        if amount > 0 and last >= 0  # what ended yesterday is not today's fault
    )
    return RuleCount(applied.rule, sum(place.amount for place in places), tuple(places))


def former_positions(rows: Ints, current: Ints) -> Ints:
    """Where each unit stands in the current sequence: a row's n-th unit is its n-th there."""
    positions = np.empty_like(rows)
    positions[np.argsort(rows, kind="stable")] = np.argsort(current, kind="stable")
    return positions


def _at_most(launch: Launch) -> Iterator[Breach]:
    return _windows(launch, lambda held: held - launch.count)


def _at_least(launch: Launch) -> Iterator[Breach]:
    return _windows(launch, lambda held: launch.count - held)


def _exactly(launch: Launch) -> Iterator[Breach]:
    return _windows(launch, lambda held: abs(held - launch.count))


def _longest_run(launch: Launch) -> Iterator[Breach]:
    for first, length, group in _runs(launch):
        if group != UNSELECTED:
            yield first, first + length - 1, length - launch.count, group


def _shortest_run(launch: Launch) -> Iterator[Breach]:
    for first, length, group in _runs(launch):
        if group != UNSELECTED:
            yield first, first + length - 1, launch.count - length, group


def _changes(launch: Launch) -> Iterator[Breach]:
    new_runs = list(_runs(launch))[1:]
    today = [(first - 1, first, 1, group) for first, _, group in new_runs if first >= 0]
    return iter(today[launch.count :])


def _never_after(launch: Launch) -> Iterator[Breach]:
    pairs = zip(launch.others[:-1].tolist(), launch.groups[1:].tolist(), strict=True)
    for first, (is_other, group) in enumerate(pairs, launch.start):
        if is_other and group != UNSELECTED:
            yield first, first + 1, 1, group


def _all_before(launch: Launch) -> Iterator[Breach]:
    passed: set[int] = set()  # the groups of the units of `other` so far
    units = zip(launch.groups.tolist(), launch.others.tolist(), strict=True)
    for position, (group, is_other) in enumerate(units, launch.start):
        if group != UNSELECTED and any(blocker != group for blocker in passed):
            yield position, position, 1, group
        if is_other:
            passed.add(group)


def _within(launch: Launch) -> Iterator[Breach]:
    applied, rows, positions = launch.applied, launch.rows, np.arange(len(launch.rows))
    early, late = applied.earliest[rows] - positions, positions - applied.latest[rows]
    return _selected_units(launch, early.clip(0) + late.clip(0))


def _stay(launch: Launch) -> Iterator[Breach]:
    was = former_positions(launch.rows, launch.current)
    moved = abs(np.arange(len(was)) - was)
    held = (launch.applied.first <= was) & (was < launch.applied.end)
    return _selected_units(launch, (moved - launch.count) * held)


def _spread(launch: Launch) -> Iterator[Breach]:
    applied, units = launch.applied, len(launch.rows)
    groups = applied.group[launch.rows]
    checked = np.arange(applied.first, applied.end, dtype=np.int64)
    for group in range(applied.groups):
        so_far = np.cumsum(groups == group)
        due = (checked + 1) * so_far[-1]  # times `units`, to stay whole
        least, most = due // units - launch.count, -(-due // units) + launch.count
        outside = np.maximum(least - so_far[checked], so_far[checked] - most)
        yield from _breaches(checked, checked, outside, group)


def _windows(launch: Launch, amount_of: Callable[[Ints], Ints]) -> Iterator[Breach]:
    """Each group in each window, by how many of its units the window holds."""
    groups, rule = launch.groups, launch.applied.rule
    if not len(groups):
        return
    span = rule.span or len(groups)
    last_start = len(groups) - (1 if launch.applied.to_tomorrow else span)
    starts = np.arange(0, last_start + 1, span if rule.each else 1)
    ends = np.minimum(starts + span, len(groups))
    for group in range(launch.applied.groups):
        so_far = np.concatenate([[0], np.cumsum(groups == group)])
        amounts = amount_of(so_far[ends] - so_far[starts])
        yield from _breaches(launch.start + starts, launch.start + ends - 1, amounts, group)


def _runs(launch: Launch) -> Iterator[tuple[int, int, int]]:
    """The first position, the length and the group of each run, unselected ones too."""
    first = launch.start
    for group, run in groupby(launch.groups.tolist()):
        length = len(list(run))
        yield first, length, group
        first += length


def _selected_units(launch: Launch, amounts: Ints) -> Iterator[Breach]:
    groups = launch.applied.group[launch.rows]
    for position in np.flatnonzero((groups != UNSELECTED) & (amounts > 0)).tolist():
        yield position, position, int(amounts[position]), int(groups[position])


def _breaches(firsts: Ints, lasts: Ints, amounts: Ints, group: int) -> Iterator[Breach]:
    """The broken ones. Those that begin one position after another make one stretch."""
    firsts, lasts, amounts = (values[amounts > 0] for values in (firsts, lasts, amounts))
    begins = np.flatnonzero(np.diff(firsts, prepend=firsts[:1] - 2) > 1)
    stretches = firsts[begins], np.maximum.reduceat(lasts, begins), np.add.reduceat(amounts, begins)
    for first, last, amount in np.column_stack(stretches).tolist():
        yield first, last, amount, group


_KINDS: dict[str, Callable[[Launch], Iterator[Breach]]] = {
    "at most": _at_most,
    "at least": _at_least,
    "exactly": _exactly,
    "longest run": _longest_run,
    "shortest run": _shortest_run,
    "changes": _changes,
    "never after": _never_after,
    "all before": _all_before,
    "within": _within,
    "stay": _stay,
    "spread": _spread,
}
