"""`simline balance`: a thin shell over `simline.balance`."""

from functools import partial
from typing import TYPE_CHECKING, Annotated, Any, TypedDict

import simline
from simline.cli import inputs, options, terminal
from simline.cli.flags import BALANCING, Parsed, option
from simline.cli.run import carry_out
from simline.support.wording import counted

if TYPE_CHECKING:
    from simline.balancing.result import Balance

_MOVES = "Let at most so many tasks change their station. The default is any number."
_OPEN = "Add the empty station NEW after the station AFTER, with its settings. Repeat it for more."
_CLOSE = "Move all tasks away from this station, and drop it. Repeat it for others."
_STATION_COUNT = "Use this many stations, for a task list that has none yet."
_SEEK = "Seek the least `cost` (the default), the fewest `stations` or the shortest `cycle-time`."
_TOLERANCE = (
    "When seeking stations or the cycle time, let a unit cost this much on average. The default "
    "is 0."
)
_NO_PRECEDENCE = "Let the tasks be done in any order, if the list has no column `after`."
_TIME_LIMIT = "Search for at most this long. The default is 30. Judging comes on top."
_ITERATIONS = "Stop after about this many steps, which makes the search repeatable."
_MOVES_SHOWN = 20


class Balancing(TypedDict, total=False):
    days: options.Days
    moves: Annotated[int, option("--moves", "N", _MOVES, BALANCING)]
    open: Annotated[
        Any, Parsed(option("--open", "NEW=AFTER", _OPEN, BALANCING), inputs.pairs, list[str])
    ]
    close: Annotated[list[str], option("--close", "STATION", _CLOSE, BALANCING)]
    station_count: Annotated[int, option("--station-count", "N", _STATION_COUNT, BALANCING)]
    seek: Annotated[str, option("--seek", "GOAL", _SEEK, BALANCING)]
    tolerance: Annotated[float, option("--tolerance", "COST", _TOLERANCE, BALANCING)]
    no_precedence: Annotated[bool, option("--no-precedence", "", _NO_PRECEDENCE, BALANCING)]
    time_limit: Annotated[float, option("--time-limit", "SECONDS", _TIME_LIMIT, BALANCING)]
    iterations: Annotated[int, option("--iterations", "N", _ITERATIONS, BALANCING)]
    seed: Annotated[int, option("--seed", "N", options.SEED, BALANCING)]
    threads: Annotated[int, option("--threads", "N", options.THREADS, BALANCING)]


def balance(
    file: options.TaskFile,
    *,
    balancing: Balancing,
    reading: options.Reading,
    line: options.Line,
    out: options.Out = None,
    as_json: options.Json = False,
    plot_format: options.PlotFormat = options.Format.png,
) -> None:
    """Find the stations for the tasks at which well-sequenced days cost least."""
    from simline.balancing.result import check_keeps_task_list

    share = reading.pop("share", None)  # which is for each day, not for the book as a whole
    source = inputs.source(file, to_balance=True, **reading, **line)
    folder = inputs.output_folder(out, as_json)
    if folder is not None:
        check_keeps_task_list(folder, source, " with --out")  # now, before the search
    job = partial(simline.balance, source, **balancing, share=share)
    carry_out(job, _show, folder, as_json, format=plot_format.value)


def _show(result: "Balance") -> None:
    """Print the answer, the cost with fewer moves, the first moves, and where the files are."""
    from simline.answer.of_balance import subject, tradeoff_table

    preface = [f"{result.source.title}: {subject(result.evidence)}", *result.notices_on_reading]
    terminal.say(result.answer.as_text(preface, {"Search": f"{result.seconds:.2f} s"}))
    if choices := tradeoff_table(result.evidence):
        terminal.say()
        terminal.print_table(choices)
    if len(moves := result.moves):
        terminal.say()
        shown = moves.head(_MOVES_SHOWN)
        terminal.print_table({name: shown[name] for name in shown if shown[name].any()})
        if len(moves) > len(shown):
            terminal.say(f"and {counted(len(moves) - len(shown), 'more move')}")
    if files := result.files:
        terminal.say(f"\nIn {files[0].parent}: {', '.join(path.name for path in files[:-1])}")
        terminal.say("\n".join([*result.notices_on_files, f"Open {files[-1]} for the report."]))
