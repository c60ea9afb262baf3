"""Whether a date with the time 00:00 is that moment, or stands for its whole day.

Many programs add 00:00 to every date. So the time counts where other cells have times too.
"""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from simline.files.grids.cells import Midnight
from simline.files.grids.grid import Grid, Values

_DATE_WITH_TIME = re.compile(r"\d[ T](?!0?0:00(?!:\d?[1-9]))\d\d?:\d\d")  # other than 00:00


def shows_time(text: str) -> bool:
    """Return whether a text is a date with a time other than 00:00."""
    return bool(_DATE_WITH_TIME.search(text))


def _has_times(grid: Grid, rows: Sequence[int], columns: Sequence[int]) -> bool:
    codes = np.unique(grid.codes[np.ix_(rows, columns)]).tolist()
    return any(shows_time(grid.values.texts[code]) for code in codes)


def with_midnights(grid: Grid, rows: Sequence[int], columns: Iterable[int]) -> Grid:
    """Return the grid with 00:00 spelled out in those columns whose `rows` have other times."""
    cells = grid.values.cells
    timed = {code: cell.timed for code, cell in enumerate(cells) if isinstance(cell, Midnight)}
    if not timed:
        return grid
    recoded, codes = np.arange(len(cells)), grid.codes.copy()
    recoded[list(timed)] = len(cells) + np.arange(len(timed))
    for column in columns:
        spelled_out = recoded[codes[rows, column]]
        if (spelled_out != codes[rows, column]).any() and _has_times(grid, rows, [column]):
            codes[rows, column] = spelled_out
    return replace(grid, values=grid.values + Values(list(timed.values())), codes=codes)
