"""Long numbers that serve as names, after a spreadsheet has rounded them to 2.02701E+11."""

from collections.abc import Iterable

from simline.files.grids.cells import long_number
from simline.files.grids.grid import Grid
from simline.support.notices import warn
from simline.support.wording import quoted

Address = tuple[int, int]


def refuse_rounded(grid: Grid, cells: Iterable[Address]) -> None:
    """Raise if one of these names is a rounded number."""
    if cell := _first_rounded(grid, cells):
        raise grid.error(*cell, _cause(grid.text(*cell)))


def warn_of_rounded(grid: Grid, cells: Iterable[Address]) -> None:
    """Warn if one of these names is a rounded number. That is for names that can still serve."""
    if cell := _first_rounded(grid, cells):
        cause = _cause(grid.text(*cell))
        warn(f"In {grid.address(*cell)} of {grid.source}, {cause}.", place=grid.place(*cell))


def _first_rounded(grid: Grid, cells: Iterable[Address]) -> Address | None:
    return next((cell for cell in cells if "?" in long_number(grid.text(*cell))), None)


def _cause(name: str) -> str:
    return (
        f"the name {quoted(name)} is a long number that a spreadsheet has rounded, so its last "
        "digits are lost; go back to the original file, and import that column as text to edit it"
    )
