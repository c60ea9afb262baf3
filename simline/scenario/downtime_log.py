"""A downtime log in working time, and the spans in which it makes each belt stand."""

from collections.abc import Iterable, Sequence
from datetime import datetime, time, timedelta
from typing import NamedTuple

import numpy as np

from simline.scenario.calendar import Calendar
from simline.scenario.stoppages import LoggedStop, StoppageRow
from simline.support.dates import written
from simline.support.limits import MAX_STANDSTILLS
from simline.support.ticks import Ints, to_ticks
from simline.support.wording import number, unknown

EVERY_BELT = -1  # in place of a station

_LONGEST_STOP = timedelta(days=366)


class Standstills(NamedTuple):
    """Spans of working time in which a belt stood. Those of one belt never overlap."""

    section: Ints  # sorted by this, and then by `start`
    start: Ints
    end: Ints  # later than the start
    row: Ints  # the index in the `DowntimeLog` of the stop that the span is put down to


class DowntimeLog(NamedTuple):
    """Logged stops in the order in which they began.

    Times are working times in ticks of the finest grid, so the calendar's pauses are cut out.
    Those before the plan begins are negative.
    """

    stops: tuple[LoggedStop, ...]
    station: Ints  # or EVERY_BELT
    start: Ints
    end: Ints

    @classmethod
    def of(
        cls, rows: Iterable[StoppageRow], stations: Sequence[str], calendar: Calendar | None
    ) -> "DowntimeLog":
        """Return the log of the rows that have a start and an end, after checking them."""
        stops = [row for row in rows if isinstance(row, LoggedStop)]
        numbers = {"": EVERY_BELT} | {name: k for k, name in enumerate(stations)}
        times = np.zeros((len(stops), 2))
        on_the_clock: dict[int, tuple[datetime, datetime]] = {}
        for n, stop in enumerate(stops):
            if stop.station not in numbers:
                raise stop.error("station", unknown("station", stop.station, stations))
            if isinstance(stop.start, float) and isinstance(stop.end, float):
                times[n] = _working_times(stop, stop.start, stop.end)
            else:
                on_the_clock[n] = _clock_times(stop, calendar)

        clock = np.zeros(times.shape, "datetime64[us]")
        if calendar and (timed := list(on_the_clock)):
            clock[timed] = list(on_the_clock.values())
            times[timed] = calendar.by_the_shifts(clock[timed].ravel()).reshape(-1, 2)
        order = np.lexsort((clock[:, 0], times[:, 0]))  # within a pause, only the clock moves
        in_order = tuple(stops[n] for n in order.tolist())
        station = np.array([numbers[stop.station] for stop in in_order], np.int64)
        return cls(in_order, station, *to_ticks(times[order]).T)

    def standstills(self, section_of: Ints) -> Standstills:
        """Return when each belt stood. A moment is put down to the stop that began first."""
        sections, is_everywhere = np.unique(section_of), self.station == EVERY_BELT
        if is_everywhere.sum() * len(sections) > MAX_STANDSTILLS:
            cause = f"the limit is {MAX_STANDSTILLS:,} for the stops without a station × sections"
            raise self.stops[is_everywhere.argmax()].error("station", cause)
        parts = [np.zeros((4, 0), np.int64)]
        for section in sections:
            row = np.flatnonzero(is_everywhere | (section_of[self.station] == section))
            start, end = self.start[row], self.end[row]
            start[1:] = np.maximum(start[1:], np.maximum.accumulate(end)[:-1])
            parts.append(np.stack([np.full_like(row, section), start, end, row])[:, start < end])
        return Standstills(*np.hstack(parts))


def _working_times(stop: LoggedStop, start: float, end: float) -> tuple[float, float]:
    if end < start:
        cause = f"the stop ends at {number(end)}, before its start at {number(start)}"
        raise stop.error("end", cause)
    return start, end


def _clock_times(stop: LoggedStop, calendar: Calendar | None) -> tuple[datetime, datetime]:
    """Return a stop's start and end with their dates. An end without one has that of the start."""
    assert not isinstance(stop.start, float) and not isinstance(stop.end, float)
    if calendar is None:
        cause = f"the clock time {written(stop.start)} needs a calendar (`begin=`)"
        raise stop.error("start", cause)
    start, end = calendar.moment(stop.start), calendar.moment(stop.end)
    if isinstance(stop.start, datetime) and isinstance(stop.end, time):
        end = datetime.combine(start.date(), stop.end)
    if end < start:
        cause = f"the stop ends at {written(end)}, before its start at {written(start)}"
        advice = "; give the end its date" if isinstance(stop.end, time) else ""
        raise stop.error("end", cause + advice)
    if end - start > _LONGEST_STOP:
        cause = f"the stop lasts over a year, from {written(start)} to {written(end)}"
        raise stop.error("end", cause)
    if stop.end == time.max:  # which stands for 24:00
        end += timedelta(microseconds=1)
    return start, end
