"""Simulated annealing on all cores, in stages of growing length.

In each stage every level that is still open has a phase, which heats and cools once. The short
stages settle an easy day at once and give Ctrl-C something good to return; the last has seven
eighths of the budget. A phase is made of rounds of a few milliseconds, whose work depends on
nothing but the seed unless the budget is the clock.
"""

import time
from collections.abc import Callable, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from functools import cache
from itertools import count
from typing import Any

import numpy as np

from simline.scenario.kinds import hand_back
from simline.sequencing.attempt import Record
from simline.sequencing.search.annealer import Outcome, Round, Standing
from simline.sequencing.search.chain import SHORTEST_STRETCH, Chain
from simline.sequencing.search.phase import Phase

MOVES_A_SECOND = 1e8  # roughly; it only puts both kinds of budget on one scale
_GROWTH = 8
_SHORTEST_STAGE = 2e-5  # seconds per unit
_QUENCH = 0.985  # from here on, it accepts no uphill move
_ROUND, _FEWEST_ROUNDS = 0.01, 40  # seconds; per phase
_ROUNDS_APART = 8  # then all copies go on from the cheapest
_SMALLEST_ROUND = 5_000  # moves
_REPORT_EVERY = 0.1  # seconds
_NEXT_LEVEL, _STALE = 0.6, 0.2  # the time that these get, against the level before and a fresh one


def budget(attempt: Record[Any]) -> float:
    """The whole budget in seconds, even if it is given in moves."""
    iterations = attempt.settings.iterations
    return attempt.settings.time_limit if iterations is None else iterations / MOVES_A_SECOND


class Search:
    """`phase_of` gives the phase for each of the attempt's levels, once that is needed."""

    def __init__(self, attempt: Record[Any], phase_of: Callable[[int], Phase]) -> None:
        self._attempt, self._phase_of = attempt, cache(phase_of)
        self._rng = np.random.default_rng(attempt.settings.seed)
        self._stale: set[int] = set()  # the levels that their last phase did not improve
        self._moves = 0
        self._paces: dict[int, float] = {}  # moves a second, of one thread, by level

    def spend(self, seconds: float, busy_threads: Callable[[], int] = lambda: 0) -> None:
        """Search for this long, or for what is left of the budget, on the threads not busy."""
        end = min(self._spent + seconds, budget(self._attempt))
        lengths = [end - self._spent]
        while lengths[0] / _GROWTH > _SHORTEST_STAGE * len(self._attempt.current):
            lengths.insert(0, lengths[0] / _GROWTH)

        threads = self._attempt.settings.threads
        with ThreadPoolExecutor(threads, "simline-search") as pool:
            for stop in end - lengths[-1] + np.array(lengths):
                self._stage(min(stop, end), pool, lambda: max(1, threads - busy_threads()))

    @property
    def _spent(self) -> float:
        by_clock = self._attempt.settings.iterations is None
        return self._attempt.seconds if by_clock else self._moves / MOVES_A_SECOND

    def _stage(self, end: float, pool: Executor, free_threads: Callable[[], int]) -> None:
        attempt, level = self._attempt, -1
        while levels := [open_ for open_ in attempt.open_levels if open_ > level]:
            if attempt.over or self._spent >= end:
                return
            level, before = levels[0], attempt.standing[: levels[0] + 1]
            stop = self._spent + (end - self._spent) * self._share(levels)
            self._anneal(level, stop, pool, free_threads)
            self._stale -= {level}
            if attempt.standing[: level + 1] == before:
                self._stale.add(level)

    def _share(self, levels: Sequence[int]) -> float:
        """Of the first of these levels, in the time that is left for them all."""
        claims = [
            _NEXT_LEVEL**nth * (_STALE if level in self._stale else 1)
            for nth, level in enumerate(levels)
        ]
        return claims[0] / sum(claims)

    def _anneal(
        self, level: int, end: float, pool: Executor, free_threads: Callable[[], int]
    ) -> None:
        attempt, phase, start = self._attempt, self._phase_of(level), self._attempt.best
        assert start is not None
        chains = [Chain(phase, phase.kind_of[start], phase.climate.hottest / 4)]
        record, found = chains[0].standing, None
        began = report_at = self._spent
        try:
            for number in count(1):
                now, target = self._spent, Standing(record.earlier, phase.floor())
                if now >= end or record <= target or attempt.over:
                    return
                if number % _ROUNDS_APART == 0:
                    chains = [min(chains, key=lambda chain: sum(chain.standing))]
                progress, seconds = (now - began) / (end - began), (end - began) / _FEWEST_ROUNDS
                rounds = self._round(level, chains, target, progress, seconds, pool, free_threads())
                for chain, outcomes in zip(chains, rounds, strict=False):
                    record, found = chain.join(outcomes, record) or (record, found)
                if found is not None and attempt.seconds > report_at:
                    offered_at = attempt.seconds
                    attempt.offer(hand_back(found, start, phase.kind_of))
                    found, took = None, attempt.seconds - offered_at
                    report_at = attempt.seconds + max(_REPORT_EVERY, 20 * took)
        finally:
            if found is not None:
                attempt.offer(hand_back(found, start, phase.kind_of))

    def _round(
        self,
        level: int,
        chains: list[Chain],
        target: Standing,
        progress: float,
        seconds: float,
        pool: Executor,
        threads: int,
    ) -> list[list[Outcome]]:
        """Threads share a long sequence; a short one is copied for each. Outcomes by chain."""
        phase, units = self._phase_of(level), len(chains[0].kinds)
        parts = max(1, min(threads, units // SHORTEST_STRETCH))
        while len(chains) < threads // parts:
            chains.append(Chain(phase, chains[0].kinds, chains[0].temperature))

        pace = self._paces.setdefault(level, MOVES_A_SECOND * min(1, 64 / phase.lanes.itemsize))
        moves = max(_SMALLEST_ROUND, int(pace * min(_ROUND * max(1, phase.bulk), seconds)))
        ceiling, rate = phase.climate.ceiling(progress), phase.climate.rate(progress)
        tasks = []
        for chain in chains:
            temperature = 0.0 if progress > _QUENCH else chain.temperature
            enough = Standing(
                target.earlier - chain.standing.earlier, target.sought - chain.standing.sought
            )
            orders = Round(
                moves,
                temperature,
                ceiling,
                rate,
                enough,
                phase.mix,
                phase.loss_is_earlier,
                phase.leeway,
            )
            tasks += chain.tasks(parts, orders, self._rng)

        began = time.perf_counter()
        others = [pool.submit(task) for task in tasks[1:]]
        outcomes = [tasks[0](), *(future.result() for future in others)]
        self._moves += sum(outcome.effort for outcome in outcomes)
        if self._attempt.settings.iterations is None:
            measured = outcomes[0].effort / max(1e-6, time.perf_counter() - began)
            self._paces[level] = min(2 * pace, (pace + measured) / 2)
        return [outcomes[first : first + parts] for first in range(0, len(outcomes), parts)]
