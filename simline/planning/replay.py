"""What follows the search: a sequence is simulated, cross-checked and held to the rules."""

from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import TypedDict

from simline import studies
from simline.analytic.evaluator import evaluate, evaluate_day
from simline.analytic.rules import compliance_of
from simline.crosscheck import cross_check
from simline.files import source as sources
from simline.plan import Objective, Plan, joined
from simline.planning.result import Result
from simline.scenario import Scenario
from simline.scenario.day import plan_day
from simline.scenario.sequence import rows_of
from simline.simulation.run import simulate_day
from simline.studies.measures import randomness_of
from simline.support.progress import Progress


class Replicating(TypedDict):
    """How many random days to run: a number, or as many as a precision takes."""

    replications: int | None
    precision: float | None


@dataclass(frozen=True)
class Replay:
    """The replay of a plan or, without one, of the current sequence."""

    source: sources.Source
    current: list[str] | None
    plan: Plan | None
    policy: str
    seed: int
    threads: int | None
    progress: Progress
    launched: int = 0

    @property
    def scenario(self) -> Scenario:
        return self.source.scenario

    @property
    def sequence(self) -> list[str] | None:
        return self.plan.sequence if self.plan else self.current

    def result(self, days: Replicating | None) -> Result:
        # With replications, or beside a plan's cost, the day on show is not drawn at random.
        varies = self.scenario.times_vary
        randomness = randomness_of(self.scenario)
        drawn = self.scenario.is_random and self.plan is None and days is None
        try:
            result = self._one_day(drawn, simulated=True)
        except KeyboardInterrupt:
            if self.plan is None:
                raise
            result = self._one_day(drawn, simulated=False)
            result.remarks.append("Interrupted: these figures were computed, but not simulated.")
        if drawn:
            result.remarks.append(
                f"This is one day with {joined(randomness)}, from seed {self.seed}. "
                "For the mean over many, add `replications=1000`."
            )
        elif not days and len(randomness) > varies:  # the means cover varying times, and no more
            judged = f"To judge the plan with {joined(randomness)}"
            result.remarks.append(f"{judged}, add `replications=1000`.")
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
        compliance = compliance_of(scenario, day.rows, rows_of(scenario, before), self.launched)
        # A seed draws nothing beside a plan, so the advice to give one is left out.
        remarks = [each for each in schedule.notices if getattr(each, "topic", "") != "not drawn"]
        uses_tables_own = self.current is None or (compliance.now and plan is None)
        if uses_tables_own and not scenario.has_own_sequence:
            remarks.append(sources.LEVEL_STANDS_IN)
        if plan and plan.interrupted:
            remarks.append("Interrupted: this is the best sequence so far.")
        return Result(
            source=self.source,
            plan=plan,
            schedule=schedule,
            current=evaluate(scenario, before, policy) if plan else None,
            operations_checked=cross_check(schedule, computed) if simulated else None,
            compliance=compliance,
            remarks=remarks,
        )

    def _means(self, plan: Plan) -> tuple[Objective, ...]:
        """Return the mean costs over varying days. Those of the search itself are reused."""
        from simline.sequencing.line_objective import LineObjective, mean_objective

        scenario = self.scenario.undisturbed
        objective = LineObjective.of(scenario, "line", self.policy)
        own = plan.objective if plan.objective and plan.objective.days else None
        if own and objective.pool is None:
            return (own,)
        sequences = (rows_of(scenario, each) for each in (plan.sequence, self.current))
        days = [objective.on_varying_days(scenario, rows, self.seed) for rows in sequences]
        unfinished, paid = map(mean_objective, ("mean unfinished cost", objective.name), *days)
        return (paid,) if objective.pool is None else (unfinished, own or paid)

    def _replicate(self, days: Replicating) -> "studies.Replications":
        return studies.replicate(
            self.scenario,
            self.sequence,
            self.policy,
            **days,
            seed=self.seed,
            threads=self.threads,
            progress=partial(self.progress, "Replicating"),
        )
