"""The arguments and flags that commands share, each declared once."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any, TypedDict

import typer

from simline.cli import inputs
from simline.cli.flags import LINE, READING, RULES, SOLVING, VARYING, WRITING, Parsed, option

_TABLE = "A table (CSV, TSV, XLSX), a CSPLib or .mix file, or a ROADEF folder."
_LAYOUT = "What a row is: products, stations, long or tasks."


class Reading(TypedDict, total=False):
    """For every command that reads a day."""

    sheet: Annotated[str, option("--sheet", "NAME", "The sheet of a workbook.", READING)]
    layout: Annotated[str, option("--layout", "KIND", _LAYOUT, READING)]
    orders: Annotated[str, option("--orders", "FILE|SHEET", "The plan, if it is apart.", READING)]
    demand: Annotated[str, option("--demand", "COLUMN", "One of several days or shifts.", READING)]
    total: Annotated[int, option("--total", "N", "Turns shares into N units.", READING)]
    instance: Annotated[str, option("--instance", "NAME", "One of several, in CSPLib.", READING)]
    exclude: Annotated[
        list[str], option("--exclude", "NAME", "A column that is no station. Repeatable.", READING)
    ]
    decimal: Annotated[str, option("--decimal", "MARK", "'.' or ',', if in doubt.", READING)]
    encoding: Annotated[str, option("--encoding", "NAME", "Such as cp1252, if in doubt.", READING)]
    time_unit: Annotated[
        str, option("--time-unit", "LABEL", "Such as s or min, if the table names none.", READING)
    ]
    distribution: Annotated[
        str, option("--distribution", "NAME", "lognormal (default), gamma or normal.", VARYING)
    ]
    rules: Annotated[
        Any,
        Parsed(option("--rules", "FILE", "Replaces the file's own.", RULES), lambda f, _: f, Path),
        Parsed(option("--no-rules", "", "Drops the file's own.", RULES), lambda *_: False, bool),
    ]
    before: Annotated[
        Path, option("--before", "FILE", "The units already launched, such as yesterday's.", RULES)
    ]


def _number(flag: str, value: str, help: str) -> Parsed:
    return Parsed(option(flag, value, help, LINE), inputs.to_number)


def _per_station(flag: str, value: str, help: str) -> Parsed:
    described = option(flag, f"[STATION=]{value}", f"{help}, at all stations or at one.", LINE)
    return Parsed(described, inputs.per_station, list[str])


class Line(TypedDict, total=False):
    """One value for each setting of the line. A sweep takes lists of values instead."""

    cycle_time: Annotated[float, _number("--cycle-time", "TIME", "Overrides the table.")]
    window: Annotated[Any, _per_station("--window", "TIME", "Overrides the table")]
    overlap: Annotated[Any, _per_station("--overlap", "TIME", "With the next station")]
    teams: Annotated[Any, _per_station("--teams", "N", "That take the units in turn")]
    pool: Annotated[Any, _number("--pool", "N", "Utility workers, under skip; inf for no limit.")]
    travel: Annotated[float, _number("--travel", "TIME", "Of a utility worker, per call.")]
    cv: Annotated[
        float, option("--cv", "X", "How much times vary: standard deviation over mean.", VARYING)
    ]


class Format(StrEnum):
    png = "png"
    svg = "svg"
    pdf = "pdf"


File = Annotated[Path, typer.Argument(metavar="FILE", help=_TABLE, show_default=False)]
FileOrExample = Annotated[
    Path | None,
    typer.Argument(metavar="[FILE]", help=f"{_TABLE} Default: an example.", show_default=False),
]
Policy = Annotated[str, option("--policy", "NAME", "abandon (default), skip or stop.", LINE)]
Iterations = Annotated[int, option("--iterations", "N", "Of a repeatable search.", SOLVING)]
Seed = Annotated[int, option("--seed", "N", "Also for varying times. Default: 0.", SOLVING)]
Out = Annotated[Path | None, option("--out", "DIR", "For files. Default: simline-out.", WRITING)]
Json = Annotated[bool, option("--json", "", "Print JSON; write files only with --out.", WRITING)]
PlotFormat = Annotated[Format, option("--format", "png|svg|pdf", "Of the plots.", WRITING)]
