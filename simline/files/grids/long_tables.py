"""Tables of any length. Only the top of a long one becomes a grid, and pandas splits the rest."""

import io
from collections.abc import Callable, Collection
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import TYPE_CHECKING, NamedTuple

from simline.errors import InputError, Place
from simline.files.grids.columns import Body
from simline.files.grids.delimited import check_quotes, delimited_grid, lines_of
from simline.files.grids.frames import frame_grid, has_labels
from simline.files.grids.grid import Grid
from simline.support.limits import MAX_RECORD_CELLS

if TYPE_CHECKING:
    from pandas import DataFrame

LONG = 5_000  # rows. A shorter text is read in less time than pandas takes to load
_TOP = 500  # rows, among which is the header


class Opened(NamedTuple):
    """A table whose header is still to be found."""

    top: Grid
    # From the header's row in `top`, and the file's numbers of the columns that may hold numbers.
    below: Callable[[int, Collection[int]], Body]


def open_grid(grid: Grid) -> Opened:
    return Opened(grid, lambda header, _: Body.of_grid(grid, header))


def open_frame(frame: "DataFrame", origin: Place) -> Opened:
    if len(frame) < LONG:
        return open_grid(replace(frame_grid(frame), origin=origin))
    _check_size(origin, *frame.shape)
    top = replace(frame_grid(frame.iloc[:_TOP]), origin=origin)

    def below(header: int, _: Collection[int]) -> Body:
        above = int(top.row_numbers[header])  # the headings are row 1, and the index is column 1
        rows = frame.iloc[above - 1 :]
        labels = [rows.index.to_series()] if has_labels(frame) else []
        series = [*labels, *(column for _, column in rows.items())]
        return Body.of_series(series, above + 1, 1 if labels else 2)

    return Opened(top, below)


def open_text(text: str, source: str, separator: str | None) -> Opened:
    lines = list(islice(lines_of(text), LONG))
    if len(lines) < LONG:
        return open_grid(delimited_grid(text, source, separator))
    if "".join(lines[:_TOP]).count('"') % 2 == 0:  # or the top would end inside a cell
        del lines[_TOP:]
    top = delimited_grid("".join(lines), source, separator)
    width = _widest(lines, top.separator)
    return Opened(top, partial(_text_below, text, top, width))


def _text_below(text: str, top: Grid, width: int, header: int, numeric: Collection[int]) -> Body:
    import pandas as pd

    above, text = int(top.row_numbers[header]), text.rstrip()
    lines = (text.count("\n") or text.count("\r")) + 1
    if top.separator != ",":  # 1.250 may then be a thousand, which pandas would not ask about
        numeric = ()

    def split(width: int) -> "DataFrame":
        _check_size(top.origin, lines, width)
        names = {number: f"column {number}" for number in range(1, width + 1)}
        return pd.read_csv(
            io.BytesIO(text.replace("\0", "").encode(errors="replace")),
            sep=top.separator,
            names=list(names.values()),
            skiprows=above,
            dtype={name: object for number, name in names.items() if number not in numeric},
            na_values=[""],
            keep_default_na=False,
            skip_blank_lines=False,
            skipinitialspace=True,
            low_memory=False,
        )

    try:
        frame = split(width)
    except pd.errors.ParserError:  # a quotation mark is left open, or a later row is wider
        check_quotes(text, top.source, top.separator)
        try:
            frame = split(_widest(list(lines_of(text)), top.separator))
        except pd.errors.ParserError as error:
            raise InputError.at(top.origin, f"cannot be split into cells: {error}") from None
    if above + len(frame) < lines:  # some cell spans lines
        check_quotes(text, top.source, top.separator)
    return Body.of_series((column for _, column in frame.items()), above + 1, 1)


def _widest(lines: list[str], separator: str) -> int:
    return 1 + max(line.count(separator) for line in lines)


def _check_size(origin: Place, rows: int, columns: int) -> None:
    if rows * columns > MAX_RECORD_CELLS:
        size = f"{rows:,} rows × {columns:,} columns"
        raise InputError.at(origin, f"{size} are more than the limit of {MAX_RECORD_CELLS:,} cells")
