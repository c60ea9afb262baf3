"""The arguments and options that commands share, each declared once."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from simline.sequencing.methods import METHODS


def option(flag: str, metavar: str, help: str) -> Any:
    return typer.Option(flag, metavar=metavar, help=help, show_default=False)


class Format(StrEnum):
    png = "png"
    svg = "svg"
    pdf = "pdf"


_TABLE = "A table (CSV, TSV, XLSX), a CSPLib file or a ROADEF folder."

# What to read
File = Annotated[Path, typer.Argument(metavar="FILE", help=_TABLE, show_default=False)]
FileOrExample = Annotated[
    Path | None,
    typer.Argument(metavar="[FILE]", help=f"{_TABLE} Default: an example.", show_default=False),
]
Sheet = Annotated[str | None, option("--sheet", "NAME", "The sheet of a workbook.")]
Exclude = Annotated[
    list[str] | None, option("--exclude", "NAME", "A column that is no station. Repeatable.")
]
Decimal = Annotated[
    str | None, option("--decimal", "MARK", "'.' or ',', where the file leaves it open.")
]
Encoding = Annotated[
    str | None, option("--encoding", "NAME", "Such as cp1252, where the file leaves it open.")
]

# The line
Window = Annotated[
    list[str] | None,
    option("--window", "[STATION=]TIME", "Overrides the table, at all stations or at one."),
]
CycleTime = Annotated[str | None, option("--cycle-time", "TIME", "Overrides the table.")]
TimeUnit = Annotated[
    str | None, option("--time-unit", "LABEL", "Such as s or min, if the table names none.")
]
Policy = Annotated[
    str, option("--policy", "NAME", "At the station's end: abandon (default), skip or stop.")
]

# Solving
Method = Annotated[str, option("--method", "NAME", f"{', '.join(METHODS)}. Default: auto.")]
TimeLimit = Annotated[float | None, option("--time-limit", "SECONDS", "For solving. Default: 10.")]
Iterations = Annotated[
    int | None, option("--iterations", "N", "A budget of moves, for a repeatable search.")
]
Seed = Annotated[int, option("--seed", "N", "For the search and for varying times. Default: 0.")]

# Varying times
Cv = Annotated[
    float | None, option("--cv", "X", "How much times vary: standard deviation over mean.")
]
Distribution = Annotated[
    str | None, option("--distribution", "NAME", "lognormal (default), gamma or normal.")
]
Replications = Annotated[
    int | None, option("--replications", "N", "Replay the day N times with varying times.")
]
Precision = Annotated[
    float | None,
    option("--precision", "SHARE", "Replicate until the 95% interval is ± this share of the mean."),
]

# What to write
Out = Annotated[Path | None, option("--out", "DIR", "Where files go. Default: simline-out.")]
Json = Annotated[
    bool, typer.Option("--json", help="Print one JSON object; write files only with --out.")
]
PlotFormat = Annotated[Format, typer.Option("--format", help="Of the plots.")]
Stations = Annotated[
    str | None, option("--stations", "A,B", "The stations to plot. Default: the worst.")
]
Units = Annotated[
    str | None, option("--units", "FIRST-LAST", "The units to plot. Default: the worst stretch.")
]
