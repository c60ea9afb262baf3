"""`compare`: methods and sequences side by side, on the same line and with the same luck."""

import math
import os
from collections.abc import Iterable, Mapping, Sequence
from concurrent.futures import Executor
from itertools import combinations
from typing import TYPE_CHECKING, Any

import numpy as np

from simline.errors import InputError
from simline.scenario import Scenario
from simline.scenario.day import Progress, check_policy
from simline.studies.candidates import CURRENT, Candidate, named, understand
from simline.studies.cases import (
    Case,
    Findings,
    check_budget,
    check_scenario,
    check_study_size,
    check_variation,
    investigate,
    tabulate,
)
from simline.studies.intervals import Interval
from simline.studies.measures import ranked_by
from simline.studies.running.runner import Runner
from simline.studies.steps import Budget, Sequencing, Variant
from simline.support.limits import MAX_PAIRED_CANDIDATES, MAX_PAIRED_DAYS
from simline.support.ticks import Floats

if TYPE_CHECKING:
    from pandas import DataFrame


def compare(
    scenario: Scenario,
    candidates: Iterable[Candidate] | Mapping[str, Candidate] | None = None,
    policy: str = "abandon",
    *,
    replications: int | None = None,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    executor: Executor | None = None,
    workers: int | None = None,
    save: str | os.PathLike[str] | None = None,
    progress: Progress | None = None,
) -> "DataFrame":
    """A row per candidate, ranked by cost or, under `stop`, by stop time.

    candidates: names of methods, "current", callables, sequences and plans; a mapping names
        them. By default the current sequence, `level`, `ud1-ex` and `auto`.
    replications: days per candidate where the scenario has a `cv`; 1,000 by default.
    time_limit, iterations: for each method, as in `solve`.
    seed: for the search and for the varying times.
    executor: where the cases run. By default, on this machine's cores, or `workers` of them.
    save: a folder that keeps each finished case, so that the same call resumes the study.
    progress: called with the steps done and their total.
    """
    check_scenario(scenario)
    chosen = named(_usual(scenario) if candidates is None else candidates)
    check_study_size(len(chosen), scenario.units)
    budget = check_budget(time_limit, iterations, seed)
    days = check_variation(scenario, scenario.cv.max(), replications)
    if scenario.cv.any():
        _check_pairs(len(chosen), days)
    check_policy(policy)
    cases = [_case(name, each, scenario, policy, budget) for name, each in chosen.items()]

    runner = Runner(executor, workers, save, progress)
    found = investigate(cases, runner, days, budget.seed, keep_runs=True)
    table = tabulate(found, {"candidate": list(chosen)}, **_differences(found, policy))
    table.attrs["seconds"] = {each.case.name: each.plan["seconds"] for each in found if each.plan}
    return table


def _usual(scenario: Scenario) -> list[str]:
    """In a table of products, `level` is the current sequence."""
    return [CURRENT, *(["level"] if scenario.is_order_list else []), "ud1-ex", "auto"]


def _check_pairs(candidates: int, replications: int) -> None:
    """With varying times, every pair of candidates is compared day by day."""
    for count, limit, what in (
        (candidates, MAX_PAIRED_CANDIDATES, "candidates with varying times"),
        (candidates * replications, MAX_PAIRED_DAYS, "days (candidates × replications)"),
    ):
        if count > limit:
            raise InputError(f"{count:,} {what} are more than the limit of {limit:,}")


def _case(name: str, candidate: Candidate, scenario: Scenario, policy: str, budget: Budget) -> Case:
    try:
        source = understand(candidate, scenario)
    except InputError as error:
        raise InputError(str(error) if repr(name) in str(error) else f"{name}: {error}") from None
    variant = Variant(scenario, {})
    if source is None or isinstance(source, tuple):
        return Case(name, variant, policy, source)
    return Case(name, variant, policy, Sequencing(variant, source, budget))


def _differences(found: Sequence[Findings], policy: str) -> dict[str, list[Any]]:
    """How much worse than the best each candidate does; day by day, where times vary."""
    names = [each.case.name for each in found]
    results = {each.case.name: each.trial.result for each in found if each.trial.result}
    score = {name: result["totals"][ranked_by(policy)] for name, result in results.items()}
    least = min(score.values(), default=math.nan)
    columns = {"difference": [round(score.get(name, math.nan) - least, 9) for name in names]}
    runs = {name: np.array(result["runs"]) for name, result in results.items() if result["runs"]}
    if not runs:
        return columns

    best = runs[min(score, key=score.__getitem__)]
    failed = Interval(math.nan, math.nan, math.nan)
    paired = [Interval.of(runs[name] - best) if name in runs else failed for name in names]
    ties = _ties(runs)
    return columns | {
        "difference_low": [interval.low for interval in paired],
        "difference_high": [interval.high for interval in paired],
        "tied_with": [ties.get(name, []) for name in names],
    }


def _ties(runs: dict[str, Floats]) -> dict[str, list[str]]:
    """Two candidates cannot be told apart unless the interval of their difference leaves out 0."""
    ties: dict[str, list[str]] = {name: [] for name in runs}
    for one, other in combinations(runs, 2):
        difference = Interval.of(runs[one] - runs[other])
        if not (difference.low > 0 or difference.high < 0):
            ties[one].append(other)
            ties[other].append(one)
    return ties
