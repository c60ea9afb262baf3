"""The ways in which a grid could list a sequence. The demand will tell which is meant."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from simline.files.grids.cells import is_dash
from simline.files.grids.grid import Grid
from simline.files.sequences.names import Names
from simline.files.table.header import ROWS_SEARCHED, first_text, is_comment
from simline.files.table.name_column import counts_rows
from simline.files.vocabulary import NAMES, SETTINGS, meaning
from simline.scenario import Scenario
from simline.support.limits import MAX_UNITS

Address = tuple[int, int]

_HEADINGS = (*NAMES, "name")
_COLUMNS_TRIED = 3


class Listing(NamedTuple):
    """One way to read a file: the cells that would be the names, in launch order."""

    grid: Grid
    cells: list[Address]
    names: list[str | None]  # `None` for a name that the scenario does not have
    header: int | None = None

    @property
    def known(self) -> int:
        return len(self.names) - self.names.count(None)


class Listings:
    """Iterates over the listings of one grid, the likeliest first."""

    def __init__(self, grid: Grid, names: Names, scenario: Scenario) -> None:
        self._grid, self._scenario = grid, scenario
        self._name_of = names.in_grid(grid)
        self._has_name = np.array([name is not None for name in self._name_of])[grid.codes]

    def __iter__(self) -> Iterator[Listing]:
        if heading := self._heading():
            header, column = heading
            cells = self._down(column, header + 1)
            if cells:
                yield self._listing(cells, header)
            else:  # the names may run to the right of their heading
                beside = ((header, at) for at in range(column + 1, self._grid.width))
                across = self._listing(list(filter(self._is_entry, beside)))
                yield across if across.known else self._listing([], header)
            if batches := self._in_batches(cells, header):
                yield self._listing(batches, header)
            if not self._has_name[heading]:  # or else 'Model' may be the first unit's name
                return
        yield from self._without_header()

    def _heading(self) -> Address | None:
        """Return the heading over the names. Only one is tried, so that none hides a fault."""
        grid = self._grid
        preferred = ("order" if self._scenario.is_order_list else "product", *_HEADINGS)
        filled = np.count_nonzero(grid.codes[:ROWS_SEARCHED], axis=1)
        for row in np.flatnonzero(filled > filled.max(initial=0) / 2).tolist():
            words = [meaning(text) for text in grid.texts(row, slice(ROWS_SEARCHED))]
            merits = {
                column: (
                    self._has_name[row + 1 :, column].sum(),
                    not counts_rows(grid, column, row + 1),
                    -preferred.index(word),
                )
                for column, word in enumerate(words)
                if word in _HEADINGS
            }
            if merits:
                return row, self._column_of_names(row, max(merits, key=merits.__getitem__))
        return None

    def _column_of_names(self, header: int, headed: int) -> int:
        """Return the `headed` column, unless the names all stand under a plant's own heading."""
        known = self._has_name[header + 1 :].sum(axis=0)
        fullest = int(known.argmax())
        if known[headed] or known[fullest] < 2 or counts_rows(self._grid, fullest, header + 1):
            return headed
        return fullest

    def _in_batches(self, cells: list[Address], header: int) -> list[Address]:
        """Return each cell as often as a column of quantities says, if there is one."""
        grid = self._grid
        words = [meaning(heading) for heading in grid.texts(header, slice(None))]
        if "demand" not in words or not cells:
            return []
        counts = grid.values.number[grid.codes[[row for row, _ in cells], words.index("demand")]]
        if not np.isin(counts, range(self._scenario.units + 1)).all() or counts.sum() > MAX_UNITS:
            return []
        return [cells[at] for at in np.repeat(range(len(cells)), counts.astype(int))]

    def _without_header(self) -> Iterator[Listing]:
        grid, top = self._grid, self._below_title()
        most_names_first = np.argsort(-self._has_name.sum(axis=0), kind="stable")
        for column in most_names_first[:_COLUMNS_TRIED].tolist():
            if grid.width == 1 or not counts_rows(grid, column, top):  # those are positions
                yield self._listing(self._down(column, top))
        is_small = np.count_nonzero(grid.codes) <= 2 * self._scenario.units + ROWS_SEARCHED
        if grid.width > 1 and is_small:
            across = ((row, at) for row in range(top, grid.height) for at in grid.filled(row))
            yield self._listing(list(filter(self._is_entry, across)))

    def _below_title(self) -> int:
        """Return the row where the names begin: below a header, or a title that is set apart."""
        grid = self._grid
        first = int(self._has_name.any(axis=1).argmax()) if grid.height else 0
        if not first:
            return 0
        is_header = grid.width > 1 and len(grid.filled(first - 1)) == grid.width
        is_header |= meaning(grid.text(first - 1, 0)) == "position"
        set_apart = grid.row_numbers[first] > grid.row_numbers[first - 1] + 1
        return first if (is_header and not grid.has_number(first - 1).any()) or set_apart else 0

    def _down(self, column: int, top: int) -> list[Address]:
        return list(
            filter(self._is_entry, ((row, column) for row in range(top, self._grid.height)))
        )

    def _is_entry(self, cell: Address) -> bool:
        """Return whether a cell is a name, or stands where only a name can."""
        if self._has_name[cell]:
            return True
        text = self._grid.text(*cell)
        if not text or is_dash(text) or meaning(text) in (*SETTINGS, "total"):
            return False
        is_total = meaning(first_text(self._grid, cell[0])) == "total"
        return not (is_total or is_comment(self._grid, cell[0]))

    def _listing(self, cells: list[Address], header: int | None = None) -> Listing:
        names = [self._name_of[self._grid.codes[cell]] for cell in cells]
        return Listing(self._grid, cells, names, header)
