"""Reads a small table with named columns and a record in each row, as rules and shifts are."""

import re
from typing import Any, NamedTuple

import numpy as np

from simline.errors import InputError, Place
from simline.files.grids.cells import PLAIN, Midnight, Unreadable, is_dash
from simline.files.grids.delimited import delimited_grid
from simline.files.grids.grid import Grid
from simline.files.grids.midnights import has_times
from simline.files.grids.sources import SURE, grid_of
from simline.files.output.csv_out import unguard
from simline.files.table.header import is_comment
from simline.scenario.rules.table import Table
from simline.support.dates import order_shown_by, with_iso_dates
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

    def read(
        self, source: Any, encoding: str | None, dates: str | None
    ) -> tuple[Place, list[Record]]:
        """Return where a path, a DataFrame or a grid is, and its records."""
        grid = grid_of(source, self.kind.name, self._fitness, encoding, self._text_grid)
        header = self._header(grid)
        if header is None:
            cause = f"there is no column {self.keys[0]!r}; {self.kind.name} need a header such as"
            raise InputError.at(grid.origin, f"{cause} {self.example}")
        columns = self._columns(grid, header)
        rows = [row for row in range(header + 1, grid.height) if not is_comment(grid, row)]
        dated = [columns[name] for name in self.dated if name in columns]
        try:
            order = dates or order_shown_by(text for at in dated for text in grid.texts(rows, at))
        except InputError as error:
            raise InputError.at(grid.origin, str(error)) from None
        orders = dict.fromkeys(self.dated, order) | dict.fromkeys(self.selections, dates)
        is_timed = self.always_timed or has_times(grid, rows, dated)

        records, headings = [], grid.texts(header, slice(None))
        for row in rows:
            for column in grid.filled(row):
                if not grid.codes[header, column] and column > min(columns.values()):
                    cause = f"{quoted(grid.text(row, column))} stands in a column without a heading"
                    raise grid.error(row, column, cause)
            texts = {}
            for name, column in columns.items():
                text = self._numeral(grid, row, column, name)
                text = text or _text(grid, row, column, orders.get(name), is_timed)
                texts[name] = self.kind.with_unit_of(headings[column], text)
            if any(texts.values()):
                records.append(
                    Record(texts, {name: grid.place(row, columns[name]) for name in texts})
                )
        return grid.origin, records

    def _numeral(self, grid: Grid, row: int, column: int, name: str) -> str:
        """Return a cell's number, with its time unit if it may have one, or "" if it holds none."""
        code, values = grid.codes[row, column], grid.values
        if name not in self.whole + self.decimal or not values.is_number[code]:
            return ""
        if (unit := values.unit[code]) == PLAIN:
            return _number(grid, row, column, name in self.whole)
        # 0:20 could be minutes or seconds, so it stays a text.
        if name in self.kind.durations and unit > 0 and ":" not in values.texts[code]:
            return f"{_number(grid, row, column, False)} {unit_of(unit)}"
        return ""

    def _text_grid(self, text: str, source: str) -> Grid:
        """The header tells the separator: below it, `a|b|c` could outnumber the commas."""
        key = f"(?:{'|'.join(self.keys)})"
        beside_key = rf'^\W*?{key}"? *([,;\t|])|([,;\t|]) *"?{key}"? *(?:\2|\r?$)'
        header = re.search(beside_key, text[:20_000], re.IGNORECASE | re.MULTILINE)
        return delimited_grid(text, source, header and (header[1] or header[2]))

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


def _number(grid: Grid, row: int, column: int, is_whole: bool) -> str:
    """Return the number in a cell, spelled plainly.

    Where 1.000 could be 1 or 1000, it asks, unless only one reading is whole as it must be.
    """
    code, values = grid.codes[row, column], grid.values
    readings = {value for value in (values.point[code], values.comma[code]) if not np.isnan(value)}
    if is_whole:
        readings = {value for value in readings if value.is_integer()} or readings
    if len(readings) > 1 and grid.separator != ",":
        either = " or ".join(f"{value:.15g}" for value in sorted(readings))
        cause = f"{quoted(values.texts[code])} could be {either}; write it that way"
        raise grid.error(row, column, cause)
    return f"{values.point[code] if len(readings) > 1 else readings.pop():.15g}"


def _text(grid: Grid, row: int, column: int, order: str | None, is_timed: bool) -> str:
    """Return a cell's text, with ISO dates if the `order` of day and month is known.

    In a table that `is_timed`, 00:00 is a time even where no format shows it.
    """
    text, cell = unguard(grid.text(row, column)), grid.values.cells[grid.codes[row, column]]
    if isinstance(cell, Midnight) and (cell.shows_time or is_timed):
        return cell.timed
    if isinstance(cell, Unreadable):
        if _ON_THE_NEXT_DATE.fullmatch(cell.shown):  # here these are hours, not mistyped minutes
            return cell.shown.removesuffix(":00")
        raise grid.error(row, column, f"it holds {quoted(cell.shown)}, {cell.cause}")
    try:
        return "" if is_dash(text) else with_iso_dates(text, order)
    except InputError as error:
        raise grid.error(row, column, str(error)) from None
