"""From cases to a table: what `compare` and `sweep` have in common."""

import math
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, NamedTuple

from simline.errors import CrossCheckError, InputError, SimlineWarning
from simline.scenario import Scenario
from simline.scenario.variation import check_distribution
from simline.sequencing.solver import time_allowed
from simline.studies.measures import TOTALS, ranked_by, scores
from simline.studies.replications import check_replications
from simline.studies.running.runner import Runner
from simline.studies.running.step import Outcome, Result
from simline.studies.steps import Budget, Sequencing, Trial, Variant
from simline.support.limits import MAX_CASES, MAX_OPERATIONS, MAX_PLACED_UNITS, whole_number
from simline.support.wording import counted, some

if TYPE_CHECKING:
    from pandas import DataFrame

_MOST_WARNINGS = 3


class Case(NamedTuple):
    """One row of a study. Cases may share one `Sequencing`, which then runs once."""

    name: str
    variant: Variant
    policy: str
    source: Sequencing | tuple[str, ...] | None  # a sequence to be found, given, or current


class Findings(NamedTuple):
    """How a case went. A given sequence has no plan, and a failed plan stands as the trial."""

    case: Case
    sequence: tuple[str, ...] | None
    plan: Result | None
    trial: Outcome


def check_budget(time_limit: float | None, iterations: int | None, seed: int) -> Budget:
    limit = time_allowed(time_limit, iterations)
    return Budget(
        limit if math.isfinite(limit) else None,
        None if iterations is None else whole_number(iterations, "iterations"),
        whole_number(seed, "seed"),
    )


def check_scenario(scenario: object) -> None:
    if not isinstance(scenario, Scenario):
        raise InputError(f"a study needs a Scenario, not {type(scenario).__name__}")


def check_study_size(cases: int, units: int) -> None:
    most = min(MAX_CASES, MAX_PLACED_UNITS // max(1, units))
    if cases > most:
        day = f" for a day of {units:,} units" if most < MAX_CASES else ""
        raise InputError(f"the study has more cases than the limit of {most:,}{day}")


def check_variation(scenario: Scenario, highest_cv: float, replications: int | None) -> int:
    """The days per case, once the distribution is known to serve this cv."""
    days = check_replications(replications)
    if highest_cv > 0:
        check_distribution(scenario.distribution, float(highest_cv))
    elif replications is not None:
        message = "cv is 0 at every station, so each case is one day, not several replications"
        warnings.warn(message, SimlineWarning, stacklevel=3)
    return days


def investigate(
    cases: Sequence[Case], runner: Runner, replications: int, seed: int, keep_runs: bool = False
) -> list[Findings]:
    """Find every sequence, then try every case."""
    largest = max(case.variant.units for case in cases) * len(cases[0].variant.base.stations)
    room_for = max(1, 2 * MAX_OPERATIONS // max(1, largest))
    searches = {id(c.source): c.source for c in cases if isinstance(c.source, Sequencing)}
    with _few_warnings():
        outcomes = runner.run([*searches.values()], to_follow=len(cases), room_for=room_for)
        plans = dict(zip(searches, outcomes, strict=True))
        found = [_sequenced(case, plans.get(id(case.source))) for case in cases]
        trials = {
            index: Trial(case.variant, sequence, case.policy, replications, seed, keep_runs)
            for index, (case, sequence, _, so_far) in enumerate(found)
            if so_far.error is None
        }
        outcomes = runner.run([*trials.values()], to_follow=0, room_for=room_for)
    for index, outcome in zip(trials, outcomes, strict=True):
        found[index] = found[index]._replace(trial=outcome)
    _report_failures(found)
    return found


def tabulate(
    found: Sequence[Findings], labels: dict[str, list[Any]], **extra: list[Any]
) -> "DataFrame":
    """A row per case: `labels`, the totals, the intervals if times vary, `extra`, the sequence."""
    import pandas as pd

    results = [each.trial.result for each in found if each.trial.result]
    varies = any(result["variation"] for result in results)
    spread = ("replications", "low", "high", "at_standard_times") if varies else ()
    rows = [_figures(each) for each in found]
    figures = pd.DataFrame(rows, columns=[*TOTALS, "utility_workers", "units_per_hour", *spread])
    figures = figures.astype(float)

    table = pd.DataFrame(labels | {"policy": [each.case.policy for each in found]})
    score = scores(table.join(figures))
    table["rank"] = score.groupby(table["policy"]).rank(method="min").astype("Int64")
    table = table.join(figures).assign(
        **extra,
        lower_bound=[row.get("lower_bound", math.nan) for row in rows],
        optimal=[row.get("optimal", False) for row in rows],
        sequence=[_sequence_of(each) for each in found],
        error=pd.Series([each.trial.error for each in found], dtype=object),
    )
    table.attrs = {
        "time_unit": found[0].case.variant.base.time_unit,
        "reused": sum(each.trial.reused for each in found),
        "operations_checked": sum(result["operations_checked"] for result in results),
    }
    return table.astype({"replications": "Int64"}) if varies else table


def _sequenced(case: Case, plan: Outcome | None) -> Findings:
    if not isinstance(case.source, Sequencing):
        return Findings(case, case.source, None, Outcome(None))
    assert plan is not None
    if plan.result is None:
        return Findings(case, None, None, plan)
    # One tuple serves all the cases that share the plan.
    sequence = plan.result["sequence"] = tuple(plan.result["sequence"])
    return Findings(case, sequence, plan.result, Outcome(None))


def _figures(found: Findings) -> dict[str, Any]:
    result, source = found.trial.result, found.case.source
    if result is None:
        return {}
    score = result["totals"][ranked_by(found.case.policy)]
    one_day = {"replications": 1, "low": score, "high": score, "at_standard_times": score}
    figures = result["totals"] | (result["variation"] or one_day)
    # A proof holds only for the line that the sequence was planned for.
    planned_for = source.variant.at_standard_times() if isinstance(source, Sequencing) else None
    if found.plan and planned_for == found.case.variant.at_standard_times():
        figures |= {name: found.plan[name] for name in ("lower_bound", "optimal")}
    return figures


def _sequence_of(found: Findings) -> list[str] | None:
    if found.trial.error is not None:
        return None
    if found.sequence is not None:
        return list(found.sequence)
    variant = found.case.variant
    with warnings.catch_warnings(action="ignore", category=SimlineWarning):  # the trial gave them
        scenario = variant.scenario() if "demand" in variant.changes else variant.base
    return scenario.current_sequence


def _report_failures(found: Sequence[Findings]) -> None:
    failed = [each for each in found if each.trial.error is not None]
    for each in failed:
        if each.trial.engines_disagree:
            raise CrossCheckError(f"{each.case.name}: {each.trial.error}")
    if failed:
        causes = some((f"{each.case.name} ({each.trial.error})" for each in failed), most=3)
        message = f"{len(failed):,} of {counted(len(found), 'case')} failed: {causes}"
        warnings.warn(message, SimlineWarning, stacklevel=4)


@contextmanager
def _few_warnings() -> Iterator[None]:
    """A grid would otherwise repeat much the same warning for hundreds of cases."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", SimlineWarning)
        yield
    distinct = sorted({str(each.message): each.category for each in caught}.items())
    for message, category in distinct[:_MOST_WARNINGS]:
        warnings.warn(message, category, stacklevel=5)
    if more := len(distinct[_MOST_WARNINGS:]):
        warnings.warn(f"the cases gave {counted(more, 'more warning')}", SimlineWarning, 5)
