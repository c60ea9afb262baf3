"""Known stoppages: halts whose station, length and moment are given."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from simline.errors import InputError, Place
from simline.scenario.blame import blaming
from simline.scenario.calendar import Calendar
from simline.scenario.rules.table import Table, is_table, readers, text_of
from simline.support.dates import read_moment
from simline.support.limits import MAX_STOPPAGES, MAX_TIME, MAX_UNITS
from simline.support.notices import warn
from simline.support.wording import counted, unknown

STOPPAGES = Table(
    "stoppages",
    ("station", "length", "unit", "at", "cause"),
    {"duration": "length", "position": "unit", "time": "at", "reason": "cause"},
    {"station": "S1", "unit": 3, "length": 25},
)

# Why a belt stands, apart from the causes that a user names.
OVERLOAD, BUFFER_FULL, BUFFER_EMPTY = "overload", "buffer full", "buffer empty"
BREAKDOWN, STOPPAGE = "breakdown", "stoppage"

_SPREADSHEET_EPOCH = date(1899, 12, 30)


@dataclass(frozen=True)
class Stoppage:
    """A halt of a station's belt, as a unit is about to enter the station."""

    station: str
    length: float
    unit: int | None = None  # the position, from 1, of the unit that it strikes
    at: float | str | None = None  # or a working time, or a clock time as text
    cause: str = STOPPAGE
    places: Mapping[str, Place] = field(default_factory=dict, compare=False, repr=False)

    def error(self, column: str, cause: str) -> InputError:
        """Return an error that names the cell from which this value came."""
        return _error(self.places, column, cause)

    def warn(self, cause: str) -> None:
        """Warn of its time, and name the cell."""
        error = self.error("at", cause)
        warn(str(error), place=error.place)


def stoppage_table(given: Any) -> tuple[Stoppage, ...]:
    """Return the checked stoppages in a path, a DataFrame or a list of mappings."""
    if is_table(given):
        return readers().read_stoppages(given)
    table: list[Stoppage] = []
    for row, place in STOPPAGES.rows(given):
        table.append(
            row if isinstance(row, Stoppage) else stoppage_of(*STOPPAGES.cells(row, place))
        )
        if len(table) > MAX_STOPPAGES:
            raise table[-1].error("station", f"the limit is {MAX_STOPPAGES:,} stoppages")
    return tuple(table)


def stoppage_of(row: Mapping[str, str], places: Mapping[str, Place]) -> Stoppage:
    """Return the stoppage of one row. `places` says where each of its cells is."""
    cells = {name: text for name, text in row.items() if text.strip()}
    for column in ("station", "length"):
        if column not in cells:
            raise _error(places, column, f"a stoppage needs a {column}")
    if ("unit" in cells) == ("at" in cells):
        cause = "a stoppage needs either 'unit', a position, or 'at', a time"
        raise _error(places, "at", cause + (", but not both" if "at" in cells else ""))

    def amount(column: str, most: float) -> float:
        value = _number(cells[column])
        if value is None or not 0 <= value <= most:
            wanted = f"a number from 0 to {most:,}"
            raise _error(places, column, f"{column} must be {wanted}, not {cells[column]!r}")
        return round(value, 6)

    unit, at = None, None
    if "at" in cells:
        at = cells["at"].strip() if _number(cells["at"]) is None else amount("at", MAX_TIME)
    elif (position := amount("unit", MAX_UNITS)) % 1 or not position:
        raise _error(places, "unit", f"unit must be a position from 1, not {position:g}")
    else:
        unit = int(position)
    with blaming(_place(places, "cause")):
        cause = checked_cause(cells.get("cause"))
    return Stoppage(cells["station"], amount("length", MAX_TIME), unit, at, cause, places)


def working_times(
    stoppages: Iterable[Stoppage], stations: Sequence[str], units: int, calendar: Calendar | None
) -> tuple[float | None, ...]:
    """Return each stoppage's `at` as a working time, after checking it against the day."""
    times: list[float | None] = []
    for stoppage in stoppages:
        if stoppage.station not in stations:
            raise stoppage.error("station", unknown("station", stoppage.station, stations))
        if stoppage.unit is not None and stoppage.unit > units:
            cause = f"unit is {stoppage.unit:,}, but the day has only {counted(units, 'unit')}"
            raise stoppage.error("unit", cause)
        at = stoppage.at
        if calendar and isinstance(at, float):
            _warn_of_date_serial(stoppage, at, calendar)
        times.append(_working_time(stoppage, calendar) if isinstance(at, str) else at)
    return tuple(times)


def checked_cause(given: object) -> str:
    """Return a cause that a user names, unless it is one that only the line itself can have."""
    cause = text_of(given).strip() or STOPPAGE
    if cause.casefold() in (OVERLOAD, BUFFER_FULL, BUFFER_EMPTY):
        raise InputError(f"the cause {cause!r} is kept for the line's own halts; choose another")
    return cause


def _warn_of_date_serial(stoppage: Stoppage, at: float, calendar: Calendar) -> None:
    """A date cell that has lost its format shows the days since 1899, which could be a time."""
    days_into_plan = at - (calendar.first_day - _SPREADSHEET_EPOCH).days
    if at % 1 and 0 <= days_into_plan <= 31:
        stoppage.warn(f"{at:.15g} is taken as a working time. If it is a date, write it as one.")


def _working_time(stoppage: Stoppage, calendar: Calendar | None) -> float:
    with blaming(_place(stoppage.places, "at")):
        moment = read_moment(stoppage.at)
    if moment is None:
        cause = f"at must be a working time or a clock time, not {str(stoppage.at)[:60]!r}"
        raise stoppage.error("at", cause)
    if calendar is None:
        cause = f"the clock time {stoppage.at} needs a calendar (`begin=`)"
        raise stoppage.error("at", cause)
    if (time := calendar.working_time(moment)) < 0:
        cause = f"{stoppage.at} is before the plan begins, so this stoppage strikes the first unit."
        stoppage.warn(cause)
    return max(0.0, time)


def _number(text: str) -> float | None:
    try:
        return float(text)
    except ValueError:
        return None


def _place(places: Mapping[str, Place], column: str) -> Place:
    return places.get(column) or places.get("station") or Place("stoppages")


def _error(places: Mapping[str, Place], column: str, cause: str) -> InputError:
    return InputError.at(_place(places, column), cause)
