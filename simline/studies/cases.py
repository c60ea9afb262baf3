"""Checks and runs the cases of a study. A case is one sequence on one line, and one row."""

import math
import warnings
from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from simline.errors import CrossCheckError, InputError, SimlineWarning
from simline.scenario import Scenario
from simline.scenario.policy import POLICIES
from simline.scenario.variation import check_distribution
from simline.schedule.violations import RuleCount
from simline.sequencing.solver import time_allowed
from simline.studies.candidates import Source
from simline.studies.measures import NOTHING_IS_RANDOM, ranked_by
from simline.studies.replications import check_replications
from simline.studies.running.runner import Runner
from simline.studies.running.step import Outcome, Result
from simline.studies.steps import Budget, ChangedScenario, SimulateStep, SolveStep
from simline.support import limits
from simline.support.limits import MAX_CASES, MAX_OPERATIONS, MAX_PLACED_UNITS, whole_number
from simline.support.notices import collecting, warn
from simline.support.ticks import Floats
from simline.support.wording import counted, some

_MOST_WARNINGS = 3


class Case(NamedTuple):
    """One row of a study. Cases may share one `SolveStep`, which then runs once."""

    name: str
    variant: ChangedScenario
    policy: str
    source: SolveStep | tuple[str, ...] | None  # a sequence to be found, given, or current

    @property
    def plan_for(self) -> str | None:
        """What the sequence is planned for; `None` unless a built-in method finds it."""
        if not isinstance(self.source, SolveStep) or callable(self.source.method):
            return None
        return "standard" if self.source.policy is None else "line"

    @property
    def calls_on_pool(self) -> bool:
        has_pool = self.variant.single("pool") is not None and bool(self.variant.base.stations)
        return POLICIES[self.policy].hands_over and has_pool


class CaseResult(NamedTuple):
    """A case with its results. A given sequence has no plan. `outcome` has any step's error."""

    case: Case
    sequence: tuple[str, ...] | None
    plan: Result | None
    outcome: Outcome

    @property
    def result(self) -> Result:
        """The simulation's result, which is empty if the case failed."""
        return self.outcome.result or {}

    def mean(self, total: str) -> float:
        """Return one of the totals, or NaN if the case has none of that name."""
        value = self.result.get("totals", {}).get(total)
        return math.nan if value is None else value

    def daily(self, total: str) -> Floats:
        """Return a total on each day. Where it does not vary, that is one value."""
        key = {ranked_by(self.case.policy): "runs", "unfinished_cost": "unfinished_runs"}
        return np.array(self.result.get(key.get(total, f"{total}_runs")) or [self.mean(total)])

    @property
    def counts(self) -> list[RuleCount]:
        pairs = zip(
            self.case.variant.base.applied_rules, self.result.get("violations", ()), strict=True
        )
        return [RuleCount(applied.rule, violations, ()) for applied, violations in pairs]


def check_scenario(scenario: object) -> None:
    if not isinstance(scenario, Scenario):
        raise InputError(f"a study needs a Scenario, not {type(scenario).__name__}")
    scenario.check_has_stations()


def check_study_size(cases: int, units: int) -> None:
    most = min(MAX_CASES, MAX_PLACED_UNITS // max(1, units))
    if cases > most:
        day = f" for a day of {units:,} units" if most < MAX_CASES else ""
        raise InputError(f"the study has more cases than the limit of {most:,}{day}")


class Study:
    """Collects the cases of `compare`, `sweep` or `variants`, and runs them."""

    def __init__(
        self,
        runner: Runner,
        replications: int | None,
        time_limit: float | None,
        iterations: int | None,
        seed: int,
    ) -> None:
        limit = time_allowed(time_limit, iterations)
        self._budget = Budget(
            limit if math.isfinite(limit) else None,
            None if iterations is None else whole_number(iterations, "`iterations=`"),
            whole_number(seed, "`seed=`"),
        )
        self._runner, self._replications = runner, replications
        self._cases: list[Case] = []
        self._searches: dict[str, SolveStep] = {}

    def add(
        self,
        name: str,
        line: ChangedScenario,
        policy: str,
        source: Source,
        plan_for: str = "standard",
        planned: ChangedScenario | None = None,
    ) -> None:
        """Add a case.

        A method plans for the case's own line, or else for `planned`. Cases with equal `planned`
        changes and the same objective then share one search.
        """
        if source is None or isinstance(source, tuple):
            self._cases.append(Case(name, line, policy, source))
            return
        objective = policy if plan_for == "line" else None
        search = SolveStep(planned or line, source, self._budget, objective)
        key = repr((planned.changes, objective) if planned else len(self._cases))
        self._cases.append(Case(name, line, policy, self._searches.setdefault(key, search)))

    def run(self, paired: bool = False, by_name: bool = False) -> list[CaseResult]:
        """Find every sequence, then simulate every case. If `paired`, each day's loss is kept."""
        cases, run_steps = self._cases, self._runner.run
        check_study_size(len(cases), max(case.variant.units for case in cases))
        how = self._checked_days(paired), self._budget.seed, paired, by_name
        largest = max(case.variant.units * len(case.variant.base.stations) for case in cases)
        most_at_once = max(1, 2 * MAX_OPERATIONS // max(1, largest))
        with warnings.catch_warnings(record=True) as raised, collecting() as notices:
            warnings.simplefilter("always", SimlineWarning)
            searches = [*self._searches.values()]
            outcomes = run_steps(searches, steps_to_follow=len(cases), most_at_once=most_at_once)
            plans = dict(zip(map(id, searches), outcomes, strict=True))
            found = [_sequenced(case, plans.get(id(case.source))) for case in cases]
            steps = {
                index: SimulateStep(case.variant, sequence, case.policy, *how)
                for index, (case, sequence, _, so_far) in enumerate(found)
                if so_far.error is None
            }
            outcomes = run_steps([*steps.values()], steps_to_follow=0, most_at_once=most_at_once)
        _pass_on_a_few(
            [(str(each.message), each.category) for each in raised]
            + [(str(notice), SimlineWarning) for notice in notices if notice.kind == "warning"]
        )
        for index, outcome in zip(steps, outcomes, strict=True):
            found[index] = found[index]._replace(outcome=outcome)
        _report_failures(found)
        return found

    def _checked_days(self, paired: bool) -> int:
        """Return the days per case, after checking that they can be drawn and paired."""
        lines, days = [case.variant for case in self._cases], check_replications(self._replications)
        for base, group in groupby(lines, lambda line: line.base):
            check_distribution(base, np.max([line.each("cv") for line in group], axis=0))
        if not any(line.is_random for line in lines):
            if self._replications is not None:
                warn(f"{NOTHING_IS_RANDOM}, so each case is one day, not several replications")
        elif paired:
            for count, limit, what in (
                (len(lines), limits.MAX_PAIRED_CANDIDATES, "candidates with varying times"),
                (len(lines) * days, limits.MAX_PAIRED_DAYS, "days (candidates × replications)"),
            ):
                if count > limit:
                    raise InputError(f"{count:,} {what} are more than the limit of {limit:,}")
        return days


def _sequenced(case: Case, plan: Outcome | None) -> CaseResult:
    if not isinstance(case.source, SolveStep):
        return CaseResult(case, case.source, None, Outcome(None))
    assert plan is not None
    if plan.result is None:
        return CaseResult(case, None, None, plan)
    # One tuple serves all the cases that share the plan.
    sequence = plan.result["sequence"] = tuple(plan.result["sequence"])
    return CaseResult(case, sequence, plan.result, Outcome(None))


def _report_failures(found: Sequence[CaseResult]) -> None:
    failed = [each for each in found if each.outcome.error is not None]
    for each in failed:
        if each.outcome.engines_disagree:
            raise CrossCheckError(f"{each.case.name}: {each.outcome.error}")
    if failed:
        causes = some((f"{each.case.name} ({each.outcome.error})" for each in failed), most=3)
        warn(f"{len(failed):,} of {counted(len(found), 'case')} failed: {causes}")


def _pass_on_a_few(caught: Iterable[tuple[str, type[Warning]]]) -> None:
    """Give the first few distinct warnings only, since a grid repeats them for every case."""
    distinct = sorted(dict(caught).items())
    for message, category in distinct[:_MOST_WARNINGS]:
        if category is SimlineWarning:
            warn(message)
        else:
            warnings.warn(message, category, stacklevel=4)
    if more := len(distinct[_MOST_WARNINGS:]):
        warn(f"the cases gave {counted(more, 'more warning')}")
