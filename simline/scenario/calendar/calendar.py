"""The calendar of one plan: it turns positions and working time into clock time, and back."""

from collections.abc import Sequence
from datetime import date, datetime, time, timedelta
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from simline.errors import InputError
from simline.scenario.calendar.hours import LAST_DAY, SECOND, WorkingHours
from simline.scenario.calendar.shifts import DAY, Shift
from simline.support.dates import Moment, midnight, written
from simline.support.ticks import Floats, Ints

_MICROSECOND = timedelta(microseconds=1)
_DAY_ZERO = np.datetime64("0000-12-31")
_LONGEST_PLAN = 36_525  # days


class Anchor(NamedTuple):
    """A line that is ahead or behind: with so many units launched, the next is launched `at`."""

    launched: int
    at: datetime


class Timetable(NamedTuple):
    """The production day, shift and clock time of each position."""

    day: np.ndarray  # datetime64[D]
    shift: np.ndarray  # the shifts' names; empty texts if there are no shifts
    clock: np.ndarray  # datetime64[us]
    day_starts: Ints  # the first position of each day, from 0, and then the number of positions
    shift_starts: Ints  # the same for each shift


class Calendar:
    """Maps working time, which leaves out all pauses and is 0 at the first launch, to the clock.

    Working times are in the scenario's time unit, and positions count from 0. An `offset` is the
    working time from the launch to a place on the line, at which the clock is then read. Private
    attributes and methods count in whole microseconds, so that ties are exact.
    """

    def __init__(
        self,
        shifts: Sequence[Shift],
        begin: date | datetime,
        cycle_time: float,
        seconds_per_unit: float,
        anchor: Anchor | None = None,
    ) -> None:
        self._hours = WorkingHours(shifts)
        self._per_unit = seconds_per_unit * SECOND
        self._cycle = max(1, round(cycle_time * self._per_unit))
        self._zero = self._worked_before(begin)
        if self._hours.day_at(self._zero) > LAST_DAY:
            raise InputError(f"no shift works on or after the begin, {written(begin)}")
        # With an anchor: so many units are launched, and the next one this long after the first.
        self._launched = anchor.launched if anchor else 0
        self._resumes = self._worked_before(anchor.at) - self._zero if anchor else 0
        if anchor and self._resumes < self._launched:
            raise InputError(
                f"unit {anchor.launched + 1:,} cannot be launched at {written(anchor.at)}: "
                f"the plan begins at {written(self.start)}"
            )
        # The units of a line that is ahead share the time that has passed.
        self._launched_cycle = min(self._cycle, self._resumes // max(1, self._launched)) or 1

    @cached_property
    def start(self) -> datetime:
        """The first working moment."""
        return self._timetable(np.zeros(1, np.int64)).clock[0].item()

    @cached_property
    def first_day(self) -> date:
        """The first production day."""
        return date.fromordinal(self._hours.day_at(self._zero))

    def timetable(self, units: int, offset: float = 0) -> Timetable:
        """Return when each of so many positions is launched, on an undisturbed belt."""
        self.check_has_room(units)
        positions = np.arange(units, dtype=np.int64)
        later = self._resumes + (positions - self._launched) * self._cycle
        launches = np.where(positions < self._launched, positions * self._launched_cycle, later)
        return self._timetable(launches + round(offset * self._per_unit))

    def recorded(self, launch_at: np.ndarray) -> Timetable:
        """Return the timetable of launches whose clock times are on record, as in an old plan."""
        table = self.timetable(len(launch_at))
        if (abs(table.clock - launch_at) >= np.timedelta64(1, "s")).any():
            moments = launch_at.astype("datetime64[us]").tolist()
            worked = np.array([self._worked_before(moment) for moment in moments], np.int64)
            table = self._timetable(worked - self._zero)
        return table._replace(clock=launch_at)

    def clock(self, working_times: ArrayLike) -> np.ndarray:
        """Return the clock at these working times. The start of a pause reads as its end."""
        return self.at(working_times).clock

    def at(self, working_times: ArrayLike) -> Timetable:
        """Return the production day, the shift and the clock at these working times."""
        times = np.rint(np.atleast_1d(working_times) * self._per_unit).astype(np.int64)
        behind = self._resumes - self._launched * self._cycle
        squeezed = (times * (self._launched_cycle / self._cycle)).astype(np.int64)
        stages = [times < 0, times < self._launched * self._cycle]
        return self._timetable(np.select(stages, [times, squeezed], times + behind))

    def boundaries(self, until: float) -> Floats:
        """Return the working times from 0 to `until` at which the clock jumps or a shift begins."""
        first, last = (day.toordinal() for day in self.at([0, until]).day.tolist())
        starts = (_moment(period.start) for period in self._hours.periods(first, last))
        anchor = self._launched * self._cycle / self._per_unit
        times = np.unique([0.0, anchor, *map(self.working_time, starts)])
        return times[(times >= 0) & (times <= until)]

    def working_time(self, moment: Moment) -> float:
        """Return the working time at which the clock shows a moment, or a production day begins."""
        worked = self._worked_before(moment) - self._zero
        past = self._launched * self._cycle
        if worked < 0:
            return worked / self._per_unit
        if worked < self._resumes:
            return min(past, worked * self._cycle / self._launched_cycle) / self._per_unit
        return (worked - self._resumes + past) / self._per_unit

    def first_from(self, moment: Moment, offset: float = 0) -> int:
        """Return the first position launched at or after a moment, or on or after a day."""
        return self._launches_before(self._worked_before(moment), offset)

    def last_by(self, moment: Moment, offset: float = 0) -> int:
        """Return the last position launched by a moment or by the end of a day, or -1 if none."""
        if isinstance(moment, datetime | time):
            worked = self._hours.worked_until(_reading(self.moment(moment)) + 1)
        else:
            worked = self._hours.worked_before(moment.toordinal() + 1)
        return self._launches_before(worked, offset) - 1

    def moment(self, given: Moment, day: date | None = None) -> datetime:
        """Return a time alone as that time on a production day, by default the first one.

        A date alone becomes its midnight.
        """
        if not isinstance(given, time):
            return given if isinstance(given, datetime) else midnight(given)
        day = day or self.first_day
        moment = datetime.combine(day, given)
        periods = list(self._hours.periods(day.toordinal(), day.toordinal()))
        reading, a_day = _reading(moment), DAY * SECOND
        if periods and reading < periods[0].start and reading + a_day <= periods[-1].end:
            return moment + timedelta(days=1)  # the small hours of the night shift
        return moment

    def production_day(self, moment: datetime) -> date:
        """Return the production day that runs at a moment or, in a pause, the one that follows."""
        return date.fromordinal(min(self._hours.day_at(self._worked_before(moment)), LAST_DAY))

    def units_in(self, duration: timedelta) -> int:
        """Return the number of whole cycles in so much working time."""
        return duration // _MICROSECOND // self._cycle

    def full_shifts(
        self, units: int, offset: float = 0, *, days: bool = False
    ) -> tuple[bool, bool]:
        """Return whether so many positions fill their first and their last shift, or day."""
        table = self.timetable(units, offset)
        edges = []
        for position in (0, -1):
            day, reading = table.day[position].item(), _reading(table.clock[position].item())
            periods = list(self._hours.periods(day.toordinal(), day.toordinal()))
            start = max(period.shift_start for period in periods if period.start <= reading)
            block = [period for period in periods if days or period.shift_start == start]
            edge = block[-1].end if position else block[0].start
            edges.append(abs(self._hours.worked_until(edge) - self._hours.worked_until(reading)))
        return edges[0] < self._cycle, edges[1] <= self._cycle

    def check_has_room(self, units: int) -> None:
        """Refuse a plan for which the shifts run out."""
        horizon = min(self.first_day.toordinal() + _LONGEST_PLAN, LAST_DAY - 1)
        worked = self._hours.worked_before(horizon)
        if (room := self._launches_before(worked, 0)) < units:
            last = date.fromordinal(self._hours.day_at(worked - 1))
            raise InputError(
                f"the shifts up to {last} have room for {room:,} of the {units:,} units; "
                "add shifts, or check the cycle time and its unit"
            )

    def _worked_before(self, moment: Moment) -> int:
        if isinstance(moment, datetime | time):
            return self._hours.worked_until(_reading(self.moment(moment)))
        return self._hours.worked_before(moment.toordinal())

    def _launches_before(self, worked: int, offset: float) -> int:
        until = worked - self._zero - round(offset * self._per_unit)
        if until > self._resumes:
            return self._launched - (self._resumes - until) // self._cycle
        return min(self._launched, max(0, -(-until // self._launched_cycle)))

    def _timetable(self, since_zero: Ints) -> Timetable:
        """Look times up in the periods that they span. Past the last shift, the clock runs on."""
        hours, worked = self._hours, self._zero + since_zero
        last_worked = hours.worked_before(LAST_DAY + 1) - 1
        first_day, last_day = (
            hours.day_at(max(0, min(int(edge), last_worked)))
            for edge in (worked.min(initial=self._zero), worked.max(initial=self._zero))
        )
        periods = zip(*hours.periods(first_day, last_day), strict=True)
        day, shift, shift_start, start, end = map(np.array, periods)
        begins = hours.worked_before(first_day) + np.cumsum(end - start) - (end - start)
        at = (np.searchsorted(begins, worked, side="right") - 1).clip(0)
        day, shift, shift_start, start = day[at], shift[at], shift_start[at], start[at]
        clock = _DAY_ZERO + (start + worked - begins[at]).astype("timedelta64[us]")
        return Timetable(_DAY_ZERO + day, shift, clock, _starts(day), _starts(shift_start))


def _reading(moment: datetime) -> int:
    return (moment - datetime.min) // _MICROSECOND + DAY * SECOND


def _moment(reading: int) -> datetime:
    return datetime.min + (reading - DAY * SECOND) * _MICROSECOND


def _starts(labels: Ints) -> Ints:
    """Return where each run of equal labels begins, and where the last one ends."""
    return np.flatnonzero(np.diff(labels, prepend=-1, append=-1))
