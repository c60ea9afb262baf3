"""The log: what an engine records of every operation."""

from typing import NamedTuple

import numpy as np

from simline.support.ticks import Ints


class Log(NamedTuple):
    """Ticks, units by stations. Times are on the clock, which also runs while the belt halts."""

    entry: Ints  # the unit enters the station
    start: Ints  # the operator begins, or hands the unit over
    end: Ints  # the operator lets go
    lost: Ints
    held: Ints  # how long the unit stood at the station's end, unfinished, holding the belt
    idle: Ints  # the team's wait for its next unit
    blocked: Ints  # the wait, with the unit at hand, for its operation upstream to end
    worker: Ints  # who of a limited pool took the job, counted from 1; otherwise 0

    @classmethod
    def blank(cls, units: int, stations: int) -> "Log":
        return cls(*np.zeros((len(cls._fields), units, stations), dtype=np.int64))


class LogOfFormat1:
    """Stands in for `Log` in old pickles, and becomes one."""

    def __new__(cls, *fields: Ints) -> Log:  # type: ignore[misc]
        return Log(*fields, *Log.blank(*fields[0].shape)[len(fields) :])


class Halts(NamedTuple):
    """The belt's halts in order of time, each put down to the operation that ended it."""

    start: Ints
    length: Ints
    unit: Ints
    station: Ints

    @classmethod
    def of(cls, log: Log) -> "Halts":
        unit, station = np.nonzero(log.held)
        length = log.held[unit, station]
        start = log.end[unit, station] - length
        # Operations that reach their ends together share one halt, as long as the longest.
        order = np.lexsort((station, -length, start))
        longest = order[np.unique(start[order], return_index=True)[1]]
        return cls(start[longest], length[longest], unit[longest], station[longest])

    def belt_position(self, clock: Ints) -> Ints:
        """How far the belt has moved by each of these times."""
        if not len(self.start):
            return clock
        begun = np.searchsorted(self.start, clock, side="right")
        stood = np.append(0, np.cumsum(self.length))[begun]
        resumed = np.append(0, self.start + self.length)[begun]
        return np.maximum(clock, resumed) - stood
