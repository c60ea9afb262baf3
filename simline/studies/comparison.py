"""`compare`: methods and sequences side by side, on the same line and with the same draws."""

import os
from collections.abc import Iterable, Iterator, Mapping
from concurrent.futures import Executor
from typing import TYPE_CHECKING, Any

from simline.errors import InputError
from simline.scenario import Scenario
from simline.scenario.day import Progress
from simline.scenario.policy import policy_named
from simline.sequencing.line_objective import check_plan_for
from simline.studies.candidates import CURRENT, Candidate, distinctly_named, named, resolve
from simline.studies.cases import (
    Case,
    check_budget,
    check_days,
    check_scenario,
    check_study_size,
    run_cases,
)
from simline.studies.differences import differences_from_best
from simline.studies.grid import listed
from simline.studies.running.runner import Runner
from simline.studies.steps import Budget, ChangedScenario, SolveStep
from simline.studies.table import tabulate

if TYPE_CHECKING:
    from pandas import DataFrame

_USE_THE_OBJECTIVE = ("auto", "search", "exact")  # the others always find the same sequence


def compare(
    scenario: Scenario,
    candidates: Iterable[Candidate] | Mapping[str, Candidate] | None = None,
    policy: str = "abandon",
    *,
    plan_for: str | Iterable[str] = "standard",
    replications: int | None = None,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    executor: Executor | None = None,
    workers: int | None = None,
    save: str | os.PathLike[str] | None = None,
    progress: Progress | None = None,
) -> "DataFrame":
    """Return a row per candidate, ranked by the rules, then by cost (under `stop`, stop time).

    candidates: names of methods, "current", callables, sequences and plans; a mapping names
        them. By default the current sequence, `level`, `ud1-ex` and `auto`.
    plan_for: "standard" or "line", as in `solve`. A list of both gives a search a row for each.
    replications: days per candidate where times vary, stations break down or units drop out;
        1,000 by default.
    time_limit, iterations: for each method, as in `solve`.
    seed: for the search and for the random draws.
    executor: where the cases run. By default, on this machine's cores, or `workers` of them.
    save: a folder that keeps each finished case, so that the same call resumes the study.
    progress: called with the steps done and their total.
    """
    check_scenario(scenario)
    chosen = named(_default_candidates(scenario) if candidates is None else candidates)
    check_study_size(len(chosen), scenario.units)
    budget = check_budget(time_limit, iterations, seed)
    policy_named(policy)
    objectives = list(dict.fromkeys(map(check_plan_for, listed("plan_for", plan_for))))
    line = ChangedScenario(scenario, {})
    made = (
        case for each in chosen.items() for case in _cases(*each, line, policy, budget, objectives)
    )
    cases = [
        case._replace(name=name)
        for name, case in distinctly_named((case.name, case) for case in made).items()
    ]
    check_study_size(len(cases), scenario.units)
    days = check_days(cases, replications, paired=True)

    runner = Runner(executor, workers, save, progress)
    found = run_cases(cases, runner, days, budget.seed, keep_runs=True)
    labels: dict[str, Any] = {"candidate": [case.name for case in cases]}
    if "line" in objectives:
        labels["plan_for"] = [case.plan_for for case in cases]
    table = tabulate(found, labels, **differences_from_best(found))
    table.attrs["seconds"] = {each.case.name: each.plan["seconds"] for each in found if each.plan}
    return table


def _default_candidates(scenario: Scenario) -> list[str]:
    """Return the default candidates. In a table of products, `level` is the current sequence."""
    level = ["level"] if scenario.has_own_sequence else []
    return [CURRENT, *level, *(["ud1-ex"] if scenario.stations else []), "auto"]


def _cases(
    name: str,
    candidate: Candidate,
    line: ChangedScenario,
    policy: str,
    budget: Budget,
    objectives: list[str],
) -> Iterator[Case]:
    """Yield the candidate's case or, if its method uses the objective, one per objective."""
    try:
        source = resolve(candidate, line.base)
    except InputError as error:
        raise InputError(str(error) if repr(name) in str(error) else f"{name}: {error}") from None
    if source is None or isinstance(source, tuple):
        yield Case(name, line, policy, source)
        return
    if callable(source) or (len(objectives) > 1 and source not in _USE_THE_OBJECTIVE):
        objectives = ["standard"]
    for objective in objectives:
        search = SolveStep(line, source, budget, policy if objective == "line" else None)
        label = f"{name} for the line" if objective == "line" and len(objectives) > 1 else name
        yield Case(label, line, policy, search)
