"""The pipeline of one `solve`: from the plain problem, step by step, to what was asked for.

The plain problem knows no rules, overlaps or teams, and every method works on it. Those that can
`pursue` a goal go on from its best sequence: first for the standard plan, then for the line's.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from types import ModuleType

from simline.analytic.bounds import capacity_bound, least_stop_time
from simline.analytic.rules import RuleBound, least_violations
from simline.plan import Milestone
from simline.scenario.rules.rule import HARD
from simline.sequencing.incumbent import Incumbent, Score, Settings
from simline.sequencing.line_objective import CAUTIOUS, STANDARD, LineObjective
from simline.sequencing.open_problem import OpenProblem
from simline.sequencing.ranked_objective import RankedObjective
from simline.sequencing.search import method as search
from simline.sequencing.search.buffers.caution import COPIES
from simline.sequencing.search.buffers.packing import pack
from simline.support.compiling import working_clock
from simline.support.ticks import Ints

_BLIND_SHARE = 0.1  # of the standard plan's budget, for the start that ignores overlaps and teams
_STANDARD_SHARE = 0.1  # of the time, for the standard plan, if the line's follows; with rules twice
_LEAST_MOMENTUM, _MOST_STANDARD = 0.2, 0.9
_WAY_SHARE = 0.35  # for the step on the way to a mean


def _ranked(method, incumbent, relaxed):
    if hasattr(method, "run_ranked"):
        return method.run_ranked(incumbent.goal, incumbent, relaxed)
    return method.pursue(incumbent, relaxed)


class Pipeline:
    def __init__(
        self,
        open_problem: OpenProblem,
        aim: LineObjective,
        settings: Settings,
        progress: Callable[[Milestone], None] | None,
    ) -> None:
        self.open_problem, self.aim, self.settings = open_problem, aim, settings
        scenario = open_problem.scenario
        self.is_plain = not scenario.rules and scenario.line.is_plain
        self.pursuits: dict[LineObjective, Incumbent[Score]] = {}
        self.history: list[Milestone] = []
        self._progress, self._began, self._ended = progress, working_clock(), math.inf
        self.rule_bounds = least_violations(scenario, open_problem.kept) if scenario.rules else ()
        self.plain = Incumbent.of_problem(
            open_problem.problem, open_problem.current_kinds, settings, self._note
        )
        if open_problem.problem.units:
            self.plain.raise_bound(capacity_bound(open_problem.problem))

    @property
    def seconds(self) -> float:
        return min(working_clock(), self._ended) - self._began

    def stop_clock(self) -> None:
        self._ended = min(self._ended, working_clock())

    @property
    def found(self) -> list[Ints]:
        """The table rows of the best sequence of each step, the latest first."""
        pursued = [p.goal.rows_of(p.best) for p in self.pursuits.values() if p.best is not None]
        plain = [] if self.plain.best is None else [self.open_problem.day_with(self.plain.best)]
        return [*reversed(pursued), *plain]

    def run(self, method: ModuleType) -> None:
        if not self.open_problem.problem.units:
            return
        if self.aim == STANDARD or not (hasattr(method, "pursue") or hasattr(method, "run_ranked")):
            self._standard_plan(method, 1)
            return
        share = _STANDARD_SHARE * (2 if self.open_problem.scenario.rules else 1)
        self._standard_plan(method, share)
        if self.aim.varies:
            _ranked(method, self._pursuit(self._on_the_way(), _WAY_SHARE, _WAY_SHARE), None)
        elif not hasattr(method, "ONLY_PROVES") and (more := self._momentum()):
            _ranked(search, self._pursuit(STANDARD, min(more, _MOST_STANDARD - share)), None)
        _ranked(method, self._pursuit(self.aim, 1), None)

    def _standard_plan(self, method: ModuleType, share: float) -> None:
        """A search for rules needs no plain start, and keeps the plain problem for its bound."""
        scenario, aims = (
            self.open_problem.scenario,
            (hasattr(method, "pursue") or hasattr(method, "run_ranked")),
        )
        if not aims or self.is_plain:
            self.plain.settings = self._part(share)
        elif not scenario.rules:
            self.plain.settings = self._part(share * _BLIND_SHARE, _BLIND_SHARE)
        starts_plain = not aims or not scenario.rules or hasattr(method, "ONLY_PROVES")
        if scenario.stations and starts_plain:
            method.run(self.open_problem.problem, self.plain)
        if aims and not self.is_plain:
            relaxed = self.plain if scenario.stations and not starts_plain else None
            _ranked(method, self._pursuit(STANDARD, share), relaxed)

    def least_paid(self, aim: LineObjective) -> Fraction | None:
        """A bound on what any sequence pays, whatever it does about the rules."""
        scenario = self.open_problem.scenario
        if aim.varies:
            return None
        # Under skip the operators do no more than under abandon, unless it spares them walks.
        least = None if aim.policy == "skip" and scenario.walk.any() else self.least_cost
        if aim.policy == "stop":
            least = Fraction(least_stop_time(scenario), scenario.line.per_unit)
        pursuit = self.pursuits.get(aim)
        if pursuit and not scenario.rules and len(pursuit.bound) == 1 and pursuit.bound[0]:
            return max(least or Fraction(0), pursuit.bound[0])
        return least

    @property
    def least_cost(self) -> Fraction:
        return self.open_problem.for_day(self.plain.bound)

    def bound_of(self, goal: RankedObjective) -> Score:
        """By counting, and from the plain problem."""
        pairs = list(zip(goal.rules, self.rule_bounds, strict=True))
        hard: list[RuleBound] = [bound for applied, bound in pairs if applied.rule.priority == HARD]
        clash = any(bound.given_hard for bound in hard)
        counts = [bound.violations if clash else bound.given_hard for bound in self.rule_bounds]
        last = [level.loss for level in goal.priorities if level.loss][-1:]
        paid = self.least_paid(goal.line_objective) or Fraction(0)
        score = goal.score(counts, lambda loss: paid if loss is last[0] else Fraction(0))
        return (
            (max(score[0], min(goal.priorities[0].rules.values())), *score[1:]) if clash else score
        )

    def _momentum(self) -> float:
        """The share of the cost that the standard plan's last stage took off, if it is large.

        While that search gains so fast, it is the quickest way to any objective.
        """
        earlier = [step.cost for step in self.history if step.seconds <= self.seconds / 6]
        standard = self.pursuits.get(STANDARD, self.plain)
        if self.settings.iterations is not None or standard.proven or not any(earlier[-1:]):
            return 0
        fall = 1 - self.history[-1].cost / earlier[-1]
        return fall if fall > _LEAST_MOMENTUM else 0

    def _on_the_way(self) -> LineObjective:
        """Halts that owe little to the variation are best sought at standard times."""
        scenario, rows = self.open_problem.scenario, [*self.found, self.open_problem.current][0]
        steady = self.aim._replace(varies=False)
        if self.aim.policy == "stop":
            stood = steady.at_standard_times(scenario, rows)[1]
            if 2 * stood > self.aim.rough_mean(scenario, rows):
                return steady
        return CAUTIOUS

    def _part(self, of_time: float, of_moves: float = 1) -> Settings:
        """A budget of moves is whole for both plans, so that the standard one stays the same."""
        moves, seconds = self.settings.iterations, self.settings.time_limit
        return replace(
            self.settings,
            time_limit=min(seconds * of_time, seconds - self.seconds),
            iterations=None if moves is None else int(moves * of_moves),
            lanes=self._lanes,
        )

    @cached_property
    def _lanes(self) -> int:
        if self.aim.varies:
            return len(COPIES) * len(self.open_problem.scenario.stations)
        is_replayed = self.aim != STANDARD or not self.open_problem.scenario.line.is_plain
        return len(pack(self.open_problem.problem).buffers.room) if is_replayed else 1

    def _pursuit(self, aim: LineObjective, *shares: float) -> Incumbent[Score]:
        goal = RankedObjective(self.open_problem, aim)
        starts = [goal.current, *map(goal.units_of, self.found)]
        pursuit = self.pursuits[aim] = goal.incumbent(self._part(*shares), self._note)
        pursuit.raise_bound(self.bound_of(goal))
        for start in starts:
            pursuit.offer(start)
        return pursuit

    def _note(self) -> None:
        cost = None if self.plain.best is None else self.open_problem.for_day(self.plain.cost)
        if self.pursuits or not self.open_problem.scenario.line.is_plain:
            found = self.found
            cost = (
                STANDARD.at_standard_times(self.open_problem.scenario, found[0])[1]
                if found
                else None
            )
        if cost is not None:
            self.history.append(Milestone(self.seconds, float(cost), float(self.least_cost)))
            if self._progress:
                self._progress(self.history[-1])
