"""`run`, the main job: read a day, find a sequence, simulate it and cross-check it."""

import math
import os
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import TypedDict, Unpack

from simline import studies
from simline.analytic.evaluator import evaluate, evaluate_day
from simline.analytic.rules import count_violations
from simline.crosscheck import cross_check
from simline.errors import InputError
from simline.files import source as sources
from simline.files.notices import warn_of_doubts
from simline.plan import Milestone, Objective, Plan
from simline.planning.result import Progress, Result, silently
from simline.scenario import Scenario
from simline.scenario.day import check_policy, plan_day
from simline.scenario.sequence import rows_of
from simline.schedule.compliance import Compliance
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
    progress: Progress | None = None,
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
    known = [*(run.__kwdefaults__ or ()), *sources.SourceArguments.__annotations__]
    if strangers := [name for name in reading if name not in known]:
        raise InputError(unknown("argument", strangers[0], known, len(known)))
    given = sources.read_source(source, **reading)
    if not isinstance(source, sources.Source):
        warn_of_doubts(given.notices)
    given = given._replace(files=given.files + sources.files_among(sequence))
    scenario = given.scenario
    current = sources.read_sequence(sequence, scenario)
    check_policy(policy)
    whole_number(seed, "seed")
    days = None
    if replications is not None or precision is not None:
        days = _Days(replications=replications, precision=precision)
    _check_variation(scenario, days)

    plan, progress = None, progress or silently
    if method is not None:
        from simline.sequencing.solver import solve, time_allowed

        limit = time_allowed(time_limit, iterations, method)
        doing = f"Sequencing for up to {limit:g} s" if limit < math.inf else "Sequencing"
        progress(doing, 0, 0)
        is_standard = policy == "abandon" and not scenario.cv.any()
        so_far = f"{doing}: cost" if is_standard else f"{doing}: standard cost"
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
            progress=partial(_tell_of_best, progress, so_far) if scenario.stations else None,
        )
    return _Replay(given, current, plan, policy, seed, threads, progress).result(days)


class _Days(TypedDict):
    replications: int | None
    precision: float | None


@dataclass(frozen=True)
class _Replay:
    """What follows the search: the plan, or else the current sequence, is put to the test."""

    source: sources.Source
    current: list[str] | None
    plan: Plan | None
    policy: str
    seed: int
    threads: int | None
    progress: Progress

    @property
    def scenario(self) -> Scenario:
        return self.source.scenario

    @property
    def sequence(self) -> list[str] | None:
        return self.plan.sequence if self.plan else self.current

    def result(self, days: _Days | None) -> Result:
        # With replications, or beside a plan's cost, the day on show has the standard times.
        varies = bool(self.scenario.cv.any())
        drawn = varies and self.plan is None and days is None
        try:
            result = self._one_day(drawn, simulated=True)
        except KeyboardInterrupt:
            if self.plan is None:
                raise
            result = self._one_day(drawn, simulated=False)
            result.remarks.append("Interrupted: these figures were computed, but not simulated.")
        if drawn:
            result.remarks.append(
                f"This is one day with varying times, from seed {self.seed}. "
                "For the mean over many, add --replications 1000."
            )
        with suppress(KeyboardInterrupt):  # giving up on the many days must not cost the sequence
            if varies and self.plan and result.operations_checked is not None:
                result.means = self._means(self.plan)
            if days and result.operations_checked is not None:
                result.replications = self._replicate(days)
        if (days and not result.replications) or (varies and self.plan and not result.means):
            result.remarks.append("Interrupted: the replications are left out.")
        return result

    def _one_day(self, drawn: bool, simulated: bool) -> Result:
        scenario, plan, policy = self.scenario, self.plan, self.policy
        day = plan_day(scenario, self.sequence, self.seed if drawn else None)
        schedule = computed = evaluate_day(day, policy)
        if simulated:
            schedule = simulate_day(day, policy, progress=partial(self.progress, "Simulating"))
        # A sequence that is only replayed is set beside the table's own.
        before = self.current if plan else None
        counts = earlier = count_violations(scenario, self.sequence, current=before)
        if self.sequence is not None:
            earlier = count_violations(scenario, before, current=before)
        remarks = list(schedule.notices)
        uses_tables_own = self.current is None or (counts and plan is None)
        if uses_tables_own and not scenario.is_order_list:
            remarks.append(sources.LEVEL_STANDS_IN)
        if plan and plan.interrupted:
            remarks.append("Interrupted: this is the best sequence so far.")
        return Result(
            source=self.source,
            plan=plan,
            schedule=schedule,
            current=evaluate(scenario, before, policy) if plan else None,
            operations_checked=cross_check(schedule, computed) if simulated else None,
            compliance=Compliance(counts, earlier),
            remarks=remarks,
        )

    def _means(self, plan: Plan) -> tuple[Objective, ...]:
        """On the same days as the search's own measure, if it took one."""
        from simline.sequencing.aim import Aim, mean_objective

        scenario, aim = self.scenario, Aim.of(self.scenario, "line", self.policy)
        own = plan.objective if plan.objective and plan.objective.days else None
        if own and aim.pool is None:
            return (own,)
        sequences = (rows_of(scenario, each) for each in (plan.sequence, self.current))
        days = [aim.on_varying_days(scenario, rows, self.seed) for rows in sequences]
        unfinished, paid = map(mean_objective, ("mean unfinished cost", aim.name), *days)
        return (paid,) if aim.pool is None else (unfinished, own or paid)

    def _replicate(self, days: _Days) -> "studies.Replications":
        return studies.replicate(
            self.scenario,
            self.sequence,
            self.policy,
            **days,
            seed=self.seed,
            threads=self.threads,
            progress=partial(self.progress, "Replicating"),
        )


def _check_variation(scenario: Scenario, days: _Days | None) -> None:
    """Before the search, so that a slip costs no waiting."""
    if days:
        from simline.studies.replications import check_replications

        check_replications(**days)
        if not scenario.stations:
            raise InputError("a day without stations has no times to vary, so no replications")
    if scenario.cv.any():
        from simline.scenario.variation import check_distribution

        check_distribution(scenario.distribution, float(scenario.cv.max()))


def _tell_of_best(progress: Progress, so_far: str, best: Milestone) -> None:
    progress(f"{so_far} {figure(best.cost)}, lower bound {figure(best.lower_bound)}", 0, 0)
