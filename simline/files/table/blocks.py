"""A block of cells that holds one field of the scenario, and can point at any of them."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from simline.errors import Choice, InputError
from simline.files.grids.grid import Grid
from simline.files.table.headings import plain_heading
from simline.scenario.tasks import WHOLE_LINE
from simline.support.wording import quoted


class CellBlock(NamedTuple):
    """The cells in some rows and columns of a grid that hold one field of the scenario."""

    field: str  # as `Scenario` calls it
    grid: Grid
    rows: list[int]
    columns: list[int]
    name: int | None = None  # the column that names the rows, if they are products
    unit: str = ""  # what a setting says it is in, if that is no unit of time
    per_station: bool = False  # or else a setting's one value is for the whole line
    time_units: tuple[str, ...] = ()  # those that its labels mention

    @property
    def codes(self) -> np.ndarray:
        return self.grid.codes[np.ix_(self.rows, self.columns)]

    @property
    def text(self) -> str:
        """The value of a setting that is text. The two ends of a range may have a cell each."""
        return "-".join(self.grid.texts(self.rows[0], self.columns))

    def first(self, marked: np.ndarray) -> tuple[int, int] | None:
        """Return the row and column of the first cell that is `marked`, an array like `codes`."""
        if not marked.any():
            return None
        row, column = divmod(int(marked.argmax()), len(self.columns))
        return self.rows[row], self.columns[column]

    def station_columns(self, stations: list[str]) -> dict[str, int]:
        """Return the column of each of these stations that the block has, in any letter case."""
        names = map(plain_heading, self.grid.texts(0, self.columns))
        exact = dict(zip(names, self.columns, strict=True))
        loose = {name.casefold(): column for name, column in exact.items()}
        present = (name for name in stations if name.casefold() in loose)
        return {name: exact.get(name, loose[name.casefold()]) for name in present}

    def refuse(self, among: np.ndarray, cause: str) -> None:
        """Raise at the first cell whose value is marked in `among`, an array indexed by code."""
        if cell := self.first(among[self.codes]):
            raise self.error(*cell, cause)

    def error(
        self, row: int, column: int, cause: str, choices: Iterable[Choice] = ()
    ) -> InputError:
        text = self.grid.text(row, column)
        what = f"{self.describe(row, column)} is {quoted(text) if text else 'empty'}"
        return self.grid.error(row, column, f"{what}{cause}", choices)

    def describe(self, row: int, column: int) -> str:
        """Return what a cell holds, as messages say it: the time of 'A' at station 'S1'."""
        station = f"station {quoted(self.grid.text(0, column))}"
        if self.grid.text(0, column) == WHOLE_LINE:
            return "the time" if self.field == "times" else f"the {self.field}"
        if self.name is None:
            if self.field == "times":
                return f"the time at {station}"
            return f"the {self.field} of {station}" if self.per_station else self.field
        product = quoted(self.grid.text(row, self.name))
        if self.field == "times":
            return f"the time of {product} at {station}"
        return f"the {self.field} of {product}"
