"""`search`: simulated annealing on all cores, in stages of growing length.

Each stage heats and cools once. The short ones settle an easy day at once and give Ctrl-C
something good to return; the last has seven eighths of the budget. A stage is made of rounds of
a few milliseconds, whose work depends on nothing but the seed unless the budget is the clock.
"""

import math
import time
from collections.abc import Callable
from concurrent.futures import Executor, ThreadPoolExecutor
from itertools import count

import numpy as np

from simline.analytic.problem import Problem
from simline.scenario.kinds import spread_evenly
from simline.sequencing.attempt import Attempt
from simline.sequencing.search.buffers.annealer import Outcome, Round
from simline.sequencing.search.buffers.chain import SHORTEST_STRETCH, Chain
from simline.sequencing.search.buffers.packing import pack

_MOVES_A_SECOND = 1e8  # roughly; it only puts both kinds of budget on one scale
_GROWTH = 8
_SHORTEST_STAGE = 2e-5  # seconds per unit
_FIRST_RATE, _LAST_RATE = 5e-4, 3e-7  # of uphill moves, over a stage
_LEVELLED = 0.4  # from this far into a stage, it is no hotter than the median station's usual push
_QUENCH = 0.985  # from here on, it accepts no uphill move
_ROUND, _FEWEST_ROUNDS = 0.01, 40  # seconds; per stage
_ROUNDS_APART = 8  # then all copies go on from the cheapest
_SMALLEST_ROUND = 5_000  # moves
_REPORT_EVERY = 0.1  # seconds


def run(problem: Problem, attempt: Attempt) -> None:
    attempt.offer(attempt.current)
    if not attempt.over:
        Search(problem, attempt).spend(math.inf)


def budget(attempt: Attempt) -> float:
    """The whole budget in seconds, even if it is given in moves."""
    iterations = attempt.settings.iterations
    return attempt.settings.time_limit if iterations is None else iterations / _MOVES_A_SECOND


class Search:
    """Costs in here are those of the packed problem."""

    def __init__(self, problem: Problem, attempt: Attempt) -> None:
        attempt.offer(spread_evenly(problem.demand))
        assert attempt.best is not None
        self._attempt = attempt
        self._packed = pack(problem)
        pushes = np.sort(self._packed.typical_pushes)
        self._hottest, self._usual_heat = pushes.mean(), pushes[(len(pushes) - 1) // 2]
        self._rng = np.random.default_rng(attempt.settings.seed)
        self._chains: list[Chain] = []
        self._best = attempt.best
        self._record = (attempt.cost - self._packed.unavoidable) // self._packed.step
        self._moves = 0
        self._pace = _MOVES_A_SECOND * min(1, 64 / self._packed.room.itemsize)  # of one thread
        self._reported = -math.inf

    def spend(self, seconds: float, busy_threads: Callable[[], int] = lambda: 0) -> None:
        """Search for this long, or for what is left of the budget, on the threads not busy."""
        end = min(self._spent + seconds, budget(self._attempt))
        lengths = [end - self._spent]
        while lengths[0] / _GROWTH > _SHORTEST_STAGE * len(self._best):
            lengths.insert(0, lengths[0] / _GROWTH)

        threads = self._attempt.settings.threads
        with ThreadPoolExecutor(threads, "simline-search") as pool:
            try:
                for stop in end - lengths[-1] + np.array(lengths):
                    self._stage(min(stop, end), pool, lambda: max(1, threads - busy_threads()))
            finally:
                self._attempt.offer(self._best)

    @property
    def _spent(self) -> float:
        by_clock = self._attempt.settings.iterations is None
        return self._attempt.seconds if by_clock else self._moves / _MOVES_A_SECOND

    @property
    def _target(self) -> int:
        """The cost that would meet the bound."""
        return max(0, self._attempt.bound - self._packed.unavoidable) // self._packed.step

    def _stage(self, end: float, pool: Executor, free_threads: Callable[[], int]) -> None:
        began = self._spent
        self._chains = [Chain(self._packed, self._best, self._hottest / 4)]
        for number in count(1):
            now = self._spent
            if now >= end or self._record <= self._target or self._attempt.over:
                return
            if number % _ROUNDS_APART == 0:
                self._chains = [min(self._chains, key=lambda chain: chain.cost)]
            progress = (now - began) / (end - began)
            seconds = min(_ROUND, (end - began) / _FEWEST_ROUNDS)
            moves = max(_SMALLEST_ROUND, int(self._pace * seconds))
            self._round(moves, progress, pool, free_threads())

    def _round(self, moves: int, progress: float, pool: Executor, threads: int) -> None:
        """Threads share a long sequence; a short one is copied for each."""
        parts = max(1, min(threads, len(self._best) // SHORTEST_STRETCH))
        while len(self._chains) < threads // parts:
            self._chains.append(
                Chain(self._packed, self._chains[0].kinds, self._chains[0].temperature)
            )

        rate = _FIRST_RATE * (_LAST_RATE / _FIRST_RATE) ** progress
        # A few very heavy stations could hold the thermostat far too high for all the others.
        ceiling = self._hottest * (self._usual_heat / self._hottest) ** min(1, progress / _LEVELLED)
        tasks = []
        for chain in self._chains:
            temperature = 0.0 if progress > _QUENCH else chain.temperature
            orders = Round(moves, temperature, ceiling, rate, self._target - chain.cost)
            tasks += chain.tasks(parts, orders, self._rng)
        outcomes = self._perform(tasks, pool)

        for number, chain in enumerate(self._chains):
            if better := chain.join(outcomes[number * parts : (number + 1) * parts], self._record):
                self._record, self._best = better
        if self._attempt.seconds > self._reported + _REPORT_EVERY:
            self._attempt.offer(self._best)
            self._reported = self._attempt.seconds

    def _perform(self, tasks: list[Callable[[], Outcome]], pool: Executor) -> list[Outcome]:
        began = time.perf_counter()
        others = [pool.submit(task) for task in tasks[1:]]
        outcomes = [tasks[0](), *(future.result() for future in others)]
        self._moves += sum(outcome.effort for outcome in outcomes)
        if self._attempt.settings.iterations is None:
            pace = outcomes[0].effort / max(1e-6, time.perf_counter() - began)
            self._pace = min(2 * self._pace, (self._pace + pace) / 2)
        return outcomes
