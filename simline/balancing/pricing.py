"""The cost of a station on some sequenced days, which are worked out all at once.

Each day is one lane of a SIMD value, and a station's times are a sum of the workload's patterns.
A station costs what it loses on those days, or, if that is more, the work that would not fit into
the days of many other mixes. The second is quick to find, and so rules most moves out.
"""

from typing import NamedTuple

import numpy as np

from simline.sequencing.search.lanes import Lanes, as_lanes, lesser, load, positive, store, total
from simline.support.compiling import helper
from simline.support.ticks import Floats, Ints

LANES = 8  # sequenced days
MIXES = 64  # further days, of which only the sum of the work is known
MOST_LOST = 2**31 // MIXES - 1  # ticks that are counted in one lane, so that their sum fits


class PricedDays(NamedTuple):
    """The sequenced days and the line, in ticks. Tables of lanes are marked with *."""

    positions: int  # the units of the longest day; the others end in units that need no work
    pattern_of: Ints  # each task's
    ticks: Ints  # each task's factor on its pattern
    patterns: np.ndarray  # * by pattern and position
    start: np.ndarray  # * by station
    pattern_sums: np.ndarray  # * by pattern, with a lane for each mix
    room: np.ndarray  # * by station, likewise: the most work that fits into the day
    lanes_per_mix: float  # which puts the mixes on the scale of the sequenced days
    window: Ints
    turn: Ints  # a team's time from one of its units to the next, less the walk
    teams: Ints
    weight: Floats

    @classmethod
    def none(cls, tasks: int, stations: int) -> "PricedDays":
        """Return the work of tasks that take no time, so that only their moves count."""

        def blank(rows: int, lanes: int) -> np.ndarray:
            return as_lanes(np.zeros((rows, 0)), np.int32, lanes)

        zeros, ones = np.zeros(tasks, np.int64), np.ones(stations, np.int64)
        tables = (blank(1, LANES), blank(stations, LANES), blank(1, MIXES), blank(stations, MIXES))
        return cls(1, zeros, zeros, *tables, 1.0, ones, ones, ones, np.ones(stations))

    @property
    def step(self) -> float:
        """What an average task would cost if all its work were lost."""
        sums = self.pattern_sums["lanes"].sum(axis=1) * self.lanes_per_mix
        return float((sums[self.pattern_of] * self.ticks).mean() * self.weight.mean())


@helper
def add_task(
    work: PricedDays, task: int, sign: int, times: np.ndarray, source: int, row: int
) -> None:
    """Set a row of times to another, with a task added or taken away."""
    count, ticks = work.positions, sign * work.ticks[task]
    pattern = work.pattern_of[task] * count
    for at in range(count):
        change = load(work.patterns, pattern + at) * ticks
        store(times, row * count + at, load(times, source * count + at) + change)


@helper
def mix_sums(work: PricedDays, task: int) -> Lanes:
    """Return a task's work in each mix."""
    return load(work.pattern_sums, work.pattern_of[task]) * work.ticks[task]


@helper
def least_cost(work: PricedDays, station: int, sums: Lanes) -> float:
    """Return the cost of a station's work that does not fit into the mixes' days at all."""
    beyond = total(lesser(positive(sums - load(work.room, station)), MOST_LOST))
    return work.weight[station] * beyond * work.lanes_per_mix


@helper
def cost_of(work: PricedDays, station: int, times: np.ndarray, row: int) -> float:
    """Return the cost of a station that has this row of times, summed over the days."""
    window, turn, teams = work.window[station], work.turn[station], work.teams[station]
    lost = load(work.start, station) * 0
    for team in range(teams):
        offset = load(work.start, station)
        for at in range(row * work.positions + team, (row + 1) * work.positions, teams):
            late = offset + (load(times, at) - turn)
            within = lesser(late, window - turn)
            lost = lost + (late - within)
            offset = positive(within)
    return work.weight[station] * total(lesser(lost, MOST_LOST))
