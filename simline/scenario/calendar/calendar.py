"""The calendar of one plan: it turns positions and working time into clock time, and back."""

from collections.abc import Sequence
from datetime import date, datetime, time, timedelta
from fractions import Fraction
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from simline.errors import InputError
from simline.scenario.calendar.hours import LAST_DAY, SECOND, WorkingHours
from simline.scenario.calendar.moments import IN_A_PAUSE, Moments, after_working, on_the_clock
from simline.scenario.calendar.shifts import DAY, Shift
from simline.scenario.calendar.timetable import LaunchRecord, Timetable
from simline.support.dates import Moment, midnight, written
from simline.support.ticks import Floats, Ints

LONGEST_PLAN = 36_525  # days

_MICROSECOND = timedelta(microseconds=1)


class Calendar:
    """Maps working time, which leaves out all pauses and is 0 at the first launch, to the clock.

    Units that are on `record` keep their times, and the others follow a cycle apart. Working times
    are in the scenario's time unit, and positions count from 0. An `offset` is the working time
    from the launch to a place on the line, at which the clock is then read. Private attributes
    and methods count in whole microseconds, so that ties are exact.
    """

    def __init__(
        self,
        shifts: Sequence[Shift],
        begin: date | datetime,
        cycle_time: float,
        seconds_per_unit: float,
        record: LaunchRecord | None = None,
    ) -> None:
        self._hours = WorkingHours(shifts)
        self._per_unit = seconds_per_unit * SECOND
        self._cycle = max(1, round(cycle_time * self._per_unit))
        if self._hours.day_at(self._worked_before(begin)) > LAST_DAY:
            raise InputError(f"no shift works on or after the begin, {written(begin)}")
        self._next_launch = self._worked_before(record.next_launch if record else begin)
        launches = self.locate(record.clock if record else np.zeros(0, "datetime64[us]"))
        if record:
            is_the_same = (launches.day == record.day) & (launches.shift == record.shift)
            starts = np.where(is_the_same, launches.shift_start, IN_A_PAUSE)
            launches = launches._replace(day=record.day, shift=record.shift, shift_start=starts)
        self._launched = len(launches.clock)
        self._launched_by_offset = {0.0: launches}

    @property
    def cycle(self) -> np.timedelta64:
        """The cycle time."""
        return np.timedelta64(self._cycle, "us")

    @cached_property
    def start(self) -> datetime:
        """The time of the first launch."""
        return self._moments(1).clock[0].item()

    @cached_property
    def first_day(self) -> date:
        """The first production day."""
        return self._moments(1).day[0].item()

    @property
    def launched(self) -> int:
        """How many units are on record."""
        return self._launched

    @property
    def resumes_at(self) -> float:
        """The working time of the first launch that is not on record."""
        return self._launched * self._cycle / self._per_unit

    def timetable(self, units: int, offset: float = 0) -> Timetable:
        """Return when each of so many positions is launched, on an undisturbed belt."""
        self.check_has_room(units)
        return self._moments(units, offset).timetable()

    def locate(self, clock: np.ndarray) -> Moments:
        """Return what the shifts say of these clock times, whatever is on record."""
        return on_the_clock(self._hours, clock)

    def after_working(self, moment: Moment, duration: np.timedelta64) -> Moments:
        """Return when the line has worked so long since a moment, or the start of a day."""
        worked = self._worked_before(moment) + duration // np.timedelta64(1, "us")
        return after_working(self._hours, np.array([worked]))

    def clock(self, working_times: ArrayLike) -> np.ndarray:
        """Return the clock at these working times. The start of a pause reads as its end."""
        return self.at(working_times).clock

    def at(self, working_times: ArrayLike) -> Timetable:
        """Return the production day, the shift and the clock at these working times.

        The record has only the launches. So after each of them the clock runs for a cycle, or
        until the next launch if that comes sooner.
        """
        times = np.rint(np.atleast_1d(working_times) * self._per_unit).astype(np.int64)
        since_next = times - self._launched * self._cycle
        if not self._launched:
            return after_working(self._hours, self._next_launch + since_next).timetable()
        planned = after_working(self._hours, self._next_launch + since_next.clip(0))
        launches, unit = self._moments(self._launched + 1), times // self._cycle
        unit = unit.clip(0, self._launched - 1)
        recorded = Moments(*(values[unit] for values in launches))
        clock = recorded.clock + (times - unit * self._cycle).astype("timedelta64[us]")
        recorded = recorded._replace(clock=np.minimum(clock, launches.clock[unit + 1]))
        both = zip(recorded, planned, strict=True)
        return Moments(*(np.where(since_next < 0, *pair) for pair in both)).timetable()

    def boundaries(self, until: float) -> Floats:
        """Return the working times from 0 to `until` at which the clock jumps or a shift begins."""
        launches = self._moments(self._launched + 1).timetable()
        jumps = np.flatnonzero(np.diff(launches.clock) != self.cycle) + 1
        recorded = np.append(launches.shift_starts[:-1], jumps) * self._cycle
        since_next = max(0, round(until * self._per_unit) - self._launched * self._cycle)
        first, last = (self._hours.day_at(self._next_launch + by) for by in (0, since_next))
        starts = [period.start for period in self._hours.periods(first, min(last, LAST_DAY))]
        planned = np.array([*map(self._hours.worked_until, starts)], np.int64) - self._next_launch
        planned = planned[planned > 0] + self._launched * self._cycle
        times = np.union1d(recorded, planned) / self._per_unit
        return times[times <= until]

    def working_time(self, moment: Moment) -> float:
        """Return the working time at which the clock shows a moment, or a production day begins."""
        since_next = self._worked_before(moment) - self._next_launch
        unit = self._launched_before(moment, 0, "left")
        if not self._launched or (unit == self._launched and since_next >= 0):
            return (self._launched * self._cycle + since_next) / self._per_unit
        if not isinstance(moment, datetime | time):
            return unit * self._cycle / self._per_unit
        unit = max(0, self._launched_before(moment, 0, "right") - 1)
        since = (self.moment(moment) - self._on_record(0).clock[unit].item()) // _MICROSECOND
        return (unit * self._cycle + min(since, self._cycle)) / self._per_unit

    def by_the_shifts(self, clock: np.ndarray) -> Floats:
        """Return the working times of these clock times, counted on and back from `resumes_at`.

        Unlike `working_time` it ignores the record, so a difference is always the time worked.
        """
        first, reach = np.datetime64(self.first_day), np.timedelta64(LONGEST_PLAN, "D")
        worked = self.locate(clock.clip(first - reach, first + reach)).worked
        return (worked - self._next_launch + self._launched * self._cycle) / self._per_unit

    def pauses_within(self, start: datetime, duration: timedelta) -> bool:
        """Return whether the line pauses at some time in a span of the clock."""
        since, length = _reading(start), duration // _MICROSECOND
        return self._hours.worked_until(since + length) - self._hours.worked_until(since) < length

    def first_from(self, moment: Moment, offset: float = 0) -> int:
        """Return the first position launched at or after a moment, or on or after a day."""
        launched = self._launched_before(moment, offset, "left")
        if launched < self._launched:
            return launched
        return launched + self._planned_before(self._worked_before(moment), offset)

    def last_by(self, moment: Moment, offset: float = 0) -> int:
        """Return the last position launched by a moment or by the end of a day, or -1 if none."""
        launched = self._launched_before(moment, offset, "right")
        if launched < self._launched:
            return launched - 1
        if isinstance(moment, datetime | time):
            worked = self._hours.worked_until(_reading(self.moment(moment)) + 1)
        else:
            worked = self._hours.worked_before(moment.toordinal() + 1)
        return launched + self._planned_before(worked, offset) - 1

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
        moments = self._moments(units, offset)
        spare = []
        for position in (0, -1):
            day, start = moments.day[position].item(), moments.shift_start[position]
            edges = self._worked_around(day, None if days else start)
            if start == IN_A_PAUSE or not edges:  # it was launched under other shifts
                spare.append(np.inf)
            else:
                spare.append(abs(edges[position] - moments.worked[position]))
        return spare[0] < self._cycle, spare[1] <= self._cycle

    def spans_around(self, positions: Ints, *, days: bool) -> list[list[Fraction]]:
        """Return when the shift, or day, of each position starts and ends, in cycles worked.

        None of the positions may be on record.
        """
        origin = self._next_launch - self._launched * self._cycle
        moments, spans = after_working(self._hours, origin + positions * self._cycle), []
        for day, shift_start in zip(moments.day.tolist(), moments.shift_start, strict=True):
            edges = self._worked_around(day, None if days else shift_start)
            spans.append([Fraction(edge - origin, self._cycle) for edge in edges])
        return spans

    def check_has_room(self, units: int) -> None:
        """Refuse a plan for which the shifts run out."""
        horizon = min(self.first_day.toordinal() + LONGEST_PLAN, LAST_DAY - 1)
        worked = self._hours.worked_before(horizon)
        if (room := self._launched + self._planned_before(worked, 0)) < units:
            last = date.fromordinal(self._hours.day_at(worked - 1))
            raise InputError(
                f"the shifts up to {last} have room for {room:,} of the {units:,} units; "
                "add shifts, or check the cycle time and its unit"
            )

    def _moments(self, units: int, offset: float = 0) -> Moments:
        """Return when the first so many units pass a place: those on record, and the others."""
        cycles: Ints = np.arange(units - self._launched, dtype=np.int64) * self._cycle
        worked = self._next_launch + round(offset * self._per_unit) + cycles
        return self._on_record(offset).first(units).followed_by(after_working(self._hours, worked))

    def _worked_around(self, day: date, shift_start: int | None) -> list[int]:
        """Return the time worked by the start and the end of a day or a shift, if it works."""
        periods = self._hours.periods(day.toordinal(), day.toordinal())
        block = [period for period in periods if shift_start in (None, period.shift_start)]
        readings = [block[0].start, block[-1].end] if block else []
        return [self._hours.worked_until(reading) for reading in readings]

    def _on_record(self, offset: float) -> Moments:
        """Return when the launched units pass a place."""
        if offset not in self._launched_by_offset:
            worked = self._launched_by_offset[0].worked + round(offset * self._per_unit)
            self._launched_by_offset[offset] = after_working(self._hours, worked)
        return self._launched_by_offset[offset]

    def _launched_before(
        self, moment: Moment, offset: float, side: Literal["left", "right"]
    ) -> int:
        """Return how many launched units pass a place before a moment, or by it with "right"."""
        if not self._launched:
            return 0
        passing = self._on_record(offset)
        if isinstance(moment, datetime | time):
            return int(passing.clock.searchsorted(np.datetime64(self.moment(moment)), side))
        return int(passing.day.searchsorted(np.datetime64(moment), side))

    def _planned_before(self, worked: int, offset: float) -> int:
        """Return how many of the other units pass a place before the line has worked so long."""
        since_next = worked - self._next_launch - round(offset * self._per_unit)
        return max(0, -(-since_next // self._cycle))

    def _worked_before(self, moment: Moment) -> int:
        if isinstance(moment, datetime | time):
            return self._hours.worked_until(_reading(self.moment(moment)))
        return self._hours.worked_before(moment.toordinal())


class Anchor(NamedTuple):
    """What pickles of version 0.3.0 have in place of a record: the launch after so many units."""

    launched: int
    at: datetime


def _reading(moment: datetime) -> int:
    return (moment - datetime.min) // _MICROSECOND + DAY * SECOND
