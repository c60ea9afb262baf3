"""From a path to a grid. What a file is follows from its contents, not from its name."""

import os
import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from simline.errors import InputError, Place
from simline.files.grids.decoding import decode
from simline.files.grids.delimited import delimited_grid
from simline.files.grids.frames import frame_grid
from simline.files.grids.grid import Grid
from simline.support.limits import MAX_FILE_BYTES
from simline.support.notices import collecting, notify, warn
from simline.support.wording import listed

SURE = 3  # the fitness of a sheet that ends the search for the right one

_FOREIGN = {
    b"\xd0\xcf\x11\xe0": "an old XLS workbook, or one with a password",
    b"%PDF": "a PDF document",
    b"\x1f\x8b": "a compressed file",
    b"PAR1\x15": "a Parquet file",
    b"<?xml": "an XML document",
    b"<!doctype html": "a web page",
    b"<html": "a web page",
    b"SQLite format": "an SQLite database",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
}
_FOREIGN_TEXT = {
    r'\{\s*"|\[\s*[\[{]': "JSON",
    r"<[\w?!][^<>,;\t]*>\s*<": "an XML document",
    r"(%.*\s+)*\w+ *= *[\d\[{][^;]*;\s*\n\s*\w+ *=": "the data of a MiniZinc or OPL model",
    r"([\d.][\d. ]*\r?\n\s*){3}": "a list of bare numbers",
}


class Text(NamedTuple):
    """A file's text, and the file's name."""

    text: str
    source: str


def as_path(given: object, wanted: str) -> Path:
    if not isinstance(given, str | os.PathLike):
        raise InputError(f"{wanted} is needed, not {type(given).__name__}")
    return Path(given).expanduser() if str(given).startswith("~/") else Path(given)


def read_bytes(path: Path) -> bytes:
    """Return a file's contents, unless it is too large or in a format that is not read."""
    try:
        with path.open("rb") as file:
            size = os.fstat(file.fileno()).st_size  # 0 for a pipe, so the read is bounded as well
            data = b"" if size > MAX_FILE_BYTES else file.read(size or MAX_FILE_BYTES + 1)
    except FileNotFoundError:
        raise InputError.at(path, "there is no such file") from None
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError.at(path, f"cannot be read: {cause}") from None
    if max(size, len(data)) > MAX_FILE_BYTES:
        raise InputError.at(
            path, f"the file is larger than the limit of {MAX_FILE_BYTES // 10**6} MB"
        )
    for beginning, kind in _FOREIGN.items():
        if data[: len(beginning)].lower() == beginning.lower():
            raise _not_read(str(path), kind)
    return data


def refuse_other_formats(text: str, source: str) -> None:
    """Raise for text that is neither a table nor in a known public format."""
    for beginning, kind in _FOREIGN_TEXT.items():
        if re.match(beginning, text[:2000].lstrip()):
            raise _not_read(source, kind)


def _not_read(source: str, kind: str) -> InputError:
    return InputError.at(
        source,
        f"this is {kind}, a format that is not read; save the table as plain XLSX or "
        "CSV. Of the public formats, CSPLib, ROADEF 2005, .mix, .IN2 and .alb are read",
    )


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def grid_of(
    source: Any,
    sheet: str,
    fitness: Callable[[Grid], int],
    encoding: str | None,
    from_text: Callable[[str, str], Grid] = delimited_grid,
) -> Grid:
    """Return the grid of a path or a DataFrame. Of a workbook, the fittest sheet is read."""
    if hasattr(source, "iloc"):
        return replace(frame_grid(source), origin=Place(f"the DataFrame of the {sheet}"))
    found = contents_of(source, sheet, fitness, encoding)
    return from_text(*found) if isinstance(found, Text) else found


def contents_of(
    source: Any, sheet: str, fitness: Callable[[Grid], int], encoding: str | None
) -> Grid | Text:
    """Return a file's text or, if it is a workbook, the fittest sheet."""
    if isinstance(source, Grid):
        return source
    path = as_path(source, f"for the {sheet}, a path or a pandas DataFrame")
    data = read_bytes(path)
    if is_workbook(data):
        return sheet_grid(data, str(path), sheet, fitness)
    return Text(decode(data, str(path), encoding), str(path))


def sheet_grid(data: bytes, source: str, usual: str, fitness: Callable[[Grid], int]) -> Grid:
    """Return the fittest visible sheet. One with the `usual` name goes first."""
    from simline.files.grids.workbook import Workbook  # loads openpyxl, which is slow

    workbook = Workbook(data, source)
    visible = [sheet for sheet in workbook.sheets if not sheet.hidden] or workbook.sheets
    best = None
    for candidate in sorted(visible, key=lambda sheet: sheet.name.lower() != usual):
        with collecting() as remarks:
            grid = workbook.grid(candidate)
        score = fitness(grid) if grid.height else -1
        if best is None or score > best[0]:
            best = score, candidate, grid, remarks
        if score >= SURE:
            break
    if best is None:
        raise InputError.at(source, "the workbook has no sheet")
    _, chosen, grid, remarks = best
    others = listed(sheet.name for sheet in visible if sheet != chosen)
    if others and chosen.name.lower() != usual:
        advice = f"a sheet named {usual!r} goes first"
        warn(f"Read sheet {chosen.name!r}, not {others}; {advice}.")
    notify(*remarks)
    return grid
