"""The rows of the table `stoppages`: halts of a given length, and stops from a downtime log."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from typing import Any

from simline.errors import InputError, Place
from simline.scenario.blame import blaming
from simline.scenario.rules.table import Table, is_table, readers, text_of
from simline.support.dates import Moment, read_duration, read_moment
from simline.support.limits import MAX_STOPPAGES, MAX_TIME, MAX_UNITS
from simline.support.notices import warn
from simline.support.wording import counted, quoted

STOPPAGES = Table(
    "stoppages",
    ("station", "length", "unit", "at", "start", "end", "cause"),
    {"duration": "length", "position": "unit", "time": "at", "reason": "cause"}
    | {"start time": "start", "from": "start", "end time": "end", "to": "end"},
    {"station": "S1", "unit": 3, "length": 25},
    durations=("length",),
)

# Why a belt stands, apart from the causes that a user names.
OVERLOAD, BUFFER_FULL, BUFFER_EMPTY = "overload", "buffer full", "buffer empty"
BREAKDOWN, STOPPAGE = "breakdown", "stoppage"

_AS_PYTHON_WRITES_DURATIONS = re.compile(r"(?:(\d{1,6}) days?,? )?(\d{1,6}):(\d\d):(\d\d\.?\d*)")
_ISO_TIME = re.compile(r"2\d{3}-\d\d-\d\d[ T]\d\d:\d\d(:\d\d)?")
_THOUSANDS_OR_DECIMALS = re.compile(r"\d,\d{3}(?!\d)")


class _Row:
    """A row that knows the cells from which it came."""

    places: Mapping[str, Place]

    def place(self, column: str) -> Place:
        """Return the cell of a column or, if the table lacks it, another of the row's cells."""
        return self.places.get(column) or next(iter(self.places.values()), Place("stoppages"))

    def error(self, column: str, cause: str) -> InputError:
        """Return an error that names the cell from which this value came."""
        return InputError.at(self.place(column), cause)


@dataclass(frozen=True)
class Stoppage(_Row):
    """A halt of a station's belt, as a unit is about to enter the station."""

    station: str
    length: float | timedelta  # a number is in the scenario's time unit
    unit: int | None = None  # the position, from 1, of the unit that it strikes
    at: float | str | None = None  # or a working time, or a clock time as text
    cause: str = STOPPAGE
    places: Mapping[str, Place] = field(default_factory=dict, compare=False, repr=False)


@dataclass(frozen=True)
class LoggedStop(_Row):
    """A row of a downtime log: the belt stood between two clock times, or two working times."""

    station: str  # empty for every belt
    start: float | datetime | time
    end: float | datetime | time
    cause: str = STOPPAGE
    places: Mapping[str, Place] = field(default_factory=dict, compare=False, repr=False)


StoppageRow = Stoppage | LoggedStop


def stoppage_table(given: Any, argument: str = STOPPAGES.name) -> tuple[StoppageRow, ...]:
    """Return the checked stoppages in a path, a DataFrame or a list of mappings."""
    if is_table(given):
        return readers().read_stoppages(given, argument=argument)
    table: list[StoppageRow] = []
    for row, place in STOPPAGES._replace(name=argument).rows(given):
        is_checked = isinstance(row, Stoppage | LoggedStop)
        table.append(row if is_checked else stoppage_of(*STOPPAGES.cells(row, place)))
        if len(table) > MAX_STOPPAGES:
            raise table[-1].error("station", f"the limit is {MAX_STOPPAGES:,} stoppages")
    return tuple(table)


def stoppage_of(texts: Mapping[str, str], places: Mapping[str, Place]) -> StoppageRow:
    """Return the stoppage of one row. `places` says where each of its cells is."""
    cells = _Cells({name: text for name, text in texts.items() if text.strip()}, places)
    return cells.logged_stop() if cells.has("start") or cells.has("end") else cells.stoppage()


def checked_cause(given: object) -> str:
    """Return a cause that a user names, unless it is one that only the line itself can have."""
    cause = text_of(given).strip() or STOPPAGE
    if cause.casefold() in (OVERLOAD, BUFFER_FULL, BUFFER_EMPTY):
        raise InputError(f"the cause {cause!r} is kept for the line's own halts; choose another")
    return cause


def warn_of_rows(column: str, remarks: Sequence[tuple[StoppageRow, str]]) -> None:
    """Warn with the first of these remarks and its cell, and count the others."""
    if remarks:
        row, remark = remarks[0]
        if len(remarks) > 1:
            remark += f" The same holds for {counted(len(remarks) - 1, 'more row')}."
        error = row.error(column, remark)
        warn(str(error), place=error.place)


@dataclass
class _Cells(_Row):
    """The filled cells of one row, on their way to a stoppage."""

    texts: Mapping[str, str]
    places: Mapping[str, Place]

    def has(self, column: str) -> bool:
        return column in self.texts

    def stoppage(self) -> Stoppage:
        for column in ("station", "length"):
            if not self.has(column):
                cause = f"a stoppage needs a {column}, unless it has a start and an end"
                raise self.error(column, cause)
        if self.has("unit") == self.has("at"):
            cause = "a stoppage needs either 'unit', a position, or 'at', a time"
            raise self.error("at", cause + (", but not both" if self.has("at") else ""))
        unit, at = None, None
        if self.has("at"):
            at = self._amount("at", MAX_TIME) if self._is_number("at") else self.texts["at"].strip()
        elif (position := self._amount("unit", MAX_UNITS)) % 1 or not position:
            raise self.error("unit", f"unit must be a position from 1, not {position:g}")
        else:
            unit = int(position)
        return Stoppage(self.texts["station"], self._length(), unit, at, self._cause(), self.places)

    def logged_stop(self) -> LoggedStop:
        for column in ("start", "end"):
            if not self.has(column):
                raise self.error(column, "a logged stop needs both a start and an end")
        for column in filter(self.has, ("length", "unit", "at")):
            cause = f"a row with a start and an end takes no {column!r}"
            raise self.error(column, f"{cause}; to keep the column, head it 'note'")
        start, end = self._moment("start"), self._moment("end")
        if isinstance(start, float) != isinstance(end, float):
            raise self.error("end", "start and end must be two clock times, or two working times")
        return LoggedStop(self.texts.get("station", ""), start, end, self._cause(), self.places)

    def _is_number(self, column: str) -> bool:
        try:
            float(self.texts[column])
        except ValueError:
            return False
        return True

    def _amount(self, column: str, most: float, otherwise: str = "") -> float:
        text = self.texts[column]
        if not (self._is_number(column) and 0 <= float(text) <= most):
            wanted = f"a number from 0 to {most:,}{otherwise}"
            raise self.error(column, f"{column} must be {wanted}, not {quoted(text)}")
        return round(float(text), 6)

    def _length(self) -> float | timedelta:
        text = self.texts["length"].strip()
        if _THOUSANDS_OR_DECIMALS.search(text):
            raise self.error("length", f"the comma in {quoted(text)} could be a decimal mark")
        if found := _AS_PYTHON_WRITES_DURATIONS.fullmatch(text):
            days, hours, minutes, seconds = map(float, found.groups("0"))
            return timedelta(days=days, hours=hours, minutes=minutes, seconds=seconds)
        if (duration := read_duration(text)) is not None:
            return duration
        return self._amount("length", MAX_TIME, ", or a time such as '20 min' or '0:20:00'")

    def _moment(self, column: str) -> float | datetime | time:
        if _ISO_TIME.fullmatch(text := self.texts[column]):  # a shortcut for long logs
            with suppress(ValueError):
                return datetime.fromisoformat(text)
        if self._is_number(column):
            return self._amount(column, MAX_TIME)
        moment = clock_time(self, column, text)
        if not isinstance(moment, datetime | time):
            raise self.error(column, f"{column} needs a time of day, but is only {quoted(text)}")
        return moment

    def _cause(self) -> str:
        with blaming(self.place("cause")):
            return checked_cause(self.texts.get("cause"))


def clock_time(row: _Row, column: str, text: str) -> Moment:
    """Return the date, the time or both in a row's cell."""
    with blaming(row.place(column)):
        moment = read_moment(text)
    if moment is None:
        cause = f"{column} must be a working time or a clock time, not {quoted(text)}"
        raise row.error(column, cause)
    return moment


def is_date_serial(number: object, first_day: date) -> bool:
    """Return whether a working time looks like a date of the plan that has lost its format."""
    if not isinstance(number, float) or not number % 1:
        return False
    return 0 <= number - (first_day - date(1899, 12, 30)).days <= 31  # as spreadsheets count days
