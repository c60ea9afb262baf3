"""The fewest stations or the shortest cycle, by ever wider searches for a better balance."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from itertools import cycle
from typing import NamedTuple

import numpy as np

from simline.balancing.budget import SearchBudget
from simline.balancing.filling.beam import BOTH, Beam
from simline.balancing.filling.bounds import common_unit, useful_capacity
from simline.balancing.filling.goals import FewestStations, Filled, Goal, ShortestCycle
from simline.balancing.filling.graph import BACK, FRONT, graph_of
from simline.balancing.filling.guidance import Guidance, guided_beam, random_guidance
from simline.support.ticks import Ints

_STEPS_A_ROUND = 2_500_000  # a few milliseconds, after which the threads meet
_STEPS_A_SECOND = 5e8  # roughly, for a counted budget
_SECONDS_A_ROUND = 3e-4  # likewise, for the work outside the kernels
_SECONDS_A_TASK = 3e-7  # likewise, for beginning a trial
_EFFORT_GROWTH = 1.2  # after each failure; slow growth leaves time to try many kinds of guidance
_MOST_EFFORT = 1e7  # beyond this, one state could outlast a round
_REUSE = 0.5  # the share of searches that take the guidance that last succeeded


def fewest_stations(times: Ints, arcs: Ints, capacity: int, budget: SearchBudget) -> Filled:
    """Return the balance with the fewest stations found. No task may exceed the capacity."""
    units, capacity = times // common_unit(times), useful_capacity(times, capacity)
    return _minimise(lambda: FewestStations(graph_of(units, arcs), capacity), budget)


def shortest_cycle(times: Ints, arcs: Ints, count: int, budget: SearchBudget) -> Filled:
    """Return the balance with the shortest cycle found. It may leave the last stations empty."""
    if not times.any():
        return Filled(np.zeros(len(times), np.int64), 0, 0)
    unit, count = common_unit(times), min(int(count), len(times))
    best = _minimise(lambda: ShortestCycle(graph_of(times // unit, arcs), count), budget)
    return Filled(best.stations, best.value * unit, best.bound * unit)


def _minimise(new_goal: Callable[[], Goal], budget: SearchBudget) -> Filled:
    """Return a goal's best balance, also after Ctrl-C."""
    goal = None
    try:
        goal = new_goal()
        goal.narrow(budget)
        _search(goal, budget)
    except KeyboardInterrupt:
        budget.stop.set()
    return (goal or new_goal()).best


def _search(goal: Goal, budget: SearchBudget) -> None:
    """Run a trial on each thread. They meet after a fixed number of steps, so that runs repeat."""
    trials = _Trials(goal, budget.seed)
    running: list[_Trial] = []
    with ThreadPoolExecutor(budget.threads, "simline-filling") as pool:
        while goal.best.bound < goal.best.value and not budget.is_over:
            running = [trial for trial in running if trials.is_open(trial)]
            while len(running) < budget.threads and not (running and budget.is_over):
                running.append(trials.begin())
                budget.charge(_SECONDS_A_TASK * len(goal.graph.times))
            others = [pool.submit(trial.beam.advance, _STEPS_A_ROUND) for trial in running[1:]]
            steps = [running[0].beam.advance(_STEPS_A_ROUND), *(job.result() for job in others)]
            budget.charge(_SECONDS_A_ROUND + max(steps) / _STEPS_A_SECOND)
            for trial in running:
                if not trial.beam.is_running:
                    trials.learn_from(trial)


class _Trial(NamedTuple):
    """A search for a balance whose value is at most the target."""

    target: int
    guidance: Guidance
    beam: Beam


class _Trials:
    """The choice of each trial's target, effort and guidance, from how earlier ones ended."""

    def __init__(self, goal: Goal, seed: int) -> None:
        self._goal = goal
        self._rng = np.random.default_rng(seed % 2**64)
        self._directions = cycle((FRONT, BACK, BOTH))
        self._successful: Guidance | None = None
        self._effort = 1.0
        self._leap = goal.best.value  # how many better values the next target passes over

    def begin(self) -> _Trial:
        """Return the next trial. Its target is at most halfway down to the bound."""
        goal, rng = self._goal, self._rng
        self._leap = min(self._leap, (goal.best.value - goal.best.bound) // 2)
        target = goal.best.value - 1 - self._leap
        if self._successful and rng.random() < _REUSE:
            guidance = self._successful
        else:
            guidance = random_guidance(next(self._directions), rng)
        count, capacity = goal.line_for(target)
        beam = guided_beam(goal.graph, count, capacity, self._effort, guidance, rng)
        return _Trial(target, guidance, beam)

    def learn_from(self, trial: _Trial) -> None:
        """Keep an ended trial's balance or proof. If it has neither, ask less or try harder."""
        if trial.beam.has_found:
            self._goal.offer(trial.beam.stations())
            self._successful = trial.guidance
            self._leap = 2 * self._leap + 1
        elif trial.beam.has_refuted:
            self._goal.raise_bound(trial.target + 1)
        elif trial.target < self._goal.best.value - 1:
            self._leap //= 2
        else:
            self._effort = min(self._effort * _EFFORT_GROWTH, _MOST_EFFORT)

    def is_open(self, trial: _Trial) -> bool:
        """Return whether a trial is still running, and its answer still unknown."""
        best = self._goal.best
        return trial.beam.is_running and best.bound <= trial.target < best.value
