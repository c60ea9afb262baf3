"""The command line: arguments in, text out. Heavy libraries load only once a command runs."""

import atexit
import gc
import os
import warnings
from collections.abc import Sequence
from contextlib import chdir
from importlib import import_module
from pathlib import Path
from typing import Annotated

import typer

from simline import __version__
from simline.cli import terminal
from simline.cli.balance import balance
from simline.cli.board import board
from simline.cli.capacity import capacity
from simline.cli.check import check
from simline.cli.compare import compare
from simline.cli.export import export
from simline.cli.flags import GroupedHelp, with_groups
from simline.cli.paper import paper
from simline.cli.replan import replan
from simline.cli.run import run, simulate
from simline.cli.sweep import sweep
from simline.cli.template import template
from simline.errors import CrossCheckError, SimlineError, SimlineWarning

BAD_INPUT = 2
CROSS_CHECK_FAILED = 3

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
for command in (
    run,
    replan,
    export,
    board,
    simulate,
    check,
    compare,
    sweep,
    capacity,
    balance,
    paper,
    template,
):
    app.command(cls=GroupedHelp)(with_groups(command))


def _show_version(asked: bool) -> None:
    if asked:
        print(f"simline {__version__}")
        raise typer.Exit


@app.callback()
def _simline(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Sequence a mixed-model assembly line, simulate it, and see where work is lost.

    Try `simline run`, then `simline template day.xlsx` for a table of your own.
    """


def _hide_matplotlib_settings() -> None:
    """Keep the user's Matplotlib settings out, since a bad one stops it from loading."""
    os.environ.update(MPLBACKEND="agg", MATPLOTLIBRC=os.devnull)
    if Path("matplotlibrc").is_file():  # which it would read in spite of that
        with chdir(Path(__file__).parent):
            import_module("matplotlib")


def main(arguments: Sequence[str] | None = None) -> None:
    """Run a command and exit: 0 done, 2 bad input, 3 the cross-check failed."""
    # Left alone, the collector spends a second of a short run on the libraries' own objects.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    _hide_matplotlib_settings()
    with warnings.catch_warnings():
        warnings.simplefilter("always", SimlineWarning)
        warnings.showwarning = terminal.warning_printer()
        try:
            # On Windows, Click would take a file such as day[1].csv for a pattern.
            app(arguments, prog_name="simline", windows_expand_args=False)
        except SimlineError as error:
            terminal.complain(f"Error: {error}")
            failed_check = isinstance(error, CrossCheckError)
            raise SystemExit(CROSS_CHECK_FAILED if failed_check else BAD_INPUT) from None
