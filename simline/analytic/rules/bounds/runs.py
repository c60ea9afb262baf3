"""Bounds for the rules on runs and changes."""

import numpy as np

from simline.analytic.rules.bounds.remainder import Bound, Remainder, total
from simline.scenario.rules.applied import AppliedRule
from simline.scenario.rules.selection import UNSELECTED
from simline.support.ticks import Ints
from simline.support.wording import counted


def longest_run(rest: Remainder) -> Bound:
    def beyond_room(group: int) -> Bound:
        fewest, _ = rest.group_in_range(group)
        limit, others = rest.rule.count, rest.open - fewest
        room = max(0, limit - rest.trailing(group)) + others * limit
        if fewest <= room:
            return Bound(0)
        runs = f"runs of {limit:,} with {counted(others, 'other unit')} between them"
        return Bound(fewest - room, f"{rest.having(fewest, group)}, but {runs} allow {room:,}")

    return total([Bound(rest.settled.violations), *map(beyond_room, range(rest.applied.groups))])


def shortest_run(rest: Remainder) -> Bound:
    def too_rare(group: int) -> Bound:
        fewest, most = rest.group_in_range(group)
        begun = rest.trailing(group)
        lacking = rest.rule.count - begun - most
        if lacking <= 0 or not (fewest or (begun and is_growing)):
            return Bound(0)
        needs = f"a run needs {rest.rule.count - begun:,}{' more' * bool(begun)}"
        return Bound(lacking, f"only {rest.having(most, group, 'can')}, but {needs}")

    if not rest.open:
        return Bound(rest.settled.violations)
    is_growing = rest.applied.first < len(rest.kept)  # the last run placed holds units of today
    ended = sum(place.amount for place in rest.settled.places if place.last < len(rest.kept))
    return total([Bound(ended), *map(too_rare, range(rest.applied.groups))])


def changes(rest: Remainder) -> Bound:
    placed, yesterday = rest.placed, len(rest.applied.group_before)
    so_far = int(np.count_nonzero(np.diff(placed[max(0, yesterday - 1) :])))
    if not rest.open:
        return Bound(rest.settled.violations)

    runs, limits = _fewest_runs(rest), _run_limits(rest)
    reason = f"{rest.rule.units} has {counted(runs + _goes_on(rest), 'value')} to place"
    if len(placed) and not _goes_on(rest):
        reason += " after another"
    if (limited := _runs_within(rest, limits)) > runs:
        runs = limited
        longest = " or ".join(f"{limit:,}" for limit in np.unique(limits[limits < rest.open]))
        reason = f"the hard rules keep runs of {rest.rule.units} to {longest}"
    needed = runs - (not len(placed))
    if needed <= 0:
        return Bound(rest.settled.violations)
    reason += f", which takes {counted(needed, 'more change' if so_far else 'change')}"
    return Bound(max(0, so_far + needed - rest.rule.count), reason)


def run_limit(applied: AppliedRule) -> int | None:
    """Return the longest run of its units that a rule allows in its range, if it sets one."""
    rule = applied.rule
    has_window = rule.count < (applied.span or 0) <= applied.end - applied.first
    limits = rule.rule == "longest run" or (rule.rule == "at most" and has_window)
    return rule.count if limits and rule.count else None


def _goes_on(rest: Remainder) -> bool:
    """Return whether there are more units of the value with which the placed units end."""
    return bool(len(rest.placed) and rest.left_by_group[rest.placed[-1]])


def _fewest_runs(rest: Remainder) -> int:
    """Return the fewest new runs: the last value goes on, and then the commonest ones follow."""
    left, unfilled = rest.left_by_group.copy(), rest.open
    if len(rest.placed):
        unfilled -= left[rest.placed[-1]]
        left[rest.placed[-1]] = 0
    return int(np.searchsorted(np.cumsum(np.sort(left)[::-1]), unfilled)) + 1 if unfilled > 0 else 0


def _run_limits(rest: Remainder) -> Ints:
    """Return each group's longest run under the hard rules that select all of its units."""
    limits = np.full(rest.applied.groups + 1, rest.open, np.int64)
    rows = np.flatnonzero(rest.left)
    groups = rest.applied.group[rows]
    for hard in rest.hard:
        limit = run_limit(hard)
        if limit and hard.first <= rest.first and rest.applied.end <= hard.end:
            theirs = np.full(len(limits), UNSELECTED)
            theirs[groups] = hard.group[rows]
            theirs[groups[theirs[groups] != hard.group[rows]]] = UNSELECTED
            limits = np.where(theirs == UNSELECTED, limits, limits.clip(max=limit))
    return limits


def _runs_within(rest: Remainder, limits: Ints) -> int:
    """Return the fewest new runs under these limits. Two runs of a value need one between them."""
    runs = -(-(rest.left_by_group - rest.outside).clip(0) // limits)
    if not len(rest.placed):
        return int(max(runs.sum(), 2 * runs.max() - 1))
    runs[rest.placed[-1]] = max(0, runs[rest.placed[-1]] - 1)  # one may go on from the last placed
    return int(max(runs.sum(), 2 * runs.max() - 1, 2 * runs[rest.placed[-1]]))
