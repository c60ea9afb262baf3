"""Stations, reduced to the fewest and narrowest numbers that give the same costs."""

from typing import Any, NamedTuple

import numpy as np

from simline.analytic.problem import Problem
from simline.sequencing.search.lanes import as_lanes
from simline.support.ticks import Floats, Ints

_HEADROOM = 6  # no sum in a kernel exceeds this many times the sum of all slacks and starts


class Stations(NamedTuple):
    """Stations as the search sees them, with their weights multiplied in.

    A unit adds its `excess`, its time less the cycle time, to the operator's offset. The offset
    stays between 0 and the `slack`, the window less the cycle time. What exceeds that is lost.
    """

    slack: Ints
    start: Ints
    excess: Ints  # a row per kind of unit

    @classmethod
    def none(cls, kinds: int) -> "Stations":
        """Return a line without stations, for so many kinds of unit."""
        nothing = np.zeros(0, np.int64)
        return cls(nothing, nothing, np.zeros((kinds, 0), np.int64))

    @property
    def number(self) -> type:
        """The narrowest integer that can hold their sums."""
        return next((t for t in (np.int16, np.int32) if self.spare_range(t) >= 0), np.int64)

    def spare_range(self, number: Any) -> int:
        """Return how much more slack these integers could hold."""
        return np.iinfo(number).max // _HEADROOM - int(np.maximum(self.slack, self.start).sum())

    def scaled(self, weight: int | Ints) -> "Stations":
        """Return the stations with a weight multiplied in."""
        return Stations(*(part * weight for part in self))

    def beside(self, other: "Stations") -> "Stations":
        """Return these stations, followed by the others."""
        return Stations(*(np.hstack(parts) for parts in zip(self, other, strict=True)))

    def in_lanes(self, real: int, fewest_lanes: int) -> np.ndarray:
        """Return rows for the slack, the start, 1 for each `real` station, and each excess."""
        mask = np.arange(len(self.slack)) < real
        return as_lanes(
            np.vstack([self.slack, self.start, mask, self.excess]), self.number, fewest_lanes
        )


class PackedStations(NamedTuple):
    """A problem's stations. A sequence costs `unavoidable + step × what these lose`."""

    stations: Stations
    step: int
    unavoidable: int


def pack(problem: Problem) -> PackedStations:
    """Return the stations at which the order matters, in the smallest whole numbers."""
    slack = problem.window - problem.cycle
    # A window shorter than the cycle has no slack, and adds to every excess.
    excess = problem.times - problem.cycle - np.minimum(slack, 0)
    slack = np.maximum(slack, 0)
    unavoidable = int(problem.demand @ np.maximum(excess - slack, 0) @ problem.weight)
    excess = np.clip(excess, -np.maximum(slack, problem.start), slack)

    rows = (np.vstack([slack, problem.start, excess]) * problem.weight)[:, problem.can_lose]
    rows = rows[:, rows.any(axis=0)]
    step = max(1, int(np.gcd.reduce(rows, axis=None)))
    rows //= step
    return PackedStations(Stations(rows[0], rows[1], rows[2:]), step, unavoidable)


def typical_excesses(excess: Ints) -> Floats:
    """Return the mean excess of the long jobs, for each station that has any."""
    excess = np.maximum(excess, 0)
    long_jobs = np.count_nonzero(excess, axis=0)
    if not long_jobs.any():
        return np.ones(1)
    return excess.sum(axis=0)[long_jobs > 0] / long_jobs[long_jobs > 0]
