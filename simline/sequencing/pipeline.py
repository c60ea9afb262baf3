"""The pipeline of one `solve`: a list of steps, each of which starts from the best sequence so far.

Every method can solve the *plain problem*, which has no rules, overlaps or teams. Methods that see
the rules go on to a ranked objective: first with the standard cost, then with the line's own.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

from simline.analytic.bounds import capacity_bound
from simline.plan import Milestone
from simline.sequencing.bounds import Bounds
from simline.sequencing.incumbent import Incumbent, Score, Settings
from simline.sequencing.line_objective import CAUTIOUS, STANDARD, UNWEIGHTED, LineObjective
from simline.sequencing.methods import Method
from simline.sequencing.open_problem import OpenProblem
from simline.sequencing.ranked_objective import RankedObjective, seeks_loss
from simline.sequencing.search.losses import lanes_for
from simline.sequencing.search.parameters import PARAMETERS
from simline.sequencing.starts import constructed_starts
from simline.support.compiling import working_clock
from simline.support.ticks import Ints


class PipelineStep(NamedTuple):
    """One run of the method. It may use these shares of the time limit and of the iterations."""

    objective: LineObjective | None  # `None` is the plain problem
    time_share: float
    move_share: float = 1  # whole, so that the standard plan is the same whatever follows it
    polishes: bool = False  # it has too little time to heat its start and cool it again


class Pipeline:
    """Runs a method's steps, and keeps each step's incumbent and the history of the cost."""

    def __init__(
        self,
        open_problem: OpenProblem,
        line_objective: LineObjective,
        settings: Settings,
        progress: Callable[[Milestone], None] | None,
    ) -> None:
        self.open_problem, self.scenario = open_problem, open_problem.scenario
        self.line_objective, self.settings = line_objective, settings
        self.history: list[Milestone] = []
        self._progress, self._began, self._ended = progress, working_clock(), math.inf
        self.plain = Incumbent.of_problem(
            open_problem.problem, open_problem.current_kinds, settings, self._record
        )
        self.ranked: dict[LineObjective, tuple[RankedObjective, Incumbent[Score]]] = {}
        self.bounds = Bounds(open_problem, self.plain, self.ranked)
        if open_problem.problem.units:
            self.plain.raise_bound(capacity_bound(open_problem.problem))

    @property
    def seconds(self) -> float:
        return min(working_clock(), self._ended) - self._began

    def stop_clock(self) -> None:
        self._ended = min(self._ended, working_clock())

    @property
    def found(self) -> list[Ints]:
        """The best sequence of each step as table rows, the latest first. Any thread may ask."""
        steps = reversed(list(self.ranked.values()))
        ranked = [
            objective.rows_of(each.best) for objective, each in steps if each.best is not None
        ]
        plain = [] if self.plain.best is None else [self.open_problem.day_with(self.plain.best)]
        return ranked + plain

    def run(self, method: Method) -> None:
        if not self.open_problem.problem.units or (
            method.sees_rules and self.bounds.current_is_best
        ):
            return
        module = method.load()
        if method.searches:
            lanes = lanes_for(self.open_problem, self.line_objective)
            self.settings = replace(self.settings, lanes=lanes)
        for step in self.steps(method):
            if step.objective is None:
                self.plain.settings = self._settings_for(step)
                module.run(self.open_problem.problem, self.plain)
                continue
            objective = RankedObjective(self.open_problem, step.objective)
            incumbent = self._start(objective, step)
            # If the plain problem has had no step, the method may still seek its bound.
            is_unsolved = seeks_loss(self.scenario) and self.plain.best is None
            module.run_ranked(objective, incumbent, self.plain if is_unsolved else None)

    def steps(self, method: Method) -> Iterator[PipelineStep]:
        """Yield the steps in turn. A later one may depend on what the earlier ones found."""
        has_rules = bool(self.scenario.applied_rules)
        final = self.line_objective
        if not method.sees_rules:
            yield from [PipelineStep(None, 1)] if self.scenario.stations else []
            return

        share = PARAMETERS.standard_share_with_rules if has_rules else PARAMETERS.standard_share
        if final == STANDARD:
            share = 1
        if not has_rules and self.scenario.line.is_plain:
            yield PipelineStep(None, share)
        else:
            if not has_rules:
                yield PipelineStep(None, share * PARAMETERS.plain_part, PARAMETERS.plain_part)
            elif self.scenario.stations and not method.searches:
                yield PipelineStep(None, share)
            yield PipelineStep(STANDARD, share)

        if final.varies:
            part = PARAMETERS.approximation_share
            yield PipelineStep(self._approximation(), time_share=part, move_share=part)
        elif final != STANDARD and method.searches:
            # While lost work falls fast, it is the quickest way to any objective.
            fall = self._recent_fall()
            if fall > PARAMETERS.fast_fall:
                halts = final.policy_record.stops_belt and self.scenario.line.is_plain
                most = 1 - share - PARAMETERS.least_line_share
                yield PipelineStep(UNWEIGHTED if halts else STANDARD, min(fall, most))
                yield PipelineStep(final, 1, polishes=True)
                return
        if final != STANDARD:
            yield PipelineStep(final, 1)

    def _recent_fall(self) -> float:
        """Return the share by which the standard cost fell since the early part of its search."""
        early = PARAMETERS.early_part * self.seconds
        earlier = [each.cost for each in self.history if each.seconds <= early]
        standard = self.ranked[STANDARD][1] if self.ranked else self.plain
        if self.settings.iterations is not None or standard.proven or not any(earlier[-1:]):
            return 0
        return 1 - self.history[-1].cost / earlier[-1]

    def _approximation(self) -> LineObjective:
        """Return an objective that is close to the mean over varying days, and quick to search."""
        mean, rows = self.line_objective, [*self.found, self.open_problem.current][0]
        steady = mean._replace(varies=False)
        if mean.policy_record.stops_belt:  # variation may add little to the halts
            stop_time = steady.at_standard_times(self.scenario, rows)[1]
            if 2 * stop_time > mean.rough_mean(self.scenario, rows):
                return steady
        return CAUTIOUS

    def _start(self, objective: RankedObjective, step: PipelineStep) -> Incumbent[Score]:
        """Return the step's incumbent, with its bound and the best sequence to start from."""
        starts = [objective.current, *map(objective.units_of, self.found)]
        incumbent = objective.incumbent(self._settings_for(step), self._record)
        self.ranked[objective.line_objective] = objective, incumbent
        incumbent.raise_bound(self.bounds.by_priority(objective))
        for start in starts:
            incumbent.offer(start)
        if objective.rules and len(self.ranked) == 1:
            for start in constructed_starts(objective, lambda: incumbent.done):
                incumbent.offer(start)
        return incumbent

    def _settings_for(self, step: PipelineStep) -> Settings:
        moves, seconds = self.settings.iterations, self.settings.time_limit
        return replace(
            self.settings,
            time_limit=min(seconds * step.time_share, seconds - self.seconds),
            iterations=None if moves is None else int(moves * step.move_share),
            polishes=step.polishes,
        )

    def _record(self) -> None:
        """Add the standard cost of the best sequence, and the bound, to the history."""
        if self.plain.best is not None and not self.ranked and self.scenario.line.is_plain:
            cost = self.open_problem.for_day(self.plain.cost)
        elif found := self.found:
            cost = STANDARD.at_standard_times(self.scenario, found[0])[1]
        else:
            return
        self.history.append(Milestone(self.seconds, float(cost), float(self.bounds.plain_cost)))
        if self._progress:
            self._progress(self.history[-1])
