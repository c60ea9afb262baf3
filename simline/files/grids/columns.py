"""The rows below a header, column by column. In this form a table may have millions of rows.

Each column is coded as a grid is, so what follows costs time per distinct value and not per cell.
"""

from collections.abc import Iterable
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from simline.files.grids.cells import PLAIN, Cell, tidy_all
from simline.files.grids.frames import cells_of
from simline.files.grids.grid import Grid, Values
from simline.support.ticks import Floats, Ints

if TYPE_CHECKING:
    from pandas import Series


class Numerals(NamedTuple):
    """The fields of a `Numeral`, for each code."""

    point: Floats
    comma: Floats
    unit: Floats


class CodedColumn:
    """A column's distinct cells, and the code of each row's cell. Code 0 is an empty cell."""

    def __init__(self, codes: Ints, distinct: "list[Cell] | Series") -> None:
        """`distinct` holds the cells of the codes from 1."""
        self.codes, self._distinct = codes, distinct
        if self.typed is None and "" in self.texts[1:]:  # cells of mere spaces
            self.codes = np.where(np.array([not text for text in self.texts])[codes], 0, codes)

    @classmethod
    def of(cls, series: "Series") -> "CodedColumn":
        from pandas import Series

        try:
            codes, distinct = series.factorize()
        except TypeError:  # a cell holds a list
            codes, distinct = series.map(str, na_action="ignore").factorize()
        return cls(codes + 1, Series(distinct, dtype=distinct.dtype))

    @cached_property
    def typed(self) -> np.ndarray | None:
        """The value of each code, if pandas holds them as numbers or moments and not as text."""
        dtype = str(getattr(self._distinct, "dtype", ""))
        if dtype in ("float64", "int64"):
            return np.append(np.nan, np.asarray(self._distinct))
        if dtype.startswith("datetime64") and "," not in dtype:  # after a comma comes a time zone
            return np.append(np.datetime64("NaT", "us"), np.asarray(self._distinct, "M8[us]"))
        return None

    @cached_property
    def cells(self) -> list[Cell]:
        distinct = self._distinct
        return ["", *(distinct if isinstance(distinct, list) else cells_of(distinct))]

    @cached_property
    def texts(self) -> list[str]:
        return tidy_all(self.cells)

    @cached_property
    def numerals(self) -> Numerals:
        if self.typed is not None and self.typed.dtype == float:
            return Numerals(self.typed, self.typed, np.full_like(self.typed, PLAIN))
        values = Values(self.cells)
        return Numerals(values.point, values.comma, values.unit)

    def holds_plain_number(self, row: int) -> bool:
        """Return whether a row's cell is a number without a unit, and so no time of day."""
        point, comma, unit = self.only(np.array([row])).numerals
        return not (np.isnan(point[-1]) and np.isnan(comma[-1])) and unit[-1] == PLAIN

    def only(self, rows: np.ndarray) -> "CodedColumn":
        """Return these rows, without the cells that only others have."""
        codes, distinct = self.codes[rows], self._distinct
        is_used = np.bincount(codes, minlength=1)[1:] > 0
        used, recoded = np.flatnonzero(is_used), np.append(0, np.cumsum(is_used))
        if isinstance(distinct, list):
            return CodedColumn(recoded[codes], [distinct[at] for at in used.tolist()])
        return CodedColumn(recoded[codes], distinct.iloc[used])


class Body(NamedTuple):
    """The rows below a header. Rows and columns have their numbers in the file, from 1."""

    row_numbers: Ints
    columns: dict[int, CodedColumn]

    @classmethod
    def of_grid(cls, grid: Grid, header: int) -> "Body":
        columns = {}
        for number, codes in zip(grid.column_numbers.tolist(), grid.codes.T, strict=True):
            used, codes = np.unique(np.append(0, codes[header + 1 :]), return_inverse=True)
            columns[number] = CodedColumn(codes[1:], [grid.values.cells[code] for code in used[1:]])
        return cls(grid.row_numbers[header + 1 :], columns)

    @classmethod
    def of_series(cls, series: "Iterable[Series]", first_row: int, first_column: int) -> "Body":
        columns = dict(enumerate(map(CodedColumn.of, series), first_column))
        return cls(first_row + np.arange(len(columns[first_column].codes)), columns)

    def only(self, rows: np.ndarray) -> "Body":
        """Return the rows for which this is true."""
        if rows.all():
            return self
        columns = {number: column.only(rows) for number, column in self.columns.items()}
        return Body(self.row_numbers[rows], columns)
