"""A scenario's names, as they come back from a file that a spreadsheet may have been at."""

import unicodedata
from collections.abc import Callable, Sequence

from simline.files.grids.cells import Cell, tidy
from simline.files.grids.grid import Grid
from simline.files.notices import Doubt, quoted
from simline.files.output.csv_out import unguard


def _loosely(name: str) -> str:
    """Without case, the width of letters and spaces, or the zeros that a spreadsheet drops."""
    name = " ".join(unicodedata.normalize("NFKC", name).casefold().split())
    whole, _, decimals = name.partition(".")
    if whole.isdecimal() and not decimals.strip("0"):
        return whole.lstrip("0") or "0"
    return name.rstrip("0") if whole.isdecimal() and decimals.isdecimal() else name


class Names:
    def __init__(self, names: Sequence[str], guarded: bool) -> None:
        """`guarded`: the file is CSV, in which simline puts an apostrophe before = + - and @."""
        self._guarded = guarded
        self._exact = set(names)
        self._tidy = _index(names, tidy)
        self._loose = _index(names, lambda name: _loosely(tidy(name)))

    def in_grid(self, grid: Grid) -> list[str | None]:
        """The name that each code stands for, if any."""
        return [
            self._strictly(cell, text) or self._loose.get(_loosely(unguard(text)))
            for cell, text in zip(grid.values.cells, grid.values.texts, strict=True)
        ]

    def notices(self, grid: Grid, cells: list[tuple[int, int]]) -> list[str]:
        for cell in cells:
            text = grid.text(*cell)
            if not self._strictly(grid.values.cells[grid.codes[cell]], text):
                name = self._loose[_loosely(unguard(text))] or ""
                where = f"{quoted(text)} in {grid.address(*cell)}"
                return [Doubt(f"Names were matched loosely: {where} is {quoted(name)}.")]
        return []

    def _strictly(self, cell: Cell, text: str) -> str | None:
        raw = cell if isinstance(cell, str) else text
        for spelling in (unguard(raw), raw) if self._guarded else (raw, unguard(raw)):
            if spelling in self._exact:
                return spelling
        return self._tidy.get(text) or self._tidy.get(unguard(text))


def _index(names: Sequence[str], key: Callable[[str], str]) -> dict[str, str | None]:
    """Names by key. A key that two names share stands for neither."""
    index: dict[str, str | None] = {"": None}
    for name in names:
        index[key(name)] = None if key(name) in index else name
    return index
