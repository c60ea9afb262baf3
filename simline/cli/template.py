"""`simline template`: a starter table to fill in."""

import os
import re
import shlex
from pathlib import Path
from typing import Annotated

import typer

from simline.cli import terminal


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
) -> None:
    """Write a starter table to fill in."""
    from simline.files.output.template import write_template

    write_template(file, week=week)
    advice = "To plan it:" if week else "Put in your own products and stations, then:"
    terminal.say(f"Wrote {file}. {advice}")
    terminal.say(f"  simline run {quoted(str(file), windows=os.name == 'nt')}")


def quoted(path: str, windows: bool) -> str:
    """Return a path as the user's shell needs it. cmd.exe knows only double quotes."""
    if windows:
        return path if re.fullmatch(r"[\w.:\\/-]+", path) else f'"{path}"'
    return shlex.quote(path)
