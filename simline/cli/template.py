"""`simline template`: a starter table to fill in."""

import os
import re
import shlex
from pathlib import Path
from typing import Annotated

import typer

from simline.cli import terminal
from simline.errors import InputError


def template(
    file: Annotated[
        Path,
        typer.Argument(
            metavar="FILE", help="Write this new .xlsx, .csv or .tsv file.", show_default=False
        ),
    ],
    week: Annotated[
        bool, typer.Option("--week", help="Write the example week, with shifts and dates.")
    ] = False,
    line: Annotated[
        bool, typer.Option("--line", help="Write the example line, with 100 tasks and 8 days.")
    ] = False,
) -> None:
    """Write a starter table to fill in."""
    from simline.files.output.template import write_template

    if week and line:
        raise InputError("--week cannot go with --line")
    name = quoted(str(file), windows=os.name == "nt")
    advice, command = "Put in your own products and stations, then:", f"run {name}"
    if week:
        advice = "To plan it:"
    elif line:
        advice, command = "To see what it can bear:", f"capacity {name} --days day"
    write_template(file, week, line)
    terminal.say(f"Wrote {file}. {advice}\n  simline {command}")


def quoted(path: str, windows: bool) -> str:
    """Return a path as the user's shell needs it. cmd.exe knows only double quotes."""
    if windows:
        return path if re.fullmatch(r"[\w.:\\/-]+", path) else f'"{path}"'
    return shlex.quote(path)
