"""The starter files: one table as text, or a workbook with a sheet for each part of a day."""

import csv
import os
from importlib.resources import files
from pathlib import Path

from simline.errors import InputError
from simline.files.folder import OutputFolder

_SEPARATORS = {".csv": ",", ".tsv": "\t"}
_SHEETS = ("work", "orders", "stations", "rules")
_COMMENTS = 4  # the rows above each sheet's header


def write_template(path: Path) -> None:
    """As CSV, TSV or XLSX, by the name's ending. A file that exists is left alone."""
    kind = path.suffix.lower()
    if kind not in (*_SEPARATORS, ".xlsx"):
        raise InputError(f"{path}: the name must end in .csv, .tsv or .xlsx")
    folder = OutputFolder(path.parent)
    if os.path.lexists(path):
        raise InputError(f"{path}: it already exists; choose another name, or delete it first")

    with folder.file(path.name) as draft:
        if kind in _SEPARATORS:
            with draft.open("w", encoding="utf-8", newline="") as file:
                csv.writer(file, delimiter=_SEPARATORS[kind], lineterminator="\n").writerows(
                    _rows("template")
                )
        else:
            from simline.files.output.xlsx_out import write_workbook  # openpyxl is slow to load

            write_workbook(
                draft, {name: _typed(_rows(f"template-{name}")) for name in _SHEETS}, _COMMENTS
            )


def _rows(name: str) -> list[list[str]]:
    text = files("simline").joinpath("data", f"{name}.csv").read_text(encoding="utf-8")
    return list(csv.reader(text.splitlines()))


def _typed(rows: list[list[str]]) -> list[list[int | str | None]]:
    return [[int(text) if text.isdigit() else text or None for text in row] for row in rows]
