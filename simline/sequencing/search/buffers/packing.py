"""Buffers, boiled down to the fewest and narrowest numbers that give the same costs."""

from typing import Any, NamedTuple

import numpy as np

from simline.analytic.problem import Problem
from simline.sequencing.search.lanes import as_lanes
from simline.support.ticks import Floats, Ints

_HEADROOM = 6  # no sum in a kernel exceeds this many times the rooms and starts of all buffers


class Buffers(NamedTuple):
    """A unit adds its push to each buffer, and what exceeds the room is spilled.

    Weights are multiplied in, so a cost is a plain sum over buffers.
    """

    room: Ints
    start: Ints
    push: Ints  # a row per kind of unit

    @classmethod
    def none(cls, kinds: int) -> "Buffers":
        nothing = np.zeros(0, np.int64)
        return cls(nothing, nothing, np.zeros((kinds, 0), np.int64))

    @property
    def typical_pushes(self) -> Floats:
        """The mean push of the long units, for each buffer that has any."""
        pushes = np.maximum(self.push, 0)
        counts = np.count_nonzero(pushes, axis=0)
        return pushes.sum(axis=0)[counts > 0] / counts[counts > 0] if counts.any() else np.ones(1)

    @property
    def number(self) -> type:
        """The narrowest integer that can hold their sums."""
        return next((t for t in (np.int16, np.int32) if self.spare_room(t) >= 0), np.int64)

    def spare_room(self, number: Any) -> int:
        """How much more room than theirs such integers could hold."""
        return np.iinfo(number).max // _HEADROOM - int(np.maximum(self.room, self.start).sum())

    def scaled(self, weight: int | Ints) -> "Buffers":
        return Buffers(*(part * weight for part in self))

    def beside(self, other: "Buffers") -> "Buffers":
        return Buffers(*(np.hstack(parts) for parts in zip(self, other, strict=True)))

    def in_lanes(self, counted: int, fewest_lanes: int) -> np.ndarray:
        """Rows for the room, the start, 1 for the first `counted` buffers, and each push."""
        mask = np.arange(len(self.room)) < counted
        return as_lanes(
            np.vstack([self.room, self.start, mask, self.push]), self.number, fewest_lanes
        )


class Stations(NamedTuple):
    """A sequence's cost in the problem is `unavoidable + step × what these buffers spill`."""

    buffers: Buffers
    step: int
    unavoidable: int


def pack(problem: Problem) -> Stations:
    """A station's push is the time minus the cycle, and its room the window minus the cycle."""
    room = problem.window - problem.cycle
    # A window shorter than the cycle is a buffer with no room, which every push fills sooner.
    push = problem.times - problem.cycle - np.minimum(room, 0)
    room = np.maximum(room, 0)
    unavoidable = int(problem.demand @ np.maximum(push - room, 0) @ problem.weight)
    push = np.clip(push, -np.maximum(room, problem.start), room)

    rows = (np.vstack([room, problem.start, push]) * problem.weight)[:, problem.can_lose]
    rows = rows[:, rows.any(axis=0)]
    step = max(1, int(np.gcd.reduce(rows, axis=None)))
    rows //= step
    return Stations(Buffers(rows[0], rows[1], rows[2:]), step, unavoidable)
