"""`simline export`: a thin shell over `simline.export`."""

from pathlib import Path
from typing import Annotated, TypedDict

import simline
from simline.cli import inputs, options, terminal
from simline.cli.flags import EXPORTING, WRITING, option
from simline.support.wording import counted

_AT = "Add a column `needed_at` with the time when the unit reaches this station, or the `end`."
_LEAD = "Take a lead time such as 90min off `needed_at`."
_NOW = "Leave out the units launched before this time."
_FORCE = "Export a plan even if it breaks a hard rule."
_VERBATIM = "Put no apostrophe before text such as +PK. Use it if no spreadsheet opens the file."
_OUT = "Write to this .csv or .xlsx file, or folder. The default is simline-out/export.csv."
_PLAN = "Read the plan from this sequence.csv."


class Exporting(TypedDict, total=False):
    day: Annotated[str, option("--day", "DATE", "List only this production day.", EXPORTING)]
    select: Annotated[str, option("--select", "SELECTION", "List only these units.", EXPORTING)]
    columns: Annotated[str, option("--columns", "A,B", "List only these columns.", EXPORTING)]
    at: Annotated[str, option("--at", "STATION", _AT, EXPORTING)]
    lead: Annotated[str, option("--lead", "DURATION", _LEAD, EXPORTING)]
    now: Annotated[str, option("--now", "TIME", _NOW, EXPORTING)]
    launched: Annotated[int, option("--launched", "N", "Leave out the first N units.", EXPORTING)]


def export(
    file: options.File,
    plan: Annotated[Path, option("--plan", "FILE", _PLAN, EXPORTING)],
    *,
    listing: Exporting,
    force: Annotated[bool, option("--force", "", _FORCE, EXPORTING)] = False,
    verbatim: Annotated[bool, option("--verbatim", "", _VERBATIM, EXPORTING)] = False,
    reading: options.Reading,
    line: options.Line,
    out: Annotated[Path, option("--out", "FILE", _OUT, WRITING)] = inputs.DEFAULT_OUT,
) -> None:
    """Write a plan as the list for the MES or a supplier."""
    from simline.files.output.export import write_export
    from simline.planning.disruption import read_day

    source = read_day(file, plan, **reading, **line)
    table = simline.export(source, plan, force=force, dates=reading.get("dates"), **listing)
    path = out if out.suffix and not out.is_dir() else out / "export.csv"
    path = write_export(path, table, [*source.files, plan], verbatim=verbatim)
    terminal.say(f"Wrote {counted(len(table), 'unit')} to {path}.")
    if left_out := table.attrs["launched"]:
        terminal.say(f"The list leaves out {counted(left_out, 'unit')} already launched.")
