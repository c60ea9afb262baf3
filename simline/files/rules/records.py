"""Reads a table with named columns and a record in each row, as rules, shifts and readings are."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from simline.errors import InputError, Place
from simline.files.grids.cells import PERCENT, PLAIN, Cell, Midnight, Unreadable, is_dash
from simline.files.grids.columns import Body, CodedColumn
from simline.files.grids.grid import Grid
from simline.files.grids.long_tables import Opened, open_frame, open_grid, open_text
from simline.files.grids.midnights import shows_time
from simline.files.grids.sources import SURE, Text, contents_of
from simline.files.output.csv_out import unguard
from simline.files.table.header import begins_comment, is_comment
from simline.scenario.rules.table import Table
from simline.support.dates import order_shown_by, with_iso_dates
from simline.support.ticks import Floats, Ints
from simline.support.time_units import unit_of
from simline.support.wording import quoted

_ROWS_SEARCHED = 200
_ON_THE_NEXT_DATE = re.compile(r"(2[4-9]|3\d|4[0-8]):\d\d:\d\d")


class Record(NamedTuple):
    """One row, by the names of its columns."""

    texts: dict[str, str]  # with numbers and dates spelled plainly
    places: dict[str, Place]


class RecordTable(NamedTuple):
    """How one kind of table stands in a file."""

    kind: Table
    keys: tuple[str, ...]  # its header has one of these headings
    example: str  # of a header
    # Its columns by what they may hold:
    dated: tuple[str, ...]
    selections: tuple[str, ...] = ()  # whose dates are respelled only as those of the orders are
    whole: tuple[str, ...] = ()
    decimal: tuple[str, ...] = ()
    always_timed: bool = False  # whether its dates are moments, and never whole days
    keyless: tuple[str, ...] = ()  # a header with all these headings needs none of the keys
    sheet: str = ""  # its usual name, if that is not the kind's

    def read(
        self, source: Any, encoding: str | None, dates: str | None, decimal: str | None = None
    ) -> "Records":
        """Return the records in a path, a DataFrame or a grid."""
        top, below = self._opened(source, encoding)
        header = self._header(top)
        if header is None:
            cause = f"there is no column {self.keys[0]!r}; {self.kind.name} need a header such as"
            raise InputError.at(top.origin, f"{cause} {self.example}")
        found = self._columns(top, header)
        numbers = {name: int(top.column_numbers[at]) for name, at in found.items()}
        with_points = [numbers[name] for name in self.decimal if name in numbers and decimal != ","]
        body = below(header, with_points)
        body = body.only(~_are_comments(body))
        _refuse_unheaded(top, header, body, min(numbers.values()))
        body = body.only(_are_filled([body.columns[number] for number in numbers.values()]))
        return Records(
            self,
            top.origin,
            {name: body.columns[number] for name, number in numbers.items()},
            {name: top.text(header, at) for name, at in found.items()},
            body.row_numbers,
            lambda row, name: top.place_of(int(body.row_numbers[row]), numbers[name]),
            top.separator,
            dates,
            decimal,
        )

    def _opened(self, source: Any, encoding: str | None) -> Opened:
        if hasattr(source, "iloc"):
            return open_frame(source, Place(f"the DataFrame of the {self.kind.name}"))
        found = contents_of(source, self.sheet or self.kind.name, self._fitness, encoding)
        if isinstance(found, Text):
            return open_text(*found, self._separator(found.text))
        return open_grid(found)

    def _separator(self, text: str) -> str | None:
        """The header tells the separator: below it, `a|b|c` could outnumber the commas."""
        key = f"(?:{'|'.join(self.keys)})"
        beside_key = rf'^\W*?{key}"? *([,;\t|])|([,;\t|]) *"?{key}"? *(?:\2|\r?$)'
        header = re.search(beside_key, text[:20_000], re.IGNORECASE | re.MULTILINE)
        return header and (header[1] or header[2])

    def _fitness(self, grid: Grid) -> int:
        return 0 if self._header(grid) is None else SURE

    def _header(self, grid: Grid) -> int | None:
        for row in range(min(grid.height, _ROWS_SEARCHED)):
            words = {text.casefold().removesuffix(":") for text in grid.texts(row, slice(None))}
            is_keyless = self.keyless and words.issuperset(self.keyless)
            if (words.intersection(self.keys) or is_keyless) and not is_comment(grid, row):
                return row
        return None

    def _columns(self, grid: Grid, header: int) -> dict[str, int]:
        columns: dict[str, int] = {}
        for column in grid.filled(header):
            try:
                name = self.kind.column_of(grid.text(header, column))
            except InputError as error:
                raise grid.error(header, column, str(error)) from None
            if name in columns:
                raise grid.error(header, column, f"there are two columns {name!r}")
            if name:
                columns[name] = column
        return columns


@dataclass(frozen=True)
class Records:
    """The rows of a table. Take them one by one or, if there may be very many, by columns.

    What is returned for a column has an entry for each of its codes.
    """

    table: RecordTable
    origin: Place
    columns: Mapping[str, CodedColumn]
    headings: Mapping[str, str]  # of the columns, as they are written
    row_numbers: Ints  # in the file
    place: Callable[[int, str], Place]  # of a row's cell in a column
    separator: str
    dates: str | None  # "dmy" or "mdy", if the user says so
    decimal: str | None  # the mark, likewise

    def __len__(self) -> int:
        return len(self.row_numbers)

    def __iter__(self) -> Iterator[Record]:
        names = list(self.columns)
        columns = [
            map(self.texts(name).__getitem__, self.columns[name].codes.tolist()) for name in names
        ]
        for row, texts in enumerate(zip(*columns, strict=True)):
            places = {name: self.place(row, name) for name in names}
            yield Record(dict(zip(names, texts, strict=True)), places)

    def codes(self, name: str) -> Ints:
        """Return each row's code. A column that the table lacks is empty."""
        return self.columns[name].codes if name in self.columns else np.zeros(len(self), np.int64)

    def error(self, row: int, name: str, cause: str) -> InputError:
        return InputError.at(self.place(row, name), cause)

    def blamed(self, code: int, name: str, error: InputError) -> InputError:
        """Return an error about a value as one that names the first cell with it."""
        return InputError.at(self.place_with(code, name), str(error), error.choices)

    def place_with(self, code: int, name: str) -> Place:
        """Return the first cell that has a code."""
        return self.place(int((self.columns[name].codes == code).argmax()), name)

    def texts(self, name: str) -> list[str]:
        """Return a column's texts, with numbers and dates spelled plainly."""
        column, table = self.columns[name], self.table
        order = self.dates if name in table.selections else None
        order = self._order_of_dates if name in table.dated else order
        is_numeric = name in table.whole + table.decimal
        numerals = self._numerals(name) if is_numeric else [""] * len(column.cells)
        texts = []
        for code, (cell, text) in enumerate(zip(column.cells, column.texts, strict=True)):
            try:
                plainly = numerals[code] or _plainly(cell, text, order, self._is_timed)
            except InputError as error:
                raise self.blamed(code, name, error) from None
            texts.append(table.kind.with_unit_of(self.headings[name], plainly))
        return texts

    def numbers(self, name: str) -> tuple[Floats, Floats]:
        """Return a column's numbers, with NaN for any other cell, and the `unit` of each numeral.

        Where 1.000 could be 1 or 1000, it asks, unless the table shows which.
        """
        column = self.columns[name]
        point, comma, unit = column.numerals
        numbers = np.where(np.isnan(point), comma, point)
        is_open = (point != comma) & ~np.isnan(point) & ~np.isnan(comma) & (unit != PERCENT)
        if name in self.table.whole:
            is_whole_by_comma = comma == np.floor(comma)
            is_settled = is_open & ((point == np.floor(point)) != is_whole_by_comma)
            numbers = np.where(is_settled & is_whole_by_comma, comma, numbers)
            is_open &= ~is_settled
        if is_open.any() and (mark := self._decimal_mark(column)):
            numbers = np.where(is_open, point if mark == "." else comma, numbers)
        elif is_open.any():
            code = int(is_open.argmax())
            either = " or ".join(f"{value:.15g}" for value in sorted([point[code], comma[code]]))
            cause = f"{quoted(column.texts[code])} could be {either}; write it that way"
            raise self.blamed(code, name, InputError(cause))
        return np.where(unit == PERCENT, np.nan, numbers), unit

    def order_shown_by(self, texts: Iterable[str]) -> str | None:
        """Return whether the day or the month comes first, if the user or these dates say."""
        try:
            return self.dates or order_shown_by(texts)
        except InputError as error:
            raise InputError.at(self.origin, str(error)) from None

    def _decimal_mark(self, column: CodedColumn) -> str | None:
        """Return the mark that the user, the separator or the column's other numbers show."""
        if self.decimal or self.separator == ",":
            return self.decimal or "."
        by_point, by_comma = ~np.isnan(column.numerals[:2])
        has_points, has_commas = (by_point & ~by_comma).any(), (by_comma & ~by_point).any()
        return None if has_points == has_commas else "." if has_points else ","

    def _numerals(self, name: str) -> list[str]:
        """Return each number as a text, with its time unit if it may have one, or else ""."""
        numerals = []
        for text, number, unit in zip(self.columns[name].texts, *self.numbers(name), strict=True):
            # 0:20 could be minutes or seconds, so it stays a text.
            is_duration = name in self.table.kind.durations and ":" not in text
            if np.isnan(number) or not (unit == PLAIN or is_duration):
                numerals.append("")
            else:
                numerals.append(f"{number:.15g}" + ("" if unit == PLAIN else f" {unit_of(unit)}"))
        return numerals

    @cached_property
    def _dated_texts(self) -> list[str]:
        dated = (self.columns[name] for name in self.table.dated if name in self.columns)
        return [text for column in dated for text in column.texts]

    @cached_property
    def _order_of_dates(self) -> str | None:
        return self.order_shown_by(self._dated_texts)

    @cached_property
    def _is_timed(self) -> bool:
        return self.table.always_timed or any(map(shows_time, self._dated_texts))


def _are_filled(columns: list[CodedColumn]) -> np.ndarray:
    """Return which rows hold something other than a dash in any of these columns."""
    are_filled = np.zeros(len(columns[0].codes), bool)
    for column in columns:
        if column.typed is not None:
            are_filled |= column.codes != 0
        elif not are_filled.all():
            is_value = [bool(text) and not is_dash(text) for text in column.texts]
            are_filled |= np.array(is_value)[column.codes]
    return are_filled


def _are_comments(body: Body) -> np.ndarray:
    """Return which rows are comments, as `is_comment` does for a row of a grid."""
    filled = sum(column.codes != 0 for column in body.columns.values())
    are_comments = np.zeros(len(body.row_numbers), bool)
    is_begun = are_comments.copy()
    for column in body.columns.values():
        is_first = (column.codes != 0) & ~is_begun
        is_begun |= is_first
        if column.typed is None and is_first.any():
            comments = np.array([(begins_comment(text), text == "#") for text in column.texts])
            if comments.any():
                begins, is_sign = comments[column.codes].T
                are_comments |= is_first & (begins | (is_sign & (filled == 1)))
    return are_comments


def _refuse_unheaded(top: Grid, header: int, body: Body, first: int) -> None:
    """Raise for a cell without a heading, unless it is left of the `first` column that is read."""
    headed = top.column_numbers[top.filled(header)]
    for number, column in body.columns.items():
        if number > first and number not in headed and column.codes.any():
            row = (column.codes != 0).argmax()
            text = quoted(column.texts[column.codes[row]])
            place = top.place_of(int(body.row_numbers[row]), number)
            raise InputError.at(place, f"{text} stands in a column without a heading")


def _plainly(cell: Cell, text: str, order: str | None, is_timed: bool) -> str:
    """Return a cell's text, with ISO dates if the `order` of day and month is known.

    In a table that `is_timed`, 00:00 is a time even where no format shows it.
    """
    if isinstance(cell, Midnight) and (cell.shows_time or is_timed):
        return cell.timed
    if isinstance(cell, Unreadable):
        if _ON_THE_NEXT_DATE.fullmatch(cell.shown):  # here these are hours, not mistyped minutes
            return cell.shown.removesuffix(":00")
        raise InputError(f"it holds {quoted(cell.shown)}, {cell.cause}")
    return "" if is_dash(text) else with_iso_dates(unguard(text), order)
