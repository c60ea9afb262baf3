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
    WHAT_IF,
    WRITING,
    Parsed,
    flag_group,
    option,
)
from simline.files.options import ARGUMENTS, READING_OPTIONS, Option
from simline.scenario.settings import SETTINGS, Setting, Trait
from simline.support.arguments import as_flag

_TABLE = "Read the day from this table (CSV, TSV, XLSX), CSPLib or .mix file, or ROADEF folder."
_TASKS = "Read the tasks from this task list (CSV, TSV, XLSX), or from a .IN2 or .alb file."
_EXAMPLE = f"{_TABLE} Without it, an example is used."
_POLICY = "Say what operators do about an overload: abandon (the default), skip or stop."
_ITERATIONS = "Stop after this many moves, which makes the search repeatable."
SEED = "Seed the search and all random draws. The default is 0."
THREADS = "Use this many threads. The default is one per core."
_DAYS = "Split the order book into days: one for each value of this column, or N equal parts."
_OUT = "Write the files to this folder. The default is simline-out."
_JSON = "Print JSON, and write files only if --out is given."
_FORMAT = "Save the plots in this format. The default is png."
_HEADING_OF = {
    "rules": RULES,
    "calendar": CALENDAR,
    "line": LINE,
    "variation": VARYING,
    "what if": WHAT_IF,
}


def _reading_flags(each: Option) -> list[Parsed]:
    described = option(
        as_flag(each.name), each.metavar, each.help, _HEADING_OF.get(each.group, READING)
    )
    if each.type is dict:
        return [
            Parsed(described, inputs.shares if each.name == "share" else inputs.pairs, list[str])
        ]
    flags = [Parsed(described, words=list[str] if each.type is list else each.type)]
    if each.name == "rules":
        dropped = option("--no-rules", "", "Drop the file's own rules.", RULES)
        flags.append(Parsed(dropped, lambda *_: False, bool))
    return flags


def help_for(verb: str, setting: Setting) -> str:
    """Return a setting's description as a sentence that begins with a verb."""
    return f"{verb} {setting.help[0].lower()}{setting.help[1:]}."


def _line_flag(each: Setting) -> Parsed:
    value = "[STATION=]" * each.per_station + each.metavar
    heading = VARYING if Trait.RANDOM in each.traits else LINE
    described = option(as_flag(each.name), value, help_for("Set", each), heading)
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
TaskFile = Annotated[Path, typer.Argument(metavar="FILE", help=_TASKS, show_default=False)]
FileOrExample = Annotated[
    Path | None,
    typer.Argument(metavar="[FILE]", help=_EXAMPLE, show_default=False),
]
Policy = Annotated[str, option("--policy", "NAME", _POLICY, LINE)]
Days = Annotated[str, Parsed(option("--days", "COLUMN|N", _DAYS, WHAT_IF), inputs.column_or_count)]
Iterations = Annotated[int, option("--iterations", "N", _ITERATIONS, SOLVING)]
Seed = Annotated[int, option("--seed", "N", SEED, SOLVING)]
Out = Annotated[Path | None, option("--out", "DIR", _OUT, WRITING)]
Json = Annotated[bool, option("--json", "", _JSON, WRITING)]
PlotFormat = Annotated[Format, option("--format", "png|svg|pdf", _FORMAT, WRITING)]
