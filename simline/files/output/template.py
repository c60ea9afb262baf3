"""The starter files: one table as text, or a workbook with a sheet for each part of a day."""

import csv
import os
import re
from collections.abc import Callable
from datetime import date, datetime, time
from importlib.resources import files
from pathlib import Path

from simline.data.trim_line import line_tables
from simline.data.week import week_tables
from simline.errors import InputError
from simline.files.folder import OutputFolder

_EXAMPLES: dict[str, Callable[[], dict[str, list[list[str]]]]] = {
    "week": week_tables,
    "line": line_tables,
}

_SEPARATORS = {".csv": ",", ".tsv": "\t"}
_SHEETS = ("work", "orders", "stations", "rules", "shifts")
_COMMENTS = 4  # the rows above each sheet's header
_TYPES: dict[str, Callable[[str], object]] = {
    r"\d+": int,
    r"\d{4}-\d\d-\d\d": date.fromisoformat,
    r"\d{4}-\d\d-\d\d \d\d:\d\d": datetime.fromisoformat,
    r"\d\d:\d\d": time.fromisoformat,
}


def write_template(path: Path, week: bool = False, line: bool = False) -> None:
    """Write a starter table as CSV, TSV or XLSX, or the example `week` or `line` as XLSX.

    A file that exists is left alone.
    """
    kind, example = path.suffix.lower(), "week" if week else "line" if line else ""
    if example and kind != ".xlsx":
        raise InputError.at(
            path, f"the {example} has several tables, so the name must end in .xlsx"
        )
    if kind not in (*_SEPARATORS, ".xlsx"):
        raise InputError.at(path, "the name must end in .csv, .tsv or .xlsx")
    folder = OutputFolder(path.parent)
    if os.path.lexists(path):
        raise InputError.at(path, "it already exists; choose another name, or delete it first")

    with folder.file(path.name) as draft:
        if kind in _SEPARATORS:
            with draft.open("w", encoding="utf-8", newline="") as file:
                writer = csv.writer(file, delimiter=_SEPARATORS[kind], lineterminator="\n")
                writer.writerows(_rows("template"))
            return
        from simline.files.output.xlsx_out import write_workbook  # openpyxl is slow to load

        tables = (
            _EXAMPLES[example]()
            if example
            else {name: _rows(f"template-{name}") for name in _SHEETS}
        )
        sheets = {name: [[*map(_typed, row)] for row in rows] for name, rows in tables.items()}
        write_workbook(draft, sheets, 0 if example else _COMMENTS)


def _rows(name: str) -> list[list[str]]:
    text = files("simline").joinpath("data", f"{name}.csv").read_text(encoding="utf-8")
    return list(csv.reader(text.splitlines()))


def _typed(text: str) -> object:
    """Return a text as the number, date or time that a spreadsheet would make of it."""
    typed = (parse(text) for pattern, parse in _TYPES.items() if re.fullmatch(pattern, text))
    return next(typed, text or None)
