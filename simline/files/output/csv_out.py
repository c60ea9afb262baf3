"""CSV that any spreadsheet opens safely: text that could be a formula gets an apostrophe."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from pandas import DataFrame, Series

# Text that already has the apostrophe gets one more, so that guarding can be undone.
_NEEDS_GUARD = re.compile(r"'*[=+\-@\s]")
_NEEDS_QUOTES = re.compile(r'[",;\t\r\n]')
_ROWS_AT_ONCE = 100_000


def guard(text: str) -> str:
    """Return the text with an apostrophe in front, if a spreadsheet could run it."""
    return f"'{text}" if _NEEDS_GUARD.match(text) else text


def unguard(text: str) -> str:
    """Return the text as it was before `guard`."""
    return text[1:] if text.startswith("'") and _NEEDS_GUARD.match(text) else text


def needing_guard(frame: "DataFrame") -> list[str]:
    """Return the distinct texts of a table that `guard` would change."""
    return [text for text in dict.fromkeys(_texts(frame)) if _NEEDS_GUARD.match(text)]


def write_csv(path: Path, frame: "DataFrame", *, verbatim: bool = False) -> None:
    """Write a table. It spells each distinct value once, so it is much faster than `to_csv`.

    With `verbatim`, no text gets an apostrophe.
    """
    # Excel takes a file for UTF-8 only if it begins with a byte-order mark.
    encoding = "utf-8" if all(map(str.isascii, _texts(frame))) else "utf-8-sig"
    with path.open("w", encoding=encoding, errors="replace", newline="") as file:
        file.write(",".join(_field(str(heading), verbatim) for heading in frame.columns) + "\n")
        for first in range(0, len(frame), _ROWS_AT_ONCE):
            part = frame.iloc[first : first + _ROWS_AT_ONCE]
            columns = [_fields(column, verbatim) for _, column in part.items()]
            file.write("\n".join(map(",".join, zip(*columns, strict=True))) + "\n")


def _texts(frame: "DataFrame") -> Iterator[str]:
    """Yield the headings, and each column's distinct values that are no numbers."""
    yield from map(str, frame.columns)
    for _, column in frame.items():
        if column.dtype.kind == "O":
            yield from (str(v) for v in _distinct(column)[1] if not isinstance(v, int | float))


def _fields(column: "Series", verbatim: bool) -> list[str]:
    codes, values = _distinct(column)
    fields = [_field(value, verbatim) for value in values]
    missing = ""  # its code is -1
    return np.array([*fields, missing], dtype=object)[codes].tolist()


def _distinct(column: "Series") -> tuple[np.ndarray, list[object]]:
    try:
        codes, values = column.factorize()
    except TypeError:  # lists in cells
        codes, values = column.map(str).factorize()
    return codes, values.tolist()


def _field(value: object, verbatim: bool) -> str:
    if isinstance(value, int | float):
        return str(value).removesuffix(".0")
    text = str(value) if verbatim else guard(str(value))
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text
