"""Many moments at once in the plant's working hours: from time worked to the clock, and back."""

from typing import NamedTuple

import numpy as np

from simline.scenario.calendar.hours import LAST_DAY, WorkingHours
from simline.scenario.calendar.timetable import Timetable
from simline.support.ticks import Ints

IN_A_PAUSE = -1

_DAY_ZERO = np.datetime64("0000-12-31")
_LONGEST_REACH = 3  # a production day's shifts end within so many days of its midnight


class Moments(NamedTuple):
    """Moments in ascending order, each with its production day and shift."""

    day: np.ndarray  # datetime64[D]
    shift: np.ndarray
    clock: np.ndarray  # datetime64[us]
    worked: Ints  # the time worked by then, in microseconds
    shift_start: Ints  # which tells two shifts of one name apart; or IN_A_PAUSE

    def followed_by(self, later: "Moments") -> "Moments":
        return Moments(*map(np.concatenate, zip(self, later, strict=True)))

    def first(self, count: int) -> "Moments":
        return Moments(*(values[:count] for values in self))

    def timetable(self) -> Timetable:
        """Return the timetable of units that are launched at these moments."""
        is_new_day = self.day[1:] != self.day[:-1]
        earlier, later = self.shift_start[:-1], self.shift_start[1:]
        is_namesake = (earlier != later) & (earlier != IN_A_PAUSE) & (later != IN_A_PAUSE)
        is_new_shift = is_new_day | (self.shift[1:] != self.shift[:-1]) | is_namesake
        day_starts, shift_starts = (
            np.unique([0, *(np.flatnonzero(is_new) + 1), len(self.day)])
            for is_new in (is_new_day, is_new_shift)
        )
        return Timetable(self.day, self.shift, self.clock, day_starts, shift_starts)


def after_working(hours: WorkingHours, worked: Ints) -> Moments:
    """Return the moments at which the line has worked so long.

    The start of a pause reads as its end. Past the last shift, the clock runs on.
    """
    last_worked = hours.worked_before(LAST_DAY + 1) - 1
    edges = (int(worked.min()), int(worked.max())) if len(worked) else (0, 0)
    first_day, last_day = (hours.day_at(max(0, min(edge, last_worked))) for edge in edges)
    periods = _Periods.of(hours, first_day, last_day)
    at = (np.searchsorted(periods.worked[:-1], worked, side="right") - 1).clip(0)
    reading = periods.start[at] + worked - periods.worked[at]
    clock = _DAY_ZERO + reading.astype("timedelta64[us]")
    day = _DAY_ZERO + periods.day[at]
    return Moments(day, periods.shift[at], clock, worked, periods.shift_start[at])


def on_the_clock(hours: WorkingHours, clock: np.ndarray) -> Moments:
    """Return the moments at which the clock shows these times.

    One in a break has the day and the shift of that break. One between shifts has its own date,
    and no shift.
    """
    dates = clock.astype("datetime64[D]")
    days = (dates - _DAY_ZERO).astype(np.int64)
    first_day, last_day = (int(days.min()), int(days.max())) if len(days) else (1, 1)
    periods = _Periods.of(hours, max(1, first_day - _LONGEST_REACH), last_day)
    reading = (clock - _DAY_ZERO).astype("timedelta64[us]").astype(np.int64)
    at = np.searchsorted(periods.end[:-1], reading, side="right")  # the one running, or the next
    is_working = periods.start[at] <= reading
    is_in_shift = periods.shift_start[at] <= reading
    return Moments(
        day=np.where(is_in_shift, _DAY_ZERO + periods.day[at], dates),
        shift=np.where(is_in_shift, periods.shift[at], ""),
        clock=clock,
        worked=periods.worked[at] + (reading - periods.start[at]).clip(0),
        shift_start=np.where(is_working, periods.shift_start[at], IN_A_PAUSE),
    )


class _Periods(NamedTuple):
    """The periods of some production days as arrays, and then one that never begins."""

    day: Ints
    shift: np.ndarray
    shift_start: Ints
    start: Ints
    end: Ints
    worked: Ints  # by its start

    @classmethod
    def of(cls, hours: WorkingHours, first_day: int, last_day: int) -> "_Periods":
        never = np.iinfo(np.int64).max
        rows = [*hours.periods(first_day, last_day), (last_day, "", never, never, never)]
        day, shift, shift_start, start, end = map(np.array, zip(*rows, strict=True))
        worked = hours.worked_before(first_day) + np.cumsum(end - start) - (end - start)
        return cls(day, shift, shift_start, start, end, worked)
