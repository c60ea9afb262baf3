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
from simline.sequencing.methods import METHODS
from simline.studies.candidates import CURRENT, Candidate, Source, distinctly_named, named, resolve
from simline.studies.cases import Study, check_scenario, check_study_size
from simline.studies.differences import differences_from_best
from simline.studies.grid import listed
from simline.studies.running.runner import Runner
from simline.studies.steps import ChangedScenario
from simline.studies.table import tabulate

if TYPE_CHECKING:
    from pandas import DataFrame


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
    policy_named(policy)
    objectives = list(dict.fromkeys(map(check_plan_for, listed("plan_for", plan_for))))
    runner = Runner(executor, workers, save, progress)
    study = Study(runner, replications, time_limit, iterations, seed)
    rows = (row for each in chosen.items() for row in _rows(*each, scenario, objectives))
    for name, (source, objective) in distinctly_named(rows).items():
        study.add(name, ChangedScenario(scenario, {}), policy, source, objective)

    found = study.run(paired=True)
    labels: dict[str, Any] = {"candidate": [each.case.name for each in found]}
    if "line" in objectives:
        labels["plan_for"] = [each.case.plan_for for each in found]
    table = tabulate(found, labels, **differences_from_best(found))
    table.attrs["seconds"] = {each.case.name: each.plan["seconds"] for each in found if each.plan}
    return table


def _default_candidates(scenario: Scenario) -> list[str]:
    """Return the default candidates. In a table of products, `level` is the current sequence."""
    level = ["level"] if scenario.has_own_sequence else []
    return [CURRENT, *level, *(["ud1-ex"] if scenario.stations else []), "auto"]


def _rows(
    name: str, candidate: Candidate, scenario: Scenario, objectives: list[str]
) -> Iterator[tuple[str, tuple[Source, str]]]:
    """Yield the candidate's row or, if its method uses the objective, one per objective."""
    try:
        source = resolve(candidate, scenario)
    except InputError as error:
        raise InputError(str(error) if repr(name) in str(error) else f"{name}: {error}") from None
    if not isinstance(source, str) or (len(objectives) > 1 and not METHODS[source].sees_rules):
        objectives = ["standard"]
    for objective in objectives:
        label = f"{name} for the line" if objective == "line" and len(objectives) > 1 else name
        yield label, (source, objective)
