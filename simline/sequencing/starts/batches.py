"""Batches: runs of one value, such as a colour, that are as long as the rules on runs allow."""

from collections.abc import Callable, Iterator
from heapq import heappop, heappush

import numpy as np

from simline.scenario.kinds import kinds_of
from simline.scenario.rules.selection import UNSELECTED
from simline.sequencing.starts.ranges import Ranges
from simline.sequencing.starts.units import OpenUnits
from simline.support.ticks import Ints


def in_batches(units: OpenUnits, ranges: Ranges, is_done: Callable[[], bool]) -> Iterator[Ints]:
    """Yield orders in batches of the value that the first rule on runs or changes is about."""
    rules = units.rules_of("shortest run", "changes")
    if not rules or units.has_lots:
        return
    group = rules[0].group[units.rows]
    value = kinds_of(group[:, np.newaxis])
    count = np.bincount(value)
    shortest, longest = _run_limits(units, value)
    # The numbers of runs that each value may have
    fewest = (count + longest - 1) // longest
    most = np.maximum(fewest, count // shortest)
    choices = [fewest]
    if ranges.restricts and rules[0].rule.rule == "shortest run":  # short runs fit ranges better
        choices += [(fewest + most) // 2]
    launched = np.concatenate([rules[0].group_before, rules[0].group[units.kept]])
    like_the_last = value[np.isin(group, launched[-1:])]
    previous = int(like_the_last[0]) if len(like_the_last) else -1
    for runs in choices:
        yield _interleave(value, _separable(runs, most), ranges, previous, is_done)


def _run_limits(units: OpenUnits, value: Ints) -> tuple[Ints, Ints]:
    """Return each value's shortest and longest run, by the rules that take its units as one."""
    example = np.unique(value, return_index=True)[1]
    shortest = np.ones_like(example)
    longest = np.full_like(example, len(value))
    for each in units.rules_of("shortest run", "longest run"):
        group = each.group[units.rows]
        applies = group[example] != UNSELECTED
        applies[value[group != group[example][value]]] = False  # the rule splits these values
        limit = max(1, each.rule.count)
        if each.rule.rule == "shortest run":
            shortest[applies] = shortest[applies].clip(min=limit)
        else:
            longest[applies] = longest[applies].clip(max=limit)
    return shortest, longest


def _separable(runs: Ints, most: Ints) -> Ints:
    """Return numbers of runs with enough of other values to stand between the commonest's."""
    runs = runs.copy()
    commonest = int(runs.argmax())
    for value in range(len(runs)):
        if value != commonest:
            lacking = 2 * runs[commonest] - 1 - runs.sum()
            runs[value] += np.clip(lacking, 0, most[value] - runs[value])
    return runs


class _Queue:
    """The units of one value that have yet to be launched."""

    def __init__(self, members: Ints, ranges: Ranges) -> None:
        waiting = zip(ranges.earliest[members], ranges.latest[members], members, strict=True)
        self._waiting = sorted(waiting, reverse=True)
        self._free: list[tuple[int, int]] = []

    def take(self, position: int) -> int:
        """Remove the unit that is due first among the free ones, or else is free first."""
        while self._waiting and (self._waiting[-1][0] <= position or not self._free):
            heappush(self._free, self._waiting.pop()[1:])
        return heappop(self._free)[1]


def _interleave(
    value: Ints, runs: Ints, ranges: Ranges, previous: int, is_done: Callable[[], bool]
) -> Ints:
    """Return the units in so many runs of each value. The value that is due first goes next."""
    members = np.split(np.argsort(value, kind="stable"), np.cumsum(np.bincount(value))[:-1])
    queues = [_Queue(each, ranges) for each in members]
    # Where the n-th unit of each value is due: at its even share of the day, within the ranges.
    targets = [
        np.clip(
            (np.arange(len(each)) + 0.5) * len(value) / len(each),
            np.sort(ranges.earliest[each]),
            np.sort(ranges.latest[each]),
        )
        for each in members
    ]
    left = np.bincount(value)
    runs = runs.copy()
    order: list[int] = []

    def next_due(each: int) -> float:
        """Return where the middle unit of a value's next run is due."""
        if not runs[each]:
            return np.inf
        placed = len(members[each]) - left[each]
        return targets[each][placed + left[each] // runs[each] // 2]

    due = np.array([next_due(each) for each in range(len(runs))])
    while runs.any():
        if is_done():
            return np.arange(len(value))
        if 2 * runs.max() > runs.sum():  # it needs every other turn
            chosen = int(runs.argmax())
        else:
            chosen = int(np.where(np.arange(len(due)) == previous, np.inf, due).argmin())
        size = left[chosen] // runs[chosen]
        for _ in range(size):
            order.append(queues[chosen].take(len(order)))
        left[chosen] -= size
        runs[chosen] -= 1
        due[chosen] = next_due(chosen)
        previous = chosen
    return np.array(order, np.int64)
