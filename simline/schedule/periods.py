"""A plan's shifts or days as spans of working time, and the units that a belt launches in each."""

import math
from typing import NamedTuple

import numpy as np

from simline.scenario.calendar import Calendar
from simline.scenario.day import Day
from simline.support.ticks import Ints


class PeriodSpans(NamedTuple):
    """The shifts, or the production days, in which the plan launches units.

    Units on the calendar's record count where they were recorded. The others follow from the
    next launch, so they carry none of the delay that the recorded ones met in the simulation.
    """

    first: Ints  # the first position that is planned in each
    planned: Ints  # units
    recorded: Ints  # those of them that are on record
    edges: Ints  # periods by 2: the start and the end in ticks; both 0 if all its units are past

    @classmethod
    def of(cls, day: Day, calendar: Calendar, by_shift: bool) -> "PeriodSpans":
        times = calendar.timetable(len(day.rows))
        starts = times.shift_starts if by_shift else times.day_starts
        is_open = starts[1:] > calendar.launched
        edges = np.zeros((len(is_open), 2), np.int64)
        for period, span in zip(
            np.flatnonzero(is_open),
            calendar.spans_around(starts[1:][is_open] - 1, days=not by_shift),
            strict=True,
        ):
            edges[period] = [math.ceil(cycles * day.line.cycle) for cycles in span]
        recorded = np.diff(np.minimum(starts, calendar.launched))
        return cls(starts[:-1], np.diff(starts), recorded, edges)

    def units_launched(self, launches: Ints, cycle: int) -> Ints:
        """Return the units of each period, given the tick at which each unit entered the line."""
        past = int(self.recorded.sum())
        delay = launches[past - 1] - (past - 1) * cycle if past else 0
        before_start, before_end = np.searchsorted(launches[past:] - delay, self.edges).T
        return self.recorded + before_end - before_start
