"""`simline replan`: a thin shell over `simline.replan`."""

from functools import partial
from pathlib import Path
from typing import Annotated, Any, TypedDict

import simline
from simline.cli import inputs, options
from simline.cli.flags import REPLANNING, Parsed, option
from simline.cli.run import Output, Searching, Simulating, run_and_show
from simline.errors import InputError

_PLAN = "Read the old plan from this sequence.csv."
_NOW = "Keep the units launched before this time. With --launched, the next is launched then."
_LAUNCHED = "Keep the first N units in place, because they are already launched."
_FREEZE = "Also keep the next N units, or those of a duration such as 45min, unless they are held."
_HOLD = "Make these orders wait: a selection, names with commas, or a file. Repeat it for others."
_UNTIL = (
    "End the hold at this time or position. Give it once, or once for each hold. Without it, the "
    "held orders go to the backlog."
)
_PIN = "Put an order at a position, or at the first launch from a time on. Repeat it for others."
_MOVES = "Let this many other orders move if that makes the plan better. The default is 0."


class Disruption(TypedDict, total=False):
    now: Annotated[str, option("--now", "TIME", _NOW, REPLANNING)]
    launched: Annotated[int, option("--launched", "N", _LAUNCHED, REPLANNING)]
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
    plan: Annotated[Path, option("--plan", "FILE", _PLAN, REPLANNING)],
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

    source = read_day(file, plan, seed=simulating.get("seed", 0), **reading, **line)
    arguments: dict[str, Any] = {**disruption, **searching, **simulating}
    if holds := arguments.pop("hold", None):
        ends = arguments.pop("until", [None])
        if len(ends) not in (1, len(holds)):
            raise InputError("give --until once, or once for each --hold")
        arguments["hold"] = list(map(simline.Hold, holds, ends * len(holds)))
    job = partial(simline.replan, source, plan, dates=reading.get("dates"), **arguments)
    run_and_show(job, source.scenario, output)
