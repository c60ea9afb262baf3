"""From a scenario's arguments `shifts`, `begin` and `anchor` to its calendar."""

from collections.abc import Iterable
from datetime import date, datetime
from typing import Any, Protocol

from simline.errors import InputError, Place
from simline.scenario.calendar.calendar import Anchor, Calendar
from simline.scenario.calendar.hours import WorkingHours
from simline.scenario.calendar.shifts import COLUMNS, Shift, shift_of
from simline.scenario.rules.kinds import END
from simline.scenario.rules.selection import plain
from simline.scenario.rules.table import Table, is_table, readers
from simline.support.dates import read_moment
from simline.support.limits import whole_number
from simline.support.ticks import Floats
from simline.support.time_units import seconds_in
from simline.support.wording import unknown

MAX_SHIFT_ROWS = 10_000

_SYNONYMS = {
    **{"name": "shift", "day": "days", "date": "days", "dates": "days", "weekdays": "days"},
    **{"start": "from", "begin": "from", "end": "to", "until": "to", "break": "breaks"},
}
_EXAMPLE = {"shift": "Early", "days": "Mon-Fri", "from": "06:00", "to": "14:00"}
SHIFTS = Table("shifts", COLUMNS, _SYNONYMS, _EXAMPLE)


class TimedLine(Protocol):
    """What the calendar needs of a scenario."""

    stations: tuple[str, ...]
    cycle_time: float
    time_unit: str
    shifts: tuple[Shift, ...]
    begin: date | datetime | None
    anchor: Anchor | None

    @property
    def units(self) -> int: ...
    @property
    def time_to_station(self) -> Floats: ...


def calendar_fields(shifts: Any, begin: Any, anchor: Any = None) -> dict[str, Any]:
    """Return the three arguments as a scenario keeps them."""
    table = shift_table(shifts)
    if begin is None and (table or anchor):
        raise InputError("shifts need a begin: the date on which the plan starts (--begin DATE)")
    if anchor is not None:
        launched, at = anchor
        moment = _dated(at, "the anchor")
        if not isinstance(moment, datetime):
            raise InputError(f"the anchor needs a time as well as the date {moment}")
        anchor = Anchor(whole_number(launched, "launched"), moment)
    return {
        "shifts": table,
        "begin": None if begin is None else _dated(begin, "begin"),
        "anchor": anchor,
    }


def calendar_of(scenario: TimedLine) -> Calendar | None:
    """Return the scenario's calendar, or `None` if it has no `begin`."""
    if scenario.begin is None:
        return None
    if not scenario.cycle_time:
        raise InputError("a calendar needs the cycle time (--cycle-time)")
    seconds = seconds_in(scenario.time_unit)
    if seconds is None:
        found = f"not {scenario.time_unit!r}" if scenario.time_unit else "and none is given"
        raise InputError(f"a calendar needs a time unit such as s or min (--time-unit), {found}")
    shifts, begin, anchor = scenario.shifts, scenario.begin, scenario.anchor
    calendar = Calendar(shifts, begin, scenario.cycle_time, seconds, anchor)
    calendar.check_has_room(scenario.units)
    return calendar


def time_to(scenario: TimedLine, place: str) -> float:
    """Return the working time from a unit's launch until it reaches a station, or the "end"."""
    if not place:
        return 0.0
    times = dict(zip((*scenario.stations, END), scenario.time_to_station.tolist(), strict=True))
    name = place if place in times else {plain(name): name for name in times}.get(plain(place))
    if name is None:
        raise InputError(unknown("station", place[:60], times))
    return times[name]


def shift_table(given: Any, order: str | None = None) -> tuple[Shift, ...]:
    """Return the shifts in a path, a DataFrame or a list of mappings."""
    if is_table(given):
        return readers().read_shifts(given)
    return checked_together(
        row if isinstance(row, Shift) else shift_of(*SHIFTS.cells(row, place), order)
        for row, place in SHIFTS.rows(given)
    )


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


def _dated(given: object, name: str) -> date | datetime:
    try:
        moment = read_moment(given)
    except InputError as error:
        raise InputError.at(Place(name), str(error), error.choices) from None
    if not isinstance(moment, date):
        wanted = "a date such as 2027-01-11, or a date and time"
        raise InputError(f"{name} must be {wanted}, not {str(given)[:60]!r}")
    return moment
