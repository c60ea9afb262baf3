"""What an engine records: every operation, every halt, and each unit's stay in a buffer."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from simline.scenario.stoppages import BUFFER_EMPTY, BUFFER_FULL, OVERLOAD
from simline.support.ticks import Ints


class Log(NamedTuple):
    """The operations in ticks, units by stations. The clock runs on while a belt stands."""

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
    """Stands in for `Log` in pickles of version 0.1, and becomes one."""

    def __new__(cls, *fields: Ints) -> Log:  # type: ignore[misc]
        return Log(*fields, *Log.blank(*fields[0].shape)[len(fields) :])


_NONE = np.zeros(0, np.int64)


class Halts(NamedTuple):
    """The belts' halts in ticks, in order of their start and then of their section.

    The halts of one belt never overlap. Units, stations and sections count from 0.
    """

    start: Ints = _NONE
    length: Ints = _NONE
    unit: Ints = _NONE  # the one that was unfinished, or waited to leave or to enter
    station: Ints = _NONE
    section: Ints = _NONE
    cause: np.ndarray = np.zeros(0, object)

    @classmethod
    def in_order(cls, *columns: Iterable) -> "Halts":
        """Return the halts with these columns, sorted."""
        types = (*[np.int64] * 5, object)
        halts = cls._make(map(np.array, columns, types))
        return halts.where(np.lexsort((halts.section, halts.start)))

    @classmethod
    def of_overloads(cls, log: Log) -> "Halts":
        """Return the halts of a schedule that was pickled before halts were recorded."""
        unit, station = np.nonzero(log.held)
        length = log.held[unit, station]
        start = log.end[unit, station] - length
        halts = cls(start, length, unit, station, 0 * unit, np.full(len(unit), OVERLOAD, object))
        # Operations that reach their ends together share one halt, as long as the longest.
        order = np.lexsort((station, -length, start))
        return halts.where(order[np.unique(start[order], return_index=True)[1]])

    @property
    def is_own(self) -> np.ndarray:
        """Per halt, whether its cause lies in its own section rather than in a buffer."""
        return (self.cause != BUFFER_FULL) & (self.cause != BUFFER_EMPTY)

    def where(self, chosen: np.ndarray) -> "Halts":
        """Return some of the halts, chosen by a mask or by indices."""
        return Halts(*(column[chosen] for column in self))

    def of_section(self, section: int) -> "Halts":
        return self.where(self.section == section)

    def belt_position(self, clock: Ints, section: int = 0) -> Ints:
        """Return how far a section's belt has come by each of these times."""
        start, length, *_ = self.of_section(section)
        if not len(start):
            return clock
        begun = np.searchsorted(start, clock, side="right")
        stood, resumed = np.append(0, np.cumsum(length)), np.append(0, start + length)
        return np.maximum(clock, resumed[begun]) - stood[begun]

    def arrival(self, position: Ints, section: int = 0) -> Ints:
        """Return the time at which a section's belt first reaches each of these positions."""
        start, length, *_ = self.of_section(section)
        stood = np.append(0, np.cumsum(length))
        return position + stood[np.searchsorted(start - stood[:-1], position, side="left")]


NO_HALTS = Halts()


class BufferLog(NamedTuple):
    """One buffer's day, in ticks."""

    station: int  # which it follows
    places: int
    arrived: Ints  # per unit, when it left the section upstream
    left: Ints  # and when it entered the section downstream

    def content(self) -> tuple[Ints, Ints]:
        """Return the times at which the content may change, and the content from then on."""
        return running_total(self.arrived, self.left, np.ones_like(self.left))

    @property
    def mean_content(self) -> float:
        """The mean over the time from the first unit's arrival until the last one leaves."""
        waited = (self.left - self.arrived).sum(dtype=float)
        return float(waited / max(1, self.left[-1] - self.arrived[0]))


def running_total(begin: Ints, end: Ints, amount: Ints) -> tuple[Ints, Ints]:
    """Return the times at which spans begin or end, and the sum of the amounts then under way."""
    times, which = np.unique(np.concatenate([begin, end]), return_inverse=True)
    change = np.zeros(len(times), dtype=np.int64)
    np.add.at(change, which, np.concatenate([amount, -amount]))
    return times, np.cumsum(change)
