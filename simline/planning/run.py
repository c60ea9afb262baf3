"""`run`: read a day, find a sequence, simulate it and cross-check it."""

import math
import os
from collections.abc import Callable, Iterable
from functools import partial
from threading import Event
from typing import Any

from simline.errors import InputError
from simline.files import source as sources
from simline.files.options import refuse_unknown
from simline.plan import Milestone
from simline.planning.replay import Replay, Replicating
from simline.planning.result import Progress, Result, silently
from simline.scenario import Scenario
from simline.scenario.policy import policy_named
from simline.support.limits import whole_number
from simline.support.notices import notify
from simline.support.wording import figure


def run(
    source: sources.Origin,
    method: str | Callable[[Scenario], Iterable[str]] | None = "auto",
    *,
    sequence: Iterable[str] | os.PathLike[str] | None = None,
    policy: str = "abandon",
    plan_for: str = "line",
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    keep: int = 0,
    idle_term: bool = True,
    overload_weight: float = 1.0,
    idle_weight: float = 1.0,
    replications: int | None = None,
    precision: float | None = None,
    progress: Progress | None = None,
    stop: Event | None = None,
    **reading: Any,
) -> Result:
    """Find a sequence for a day, and show what it does to the line. Ctrl-C keeps the sequence.

    source: a path, a DataFrame or a `Scenario`.
    method: as for `solve`. With `None` nothing is searched, and the current sequence is replayed.
    sequence: the current sequence, as names or a file, if it is not the table's own.
    replications, precision: also run many days with varying times, as `studies.replicate` does.
    progress: called with what is being done, how much of it is done, and of how much, or 0.
    stop: an event with which another thread ends the search, as Ctrl-C would.

    The other arguments are those of `solve` and `load`.
    """
    refuse_unknown(reading, tuple(run.__kwdefaults__ or ()))
    given = sources.read_source(source, **reading)
    if not isinstance(source, sources.Source):
        notify(*given.notices)
    given = given._replace(files=given.files + sources.files_among(sequence))
    scenario = given.scenario
    current = sources.read_sequence(sequence, scenario)
    abandons = policy_named(policy).abandons
    whole_number(seed, "seed")
    days = None
    if replications is not None or precision is not None:
        days = Replicating(replications=replications, precision=precision)
    _check_variation(scenario, days)

    plan, progress = None, progress or silently
    if method is not None:
        from simline.sequencing.solver import solve, time_allowed

        limit = time_allowed(time_limit, iterations, method)
        doing = f"Sequencing for up to {limit:g} s" if limit < math.inf else "Sequencing"
        progress(doing, 0, 0)
        is_standard = abandons and not scenario.cv.any()
        so_far = f"{doing}: cost" if is_standard else f"{doing}: standard cost"
        plan = solve(
            scenario,
            method,
            sequence=current,
            policy=policy if plan_for == "line" else "abandon",
            plan_for=plan_for,
            time_limit=time_limit,
            iterations=iterations,
            seed=seed,
            threads=threads,
            keep=keep,
            stop=stop,
            idle_term=idle_term,
            overload_weight=overload_weight,
            idle_weight=idle_weight,
            progress=partial(_report_best, progress, so_far) if scenario.stations else None,
        )
    return Replay(given, current, plan, policy, seed, threads, progress).result(days)


def _check_variation(scenario: Scenario, days: Replicating | None) -> None:
    """Refuse bad settings for random days now, so that a slip costs no search."""
    if days:
        from simline.studies.replications import check_replications

        check_replications(**days)
        if not scenario.stations:
            raise InputError("a day without stations has no times to vary, so no replications")
    if scenario.cv.any():
        from simline.scenario.variation import check_distribution

        check_distribution(scenario.distribution, float(scenario.cv.max()))


def _report_best(progress: Progress, so_far: str, best: Milestone) -> None:
    progress(f"{so_far} {figure(best.cost)}, lower bound {figure(best.lower_bound)}", 0, 0)
