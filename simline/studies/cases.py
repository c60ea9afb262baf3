"""Cases, checked and run: what `compare` and `sweep` have in common."""

import math
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from simline.errors import CrossCheckError, InputError, SimlineWarning
from simline.scenario import Scenario
from simline.scenario.variation import check_distribution
from simline.schedule.violations import RuleCount
from simline.sequencing.solver import time_allowed
from simline.studies.replications import check_replications
from simline.studies.running.runner import Runner
from simline.studies.running.step import Outcome, Result
from simline.studies.steps import Budget, Sequencing, Trial, Variant
from simline.support.limits import MAX_CASES, MAX_OPERATIONS, MAX_PLACED_UNITS, whole_number
from simline.support.wording import counted, some

_MOST_WARNINGS = 3


class Case(NamedTuple):
    """One row of a study. Cases may share one `Sequencing`, which then runs once."""

    name: str
    variant: Variant
    policy: str
    source: Sequencing | tuple[str, ...] | None  # a sequence to be found, given, or current

    @property
    def plan_for(self) -> str | None:
        """`None` where no built-in method finds the sequence."""
        if not isinstance(self.source, Sequencing) or callable(self.source.method):
            return None
        return "standard" if self.source.policy is None else "line"

    @property
    def calls_on_pool(self) -> bool:
        base = self.variant.base
        has_pool = self.variant.changes.get("pool", base.pool) is not None
        return self.policy == "skip" and has_pool and bool(base.stations)


class Findings(NamedTuple):
    """How a case went. A given sequence has no plan, and a failed plan stands as the trial."""

    case: Case
    sequence: tuple[str, ...] | None
    plan: Result | None
    trial: Outcome

    @property
    def result(self) -> Result:
        """Empty if the case failed."""
        return self.trial.result or {}

    @property
    def counts(self) -> list[RuleCount]:
        pairs = zip(
            self.case.variant.base.applied_rules, self.result.get("violations", ()), strict=True
        )
        return [RuleCount(applied.rule, violations, ()) for applied, violations in pairs]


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


def _sequenced(case: Case, plan: Outcome | None) -> Findings:
    if not isinstance(case.source, Sequencing):
        return Findings(case, case.source, None, Outcome(None))
    assert plan is not None
    if plan.result is None:
        return Findings(case, None, None, plan)
    # One tuple serves all the cases that share the plan.
    sequence = plan.result["sequence"] = tuple(plan.result["sequence"])
    return Findings(case, sequence, plan.result, Outcome(None))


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
