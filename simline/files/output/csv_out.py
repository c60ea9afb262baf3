"""CSV that any spreadsheet opens safely: text that could be a formula gets an apostrophe."""

import re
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


def write_csv(path: Path, frame: "DataFrame") -> None:
    """Write a table. It spells each distinct value once, so it is much faster than `to_csv`."""
    # Excel takes a file for UTF-8 only if it begins with a byte-order mark.
    encoding = "utf-8" if _is_ascii(frame) else "utf-8-sig"
    with path.open("w", encoding=encoding, errors="replace", newline="") as file:
        file.write(",".join(_field(str(heading)) for heading in frame.columns) + "\n")
        for first in range(0, len(frame), _ROWS_AT_ONCE):
            part = frame.iloc[first : first + _ROWS_AT_ONCE]
            columns = [_fields(column) for _, column in part.items()]
            file.write("\n".join(map(",".join, zip(*columns, strict=True))) + "\n")


def _is_ascii(frame: "DataFrame") -> bool:
    texts = (_distinct(column)[1] for _, column in frame.items() if column.dtype.kind == "O")
    return all(str(text).isascii() for group in (frame.columns, *texts) for text in group)


def _fields(column: "Series") -> list[str]:
    codes, values = _distinct(column)
    missing = ""  # its code is -1
    return np.array([*map(_field, values), missing], dtype=object)[codes].tolist()


def _distinct(column: "Series") -> tuple[np.ndarray, list[object]]:
    try:
        codes, values = column.factorize()
    except TypeError:  # lists in cells
        codes, values = column.map(str).factorize()
    return codes, values.tolist()


def _field(value: object) -> str:
    if isinstance(value, int | float):
        return str(value).removesuffix(".0")
    text = guard(str(value))
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text
