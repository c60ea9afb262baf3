"""The problem, boiled down to the fewest and narrowest numbers that give the same costs."""

from typing import NamedTuple

import numpy as np

from simline.analytic.problem import Problem
from simline.sequencing.search.lanes import blank_rows, row_type
from simline.support.ticks import Floats

_NARROWEST_BYTES = 16  # one register on any processor
_HEADROOM = 6  # no sum in a kernel exceeds this many times the rooms and starts of all stations


class Packed(NamedTuple):
    """Each station is a buffer: a unit adds its push, and what exceeds the room is lost.

    Weights are multiplied in, so a cost is a plain sum over stations. A sequence's cost in the
    problem is `unavoidable + step × its cost here`.
    """

    push: np.ndarray  # a row per kind: time minus cycle
    room: np.ndarray  # one row: window minus cycle
    start: np.ndarray  # one row
    step: int
    unavoidable: int

    @property
    def typical_pushes(self) -> Floats:
        """The mean push of the long units, for each station that has any."""
        pushes = np.maximum(self.push["lanes"], 0)
        counts = np.count_nonzero(pushes, axis=0)
        return pushes.sum(axis=0)[counts > 0] / counts[counts > 0] if counts.any() else np.ones(1)


def pack(problem: Problem) -> Packed:
    room = problem.window - problem.cycle
    # A window shorter than the cycle is a buffer with no room, which every push fills sooner.
    push = problem.times - problem.cycle - np.minimum(room, 0)
    room = np.maximum(room, 0)
    unavoidable = int(problem.demand @ np.maximum(push - room, 0) @ problem.weight)
    push = np.clip(push, -np.maximum(room, problem.start), room)

    rows = (np.vstack([room, problem.start, push]) * problem.weight)[:, problem.can_lose]
    rows = rows[:, rows.any(axis=0)]
    step = max(1, int(np.gcd.reduce(rows, axis=None)))
    table = _as_lanes(rows // step)
    return Packed(table[2:], table[:1], table[1:2], step, unavoidable)


def _as_lanes(rows: np.ndarray) -> np.ndarray:
    count, stations = rows.shape
    largest = _HEADROOM * int(rows[:2].max(axis=0).sum())
    integer = next((t for t in (np.int16, np.int32) if largest <= np.iinfo(t).max), np.int64)
    width = _NARROWEST_BYTES // np.dtype(integer).itemsize
    while width < stations:
        width *= 2
    table = blank_rows(count, row_type(integer, width))
    table["lanes"][:, :stations] = rows
    return table
