"""The plant's working hours: when the line runs on any date, and how long it has run by then.

Days are numbered as by `date.toordinal`. A *reading* of the clock is in microseconds since day 0,
and so is the time *worked*, which leaves out the pauses. Whole weeks are multiplied out, so a due
date in the year 9999 costs no more than tomorrow's.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from datetime import date
from itertools import accumulate, pairwise
from typing import NamedTuple

from simline.errors import InputError
from simline.scenario.calendar.shifts import DAY, WEEKDAYS, Shift

SECOND = 1_000_000  # microseconds
LAST_DAY = date.max.toordinal()

_NEVER_PAUSES = Shift("", weekdays=tuple(range(7)), hours=(0, DAY))


class Period(NamedTuple):
    """A stretch of one shift in which the line runs without a pause."""

    day: int  # the production day
    shift: str
    shift_start: int  # these three are readings of the clock
    start: int
    end: int


class WorkingHours:
    """The shifts of every date. Without any shifts, the line never pauses."""

    def __init__(self, shifts: Sequence[Shift]) -> None:
        self._weekly: list[list[Shift]] = [[] for _ in WEEKDAYS]
        self._dated: dict[int, list[Shift]] = {}
        for shift in sorted(shifts or [_NEVER_PAUSES], key=lambda shift: shift.hours or (0, 0)):
            for weekday in shift.weekdays:
                self._weekly[weekday].append(shift)
            for day in shift.dates:
                self._dated.setdefault(day.toordinal(), []).append(shift)
        self._check()

        self._into_week = [0, *accumulate(map(_length, self._weekly))]
        self._dates = sorted(self._dated)
        extra = (_length(self._dated[day]) - _length(self._usual(day)) for day in self._dates)
        self._extra_before = [0, *accumulate(extra)]

    def periods(self, first_day: int, last_day: int) -> Iterator[Period]:
        """Yield the periods of these production days, in order."""
        for day in range(first_day, last_day + 1):
            for shift in self._shifts(day):
                spans = [[(day * DAY + at) * SECOND for at in span] for span in shift.working_spans]
                for start, end in spans:
                    yield Period(day, shift.name, spans[0][0], start, end)

    def worked_before(self, day: int) -> int:
        """Return the time worked on all earlier production days."""
        weeks, weekday = divmod(day - 1, 7)
        usual = weeks * self._into_week[7] + self._into_week[weekday]
        return usual + self._extra_before[bisect_left(self._dates, day)]

    def worked_until(self, reading: int) -> int:
        """Return the time worked when the clock shows this."""
        day = reading // (DAY * SECOND)
        recent = self.periods(day - 1, day)  # yesterday's night shift may still be running
        since = sum(max(0, min(reading, period.end) - period.start) for period in recent)
        return self.worked_before(day - 1) + since

    def day_at(self, worked: int) -> int:
        """Return the production day on which the line runs on from there, or `LAST_DAY` + 1."""
        return bisect_right(range(1, LAST_DAY + 2), worked, key=self.worked_before)

    def _usual(self, day: int) -> list[Shift]:
        return self._weekly[(day - 1) % 7]

    def _shifts(self, day: int) -> list[Shift]:
        return self._dated.get(day) or self._usual(day)

    def _check(self) -> None:
        for weekday, name in enumerate(WEEKDAYS):
            _check_day(name.title(), self._weekly[weekday - 1], self._weekly[weekday])
        for day in sorted({*self._dated, *(min(day + 1, LAST_DAY) for day in self._dated)}):
            _check_day(str(date.fromordinal(day)), self._shifts(day - 1), self._shifts(day))


def _length(shifts: list[Shift]) -> int:
    return SECOND * sum(end - start for shift in shifts for start, end in shift.working_spans)


def _check_day(day: str, yesterday: list[Shift], today: list[Shift]) -> None:
    """Refuse shifts that overlap, and a day that is both closed and open."""
    if today and not today[0].hours and today[-1].hours:
        cause = f"this row closes {day}, but the shift {today[-1]} works on it"
        raise InputError.at(today[0].place, cause)
    spans = [
        (shift.hours[0] + offset, shift.hours[1] + offset, shift)
        for offset, shifts in ((-DAY, yesterday[-1:]), (0, today))
        for shift in shifts
        if shift.hours
    ]
    for (begins, ends, earlier), (start, end, later) in pairwise(spans):
        if start < ends:
            cause = f"the shifts {earlier} and {later} overlap on {day}"
            if end <= begins:
                cause = f"on {day}, the shift {later} comes before {earlier} of the day before"
            raise InputError.at((earlier if earlier.dates else later).place, cause)
