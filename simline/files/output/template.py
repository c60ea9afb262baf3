"""The starter table."""

import csv
import os
from importlib.resources import files
from pathlib import Path

from simline.errors import InputError
from simline.files.folder import OutputFolder

_SEPARATORS = {".csv": ",", ".tsv": "\t"}


def write_template(path: Path) -> None:
    """As CSV, TSV or XLSX, by the name's ending. A file that exists is left alone."""
    kind = path.suffix.lower()
    if kind not in (*_SEPARATORS, ".xlsx"):
        raise InputError(f"{path}: the name must end in .csv, .tsv or .xlsx")
    folder = OutputFolder(path.parent)
    if os.path.lexists(path):
        raise InputError(f"{path}: it already exists; choose another name, or delete it first")

    text = files("simline").joinpath("data", "template.csv").read_text(encoding="utf-8")
    with folder.file(path.name) as draft:
        if kind in _SEPARATORS:
            draft.write_text(text.replace(",", _SEPARATORS[kind]), encoding="utf-8")
        else:
            _write_as_workbook(draft, list(csv.reader(text.splitlines())))


def _write_as_workbook(path: Path, rows: list[list[str]]) -> None:
    from simline.files.output.xlsx_out import write_workbook  # openpyxl is slow to load

    header = next(index for index, row in enumerate(rows) if not row[0].startswith("#"))
    typed = [[int(text) if text.isdigit() else text or None for text in row] for row in rows]
    write_workbook(path, {"scenario": typed}, header)
