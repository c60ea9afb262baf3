"""The arguments and flags that commands share, each declared once."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from simline.cli import inputs
from simline.cli.flags import (
    CALENDAR,
    LINE,
    READING,
    RULES,
    SOLVING,
    VARYING,
    WRITING,
    Parsed,
    flag_group,
    option,
)
from simline.files.options import ARGUMENTS, READING_OPTIONS, Option
from simline.scenario.settings import SETTINGS, Setting, Trait
from simline.support.arguments import as_flag

_TABLE = "A table (CSV, TSV, XLSX), a CSPLib or .mix file, or a ROADEF folder."
_HEADING_OF = {"rules": RULES, "calendar": CALENDAR, "line": LINE, "variation": VARYING}


def _reading_flags(each: Option) -> list[Parsed]:
    described = option(
        as_flag(each.name), each.metavar, each.help, _HEADING_OF.get(each.group, READING)
    )
    if each.type is dict:
        return [Parsed(described, inputs.pairs, list[str])]
    flags = [Parsed(described, words=list[str] if each.type is list else each.type)]
    if each.name == "rules":
        dropped = option("--no-rules", "", "Drops the file's own rules.", RULES)
        flags.append(Parsed(dropped, lambda *_: False, bool))
    return flags


def _line_flag(each: Setting) -> Parsed:
    value = "[STATION=]" * each.per_station + each.metavar
    heading = VARYING if Trait.RANDOM in each.traits else LINE
    described = option(each.flag, value, f"{each.help}.", heading)
    if each.per_station:
        return Parsed(described, inputs.per_station, list[str])
    return Parsed(described, inputs.to_range if each.kind == "range" else inputs.to_number)


# For every command that reads a day. A sweep takes lists of values in place of `Line`.
Reading: Any = flag_group("Reading", {each.name: _reading_flags(each) for each in READING_OPTIONS})
Line: Any = flag_group(
    "Line", {name: [_line_flag(each)] for name, each in SETTINGS.items() if name in ARGUMENTS}
)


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
