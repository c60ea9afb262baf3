"""From the text of a CSV or TSV file to a grid."""

import csv
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import chain, islice

from simline.errors import InputError, Place
from simline.files.grids.cells import long_number, numeral, tidy
from simline.files.grids.grid import MOST_CELLS, MOST_LINES, Grid, GridBuilder, check_extent
from simline.files.vocabulary import meaning

_SEPARATORS = "\t;|,"  # on a tie the first wins: a comma is the likeliest to be part of a cell
_DECLARED = re.compile(r'\s*?"?sep=([^\r\n])"?[,;\t ]*(?=[\r\n])', re.I)
_LINE = re.compile(r"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+")
_SAMPLE_LINES, _SAMPLE_LETTERS = 60, 400
_MOST_LINES_WITH_EMPTY = 10 * MOST_LINES


def delimited_grid(text: str, source: str, separator: str | None = None) -> Grid:
    """Return a text's cells. Without a `separator`, it is found from the first lines."""
    # A formatted sheet is saved with rows of mere separators at its end.
    if last_line := _LINE.match(text, len(text.rstrip(f"{_SEPARATORS} \r\n"))):
        text = text[: last_line.end()]
    lines = max(text.count("\n"), text.count("\r")) + 1
    if lines > _MOST_LINES_WITH_EMPTY:
        check_extent(Place(source), lines, 1)
    if declared := _DECLARED.match(text):
        separator, text = declared[1], text[declared.end() :]
    separator = separator or _find_separator(text)
    if separator == '"':
        cause = "a quotation mark cannot be the separator"
        raise InputError.at(Place(source, cell="line 1"), cause)
    if (separators := text.count(separator)) > MOST_CELLS:
        check_extent(Place(source), lines, separators // lines + 1)

    builder = GridBuilder(Place(source))
    for number, cells in _records(text, source, separator):
        builder.add(number, cells)
    return replace(builder.grid(), separator=separator)


def check_quotes(text: str, source: str, separator: str) -> None:
    """Raise if a quotation mark is never closed."""
    for _ in _records(text, source, separator):
        pass


def _records(text: str, source: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    """Yield each record with its row number in a spreadsheet."""
    lines: list[str] = []

    def remembered() -> Iterator[str]:
        for line in chain(lines_of(text), ["\n"]):
            lines.append(line)
            yield line

    reader = csv.reader(remembered(), delimiter=separator, skipinitialspace=True)
    number = 0
    try:
        for number, cells in enumerate(reader, 1):
            if len(lines) > 1:  # a quotation mark left open would swallow the rows below it
                list(csv.reader(lines, reader.dialect, strict=True))
            lines.clear()
            yield number, cells
    except csv.Error:
        cause = "a quotation mark is never closed" if len(lines) > 1 else "a cell is too long"
        line = reader.line_num - len(lines) + 1
        raise InputError.at(Place(source, cell=f"line {max(line, number)}"), cause) from None


def lines_of(text: str) -> Iterator[str]:
    return (line[0] for line in _LINE.finditer(text))


def _find_separator(text: str) -> str:
    """Return the mark that splits the first lines into the most numbers and headings."""
    filled = (line for line in lines_of(text) if line.strip() and not line.startswith("# "))
    sample = [line[:_SAMPLE_LETTERS] for line in islice(filled, _SAMPLE_LINES)]
    present = [mark for mark in _SEPARATORS if any(mark in line for line in sample)]
    if present == [","] and all(long_number(line.strip()) for line in sample if "," in line):
        return ";"  # one column, with decimal commas
    return max(present, key=lambda separator: _separator_score(sample, separator), default=",")


def _separator_score(lines: list[str], separator: str) -> tuple[int, int]:
    familiar = splits = 0
    with suppress(csv.Error):
        for cells in csv.reader(lines, delimiter=separator, skipinitialspace=True):
            splits += len(cells) > 1
            for text in map(tidy, cells if len(cells) > 1 else ()):
                number = numeral(text, text)
                familiar += number.point >= 0 or number.comma >= 0
                familiar += 3 * bool(meaning(text))
    return familiar, splits
