"""From the XML of one sheet to a grid."""

import re
from dataclasses import replace
from functools import lru_cache
from typing import Protocol

import numpy as np
from openpyxl.utils import column_index_from_string, range_boundaries

from simline.errors import Place
from simline.files.grids.cells import Cell, Unreadable
from simline.files.grids.grid import Grid, GridBuilder, check_extent, column_letters
from simline.files.grids.number_formats import Display, spelled_out
from simline.support.notices import warn
from simline.support.wording import some

Attributes = dict[str, str]

_ESCAPED = re.compile("_x([0-9A-Fa-f]{4})_")
_TRUE = ("1", "true")
_NOT_CALCULATED = "a formula with no saved value; open the workbook in a spreadsheet and save it"


class Listener(Protocol):
    """A handler for the events of an XML parser."""

    text_parts: list[str]  # to which the parser adds the text between tags

    def start(self, tag: str, attributes: Attributes) -> None: ...
    def end(self, tag: str) -> None: ...


class SharedStrings:
    """Collects the texts that a workbook's cells refer to by number."""

    def __init__(self) -> None:
        self.text_parts: list[str] = []
        self.texts: list[str] = []
        self._runs: list[str] = []

    def start(self, tag: str, attributes: Attributes) -> None:
        self.text_parts.clear()

    def end(self, tag: str) -> None:
        tag = _local(tag)
        if tag == "t":
            self._runs.append("".join(self.text_parts))
        elif tag == "rPh":  # how the text is pronounced, which is no part of it
            del self._runs[-1:]
        elif tag == "si":
            self.texts.append(_unescape("".join(self._runs)))
            self._runs.clear()


class SheetReader:
    """Collects the cells of one sheet."""

    def __init__(
        self,
        origin: Place,
        strings: list[str],
        displays: dict[str, Display],
        never_calculated: bool,
    ) -> None:
        self.text_parts: list[str] = []
        self._builder = GridBuilder(origin)
        self._strings, self._displays = strings, displays
        self._never_calculated = never_calculated
        self._row = self._column = 0
        self._cells: list[Cell] = []
        self._columns: list[int] = []
        self._cell: Attributes = {}
        self._runs: list[str] = []
        self._formula: str | None = None
        self._hidden_rows: list[int] = []
        self._hidden_columns: set[tuple[int, int]] = set()
        self._merged: list[str] = []

    def start(self, tag: str, attributes: Attributes) -> None:
        self.text_parts.clear()
        tag = _local(tag)
        if tag == "c":
            self._cell, self._formula = attributes, None
            self._runs.clear()
        elif tag == "is":  # some writers store the text as a value as well
            self._runs.clear()
        elif tag == "row":
            self._row, self._column = int(attributes.get("r", self._row + 1)), 0
            if attributes.get("hidden") in _TRUE:
                self._hidden_rows.append(self._row)
        elif tag == "col" and attributes.get("hidden") in _TRUE:
            self._hidden_columns.add((int(attributes["min"]), int(attributes["max"])))
        elif tag == "mergeCell":
            self._merged.append(attributes["ref"])

    def end(self, tag: str) -> None:
        tag = _local(tag)
        if tag == "t" or (tag == "v" and not self._runs):
            self._runs += self.text_parts
        elif tag == "c":
            self._end_cell()
        elif tag == "f":
            self._formula = "".join(self.text_parts)
        elif tag == "rPh":
            del self._runs[-1:]
        elif tag == "row":
            self._builder.add(self._row, self._cells, self._columns)
            self._cells, self._columns = [], []

    def grid(self) -> Grid:
        grid = _with_merged(self._builder.grid(), self._merged)
        rows = grid.row_numbers[np.isin(grid.row_numbers, self._hidden_rows)]
        hidden = np.zeros(grid.column_numbers.max(initial=0) + 1, dtype=bool)
        for first, last in self._hidden_columns:
            hidden[first : last + 1] = True
        columns = grid.column_numbers[hidden[grid.column_numbers]].tolist()
        for noun, names in (("rows", map(str, rows)), ("columns", map(column_letters, columns))):
            if found := some(names):
                warn(f"Hidden {noun} were read like the others: {found}.")
        return grid

    def _end_cell(self) -> None:
        address = self._cell.get("r")
        letters = address.rstrip("0123456789") if address else None
        self._column = column_index_from_string(letters) if letters else self._column + 1
        value = self._value("".join(self._runs), self._cell.get("t", "n"))
        if value != "":
            self._cells.append(value)
            self._columns.append(self._column)
            if not self._column % 1024:
                check_extent(self._builder.origin, 1, len(self._cells))

    def _value(self, stored: str, kind: str) -> Cell:
        # Libraries that cannot calculate store nothing for a formula, or 0.
        if self._formula is not None and (
            (not stored and kind != "str") or (stored == "0" and self._never_calculated)
        ):
            return Unreadable(f"={self._formula}", _NOT_CALCULATED)
        if not stored:
            return ""
        if kind == "n" or kind == "d":
            display = self._displays.get(self._cell.get("s", "0"), float)
            return display(float(stored)) if kind == "n" else spelled_out(stored, display)
        if kind == "s":
            return self._strings[int(stored)]
        if kind == "b":
            return "TRUE" if stored in _TRUE else "FALSE"
        return _unescape(stored)


def _with_merged(grid: Grid, ranges: list[str]) -> Grid:
    """Fill merged cells: a number fills them all, and text only those below it."""
    covered, merged = 0, []
    for cells in ranges:
        left, top, right, bottom = range_boundaries(cells)
        if None in (left, top, right, bottom):
            raise ValueError("a merged range has no corner")
        rows = slice(*np.searchsorted(grid.row_numbers, [top, bottom + 1]))
        columns = slice(*np.searchsorted(grid.column_numbers, [left, right + 1]))
        block = grid.codes[rows, columns]
        if (covered := covered + block.size) > grid.codes.size:
            raise ValueError("merged ranges overlap")
        if block.size and block[0, 0]:
            block[:, : None if grid.values.is_number[block[0, 0]] else 1] = block[0, 0]
            merged.append(((top, bottom), (left, right)))
    return replace(grid, merged=tuple(merged))


@lru_cache(maxsize=256)
def _local(tag: str) -> str:
    return tag.rpartition(":")[2]


def _unescape(text: str) -> str:
    if "_x" not in text:
        return text
    halves = _ESCAPED.sub(lambda found: chr(int(found[1], 16)), text)  # of an emoji, say
    return halves.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
