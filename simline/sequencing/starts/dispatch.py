"""List scheduling: launch, one after another, the first lot in a list that is free to go.

Without lots, each unit is a lot of its own.
"""

from heapq import heappop, heappush
from typing import NamedTuple

import numpy as np

from simline.sequencing.starts.ranges import Ranges
from simline.sequencing.starts.units import OpenUnits
from simline.support.ticks import Ints


class Lots(NamedTuple):
    """Per lot, its size, the earliest position of its first unit and the latest of its last."""

    size: Ints
    earliest: Ints
    latest: Ints

    @classmethod
    def of(cls, units: OpenUnits, ranges: Ranges) -> "Lots":
        """Return the lots of these units. All units of a lot have one range."""
        _, first, size = np.unique(units.lot, return_index=True, return_counts=True)
        return cls(size, ranges.earliest[first], ranges.latest[first])


def by_due_position(units: OpenUnits, ranges: Ranges) -> Ints:
    """Return the order by earliest due position. Without lots it keeps the ranges if any does."""
    lots = Lots.of(units, ranges)
    return _dispatch(units, lots, rank=lots.latest, appointments={})


def in_current_order(units: OpenUnits, ranges: Ranges) -> Ints:
    """Return the current order, in which early lots wait and late ones move just far enough up."""
    lots = Lots.of(units, ranges)
    is_late = np.cumsum(lots.size) - 1 > lots.latest
    is_pinned = lots.latest - lots.earliest < lots.size
    timed = np.flatnonzero(is_late | is_pinned)
    last_due_first = timed[np.lexsort((lots.earliest[timed], lots.latest[timed]))][::-1]
    appointments = {}  # the position at which each of them is to begin
    end = len(units.rows)
    for lot in last_due_first.tolist():
        appointments[lot] = min(end, int(lots.latest[lot]) + 1) - int(lots.size[lot])
        end = appointments[lot]
    return _dispatch(units, lots, np.arange(len(lots.size)), appointments)


def _dispatch(units: OpenUnits, lots: Lots, rank: Ints, appointments: dict[int, int]) -> Ints:
    """Return the units, with free lots by least `rank`, and some lots at appointed positions."""
    if units.has_lots and len(units.kept):  # a lot that has begun goes on
        begun = units.lot[units.rows == units.kept[-1]][:1].tolist()
        appointments = appointments | dict.fromkeys(begun, -len(units.rows) - 1)
    size = lots.size.tolist()
    earliest = lots.earliest.tolist()
    ranks = rank.tolist()
    timed = sorted(appointments, key=appointments.__getitem__, reverse=True)
    by_release = np.lexsort((rank, lots.earliest))[::-1].tolist()
    waiting = [lot for lot in by_release if lot not in appointments]
    free: list[tuple[int, int]] = []
    turn = np.empty(len(size), np.int64)
    position = 0
    for nth in range(len(size)):
        while waiting and (earliest[waiting[-1]] <= position or not (free or timed)):
            heappush(free, (ranks[waiting[-1]], waiting.pop()))
        if timed and (not free or position + size[free[0][1]] > appointments[timed[-1]]):
            lot = timed.pop()
        else:
            lot = heappop(free)[1]
        turn[lot] = nth
        position += size[lot]
    return np.argsort(turn[units.lot], kind="stable")
