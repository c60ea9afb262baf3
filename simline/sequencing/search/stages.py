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
from simline.sequencing.incumbent import Incumbent
from simline.sequencing.search.annealer import PhaseCost, RoundResult, RoundSettings
from simline.sequencing.search.chain import Chain
from simline.sequencing.search.parameters import PARAMETERS
from simline.sequencing.search.phase import Phase

MOVES_A_SECOND = 1e8  # roughly; it only puts both kinds of budget on one scale
_REPORT_EVERY = 0.1  # seconds


def budget(incumbent: Incumbent[Any]) -> float:
    """The whole budget in seconds, even if it is given in moves."""
    iterations = incumbent.settings.iterations
    return incumbent.settings.time_limit if iterations is None else iterations / MOVES_A_SECOND


class Search:
    """`phase_of` gives the phase for each of the incumbent's levels, once that is needed."""

    def __init__(self, incumbent: Incumbent[Any], phase_of: Callable[[int], Phase]) -> None:
        self._incumbent, self._phase_of = incumbent, cache(phase_of)
        self._rng = np.random.default_rng(incumbent.settings.seed)
        self._stalled: set[int] = set()  # the priorities that their last phase did not improve
        self._moves = 0
        self._paces: dict[int, float] = {}  # moves a second, of one thread, by priority

    def spend(self, seconds: float, busy_threads: Callable[[], int] = lambda: 0) -> None:
        """Search for this long, or for what is left of the budget, on the threads not busy."""
        end = min(self._spent + seconds, budget(self._incumbent))
        lengths = [end - self._spent]
        while lengths[0] / PARAMETERS.stage_growth > PARAMETERS.shortest_stage * len(
            self._incumbent.current
        ):
            lengths.insert(0, lengths[0] / PARAMETERS.stage_growth)

        threads = self._incumbent.settings.threads
        with ThreadPoolExecutor(threads, "simline-search") as pool:
            for stop in end - lengths[-1] + np.array(lengths):
                self._stage(min(stop, end), pool, lambda: max(1, threads - busy_threads()))

    @property
    def _spent(self) -> float:
        by_clock = self._incumbent.settings.iterations is None
        return self._incumbent.seconds if by_clock else self._moves / MOVES_A_SECOND

    def _stage(self, end: float, pool: Executor, free_threads: Callable[[], int]) -> None:
        incumbent, priority = self._incumbent, -1
        while priorities := [open_ for open_ in incumbent.open_priorities if open_ > priority]:
            if incumbent.done or self._spent >= end:
                return
            priority, before = priorities[0], incumbent.costs[: priorities[0] + 1]
            stop = self._spent + (end - self._spent) * self._share(priorities)
            self._anneal(priority, stop, pool, free_threads)
            self._stalled -= {priority}
            if incumbent.costs[: priority + 1] == before:
                self._stalled.add(priority)

    def _share(self, priorities: Sequence[int]) -> float:
        """Of the first of these levels, in the time that is left for them all."""
        claims = [
            PARAMETERS.next_priority_share**nth
            * (PARAMETERS.stalled_share if priority in self._stalled else 1)
            for nth, priority in enumerate(priorities)
        ]
        return claims[0] / sum(claims)

    def _anneal(
        self, priority: int, end: float, pool: Executor, free_threads: Callable[[], int]
    ) -> None:
        incumbent, phase, start = self._incumbent, self._phase_of(priority), self._incumbent.best
        assert start is not None
        chains = [Chain(phase, phase.kind_of[start], phase.cooling.hottest / 4)]
        record, found = chains[0].cost, None
        began = report_at = self._spent
        try:
            for number in count(1):
                now, target = self._spent, PhaseCost(record.earlier, phase.floor())
                if now >= end or record <= target or incumbent.done:
                    return
                if number % PARAMETERS.independent_rounds == 0:
                    chains = [min(chains, key=lambda chain: sum(chain.cost))]
                progress, seconds = (
                    (now - began) / (end - began),
                    (end - began) / PARAMETERS.fewest_rounds,
                )
                rounds = self._round(
                    priority, chains, target, progress, seconds, pool, free_threads()
                )
                for chain, results in zip(chains, rounds, strict=False):
                    record, found = chain.join(results, record) or (record, found)
                if found is not None and incumbent.seconds > report_at:
                    offered_at = incumbent.seconds
                    incumbent.offer(hand_back(found, start, phase.kind_of))
                    found, took = None, incumbent.seconds - offered_at
                    report_at = incumbent.seconds + max(_REPORT_EVERY, 20 * took)
        finally:
            if found is not None:
                incumbent.offer(hand_back(found, start, phase.kind_of))

    def _round(
        self,
        priority: int,
        chains: list[Chain],
        target: PhaseCost,
        progress: float,
        seconds: float,
        pool: Executor,
        threads: int,
    ) -> list[list[RoundResult]]:
        """Threads share a long sequence; a short one is copied for each. Outcomes by chain."""
        phase, units = self._phase_of(priority), len(chains[0].kinds)
        parts = max(1, min(threads, units // PARAMETERS.shortest_segment))
        while len(chains) < threads // parts:
            chains.append(Chain(phase, chains[0].kinds, chains[0].temperature))

        pace = self._paces.setdefault(priority, MOVES_A_SECOND * min(1, 64 / phase.lanes.itemsize))
        moves = max(
            PARAMETERS.smallest_round,
            int(pace * min(PARAMETERS.round_seconds * max(1, phase.bulk), seconds)),
        )
        ceiling, rate = phase.cooling.ceiling(progress), phase.cooling.rate(progress)
        tasks = []
        for chain in chains:
            temperature = 0.0 if progress > PARAMETERS.quench_from else chain.temperature
            enough = PhaseCost(
                target.earlier - chain.cost.earlier, target.target - chain.cost.target
            )
            settings = RoundSettings(
                moves,
                temperature,
                ceiling,
                rate,
                enough,
                phase.mix,
                phase.loss_is_earlier,
                phase.leeway,
            )
            tasks += chain.tasks(parts, settings, self._rng)

        began = time.perf_counter()
        others = [pool.submit(task) for task in tasks[1:]]
        results = [tasks[0](), *(future.result() for future in others)]
        self._moves += sum(result.effort for result in results)
        if self._incumbent.settings.iterations is None:
            measured = results[0].effort / max(1e-6, time.perf_counter() - began)
            self._paces[priority] = min(2 * pace, (pace + measured) / 2)
        return [results[first : first + parts] for first in range(0, len(results), parts)]
