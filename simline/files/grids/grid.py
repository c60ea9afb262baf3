"""The grid: the filled rows and columns of a file, a sheet or a DataFrame, with their addresses.

A table repeats few values many times. So each distinct value is kept, tidied and parsed once, and
the grid is an array of their codes. Code 0 is an empty cell.
"""

from array import array
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, replace
from itertools import chain, count
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from simline.errors import Choice, InputError, Place
from simline.files.grids.cells import PERCENT, Cell, is_word, numeral, tidy
from simline.support.limits import MAX_OPERATIONS, MAX_STATIONS, MAX_TASKS, MAX_UNITS

# The largest day, with room for titles, settings and columns of text.
MOST_LINES = MAX_UNITS + MAX_STATIONS
MOST_CELLS = 2 * MAX_OPERATIONS


Index: TypeAlias = int | slice | ArrayLike
Span = tuple[int, int]  # the first and the last of some rows or columns of a file


class Values:
    """The distinct cells. Every list and array here is indexed by code."""

    def __init__(self, cells: list[Cell]) -> None:
        self.cells = cells
        self.texts = [tidy(cell) for cell in cells]
        numerals = chain.from_iterable(map(numeral, cells, self.texts))
        parsed = np.fromiter(numerals, float).reshape(-1, 3)
        self.point, self.comma, self.unit = parsed[:, 0], parsed[:, 1], parsed[:, 2]
        self.number = np.where(np.isnan(self.point), self.comma, self.point)
        self.is_number = ~np.isnan(self.number) & (self.unit != PERCENT)

    def __add__(self, other: "Values") -> "Values":
        """Return both, with the codes of `other` counting on from the last of these."""
        both = copy(self)
        both.cells, both.texts = self.cells + other.cells, self.texts + other.texts
        for name in ("point", "comma", "unit", "number", "is_number"):
            setattr(both, name, np.concatenate([getattr(self, name), getattr(other, name)]))
        return both


def column_letters(number: int) -> str:
    """Return a column's name in a spreadsheet: A for 1, and AA for 27."""
    letters = ""
    while number:
        number, letter = divmod(number - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return letters


def spreadsheet_address(row: int, column: int) -> str:
    return f"{column_letters(column)}{row}"


@dataclass(frozen=True)
class Grid:
    """A rectangle of cells. Rows and columns count from 0, and know their place in the file."""

    origin: Place  # the file, and the sheet
    values: Values
    codes: np.ndarray
    row_numbers: np.ndarray  # where the rows and columns are in the file, from 1
    column_numbers: np.ndarray
    separator: str = ""  # of a text file
    flipped: bool = False
    notation: Callable[[int, int], str] = spreadsheet_address
    merged: tuple[tuple[Span, Span], ...] = ()  # the rows and the columns of each merged cell

    @property
    def source(self) -> str:
        """The file and the sheet, as messages name them."""
        return str(self.origin)

    @property
    def height(self) -> int:
        return self.codes.shape[0]

    @property
    def width(self) -> int:
        return self.codes.shape[1]

    @property
    def body(self) -> list[int]:
        """The rows below the first."""
        return list(range(1, self.height))

    @property
    def headings(self) -> list[str]:
        return self.texts(0, slice(None))

    def text(self, row: int, column: int) -> str:
        return self.values.texts[self.codes[row, column]]

    def texts(self, rows: Index, columns: Index) -> list[str]:
        """Return the texts along one row or down one column."""
        texts = self.values.texts
        return [texts[code] for code in self.codes[rows, columns].tolist()]  # type: ignore[index]

    def numbers_at(self, rows: Index, columns: Index) -> np.ndarray:
        """Return the numbers along a row or down a column, before the decimal mark is settled."""
        return self.values.number[self.codes[rows, columns]]  # type: ignore[index]

    def filled(self, row: int) -> list[int]:
        """Return the columns in which a row has something."""
        return np.flatnonzero(self.codes[row]).tolist()

    def has_number(self, row: int) -> np.ndarray:
        """Return which of a row's cells are numbers."""
        return self.values.is_number[self.codes[row]]

    def holds_numbers(self, column: int, rows: list[int] | slice = slice(1, None)) -> bool:
        """Whether a column has numbers or percentages, and no more words than those."""
        codes = self.codes[rows, column]
        is_numeric = ~np.isnan(self.values.number[codes])
        if not is_numeric.any():
            return False
        others = codes[~is_numeric & (codes != 0)].tolist()
        words = {code for code in set(others) if is_word(self.values.cells[code])}
        return int(is_numeric.sum()) >= sum(code in words for code in others)

    def is_unique(self, column: int, rows: list[int] | slice = slice(1, None)) -> bool:
        names = [name for name in self.texts(rows, column) if name]
        return len(set(names)) == len(names) > 0

    def place(self, row: int, column: int) -> Place:
        return self.place_of(int(self.row_numbers[row]), int(self.column_numbers[column]))

    def place_of(self, row_number: int, column_number: int) -> Place:
        """Return a cell by its numbers in the file, whether or not the grid reaches that far."""
        numbers = (column_number, row_number) if self.flipped else (row_number, column_number)
        return Place(self.origin.file, self.origin.sheet, self.notation(*numbers))

    def address(self, row: int, column: int) -> str:
        """Return a cell as messages name it, without its file: 'cell C7'."""
        return str(Place("", cell=self.place(row, column).cell))

    def error(
        self, row: int, column: int, cause: str, choices: Iterable[Choice] = ()
    ) -> InputError:
        return InputError.at(self.place(row, column), cause, choices)

    def only_rows(self, rows: Iterable[int]) -> "Grid":
        """Return these rows, without the columns that they leave empty."""
        kept = list(rows)
        return self.part(kept, np.flatnonzero(self.codes[kept].any(axis=0)).tolist())

    def columns_other_than(self, left_out: Collection[int]) -> list[int]:
        """Return the columns that are not left out, and raise if there are none."""
        kept = [at for at in range(self.width) if at not in left_out]
        if not kept:
            raise InputError.at(self.origin, "every column is left out, so nothing can be read")
        return kept

    def without_columns(self, columns: Collection[int]) -> "Grid":
        """Return the other columns, without the rows below the first that they leave empty."""
        kept = self.columns_other_than(columns)
        rows = np.flatnonzero(self.codes[:, kept].any(axis=1)).tolist()
        return self.part(sorted({0, *rows}), kept)

    def flip(self) -> "Grid":
        """Return the grid with rows and columns exchanged. Its cells keep their addresses."""
        return replace(
            self,
            codes=self.codes.T,
            row_numbers=self.column_numbers,
            column_numbers=self.row_numbers,
            flipped=not self.flipped,
            merged=tuple((columns, rows) for rows, columns in self.merged),
        )

    def part(self, rows: Sequence[int], columns: Sequence[int]) -> "Grid":
        """Return a copy of these rows and columns, in this order."""
        return replace(
            self,
            codes=self.codes[np.ix_(rows, columns)],
            row_numbers=self.row_numbers[list(rows)],
            column_numbers=self.column_numbers[list(columns)],
        )

    def headed(self, headings: Mapping[int, str]) -> "Grid":
        """Return a copy with other texts in these columns of the first row."""
        codes = self.codes.copy()
        codes[0, list(headings)] = len(self.values.cells) + np.arange(len(headings))
        added = Values(list(headings.values()))
        added.texts = list(headings.values())  # untidied, so that a `Heading` keeps its role
        return replace(self, values=self.values + added, codes=codes)

    def with_text(self, rows: Sequence[int], column: int, text: str) -> "Grid":
        """Return a copy with one text in these rows of a column."""
        codes = self.codes.copy()
        codes[list(rows), column] = len(self.values.cells)
        return replace(self, values=self.values + Values([text]), codes=codes)

    def reworded(self, texts: Mapping[int, str]) -> "Grid":
        """Return a copy in which these codes stand for other texts."""
        values = copy(self.values)
        values.texts = [texts.get(code, text) for code, text in enumerate(values.texts)]
        return replace(self, values=values)

    def merged_rows(self, rows: Sequence[int], column: int) -> list[int]:
        """Return the first of these rows that share a merged cell in this column, if any."""
        numbers = self.row_numbers[list(rows)]
        for (top, bottom), (left, right) in self.merged:
            if top < bottom and left <= self.column_numbers[column] <= right:
                inside = np.flatnonzero((top <= numbers) & (numbers <= bottom))
                if len(inside) > 1:
                    return [rows[at] for at in inside.tolist()]
        return []


class GridBuilder:
    """Takes rows as a reader finds them, and refuses a table as soon as it is too large."""

    def __init__(self, origin: Place) -> None:
        self.origin = origin
        self._code_of: dict[Cell, int] = defaultdict(count(1).__next__, {"": 0})
        self._rows: list[tuple[int, array[int], array[int] | None]] = []
        self._widest = 0

    def add(self, number: int, cells: Sequence[Cell], columns: Sequence[int] | None = None) -> None:
        """Add row `number`. Its cells begin at column 1, unless their `columns` are given."""
        codes = array("i", map(self._code_of.__getitem__, cells))
        if any(codes):
            self._rows.append((number, codes, None if columns is None else array("i", columns)))
            self._widest = max(self._widest, len(codes))
            check_extent(self.origin, len(self._rows), self._widest)

    def grid(self) -> Grid:
        if any(columns for _, _, columns in self._rows):
            used = set(chain.from_iterable(columns or () for _, _, columns in self._rows))
            column_numbers = np.array(sorted(used))
        else:
            column_numbers = np.arange(1, self._widest + 1)
        check_extent(self.origin, len(self._rows), len(column_numbers))

        codes = np.zeros((len(self._rows), len(column_numbers)), dtype=np.int32)
        for row, (_, found, columns) in zip(codes, self._rows, strict=True):
            row[np.searchsorted(column_numbers, columns) if columns else slice(len(found))] = found
        values = Values(list(self._code_of))
        codes[np.array([not text for text in values.texts])[codes]] = 0
        row_numbers = np.array([number for number, _, _ in self._rows], dtype=np.int64)
        whole = Grid(self.origin, values, codes, row_numbers, column_numbers)
        return whole.only_rows(np.flatnonzero(codes.any(axis=1)).tolist())


def check_extent(source: Place, rows: int, columns: int) -> None:
    """Raise if a table has more rows, columns or cells than the largest day needs."""
    if max(rows, columns) > MOST_LINES or rows * columns > MOST_CELLS:
        raise InputError.at(
            source,
            f"the table is too large (at least {rows:,} rows × {columns:,} columns); "
            f"the limits are {MAX_UNITS:,} units, {MAX_TASKS:,} tasks, {MAX_STATIONS:,} stations "
            f"and {MAX_OPERATIONS:,} operations",
        )
