"""Reads a small table with named columns and a record in each row, as rules and shifts are."""

import re
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from simline.errors import InputError, Place
from simline.files.grids.cells import PLAIN, Unreadable, is_dash
from simline.files.grids.delimited import delimited_grid
from simline.files.grids.grid import Grid
from simline.files.grids.sources import SURE, grid_of
from simline.files.output.csv_out import unguard
from simline.files.table.header import is_comment
from simline.support.wording import quoted

_ROWS_SEARCHED = 200


class Record(NamedTuple):
    """One row, by the names of its columns."""

    row: int
    columns: dict[str, int]
    texts: dict[str, str]
    places: dict[str, Place]

    def number(self, grid: Grid, name: str, *, whole: bool) -> str:
        """Return the number in a cell, spelled plainly, or "" if it holds none.

        Where 1.000 could be 1 or 1000, it asks, unless only one reading is `whole` as it must be.
        """
        code, values = grid.codes[self.row, self.columns[name]], grid.values
        if not values.is_number[code] or values.unit[code] != PLAIN:
            return ""
        readings = {value for value in (values.point[code], values.comma[code]) if value == value}
        if whole:
            readings = {value for value in readings if value.is_integer()} or readings
        if len(readings) > 1 and grid.separator != ",":
            either = " or ".join(f"{value:.15g}" for value in sorted(readings))
            cause = f"{quoted(self.texts[name])} could be {either}; write it that way"
            raise InputError.at(self.places[name], cause)
        return f"{values.point[code] if len(readings) > 1 else readings.pop():.15g}"


class RecordTable(NamedTuple):
    """One kind of table."""

    sheet: str  # its usual name in a workbook
    keys: tuple[str, ...]  # its header has one of these headings
    example: str  # of a header
    column_of: Callable[[str], str | None]  # the column that a heading means; `None` for remarks

    def grid(self, source: Any, encoding: str | None) -> Grid:
        """Return the cells of a path, a DataFrame or a grid."""
        return grid_of(source, self.sheet, self._fitness, encoding, from_text=self._text_grid)

    def records(self, grid: Grid) -> Iterator[Record]:
        """Yield the rows below the header, without comments."""
        header = self._header(grid)
        if header is None:
            cause = f"there is no column {self.keys[0]!r}; {self.sheet} need a header such as"
            raise InputError(f"{grid.source}: {cause} {self.example}")
        columns = self._columns(grid, header)
        for row in range(header + 1, grid.height):
            if is_comment(grid, row):
                continue
            for column in grid.filled(row):
                if not grid.codes[header, column] and column > min(columns.values()):
                    cause = f"{quoted(grid.text(row, column))} stands in a column without a heading"
                    raise grid.error(row, column, cause)
            texts = {name: _text(grid, row, column) for name, column in columns.items()}
            if any(texts.values()):
                places = {name: grid.place(row, column) for name, column in columns.items()}
                yield Record(row, columns, texts, places)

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
            if words.intersection(self.keys) and not is_comment(grid, row):
                return row
        return None

    def _columns(self, grid: Grid, header: int) -> dict[str, int]:
        columns: dict[str, int] = {}
        for column in grid.filled(header):
            try:
                name = self.column_of(grid.text(header, column))
            except InputError as error:
                raise grid.error(header, column, str(error)) from None
            if name in columns:
                raise grid.error(header, column, f"there are two columns {name!r}")
            if name:
                columns[name] = column
        return columns


def _text(grid: Grid, row: int, column: int) -> str:
    text = unguard(grid.text(row, column))
    if isinstance(cell := grid.values.cells[grid.codes[row, column]], Unreadable):
        if cell.shown == "24:00:00":  # here it is the end of a day, not 24 minutes mistyped
            return "24:00"
        raise grid.error(row, column, f"it holds {quoted(cell.shown)}, {cell.cause}")
    return "" if is_dash(text) else text
