"""`run`, the main job: read a day, find a sequence, simulate it and cross-check it."""

import math
import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Unpack

from simline.analytic.evaluator import evaluate, evaluate_day
from simline.crosscheck import cross_check
from simline.errors import InputError
from simline.files import source as sources
from simline.files.notices import warn_of_doubts
from simline.plan import Milestone, Plan
from simline.result import Progress, Result, silently
from simline.scenario import Scenario
from simline.scenario.day import check_policy, plan_day
from simline.simulation.plant import simulate_day
from simline.support.limits import whole_number
from simline.support.wording import figure, unknown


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
    progress: Progress = silently,
    **reading: Unpack[sources.SourceArguments],
) -> Result:
    """Find a sequence for a day, and show what it does to the line. Ctrl-C keeps the sequence.

    source: a path, a DataFrame or a `Scenario`.
    method: as for `solve`. With `None` nothing is searched, and the current sequence is replayed.
    sequence: the current sequence, as names or a file, if it is not the table's own.
    replications, precision: also run many days with varying times, as `studies.replicate` does.
    progress: called with what is being done, how much of it is done, and of how much, or 0.

    The other arguments are those of `solve` and `load`, and `cv`, `distribution` and `time_unit`.
    """
    for name in reading.keys() - (known := sources.SourceArguments.__annotations__):
        raise InputError(unknown("argument", name, [*(run.__kwdefaults__ or ()), *known], 40))
    given = sources.read_source(source, **reading)
    if not isinstance(source, sources.Source):
        warn_of_doubts(given.notices)
    given = given._replace(files=given.files + sources.files_among(sequence))
    scenario = given.scenario
    current = sources.read_sequence(sequence, scenario)
    check_policy(policy)
    whole_number(seed, "seed")
    if replicates := replications is not None or precision is not None:
        _check_replications(scenario, replications, precision)

    plan = None
    if method is not None:
        from simline.sequencing.solver import solve, time_allowed

        limit = time_allowed(time_limit, iterations, method)
        doing = f"Sequencing for up to {limit:g} s" if limit < math.inf else "Sequencing"
        progress(doing, 0, 0)
        plan = solve(
            scenario,
            method,
            sequence=current,
            policy=policy,
            plan_for=plan_for,
            time_limit=time_limit,
            iterations=iterations,
            seed=seed,
            threads=threads,
            keep=keep,
            idle_term=idle_term,
            overload_weight=overload_weight,
            idle_weight=idle_weight,
            progress=partial(_tell_of_best, progress, doing),
        )
    chosen = current if plan is None else plan.sequence

    # With replications, or beside a plan's cost, the day on show has the standard times.
    drawn = bool(scenario.cv.any()) and plan is None and not replicates
    notices = [*given.notices, *_notices(scenario, current, plan, replicates, seed)]

    def replayed(simulated: bool) -> Result:
        day = plan_day(scenario, chosen, seed if drawn else None)
        schedule, checked = evaluate_day(day, policy), None
        if simulated:
            computed = schedule
            schedule = simulate_day(day, policy, progress=partial(progress, "Simulating"))
            checked = cross_check(schedule, computed)
        before = None if plan is None else evaluate(scenario, current, policy)
        return Result(given, plan, schedule, before, checked, notices=notices)

    try:
        result = replayed(simulated=True)
    except KeyboardInterrupt:
        if plan is None:
            raise
        notices.append("Interrupted: the figures are from the equations, and were not simulated.")
        result = replayed(simulated=False)
    if not replicates:
        return result
    if result.operations_checked is not None:
        with suppress(KeyboardInterrupt):
            from simline.studies import replicate

            days = replicate(
                scenario,
                chosen,
                policy,
                replications=replications,
                precision=precision,
                seed=seed,
                threads=threads,
                progress=partial(progress, "Replicating"),
            )
            return replace(result, replications=days)
    result.notices.append("Interrupted: the replications are left out.")
    return result


def _check_replications(scenario: Scenario, count: int | None, precision: float | None) -> None:
    """Before the search, so that a slip costs no waiting."""
    from simline.scenario.variation import check_distribution
    from simline.studies.replications import check_replications

    check_replications(count, precision)
    if scenario.cv.any():
        check_distribution(scenario.distribution, float(scenario.cv.max()))


def _tell_of_best(progress: Progress, doing: str, best: Milestone) -> None:
    progress(f"{doing}: cost {figure(best.cost)}, lower bound {figure(best.lower_bound)}", 0, 0)


def _notices(
    scenario: Scenario, current: list[str] | None, plan: Plan | None, replicates: bool, seed: int
) -> Iterator[str]:
    if current is None and not scenario.is_order_list:
        yield sources.LEVEL_STANDS_IN
    if plan is not None and plan.interrupted:
        yield "Interrupted: this is the best sequence so far."
    if scenario.cv.any() and not replicates:
        yield (
            "The day shown has the standard times. For varying times, add --replications 1000."
            if plan
            else f"This is one day with varying times, from seed {seed}. "
            "For the mean over many, add --replications 1000."
        )
