"""`simline board`: start the planning board, and open it in the browser."""

import sys
import threading
import webbrowser
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Any

import typer

from simline.cli import inputs, options, terminal
from simline.cli.flags import option
from simline.cli.run import Output, Replaying, Solving

_FILE = "Read the day as `run` does. Without it, the board resumes its work or offers an upload."


def board(
    file: Annotated[
        Path | None, typer.Argument(metavar="[FILE]", help=_FILE, show_default=False)
    ] = None,
    *,
    reading: options.Reading,
    line: options.Line,
    replaying: Replaying,
    solving: Solving,
    output: Output,
    port: Annotated[int, option("--port", "N", "Listen on this port instead of any free one.")] = 0,
    browser: Annotated[
        bool,
        option("--browser/--no-browser", "", "Open the page in the browser, which is the default."),
    ] = True,
) -> None:
    """Plan, try moves, replan and release in the browser."""
    from simline.board.board import Board
    from simline.board.server import Server
    from simline.files import OutputFolder

    others: dict[str, Any] = {**replaying, **solving, **output}
    flags = (
        reading | line | {key: others.pop(key) for key in ("policy", "sequence") if key in others}
    )
    as_json, keep = others.pop("as_json", False), others.pop("keep", 0)
    out = OutputFolder(others.pop("out", None) or inputs.DEFAULT_OUT).path
    if "stations" in others:
        others["stations"] = [name.strip() for name in others["stations"].split(",")]

    server = Server(Board(out, others), port)
    server.board.begin(file, flags, keep)
    if as_json:
        terminal.print_json({"address": server.address})
    else:
        terminal.say(f"The board is at {server.address}")
        terminal.say(f"Every change is saved in {out}. Ctrl-C ends it.")
        if server.board.unread:
            terminal.say("The files are not loaded yet: the page has a question about them.")
    sys.stdout.flush()
    if browser:  # some browsers return only when they are closed
        threading.Thread(target=webbrowser.open, args=[server.address], daemon=True).start()
    with suppress(KeyboardInterrupt):
        server.run()
