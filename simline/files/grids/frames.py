"""From a DataFrame to a grid."""

import datetime as dt
from dataclasses import replace
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any

from simline.errors import Place
from simline.files.grids.cells import Cell, Midnight
from simline.files.grids.grid import Grid, GridBuilder, check_extent

if TYPE_CHECKING:
    from pandas import DataFrame, Series

_SOURCE = "the DataFrame"
_ROWS_AT_ONCE = 5000


def frame_grid(frame: "DataFrame") -> Grid:
    """Return a DataFrame as a grid. Its index is the first column, unless it counts rows."""
    check_extent(Place(_SOURCE), *frame.shape)
    labelled = has_labels(frame)
    labels = [_label(label) if labelled else "" for label in frame.index]

    builder = GridBuilder(Place(_SOURCE))
    builder.add(1, [_label(label) for label in (frame.index.name, *frame.columns)])
    for first in range(0, len(frame), _ROWS_AT_ONCE):
        part = frame.iloc[first : first + _ROWS_AT_ONCE]
        columns = [cells_of(column) for _, column in part.items()]
        for row, cells in enumerate(zip(*columns, strict=True), first):
            builder.add(row + 2, [labels[row], *cells])
    return replace(builder.grid(), notation=_address)


def has_labels(frame: "DataFrame") -> bool:
    """Return whether the index is a column of the table, and does not just count its rows."""
    return frame.index.name is not None or frame.index.dtype.kind not in "iu"


def cells_of(column: "Series") -> list[Cell]:
    if str(column.dtype).lower() in ("float16", "float32"):  # 100.1, not 100.099998
        column = column.map(lambda value: float(f"{value:.6g}"), na_action="ignore")
    values = column.tolist()
    if set(map(type, values)) == {str}:
        return values
    pairs = zip(values, column.isna().tolist(), strict=True)
    return ["" if missing else _cell(value) for value, missing in pairs]


def _address(row: int, column: int) -> str:
    if row == 1:
        return f"columns[{column - 2}]" if column > 1 else "index.name"
    return f"iloc[{row - 2}, {column - 2}]" if column > 1 else f"index[{row - 2}]"


def _label(label: Any) -> Cell:
    import pandas as pd

    if isinstance(label, tuple):
        return " ".join(map(str, label))
    # "Unnamed: 3" is what pandas calls a column without a heading.
    return "" if pd.isna(label) is True or str(label).startswith("Unnamed: ") else _cell(label)


def _cell(value: Any) -> Cell:
    if type(value) in (float, str):
        return value
    if isinstance(value, bool):
        return str(value)
    if isinstance(value, int | Integral):  # a long order number has too many digits for a float
        return float(value) if abs(int(value)) < 10**15 else str(value)
    if isinstance(value, Real):
        return float(value)
    if isinstance(value, dt.timedelta):
        return f"{value.total_seconds()} s"
    text = str(value)
    day = text.removesuffix(" 00:00:00")
    return text if day == text else Midnight(day, shows_time=False)
