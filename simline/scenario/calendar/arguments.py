"""From a scenario's arguments `shifts` and `begin` to its calendar."""

from collections.abc import Iterable
from datetime import date, datetime
from itertools import islice
from typing import Any

from simline.errors import InputError, Place
from simline.scenario.blame import blaming
from simline.scenario.calendar.calendar import Calendar
from simline.scenario.calendar.hours import WorkingHours
from simline.scenario.calendar.shifts import COLUMNS, Shift, shift_of, warn_of_dropped
from simline.scenario.calendar.timetable import LaunchRecord
from simline.scenario.rules.table import Table, is_table, readers
from simline.support.dates import read_moment
from simline.support.time_units import seconds_in

MAX_SHIFT_ROWS = 10_000

_SYNONYMS = {
    **{"name": "shift", "day": "days", "date": "days", "dates": "days", "weekdays": "days"},
    **{"start": "from", "begin": "from", "end": "to", "until": "to", "break": "breaks"},
}
_EXAMPLE = {"shift": "Early", "days": "Mon-Fri", "from": "06:00", "to": "14:00"}
SHIFTS = Table("shifts", COLUMNS, _SYNONYMS, _EXAMPLE)


def calendar_fields(shifts: Any, begin: Any) -> dict[str, Any]:
    """Return the two arguments as a scenario keeps them."""
    table = shift_table(shifts)
    if begin is None and table:
        raise InputError("shifts need a begin: the date on which the plan starts (`begin=`)")
    return {"shifts": table, "begin": None if begin is None else _dated(begin)}


def calendar_for(
    shifts: tuple[Shift, ...],
    begin: date,
    cycle_time: float,
    time_unit: str,
    record: LaunchRecord | None,
) -> Calendar:
    """Return the calendar, unless the line's times cannot be put on a clock."""
    if not cycle_time:
        raise InputError("a calendar needs the cycle time (`cycle_time=`)")
    seconds = seconds_in(time_unit)
    if seconds is None:
        found = f"not {time_unit!r}" if time_unit else "and none is given"
        raise InputError(f"a calendar needs a time unit such as s or min (`time_unit=`), {found}")
    return Calendar(shifts, begin, cycle_time, seconds, record)


def shift_table(given: Any, order: str | None = None) -> tuple[Shift, ...]:
    """Return the shifts in a path, a DataFrame or a list of mappings."""
    if is_table(given):
        return readers().read_shifts(given)
    rows = list(islice(SHIFTS.rows(given), MAX_SHIFT_ROWS + 1))
    table = checked_together(
        row if isinstance(row, Shift) else shift_of(*SHIFTS.cells(row, place), order)
        for row, place in rows
    )
    if not all(isinstance(row, Shift) for row, _ in rows):  # those were warned of when read
        warn_of_dropped(table)
    return table


def checked_together(shifts: Iterable[Shift]) -> tuple[Shift, ...]:
    """Return the shifts, unless there are too many or some overlap."""
    table: list[Shift] = []
    for shift in shifts:
        if len(table) == MAX_SHIFT_ROWS:
            cause = f"there are more rows of shifts than the limit of {MAX_SHIFT_ROWS:,}"
            raise InputError.at(shift.place, cause)
        table.append(shift)
    WorkingHours(table)
    return tuple(table)


def _dated(given: object) -> date | datetime:
    with blaming(Place("begin")):
        moment = read_moment(given)
    if not isinstance(moment, date):
        wanted = "a date such as 2027-01-11, or a date and time"
        raise InputError(f"`begin=` must be {wanted}, not {str(given)[:60]!r}")
    return moment
