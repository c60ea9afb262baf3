"""Workbooks in which text stays text."""

import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

Rows = Sequence[Sequence[Any]]

# What XML cannot hold is spelled _x001B_, and so is the underscore of text that looks like that.
_UNSPEAKABLE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4})")
_ROWS_MEASURED = 200


def write_workbook(path: Path, sheets: Mapping[str, Rows], header: int = 0) -> None:
    """A sheet per table. Row `header`, from 0, is bold and stays in view."""
    workbook = Workbook(write_only=True)
    for title, rows in sheets.items():
        sheet = workbook.create_sheet(title)
        sheet.freeze_panes = f"A{header + 2}"
        for column, width in enumerate(_widths(rows[header : header + _ROWS_MEASURED]), 1):
            sheet.column_dimensions[get_column_letter(column)].width = width
        for index, row in enumerate(rows):
            bold = index == header
            sheet.append(
                [_text(sheet, cell, bold) if isinstance(cell, str) else cell for cell in row]
            )
    workbook.save(path)


def _text(sheet: Any, text: str, bold: bool) -> Any:
    text = _UNSPEAKABLE.sub(lambda found: f"_x{ord(found[0]):04X}_", text)
    if text[:1].isalnum() and not bold:
        return text
    cell = WriteOnlyCell(sheet, text)
    if bold:
        cell.font = Font(bold=True)
    cell.data_type = "s"  # not a formula or an error, whatever it begins with
    if text.startswith(("=", "+", "-", "@")):
        cell.quotePrefix = True  # nor once it is edited
    return cell


def _widths(rows: Rows) -> Iterable[int]:
    full = [row for row in rows if len(row) == len(rows[0])]
    for column in zip(*full, strict=True):
        yield min(40, 3 + max(len(str(value)) for value in column))
