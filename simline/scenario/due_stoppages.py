"""The known stoppages as the engines meet them: where each strikes, when, and for how long."""

from collections.abc import Iterator, Sequence
from datetime import datetime, time, timedelta
from typing import NamedTuple, Protocol

import numpy as np

from simline.scenario.calendar import Calendar
from simline.scenario.downtime_log import EVERY_BELT, DowntimeLog
from simline.scenario.stoppages import (
    Stoppage,
    StoppageRow,
    clock_time,
    is_date_serial,
    warn_of_rows,
)
from simline.support.dates import Moment
from simline.support.limits import MAX_TIME
from simline.support.ticks import FINEST, Ints
from simline.support.time_units import seconds_in
from simline.support.wording import counted, unknown

_ADVICE = "If the belt stood between two times, give them as 'start' and 'end'."


class DueStoppage(NamedTuple):
    """A known stoppage in ticks. It strikes one `unit`, or the first to come from the time `at`."""

    station: int  # to which it is put down
    entrance: int  # the station that the unit is about to enter
    length: int
    unit: int | None
    at: int | None
    cause: str
    is_logged: bool = False

    def on_coarser_grid(self, factor: int) -> "DueStoppage":
        at = None if self.at is None else -(-self.at // factor)
        return self._replace(length=self.length // factor, at=at)


class _Given(Protocol):
    """What a scenario says of its stoppages."""

    stoppages: tuple[StoppageRow, ...]
    stations: tuple[str, ...]
    time_unit: str

    @property
    def units(self) -> int: ...
    @property
    def section_of(self) -> Ints: ...
    @property
    def calendar(self) -> Calendar | None: ...
    @property
    def downtime_log(self) -> DowntimeLog: ...


def due_stoppages(scenario: _Given) -> tuple[DueStoppage, ...]:
    """Return the stoppages on the finest grid: those for a unit, and then the others by time."""
    rows = [row for row in scenario.stoppages if isinstance(row, Stoppage)]
    due = [_due(row, scenario) for row in rows]
    timed = [(row, each) for row, each in zip(rows, due, strict=True) if each.at is not None]
    _warn_of_overlaps(timed, scenario.section_of)
    if calendar := scenario.calendar:
        _warn_of_doubtful_times(timed, scenario, calendar)
    due += _logged(scenario)
    return tuple(sorted(due, key=lambda each: -1 if each.at is None else each.at))


def log_begins(calendar: Calendar | None) -> int:
    """Return the tick from which logged stops count. A record of launches holds earlier ones."""
    return round(calendar.resumes_at * FINEST) if calendar else 0


def _logged(scenario: _Given) -> Iterator[DueStoppage]:
    """Yield each standstill, which strikes when its belt is next to take on a unit."""
    log, section_of = scenario.downtime_log, scenario.section_of
    section, start, end, row = log.standstills(section_of)
    start = np.maximum(start, log_begins(scenario.calendar))
    first = np.searchsorted(section_of, section)
    station = np.where(log.station[row] == EVERY_BELT, first, log.station[row])
    spans = np.column_stack([station, first, end - start, start, row])[start < end]
    for station, first, length, at, row in spans.tolist():
        yield DueStoppage(station, first, length, None, at, log.stops[row].cause, is_logged=True)


def _due(row: Stoppage, scenario: _Given) -> DueStoppage:
    if row.station not in scenario.stations:
        raise row.error("station", unknown("station", row.station, scenario.stations))
    station, length = scenario.stations.index(row.station), _length(row, scenario.time_unit)
    if row.unit is not None:
        if row.unit > (units := scenario.units):
            cause = f"unit is {row.unit:,}, but the day has only {counted(units, 'unit')}"
            raise row.error("unit", cause)
        return DueStoppage(station, station, length, row.unit - 1, None, row.cause)
    at = row.at or 0
    if isinstance(at, str):
        moment = clock_time(row, "at", at)
        if scenario.calendar is None:
            raise row.error("at", f"the clock time {at} needs a calendar (`begin=`)")
        at = max(0, scenario.calendar.working_time(moment))
    return DueStoppage(station, station, length, None, round(at * FINEST), row.cause)


def _length(row: Stoppage, time_unit: str) -> int:
    if not isinstance(row.length, timedelta):
        return round(row.length * FINEST)
    if (seconds := seconds_in(time_unit)) is None:
        cause = "this length has a unit, so the line needs one too, such as `time_unit='s'`"
        raise row.error("length", cause)
    if (length := row.length.total_seconds() / seconds) > MAX_TIME:
        raise row.error("length", f"the limit for a length is {MAX_TIME:,} {time_unit}")
    return round(length * FINEST)


def _warn_of_overlaps(timed: Sequence[tuple[Stoppage, DueStoppage]], section_of: Ints) -> None:
    remarks, stands_until = [], dict.fromkeys(section_of.tolist(), 0)
    remark = f"this stoppage overlaps another on its belt, so their lengths add up. {_ADVICE}"
    for row, due in sorted(timed, key=lambda pair: pair[1].at or 0):
        section, at = section_of[due.station], due.at or 0
        if due.length and at < stands_until[section]:
            remarks.append((row, remark))
        stands_until[section] = max(stands_until[section], at + due.length)
    warn_of_rows("at", remarks)


def _warn_of_doubtful_times(
    timed: Sequence[tuple[Stoppage, DueStoppage]], scenario: _Given, calendar: Calendar
) -> None:
    serial = "{:.15g} is taken as a working time. If it is a date, write it as one."
    for column, rows in (("at", [row for row, _ in timed]), ("start", scenario.downtime_log.stops)):
        times = [(row, getattr(row, column)) for row in rows]
        doubtful = [(row, at) for row, at in times if is_date_serial(at, calendar.first_day)]
        warn_of_rows(column, [(row, serial.format(at)) for row, at in doubtful])

    early, paused = [], []
    for row, due in timed:
        if not isinstance(row.at, str):
            continue
        moment = clock_time(row, "at", row.at)
        if not due.at and calendar.working_time(moment) < 0:
            remark = f"{row.at} is before the plan begins, so this stoppage strikes the first unit."
            early.append((row, remark))
        elif _reaches_into_pause(moment, due.length / FINEST, scenario.time_unit, calendar):
            remark = "this stoppage reaches into a pause, but its whole length is working time."
            paused.append((row, f"{remark} {_ADVICE}"))
    warn_of_rows("at", early)
    warn_of_rows("at", paused)


def _reaches_into_pause(at: Moment, length: float, time_unit: str, calendar: Calendar) -> bool:
    if not isinstance(at, datetime | time):  # a date alone means the start of its first shift
        return False
    duration = timedelta(seconds=length * (seconds_in(time_unit) or 0))
    return calendar.pauses_within(calendar.moment(at), duration)
