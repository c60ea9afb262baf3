"""One table as a file of its own, for another system."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from simline.errors import InputError
from simline.files.folder import OutputFolder
from simline.files.output.csv_out import needing_guard, write_csv
from simline.support.notices import warn_about

if TYPE_CHECKING:
    from pandas import DataFrame


def write_export(
    path: str | os.PathLike[str],
    table: "DataFrame",
    inputs: Iterable[Path] = (),
    *,
    verbatim: bool = False,
) -> Path:
    """Write CSV or XLSX, by the name's ending, and return the path. No input is overwritten.

    With `verbatim`, text that a spreadsheet could run as a formula gets no apostrophe.
    """
    path = Path(path)
    if path.suffix.lower() not in (".csv", ".xlsx"):
        raise InputError(f"{path}: the name must end in .csv or .xlsx")
    folder = OutputFolder(path.parent, inputs)
    if path.suffix.lower() == ".csv":
        with folder.file(path.name) as draft:
            write_csv(draft, table, verbatim=verbatim)
        warn_about(
            "These values got an apostrophe in front, so that no spreadsheet runs them",
            () if verbatim else needing_guard(table),
            "For a file that no spreadsheet will open, give `verbatim=True`.",
            most=3,
        )
    else:
        from simline.files.output.xlsx_out import rows_of, write_workbook  # slow to load

        with folder.file(path.name) as draft:
            write_workbook(draft, {"sequence": rows_of(table)})
    return folder.written[-1]
