"""Bounds for the rules on where units stand."""

from heapq import heappush, heappushpop

import numpy as np

from simline.analytic.rules.bounds.remainder import Bound, Remainder, total
from simline.analytic.rules.counter import former_positions, is_held
from simline.scenario.rules.selection import UNSELECTED
from simline.support.ticks import Ints
from simline.support.wording import counted


def within(rest: Remainder) -> Bound:
    applied, rows = rest.applied, rest.rows
    held = applied.group[rows] != UNSELECTED
    return _out_of_place(rest, held, applied.earliest[rows], applied.latest[rows])


def stay(rest: Remainder) -> Bound:
    applied, rows, current = rest.applied, rest.rows, rest.current
    if np.array_equal(rest.kept, current[: len(rest.kept)]):
        return Bound(0)
    homes = former_positions(rows, current)
    held = is_held(applied, rows, homes)
    leeway = rest.rule.count
    return Bound(_out_of_place(rest, held, homes - leeway, homes + leeway).violations)


def spread(rest: Remainder) -> Bound:
    """Return what the kept units leave to catch up. Without them, any group can be spread."""
    applied, kept, units = rest.applied, len(rest.kept), len(rest.rows)
    lengths = np.arange(applied.first, applied.end, dtype=np.int64) + 1
    added = (lengths - kept).clip(0)
    violations = 0
    for group in range(applied.groups if kept else 0):
        so_far = np.concatenate([[0], np.cumsum(applied.group[rest.kept] == group)])
        left, settled = rest.left_by_group[group], so_far[lengths.clip(max=kept)]
        fewest = settled + (added - (units - kept - left)).clip(0)
        most = settled + added.clip(max=left)
        due = lengths * (so_far[-1] + left)
        outside = np.maximum(due // units - most, fewest + (-due // units)) - rest.rule.count
        violations += int(outside.clip(0).sum())
    return Bound(violations)


def _out_of_place(rest: Remainder, held: np.ndarray, earliest: Ints, latest: Ints) -> Bound:
    """Return the least distance of units from their ranges. The arrays list kept units first."""
    kept, units = len(rest.kept), len(held)
    positions = np.arange(kept)
    outside = (earliest[:kept] - positions).clip(0) + (positions - latest[:kept]).clip(0)
    earliest, latest = (np.sort(limits[kept:][held[kept:]]) for limits in (earliest, latest))
    places = _least_distance(earliest, latest, kept, units)
    reason = _crowd(earliest, latest, kept, units) if places else ""
    return total([Bound(int(outside[held[:kept]].sum())), Bound(places, reason)])


def _least_distance(earliest: Ints, latest: Ints, first: int, end: int) -> int:
    """Return the least total distance from these sorted limits, in positions `first` to `end`.

    The n-th unit takes the n-th of both limits, which can only help. Less its number, each unit's
    position is at least that of the one before. The least distance is then a convex function of
    the last position, and a heap holds the points at which it bends.
    """
    numbers, last = np.arange(len(earliest)), end - len(earliest)
    earliest, latest = earliest - numbers, latest - numbers
    distance = int((earliest - last).clip(0).sum() + (first - latest).clip(0).sum())
    bends: list[int] = []  # negated, so that the last comes first
    limits = (values.clip(first, last).tolist() for values in (earliest, latest))
    for early, late in zip(*limits, strict=True):
        heappush(bends, -early)
        distance += -heappushpop(bends, -late) - late
    return distance


def _crowd(earliest: Ints, latest: Ints, first: int, end: int) -> str:
    """Return which units ask for more positions than there are."""
    numbers = np.arange(len(earliest))
    too_late, too_early = first + numbers - latest, earliest - (end - len(earliest) + numbers)
    if too_late.max() > 0:
        due = int(latest[too_late.argmax()])
        units = counted(int((latest <= due).sum()), "unit")
        when = f"by position {due + 1:,}" if due >= 0 else "before the first position"
        return f"{units} must stand {when}"
    if too_early.max() > 0:
        ready = int(earliest[too_early.argmax()])
        waiting = counted(int((earliest >= ready).sum()), "unit")
        return f"{waiting} must wait until position {ready + 1:,}, but the day ends at {end:,}"
    return "more units ask for the same positions than there are"
