"""`simline replan`: a thin shell over `simline.replan`."""

from functools import partial
from pathlib import Path
from typing import Annotated, Any, TypedDict

import simline
from simline.cli import inputs, options
from simline.cli.flags import REPLANNING, Parsed, option
from simline.cli.run import Output, Searching, Simulating, run_and_show
from simline.errors import InputError

_NOW = "Units launched before this time stay. With --launched, the next is launched then."
_FREEZE = "So do the next N units, or those of a duration such as 45min, unless they are held."
_HOLD = "Orders that must wait: a selection, names with commas, or a file of them. Repeatable."
_UNTIL = "When the hold ends: once, or once for each hold. Without it they go to the backlog."
_PIN = "Put an order at a position, or at the first launch from a time on. Repeatable."
_MOVES = "So many other orders may move if that makes the plan better. Default: 0."


class Disruption(TypedDict, total=False):
    now: Annotated[str, option("--now", "TIME", _NOW, REPLANNING)]
    launched: Annotated[int, option("--launched", "N", "The first N units stay.", REPLANNING)]
    freeze: Annotated[str, option("--freeze", "N|DURATION", _FREEZE, REPLANNING)]
    hold: Annotated[list[str], option("--hold", "SELECTION|FILE", _HOLD, REPLANNING)]
    until: Annotated[list[str], option("--until", "TIME|POSITION", _UNTIL, REPLANNING)]
    pin: Annotated[
        Any,
        Parsed(option("--pin", "ORDER=POSITION|TIME", _PIN, REPLANNING), inputs.pairs, list[str]),
    ]
    moves: Annotated[int, option("--moves", "N", _MOVES, REPLANNING)]


def replan(
    file: options.File,
    plan: Annotated[Path, option("--plan", "FILE", "The old plan: its sequence.csv.", REPLANNING)],
    *,
    disruption: Disruption,
    reading: options.Reading,
    line: options.Line,
    simulating: Simulating,
    searching: Searching,
    output: Output,
) -> None:
    """Mend a plan after a disruption, and move as few orders as possible."""
    from simline.planning.disruption import read_day

    source = read_day(file, plan, **reading, **line)
    arguments: dict[str, Any] = {**disruption, **searching, **simulating}
    if holds := arguments.pop("hold", None):
        ends = arguments.pop("until", [None])
        if len(ends) not in (1, len(holds)):
            raise InputError("give --until once, or once for each --hold")
        arguments["hold"] = list(map(simline.Hold, holds, ends * len(holds)))
    job = partial(simline.replan, source, plan, dates=reading.get("dates"), **arguments)
    run_and_show(job, source.scenario, output)
