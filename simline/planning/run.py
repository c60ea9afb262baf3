"""`run`: read a day, find a sequence, simulate it and cross-check it."""

import math
import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import partial
from threading import Event
from typing import Any, Unpack

from simline.errors import InputError
from simline.files import source as sources
from simline.files.options import ARGUMENTS, ReadingKeywords, refuse_unknown
from simline.plan import Milestone
from simline.planning.backlog import (
    Deferred,
    defer,
    kept_out_by_rules,
    late_in_backlog,
    with_late_backlog,
    within_demand,
)
from simline.planning.replay import Replay, Replicating
from simline.planning.result import Result
from simline.scenario import Scenario
from simline.scenario.policy import policy_named
from simline.sequencing.methods import METHODS
from simline.support.limits import whole_number
from simline.support.notices import collecting, notify
from simline.support.progress import Progress, silently
from simline.support.signatures import defaults_of, with_keywords
from simline.support.wording import figure

_MOST_EXPLAINING = 5  # seconds


@with_keywords(ARGUMENTS)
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
    **reading: Unpack[ReadingKeywords],
) -> Result:
    """Find a sequence for a day, and show what it does to the line. Ctrl-C keeps the sequence.

    source: a path, a DataFrame or a `Scenario`.
    method: as for `solve`. With `None` nothing is searched, and the current sequence is replayed.
    sequence: the current sequence, as names or a file, if it is not the table's own.
    replications, precision: also run many random days, as `studies.replicate` does.
    progress: called with what is being done, how much of it is done, and of how much, or 0.
    stop: an event with which another thread ends the search, as Ctrl-C would.

    The other arguments are those of `solve` and `load`.
    """
    refuse_unknown(reading, defaults_of(run))
    given = sources.read_source(source, seed=seed, **reading)
    if not isinstance(source, sources.Source):
        notify(*given.notices)
    given = given._replace(files=given.files + sources.files_among(sequence))
    scenario, current, backlog = _without_backlog(given, sequence, keep, method)
    late = late_in_backlog(given.scenario, backlog)
    given = given._replace(scenario=scenario)
    abandons = policy_named(policy).abandons
    whole_number(seed, "`seed=`")
    days = None
    if replications is not None or precision is not None:
        days = Replicating(replications=replications, precision=precision)
    _check_variation(scenario, days)

    plan, limit, progress = None, 0.0, progress or silently
    if method is not None:
        from simline.sequencing.solver import solve, time_allowed

        limit = time_allowed(time_limit, iterations, method)
        doing = f"Sequencing for up to {limit:g} s" if limit < math.inf else "Sequencing"
        progress(doing, 0, 0)
        is_standard = abandons and not scenario.times_vary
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
    result = Replay(given, current, plan, policy, seed, threads, progress, keep).result(days)
    result.backlog, result.compliance = backlog, with_late_backlog(result.compliance, late)
    if plan is not None and not result.hard_rules_kept:
        may_search = plan.method in METHODS and METHODS[plan.method].searches
        seconds = time_for_conflicts(limit) if may_search and not plan.interrupted else 0
        progress(f"Looking for the hard rules that clash, for up to {seconds:g} s", 0, 0)
        _explain(
            result,
            sequence=current,
            keep=keep,
            time_limit=seconds,
            seed=seed,
            threads=threads,
            stop=stop,
        )
    return result


def time_for_conflicts(time_limit: float) -> float:
    """Return the seconds in which to look for conflicts, after a search with this limit."""
    return min(time_limit / 2, _MOST_EXPLAINING)


def _explain(result: Result, **settings: Any) -> None:
    """Add to a result the hard rules that clash. Ctrl-C leaves it as it is."""
    from simline.planning.conflicts import explain

    scenario, found = result.source.scenario, result.schedule.planned_sequence
    with suppress(KeyboardInterrupt), collecting() as notices:
        result.conflicts = explain(scenario, found=found, **settings)
    result.remarks += notices


def _without_backlog(
    source: sources.Source, sequence: Any, keep: int, method: object
) -> tuple[Scenario, list[str] | None, tuple[Deferred, ...]]:
    """Return the scenario and the current sequence without the backlog, and the backlog.

    A sequence may list all orders, or be an earlier plan that has left the backlog out.
    """
    scenario = source.scenario
    if isinstance(sequence, Iterator):
        sequence = list(sequence)
    try:
        current = sources.read_sequence(sequence, scenario, source.day)
    except InputError:
        if not (reasons := kept_out_by_rules(scenario)):
            raise
        scenario, backlog = defer(scenario, reasons)
        return scenario, sources.read_sequence(sequence, scenario, source.day), backlog
    if method is None:  # a replay shows the sequence as it is, with all that it breaks
        return scenario, current, ()
    keep = whole_number(keep, "`keep=`", 0, scenario.units)
    kept = (current or scenario.current_sequence)[:keep] if keep else []
    if not (reasons := kept_out_by_rules(scenario, kept)):
        return scenario, current, ()
    current = current or (scenario.current_sequence if keep else None)
    scenario, backlog = defer(scenario, reasons, kept)
    return scenario, current and within_demand(current, scenario), backlog


def _check_variation(scenario: Scenario, days: Replicating | None) -> None:
    """Refuse bad settings for random days now, so that a slip costs no search."""
    if days:
        from simline.studies.replications import check_replications

        check_replications(**days)
        if not (scenario.stations or scenario.dropout):
            raise InputError("a day without stations has no times to vary, so no replications")
    if scenario.times_vary:
        from simline.scenario.variation import check_distribution

        check_distribution(scenario, scenario.cv)


def _report_best(progress: Progress, so_far: str, best: Milestone) -> None:
    progress(f"{so_far} {figure(best.cost)}, lower bound {figure(best.lower_bound)}", 0, 0)
