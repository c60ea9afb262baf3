"""`sweep`: what if the line, its variation or the demand were different?"""

import os
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Executor
from typing import TYPE_CHECKING, Any

from simline.errors import InputError
from simline.plan import Plan
from simline.scenario import Scenario
from simline.scenario.day import Progress
from simline.sequencing.solver import UsersMethod
from simline.studies import grid
from simline.studies.candidates import CURRENT, checked_sequence, resolve
from simline.studies.cases import (
    Case,
    check_budget,
    check_scenario,
    check_study_size,
    check_variation,
    run_cases,
)
from simline.studies.running.runner import Runner
from simline.studies.steps import IGNORED_BY_STANDARD_PLANS, Budget, ChangedScenario, SolveStep
from simline.studies.table import tabulate

if TYPE_CHECKING:
    from pandas import DataFrame


def sweep(
    scenario: Scenario,
    *,
    cycle_time: Any = None,
    window: Any = None,
    walk: Any = None,
    cv: Any = None,
    overlap: Any = None,
    teams: Any = None,
    pool: Any = None,
    travel: Any = None,
    demand: Any = None,
    policy: str | Iterable[str] = "abandon",
    plan_for: str | Iterable[str] = "standard",
    method: str | UsersMethod | None = None,
    resequence: bool = True,
    sequence: Iterable[str] | Plan | None = None,
    replications: int | None = None,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    executor: Executor | None = None,
    workers: int | None = None,
    save: str | os.PathLike[str] | None = None,
    progress: Progress | None = None,
) -> "DataFrame":
    """Return a row for every combination of the values listed.

    cycle_time, pool, travel, policy, plan_for: a list of values. A pool of `None` never runs out.
    window, walk, cv, overlap, teams: a list of values for all stations, or {station: list} for
        named ones. A value may itself be a list or a mapping by station, as in `Scenario.replace`.
    demand: a list of mixes, {name: mix}, or {product: list of counts}.
    method: finds the sequence at each point; `auto` by default. "current" keeps the current one.
    resequence: if false, the method runs once, on the line as it is, and its sequence is kept.
    sequence: one to keep at every point, in place of a method.

    The other arguments are those of `compare`.
    """
    check_scenario(scenario)
    given = {"cycle_time": cycle_time, "window": window, "walk": walk, "cv": cv}
    given |= {"overlap": overlap, "teams": teams, "pool": pool, "travel": travel, "demand": demand}
    objectives = grid.listed("plan_for", "standard" if plan_for is None else plan_for)
    given["plan_for"] = None if objectives == ["standard"] else objectives
    axes = grid.axes_of(scenario, given | {"policy": "abandon" if policy is None else policy})
    check_study_size(grid.size_of(axes), scenario.units)
    source = _source(scenario, method, sequence)
    if isinstance(source, tuple) and demand is not None:
        raise InputError("one sequence cannot serve other demands: give a method instead")
    if "line" in objectives and not isinstance(source, str):
        raise InputError("only a built-in method can plan for the line, and none is given")
    budget = check_budget(time_limit, iterations, seed)
    cases = list(_cases(scenario, axes, source, budget, resequence))
    check_study_size(len(cases), max(case.variant.units for case in cases))
    highest_cv = max(case.variant.each("cv").max(initial=0) for case in cases)
    days = check_variation(scenario, highest_cv, replications)

    found = run_cases(cases, Runner(executor, workers, save, progress), days, budget.seed)
    return tabulate(found, grid.labels_of(axes))


def _source(
    scenario: Scenario, method: str | UsersMethod | None, sequence: Iterable[str] | Plan | None
) -> str | UsersMethod | tuple[str, ...] | None:
    if sequence is None:
        return resolve("auto" if method is None else method, scenario)
    if method is not None:
        raise InputError("give a method or a sequence to keep, not both")
    is_current = isinstance(sequence, str) and sequence == CURRENT
    return None if is_current else checked_sequence(sequence, scenario)


def _cases(
    scenario: Scenario,
    axes: Sequence[grid.Axis],
    source: str | UsersMethod | tuple[str, ...] | None,
    budget: Budget,
    resequence: bool,
) -> Iterator[Case]:
    """Yield a case per point. Points that look alike to the method share one search."""
    searches: dict[str, SolveStep] = {}
    for point in grid.points_of(axes):
        policy, line = (
            point["policy"].value,
            ChangedScenario(scenario, grid.changes_at(point, axes)),
        )
        if source is None or isinstance(source, tuple):
            yield Case(grid.name_of(point), line, policy, source)
            continue
        for_line = "plan_for" in point and point["plan_for"].value == "line"
        seen = [
            axis for axis in axes if _method_sees(axis, for_line or callable(source), resequence)
        ]
        planned = ChangedScenario(scenario, grid.changes_at(point, seen))
        search = SolveStep(planned, source, budget, policy if for_line else None)
        search = searches.setdefault(repr((planned.changes, search.policy)), search)
        yield Case(grid.name_of(point), line, policy, search)


def _method_sees(axis: grid.Axis, sees_whole_line: bool, resequence: bool) -> bool:
    if axis.field in IGNORED_BY_STANDARD_PLANS and not sees_whole_line:
        return False
    return resequence or axis.field == "demand" or len(axis.settings) == 1
