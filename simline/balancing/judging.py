"""What a balance really costs: the whole model of the line, on days that are sequenced anew."""

from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from statistics import fmean
from threading import Event
from typing import NamedTuple

import numpy as np

from simline.analytic.evaluator import evaluate_day
from simline.balancing.layout import Assignment
from simline.balancing.parameters import PARAMETERS
from simline.balancing.problem import BalancingProblem
from simline.balancing.result import Replicated
from simline.crosscheck import cross_check
from simline.plan import Plan
from simline.scenario import Scenario
from simline.scenario.day import plan_day
from simline.sequencing.solver import solve
from simline.simulation.run import simulate_day
from simline.studies.replications import replicate
from simline.support.intervals import Interval
from simline.support.notices import collecting
from simline.support.progress import Progress

_HASTY_SHARE = 0.02  # of the sequencer's iterations, after Ctrl-C


class Judged(NamedTuple):
    """A balance on the judged days, with the plan for each."""

    assignment: Assignment
    days: list[Scenario]
    plans: list[Plan]

    @property
    def costs(self) -> list[float]:
        return [plan.cost for plan in self.plans]

    @property
    def cost(self) -> float:
        return fmean(self.costs)

    @property
    def keeps_hard_rules(self) -> bool:
        return all(plan.hard_rules_kept for plan in self.plans)

    @property
    def violations(self) -> float:
        return fmean(sum(rule.violations for rule in plan.rules) for plan in self.plans)


class Judge:
    """Sequences the same days for any balance, always with the same iterations and seed."""

    def __init__(
        self,
        days: Mapping[str, Scenario],
        problem: BalancingProblem,
        seed: int,
        threads: int,
        progress: Progress,
    ) -> None:
        self.names, self._days = list(days), list(days.values())
        self._layout, self._given, self._seed = problem.layout, problem.given, seed
        self._threads, self._progress = threads, progress
        self._known: dict[tuple[bytes, bytes, float], Judged] = {}
        self.is_hasty = False

    def hurry(self) -> None:
        """Start again, with short searches and no simulation."""
        self.is_hasty, self._known = True, {}

    @property
    def given(self) -> Judged | None:
        """The given balance, if there is one."""
        return self._given and self(self._given)

    def __call__(self, assignment: Assignment) -> Judged:
        key = (assignment.stations.tobytes(), assignment.is_open.tobytes(), assignment.cycle_time)
        given = None if assignment is self._given else self.given
        if key not in self._known:
            days = [self._layout.line_of(day, assignment) for day in self._days]
            self._known[key] = Judged(assignment, days, self._sequenced(days, given))
        return self._known[key]

    def simulate(self, judged: Judged, what: str) -> int:
        """Return on how many operations SimPy and the evaluator agree, which must be all."""
        operations = 0
        for done, (line, plan) in enumerate(zip(judged.days, judged.plans, strict=True)):
            self._progress(f"Simulating {what}", done, len(judged.days))
            day = plan_day(line.undisturbed, plan.sequence, None)
            operations += cross_check(simulate_day(day, "abandon"), evaluate_day(day, "abandon"))
        return operations

    def replicate(self, judged: Judged, what: str) -> Replicated:
        """Return the mean cost of the days with all that is random on the line."""
        costs = []
        for done, (day, plan) in enumerate(zip(judged.days, judged.plans, strict=True)):
            self._progress(f"Replicating {what}", done, len(judged.days))
            count, seed = PARAMETERS.replications, self._seed + done
            found = replicate(day, plan, replications=count, seed=seed, threads=self._threads)
            costs.append(found.runs["cost"].to_numpy())
        return Replicated(*Interval.of(np.mean(costs, axis=0), least=0))

    def _sequenced(self, days: list[Scenario], given: Judged | None) -> list[Plan]:
        stop, plans = Event(), list[Plan]()

        def plan_for(at: int) -> Plan:
            most = PARAMETERS.most_judging_iterations
            iterations = min(most, PARAMETERS.judging_iterations * days[at].units)
            iterations = round(iterations * _HASTY_SHARE) if self.is_hasty else iterations
            search = partial(
                solve,
                days[at],
                "search",
                iterations=iterations,
                seed=self._seed,
                threads=1,
                stop=stop,
            )
            with collecting():  # a rule may well select nothing on one day
                plan = search()
                if given and given.plans[at].hard_rules_kept and not plan.hard_rules_kept:
                    return search(sequence=given.plans[at].sequence)  # it may have been bad luck
                return plan

        doing = f"Judging balance {len(self._known) + 1}"
        with ThreadPoolExecutor(self._threads) as pool:
            try:
                self._progress(doing, 0, len(days))
                for plan in pool.map(plan_for, range(len(days))):
                    plans.append(plan)
                    self._progress(doing, len(plans), len(days))
            finally:
                stop.set()
        return plans
