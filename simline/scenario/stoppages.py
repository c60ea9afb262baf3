"""Known stoppages: halts whose station, length and moment are given."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from simline.errors import InputError, Place
from simline.scenario.calendar import Calendar
from simline.scenario.rules.selection import plain
from simline.scenario.rules.table import REMARKS, is_table, readers, text_of
from simline.support.dates import read_moment
from simline.support.limits import MAX_STOPPAGES, MAX_TIME, MAX_UNITS
from simline.support.notices import warn
from simline.support.wording import counted, unknown

COLUMNS = ("station", "length", "unit", "at", "cause")
_SYNONYMS = {"duration": "length", "position": "unit", "time": "at", "reason": "cause"}

# Why a belt stands, apart from the causes that a user names.
OVERLOAD, BUFFER_FULL, BUFFER_EMPTY = "overload", "buffer full", "buffer empty"
BREAKDOWN, STOPPAGE = "breakdown", "stoppage"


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


def stoppage_table(given: Any) -> tuple[Stoppage, ...]:
    """Return the checked stoppages in a path, a DataFrame or a list of mappings."""
    if given is None or given is False:
        return ()
    if is_table(given):
        return readers().read_stoppages(given)
    if isinstance(given, Mapping | bytes) or not isinstance(given, Iterable):
        wanted = "a path, a DataFrame or a list of mappings"
        raise InputError(f"stoppages must be {wanted}, not {type(given).__name__}")
    table: list[Stoppage] = []
    for number, row in enumerate(given):
        table.append(row if isinstance(row, Stoppage) else _from_mapping(row, number))
        if number == MAX_STOPPAGES:
            raise table[-1].error("station", f"the limit is {MAX_STOPPAGES:,} stoppages")
    return tuple(table)


def column_of(heading: str) -> str | None:
    """Return the column of a stoppage table that a heading means, or `None` for remarks."""
    word = plain(heading).removesuffix(":")
    word = _SYNONYMS.get(word, word)
    if word not in (*COLUMNS, *REMARKS):
        raise InputError(unknown("column of stoppages", heading[:60], (*COLUMNS, "note")))
    return word if word in COLUMNS else None


def stoppage_of(row: Mapping[str, Any], places: Mapping[str, Place]) -> Stoppage:
    """Return the stoppage of one row. `places` says where each of its cells is."""
    cells = {name: value for name, value in row.items() if text_of(value).strip()}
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

    unit, at = None, cells.get("at")
    if at is None:
        if (position := amount("unit", MAX_UNITS)) % 1 or not position:
            raise _error(places, "unit", f"unit must be a position from 1, not {position:g}")
        unit = int(position)
    else:
        at = str(at).strip() if _number(at) is None else amount("at", MAX_TIME)
    try:
        cause = checked_cause(cells.get("cause", STOPPAGE))
    except InputError as error:
        raise _error(places, "cause", str(error)) from None
    return Stoppage(str(cells["station"]), amount("length", MAX_TIME), unit, at, cause, places)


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
        times.append(_working_time(stoppage, calendar) if isinstance(at, str) else at)
    return tuple(times)


def checked_cause(given: object) -> str:
    """Return a cause that a user names, unless it is one that only the line itself can have."""
    cause = str(given).strip() or STOPPAGE
    if cause.casefold() in (OVERLOAD, BUFFER_FULL, BUFFER_EMPTY):
        raise InputError(f"the cause {cause!r} is kept for the line's own halts; choose another")
    return cause


def _from_mapping(row: Any, number: int) -> Stoppage:
    place = Place(f"stoppages[{number}]")
    if not isinstance(row, Mapping):
        example = "{'station': 'S1', 'unit': 3, 'length': 25}"
        raise InputError.at(place, f"a stoppage is a mapping such as {example}")
    try:
        cells = {column_of(str(heading)) or "": value for heading, value in row.items()}
    except InputError as error:
        raise InputError.at(place, str(error)) from None
    return stoppage_of(cells, {"station": place})


def _working_time(stoppage: Stoppage, calendar: Calendar | None) -> float:
    try:
        moment = read_moment(stoppage.at)
    except InputError as error:
        raise InputError.at(_place(stoppage.places, "at"), str(error), error.choices) from None
    if moment is None:
        cause = f"at must be a working time or a clock time, not {str(stoppage.at)[:60]!r}"
        raise stoppage.error("at", cause)
    if calendar is None:
        cause = f"the clock time {stoppage.at} needs a calendar (--begin DATE)"
        raise stoppage.error("at", cause)
    if (time := calendar.working_time(moment)) < 0:
        cause = f"{stoppage.at} is before the plan begins, so this stoppage strikes the first unit."
        warn(str(stoppage.error("at", cause)), place=_place(stoppage.places, "at"))
    return max(0.0, time)


def _number(given: Any) -> float | None:
    try:
        return float(given)
    except (TypeError, ValueError, OverflowError):
        return None


def _place(places: Mapping[str, Place], column: str) -> Place:
    return places.get(column) or places.get("station") or Place("stoppages")


def _error(places: Mapping[str, Place], column: str, cause: str) -> InputError:
    return InputError.at(_place(places, column), cause)
