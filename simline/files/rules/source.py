"""From a path or a DataFrame to its grid, for the small tables that stand beside a scenario."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from simline.files.grids.cells import Unreadable
from simline.files.grids.decoding import decode
from simline.files.grids.frames import frame_grid
from simline.files.grids.grid import Grid
from simline.files.grids.sources import as_path, is_workbook, read_bytes, sheet_grid
from simline.files.notices import quoted
from simline.files.output.csv_out import unguard


def grid_of(
    source: Any,
    sheet: str,
    fitness: Callable[[Grid], int],
    from_text: Callable[[str, str], Grid],
    encoding: str | None,
    notices: list[str],
) -> Grid:
    """In a workbook, the sheet of that name goes first, and then the fittest."""
    if isinstance(source, Grid):
        return source
    if hasattr(source, "iloc"):
        return replace(frame_grid(source), source=f"the DataFrame of the {sheet}")
    path = as_path(source, "a path or a pandas DataFrame")
    data = read_bytes(path)
    if is_workbook(data):
        return sheet_grid(data, str(path), None, fitness, notices, usual=sheet)
    return from_text(decode(data, str(path), encoding, notices), str(path))


def text_at(grid: Grid, row: int, column: int) -> str:
    """A cell's text. A formula without its result, say, is refused."""
    cell = grid.values.cells[grid.codes[row, column]]
    if isinstance(cell, Unreadable):
        raise grid.error(row, column, f"it holds {quoted(cell.shown)}, {cell.cause}")
    return unguard(grid.text(row, column))
