"""The line objective: what the line pays under a policy, as the evaluator measures it."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from simline.analytic.batch import BatchEvaluator, Tally
from simline.errors import InputError
from simline.plan import Objective
from simline.scenario import Scenario
from simline.scenario.day import Day, pool_in_use
from simline.scenario.policy import Policy, policy_named
from simline.support.notices import warn
from simline.support.ticks import Floats, Ints
from simline.support.wording import unknown

_PLANNED_FOR = ("standard", "line")

_OPERATIONS = 20_000_000  # that the days of one mean may have together
_FEWEST_DAYS, _MOST_DAYS = 20, 2000
_OWN_SEED = 2**62
_OPERATIONS_AT_ONCE = 1_000_000


def check_plan_for(plan_for: object) -> str:
    if plan_for not in _PLANNED_FOR:
        raise InputError(unknown("`plan_for=`", plan_for, _PLANNED_FOR))
    return str(plan_for)


def mean_objective(name: str, ours: Floats, current: Floats) -> Objective:
    """Return the objective from two sequences' values on the same days. It has no lower bound."""
    from simline.support.intervals import Interval  # loads SciPy

    _, low, high = Interval.of(current - ours)
    means = float(ours.mean()), float(current.mean())
    return Objective(name, *means, None, False, (low, high), len(ours))


class LineObjective(NamedTuple):
    """What a sequence is planned for. The default is the cost under `abandon` at standard times.

    Each measure returns two figures: the unfinished cost, which ranks first, and the whole value.
    They differ only with a limited pool.
    """

    policy: str = "abandon"
    pool: int | None = None  # of utility workers, if they are limited and called on
    varies: bool = False  # the objective is the mean over days with varying times
    is_rough: bool = False  # it is approximated by lost work, which is quick to search

    @classmethod
    def of(cls, scenario: Scenario, plan_for: str, policy: str) -> "LineObjective":
        plan_for, policy = check_plan_for(plan_for), policy_named(policy).name
        if plan_for == "standard" and policy != STANDARD.policy and scenario.stations:
            warn(
                f"The sequence is planned for the policy {STANDARD.policy}, not {policy}. "
                f"To plan for {policy}, add `plan_for='line'`."
            )
        if plan_for == "standard" or not scenario.stations:
            return STANDARD
        return cls(policy, pool_in_use(scenario, policy), scenario.times_vary)

    @property
    def policy_record(self) -> Policy:
        return policy_named(self.policy)

    @property
    def name(self) -> str:
        name = self.policy_record.objective
        return f"mean {name}" if self.varies else name

    def at_standard_times(self, scenario: Scenario, rows: Ints) -> tuple[Fraction, Fraction]:
        """Return both figures for a sequence of table rows, exactly."""
        day = Day(scenario, rows, scenario.line, scenario.time_ticks[rows])
        tally = BatchEvaluator(day, self.policy).tally(day.work[np.newaxis])
        if self.policy_record.stops_belt:
            stop_time = Fraction(int(tally.stop_time[0]), day.line.per_unit)
            return stop_time, stop_time
        unfinished, paid = (
            scenario.weigh(lost[0], day.line.per_unit) for lost in self._lost(tally)
        )
        return unfinished, paid

    def on_varying_days(
        self, scenario: Scenario, rows: Ints, seed: int, most_days: int = _MOST_DAYS
    ) -> tuple[Floats, Floats]:
        """Return both figures on each of the seed's first days, the same for every sequence."""
        from simline.scenario.variation import VaryingTimes  # loads SciPy

        line, work = scenario.line.on_finest_grid(), scenario.time_ticks[rows]
        evaluator = BatchEvaluator(Day(scenario, rows, line, work), self.policy)
        draws = VaryingTimes(scenario, rows, seed)
        days = range(min(most_days, max(_FEWEST_DAYS, _OPERATIONS // work.size)))
        at_once = -(-_OPERATIONS_AT_ONCE // work.size)
        batches = (draws.days(days[first : first + at_once]) for first in days[::at_once])
        found = [self._figures(scenario, evaluator.tally(batch)) for batch in batches]
        unfinished, paid = np.hstack(found) / line.per_unit
        return unfinished, paid

    def rough_mean(self, scenario: Scenario, rows: Ints) -> float:
        """Return the mean over a few days, none of which is among those that judge a plan."""
        return float(self.on_varying_days(scenario, rows, _OWN_SEED, _FEWEST_DAYS)[1].mean())

    def of_many(self, scenario: Scenario, days: Ints) -> Floats:
        """Return both figures at standard times, for each of many sequences."""
        day = Day(scenario, days[0], scenario.line, scenario.time_ticks[days[0]])
        evaluator, found = BatchEvaluator(day, self.policy), []
        for some in np.array_split(days, 1 + len(days) * day.work.size // _OPERATIONS_AT_ONCE):
            found.append(self._figures(scenario, evaluator.tally(scenario.time_ticks[some])))
        return np.hstack(found) / scenario.line.per_unit

    def _figures(self, scenario: Scenario, tally: Tally) -> list[np.ndarray]:
        if self.policy_record.stops_belt:
            return [tally.stop_time] * 2
        return [lost @ scenario.weight for lost in self._lost(tally)]

    def _lost(self, tally: Tally) -> tuple[Ints, Ints]:
        return tally.lost_work - (0 if self.pool is None else tally.helped_work), tally.lost_work


STANDARD = LineObjective()
# Two approximations, which are steps of a search and never the objective of a plan.
CAUTIOUS = LineObjective(varies=True, is_rough=True)  # a mean, as the cost of longer jobs
UNWEIGHTED = LineObjective("stop", is_rough=True)  # the stop time, as lost work without weights
