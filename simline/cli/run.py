"""`simline run` and `simline simulate`: thin shells over `simline.run`."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Annotated, Any, TypedDict, TypeVar

import simline
from simline.cli import inputs, options, terminal
from simline.cli.flags import SOLVING, VARYING, WRITING, Parsed, option
from simline.errors import CrossCheckError
from simline.support.arguments import as_flag, spelling
from simline.support.wording import some

if TYPE_CHECKING:
    from simline.balancing.result import Balance
    from simline.files import OutputFolder

_Outcome = TypeVar("_Outcome", "simline.Result", "Balance")

_METHOD = (
    "Find the sequence by auto (the default), search, exact, milp, level, or one of the "
    "paper's procedures."
)
_SEQUENCE = "Use this current sequence, which `run` tries to beat, in place of the table's."
_PRECISION = "Replicate until the 95% interval is ± this share of the mean."
_PLAN_FOR = (
    "Plan for `line` (the default), with its policy and varying times, or for `standard`, which "
    "is abandon at standard times."
)
_TIME_LIMIT = "Search for at most this long. The default is 10."
_KEEP = "Keep the first N units in place, because they are already launched."
_STATIONS = "Plot these stations instead of the worst ones."
_UNITS = "Plot these units instead of the worst stretch."


class Searching(TypedDict, total=False):
    method: Annotated[str, option("--method", "NAME", _METHOD, SOLVING)]
    plan_for: Annotated[str, option("--plan-for", "NAME", _PLAN_FOR, SOLVING)]
    time_limit: Annotated[float, option("--time-limit", "SECONDS", _TIME_LIMIT, SOLVING)]
    iterations: options.Iterations
    threads: Annotated[int, option("--threads", "N", options.THREADS, SOLVING)]
    # Variants of the paper's procedures. The manual has them, and `--help` does not.
    idle_term: Annotated[bool, option("--idle-term/--no-idle-term", "", "")]
    overload_weight: Annotated[float, option("--overload-weight", "X", "")]
    idle_weight: Annotated[float, option("--idle-weight", "X", "")]


class Simulating(TypedDict, total=False):
    policy: options.Policy
    seed: options.Seed
    replications: Annotated[int, option("--replications", "N", "Run N random days.", VARYING)]
    precision: Annotated[float, option("--precision", "SHARE", _PRECISION, VARYING)]


class Solving(Searching, total=False):
    keep: Annotated[int, option("--keep", "N", _KEEP, SOLVING)]


class Replaying(Simulating, total=False):
    sequence: Annotated[str, option("--sequence", "A,B,A|FILE", _SEQUENCE, SOLVING)]


class Output(TypedDict, total=False):
    out: options.Out
    as_json: options.Json
    format: options.PlotFormat
    stations: Annotated[str, option("--stations", "A,B", _STATIONS, WRITING)]
    units: Annotated[
        tuple[int, int], Parsed(option("--units", "FIRST-LAST", _UNITS, WRITING), inputs.to_range)
    ]


def run(
    file: options.FileOrExample = None,
    *,
    reading: options.Reading,
    line: options.Line,
    replaying: Replaying,
    solving: Solving,
    output: Output,
) -> None:
    """Find a sequence, simulate it, cross-check it and plot it."""
    source = inputs.source(file, seed=replaying.get("seed", 0), **reading, **line)
    run_and_show(partial(simline.run, source, **solving, **replaying), source.scenario, output)


def simulate(
    file: options.File,
    *,
    reading: options.Reading,
    line: options.Line,
    replaying: Replaying,
    output: Output,
) -> None:
    """Simulate a given sequence, cross-check it and plot it."""
    source = inputs.source(file, seed=replaying.get("seed", 0), **reading, **line)
    run_and_show(partial(simline.run, source, method=None, **replaying), source.scenario, output)


def run_and_show(
    job: "Callable[..., simline.Result]", scenario: "simline.Scenario", output: Output
) -> None:
    """Carry out a job that gives a `Result`, as the flags for the output say."""
    from simline.cli import summary

    as_json, shown = output.get("as_json", False), _part_to_plot(scenario, output)
    folder = inputs.output_folder(output.get("out"), as_json)
    carry_out(job, summary.show, folder, as_json, format=output.get("format", "png"), **shown)


def carry_out(
    job: Callable[..., _Outcome],
    show: Callable[[_Outcome], None],
    folder: "OutputFolder | None",
    as_json: bool,
    **saving: Any,
) -> None:
    """Run a job with a progress bar, write its files, and print its summary or JSON."""
    result = None
    try:
        with terminal.progress("Reading") as step, spelling(as_flag):
            result = job(progress=step)
            if folder is not None:
                result.save(folder.path, progress=step, **saving)
    except CrossCheckError as error:
        if as_json:
            terminal.print_json({"cross_check": {"agrees": False, "difference": str(error)}})
        raise
    except KeyboardInterrupt:
        written = [] if result is None else result.files
        terminal.complain(f"Interrupted. Written so far: {some(map(str, written)) or 'nothing'}.")
        raise
    if as_json:
        terminal.print_json(result.to_dict())
    else:
        show(result)


def _part_to_plot(scenario: "simline.Scenario", output: Output) -> dict[str, Any]:
    """Return the stations and units to plot, checked now so that a slip costs no search."""
    shown: dict[str, Any] = {"units": output["units"]} if "units" in output else {}
    if (names := output.get("stations")) is not None:
        is_one = names in scenario.stations
        shown["stations"] = [names] if is_one else [name.strip() for name in names.split(",")]
    if shown:
        from simline.plots.selection import check_choice

        check_choice(scenario, **shown)
    return shown
