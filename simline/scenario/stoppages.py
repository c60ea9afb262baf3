"""Known stoppages: halts whose station, length and moment are given."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from typing import Any

from simline.errors import InputError
from simline.support.limits import MAX_STOPPAGES, MAX_TIME, MAX_UNITS
from simline.support.wording import counted, unknown

COLUMNS = ("station", "length", "unit", "at", "cause")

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
    places: Mapping[str, str] = field(default_factory=dict, compare=False, repr=False)

    def error(self, column: str, cause: str) -> InputError:
        """Return an error that names the cell from which this value came."""
        return _error(self.places, column, cause)


def stoppage_table(given: Any) -> tuple[Stoppage, ...]:
    """Return the checked stoppages of a list of mappings."""
    if given is None or given is False:
        return ()
    if isinstance(given, Mapping | bytes) or not isinstance(given, Iterable):
        wanted = "a path, a DataFrame or a list of mappings"
        raise InputError(f"stoppages must be {wanted}, not {type(given).__name__}")
    table: list[Stoppage] = []
    for number, row in enumerate(given):
        places = dict.fromkeys(COLUMNS, f"stoppages[{number}]")
        if isinstance(row, Stoppage):
            row = asdict(row)
            places = row.pop("places") or places
        if not isinstance(row, Mapping):
            example = "{'station': 'S1', 'unit': 3, 'length': 25}"
            raise _error(places, "station", f"a stoppage is a mapping such as {example}")
        if number == MAX_STOPPAGES:
            raise _error(places, "station", f"the limit is {MAX_STOPPAGES:,} stoppages")
        table.append(stoppage_of(row, places))
    return tuple(table)


def stoppage_of(row: Mapping[str, Any], places: Mapping[str, str]) -> Stoppage:
    """Return the stoppage of one row. `places` says where each of its cells is."""
    for column in row.keys() - set(COLUMNS):
        raise _error(places, "station", unknown("column of a stoppage", column, COLUMNS))
    cells = {name: value for name, value in row.items() if str(value).strip() not in _EMPTY}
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
    stoppages: Iterable[Stoppage], stations: Sequence[str], units: int, calendar: Any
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


def _working_time(stoppage: Stoppage, calendar: Any) -> float:
    raise stoppage.error("at", "a clock time needs a calendar")


def checked_cause(given: object) -> str:
    """Return a cause that a user names, unless it is one that only the line itself can have."""
    cause = str(given).strip() or STOPPAGE
    if cause.casefold() in (OVERLOAD, BUFFER_FULL, BUFFER_EMPTY):
        raise InputError(f"the cause {cause!r} is kept for the line's own halts; choose another")
    return cause


_EMPTY = ("", "None", "nan", "<NA>", "NaT")


def _number(given: Any) -> float | None:
    try:
        return float(given)
    except (TypeError, ValueError, OverflowError):
        return None


def _error(places: Mapping[str, str], column: str, cause: str) -> InputError:
    place = places.get(column) or places.get("station", "stoppages")
    return InputError(f"{place}: {cause}")
