"""A scenario's names, as they come back from a file that a spreadsheet may have changed."""

import unicodedata
from collections.abc import Callable, Sequence

from simline.files.grids.cells import Cell, long_number, tidy
from simline.files.grids.grid import Grid
from simline.files.output.csv_out import unguard
from simline.support.notices import warn
from simline.support.wording import quoted


def _loosely(name: str) -> str:
    """Return a name without its case, its spacing, and a spreadsheet's spelling of a number."""
    name = " ".join(unicodedata.normalize("NFKC", name).casefold().split())
    name = long_number(name) or name
    whole, _, decimals = name.partition(".")
    if whole.isdecimal() and not decimals.strip("0"):
        return whole.lstrip("0") or "0"
    return name.rstrip("0") if whole.isdecimal() and decimals.isdecimal() else name


class Names:
    """Finds the name that a cell stands for."""

    def __init__(self, names: Sequence[str], guarded: bool) -> None:
        """`guarded`: the file is CSV, in which simline puts an apostrophe before = + - and @."""
        self._guarded = guarded
        self._exact = set(names)
        self._tidy = _index(names, tidy)
        self._loose = _index(names, lambda name: _loosely(tidy(name)))

    def in_grid(self, grid: Grid) -> list[str | None]:
        """Return the name that each code stands for, if any."""
        return [
            self._strictly(cell, text) or self._loose.get(_loosely(unguard(text)))
            for cell, text in zip(grid.values.cells, grid.values.texts, strict=True)
        ]

    def warn_of_loose_match(self, grid: Grid, cells: list[tuple[int, int]]) -> None:
        """Warn of the first of these cells that is a name only if case and zeros are ignored."""
        for cell in cells:
            text = grid.text(*cell)
            is_exact = self._strictly(grid.values.cells[grid.codes[cell]], text)
            if not is_exact and (name := self._loose.get(_loosely(unguard(text)))):
                where = f"{quoted(text)} in {grid.address(*cell)}"
                said = f"Names were matched loosely: {where} is {quoted(name)}."
                warn(said, place=grid.place(*cell))
                return

    def _strictly(self, cell: Cell, text: str) -> str | None:
        raw = cell if isinstance(cell, str) else text
        for spelling in (unguard(raw), raw) if self._guarded else (raw, unguard(raw)):
            if spelling in self._exact:
                return spelling
        return self._tidy.get(text) or self._tidy.get(unguard(text))


def _index(names: Sequence[str], key: Callable[[str], str]) -> dict[str, str | None]:
    """Return the names by key. A key that two names share stands for neither."""
    index: dict[str, str | None] = {"": None}
    for name in names:
        index[key(name)] = None if key(name) in index else name
    return index
