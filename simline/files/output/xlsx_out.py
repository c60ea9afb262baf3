"""Workbooks in which text stays text, and dates are dates."""

import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, datetime
from pathlib import Path
from typing import TYPE_CHECKING, Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

if TYPE_CHECKING:
    from pandas import DataFrame

Rows = Sequence[Sequence[Any]]

# What XML cannot hold is spelled _x001B_, and so is the underscore of text that looks like that.
_NOT_XML = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4})")
_ISO_DATE = re.compile(r"[2-9]\d{3}-\d\d-\d\d( \d\d:\d\d(:\d\d)?)?")
_ROWS_MEASURED = 200


def write_workbook(path: Path, sheets: Mapping[str, Rows], header: int = 0) -> None:
    """Write a sheet per table. Row `header`, from 0, is bold and stays in view.

    A header in the first row also gets filters.
    """
    workbook = Workbook(write_only=True)
    for title, rows in sheets.items():
        sheet = workbook.create_sheet(title)
        sheet.freeze_panes = f"A{header + 2}"
        if not header:
            sheet.auto_filter.ref = f"A1:{get_column_letter(len(rows[0]))}{len(rows)}"
        for column, width in enumerate(_widths(rows[header : header + _ROWS_MEASURED]), 1):
            sheet.column_dimensions[get_column_letter(column)].width = width
        for index, row in enumerate(rows):
            bold = index == header
            sheet.append(
                [_text(sheet, cell, bold) if isinstance(cell, str) else cell for cell in row]
            )
    workbook.save(path)


def rows_of(frame: "DataFrame") -> list[list[Any]]:
    """Return a table's header and rows. A column of ISO dates as text becomes one of dates."""
    columns = [
        _with_dates(column.astype(object).where(column.notna(), None).tolist())
        for _, column in frame.items()
    ]
    return [list(frame.columns), *map(list, zip(*columns, strict=True))]


def _with_dates(cells: list[Any]) -> list[Any]:
    if not all(isinstance(cell, str) and _ISO_DATE.fullmatch(cell) for cell in cells if cell):
        return cells
    try:
        return [cell and (datetime if " " in cell else date).fromisoformat(cell) for cell in cells]
    except ValueError:  # such as the 30th of February
        return cells


def _text(sheet: Any, text: str, bold: bool) -> Any:
    text = _NOT_XML.sub(lambda found: f"_x{ord(found[0]):04X}_", text)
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
