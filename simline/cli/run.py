"""`simline run`: find a sequence, then replay and report it."""

import math
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Annotated, Any

import typer

from simline.cli import options, terminal
from simline.cli.options import option
from simline.support.wording import number

if TYPE_CHECKING:
    from simline.plan import Milestone, Plan
    from simline.scenario import Scenario


def run(
    file: options.FileOrExample = None,
    method: options.Method = "auto",
    time_limit: options.TimeLimit = None,
    seed: options.Seed = 0,
    sequence: Annotated[
        str | None, option("--sequence", "A,B,A|FILE", "The current sequence, to be beaten.")
    ] = None,
    keep: Annotated[
        int, option("--keep", "N", "Hold its first N units, which are already launched.")
    ] = 0,
    iterations: options.Iterations = None,
    threads: Annotated[int | None, option("--threads", "N", "Default: one per core.")] = None,
    idle_term: Annotated[
        bool, typer.Option(help="Whether the paper's look-ahead charges idle time.")
    ] = True,
    overload_weight: Annotated[float, option("--overload-weight", "X", "Ud1's. Default: 1.")] = 1,
    idle_weight: Annotated[float, option("--idle-weight", "X", "Ud1's. Default: 1.")] = 1,
    policy: options.Policy = "abandon",
    cv: options.Cv = None,
    distribution: options.Distribution = None,
    replications: options.Replications = None,
    precision: options.Precision = None,
    window: options.Window = None,
    cycle_time: options.CycleTime = None,
    time_unit: options.TimeUnit = None,
    sheet: options.Sheet = None,
    exclude: options.Exclude = None,
    decimal: options.Decimal = None,
    encoding: options.Encoding = None,
    out: options.Out = None,
    as_json: options.Json = False,
    plot_format: options.PlotFormat = options.Format.png,
    stations: options.Stations = None,
    units: options.Units = None,
) -> None:
    """Find a sequence, simulate it, cross-check it and plot it."""
    given = dict(locals())
    from simline.cli.job import Job

    job = Job(given)
    plan = _solve(
        job.scenario,
        method=method,
        time_limit=time_limit,
        iterations=iterations,
        seed=seed,
        threads=threads,
        sequence=job.current,
        keep=keep,
        idle_term=idle_term,
        overload_weight=overload_weight,
        idle_weight=idle_weight,
    )
    job.finish(plan)


def _solve(scenario: "Scenario", **arguments: Any) -> "Plan":
    from simline.sequencing.solver import solve, time_allowed

    limit = time_allowed(arguments["time_limit"], arguments["iterations"], arguments["method"])
    with terminal.progress("Sequencing") as bar, _ticking(bar, limit):

        def show(best: "Milestone") -> None:
            bar.note(f"cost {number(best.cost, 3)}, lower bound {number(best.lower_bound, 3)}")

        return solve(scenario, progress=show, **arguments)


@contextmanager
def _ticking(bar: terminal.Bar, limit: float) -> Iterator[None]:
    """Move the bar with the clock. Past the limit, or without one, it pulses."""
    from simline.support.compiling import working_clock

    done, began = threading.Event(), working_clock()

    def tick() -> None:
        while not done.wait(0.2) and math.isfinite(limit):
            seconds = working_clock() - began
            bar(seconds, max(limit, seconds * 1.05))

    threading.Thread(target=tick, daemon=True).start()
    try:
        yield
    finally:
        done.set()
