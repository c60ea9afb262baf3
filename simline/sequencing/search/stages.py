"""The outer loop of the search: stages of growing length, phases, and rounds on all cores.

In each stage every priority that is above its bound has a phase, which heats and cools once. The
short stages settle an easy day at once and give Ctrl-C something good to return. The last has most
of the budget. A phase is made of rounds of a few milliseconds, whose work depends on nothing but
the seed unless the budget is the clock.
"""

import time
from collections.abc import Callable
from concurrent.futures import Executor, ThreadPoolExecutor
from functools import cache
from itertools import count
from typing import Any

import numpy as np

from simline.scenario.kinds import hand_back
from simline.sequencing.incumbent import Incumbent
from simline.sequencing.search.annealer import PhaseCost, RoundResult
from simline.sequencing.search.chain import Chain
from simline.sequencing.search.parameters import PARAMETERS
from simline.sequencing.search.phase import Phase
from simline.sequencing.search.repair import Repair
from simline.support.ticks import Ints

MOVES_A_SECOND = 1e8  # roughly; it only puts both kinds of budget on one scale
_REPORT_EVERY = 0.1  # seconds


def budget(incumbent: Incumbent[Any]) -> float:
    """Return the whole budget in seconds, even if it is given in moves."""
    iterations = incumbent.settings.iterations
    return incumbent.settings.time_limit if iterations is None else iterations / MOVES_A_SECOND


class Search:
    """A search that reports to an incumbent. `phase_of` builds the phase for a priority."""

    def __init__(
        self,
        incumbent: Incumbent[Any],
        phase_of: Callable[[int], Phase],
        repair: Repair | None = None,
    ) -> None:
        self._incumbent, self._phase_of, self._repair = incumbent, cache(phase_of), repair
        self._rng = np.random.default_rng(incumbent.settings.seed)
        self._stalled: set[int] = set()  # the priorities that their last phase did not improve
        self._took: dict[int, float] = {}  # the seconds of each priority's last phase
        self._moves = 0
        self._paces: dict[int, float] = {}  # moves a second on one thread, by the phase's id
        self._busy_threads: Callable[[], int] = lambda: 0

    def spend(self, seconds: float, busy_threads: Callable[[], int] = lambda: 0) -> None:
        """Search for this long, or for what is left of the budget, on the threads not busy."""
        self._busy_threads = busy_threads
        end = min(self._spent + seconds, budget(self._incumbent))
        lengths, shortest = [end - self._spent], PARAMETERS.shortest_stage
        while lengths[0] / PARAMETERS.stage_growth > shortest * len(self._incumbent.current):
            lengths.insert(0, lengths[0] / PARAMETERS.stage_growth)
        with ThreadPoolExecutor(self._incumbent.settings.threads, "simline-search") as pool:
            for stop in end - lengths[-1] + np.array(lengths):
                self._stage(min(stop, end), pool)

    @property
    def _spent(self) -> float:
        by_clock = self._incumbent.settings.iterations is None
        return self._incumbent.seconds if by_clock else self._moves / MOVES_A_SECOND

    def _stage(self, end: float, pool: Executor) -> None:
        incumbent = self._incumbent
        if self._repair:
            self._run_repairs(self._repair, end - self._spent, pool)
        for priority in range(len(incumbent.costs)):
            began, before = self._spent, incumbent.costs[: priority + 1]
            if incumbent.done or began >= end:
                return
            if priority in incumbent.open_priorities:
                assert incumbent.best is not None
                stop = began + self._allowance(priority, end - began)
                self._run_phase(self._phase_of(priority), incumbent.best, stop, pool)
                self._took[priority] = self._spent - began
                self._stalled -= {priority}
                if incumbent.costs[: priority + 1] == before:
                    self._stalled.add(priority)

    def _run_repairs(self, repair: Repair, stage_seconds: float, pool: Executor) -> None:
        incumbent, end, moves = self._incumbent, None, -1
        least = PARAMETERS.shortest_repair * len(incumbent.current)
        seconds = max(least, PARAMETERS.repair_share * stage_seconds)
        seconds = min(seconds, PARAMETERS.longest_repair * budget(incumbent))
        while moves < self._moves and not incumbent.done and repair.is_due():
            phase, moves = repair.phase, self._moves  # building it is no part of its time
            end = end or min(self._spent + seconds, budget(incumbent))
            repair.ended_with(self._run_phase(phase, repair.start, end, pool))

    def _allowance(self, priority: int, seconds: float) -> float:
        """Return a priority's part of the seconds that are left for it and the later ones.

        A later one that is at its bound needs time too, since this phase does not see it.
        """
        are_open, ratio = self._incumbent.open_priorities, PARAMETERS.next_priority_share
        for closed in set(range(priority, len(self._incumbent.costs))).difference(are_open):
            needed = PARAMETERS.reserve * self._took.get(closed, 0)
            seconds -= min(max(needed, PARAMETERS.least_reserve * seconds), seconds * ratio / 2)
        claims = [
            ratio**nth * (PARAMETERS.stalled_share if each in self._stalled else 1)
            for nth, each in enumerate(each for each in are_open if each >= priority)
        ]
        return seconds * claims[0] / sum(claims)

    def _run_phase(self, phase: Phase, start: Ints, end: float, pool: Executor) -> Ints:
        """Anneal from the start until the clock reads `end`. Offer and return the best sequence."""
        incumbent = self._incumbent
        chains = [Chain(phase, phase.kind_of[start], phase.cooling.hottest / 4)]
        record, best = chains[0].cost, phase.kind_of[start]
        offered = record
        began = report_at = self._spent
        try:
            for number in count(1):
                now, goal = self._spent, phase.goal(record)
                if now >= end or record <= goal or incumbent.done:
                    break
                if number % PARAMETERS.independent_rounds == 0:
                    chains = [min(chains, key=lambda chain: sum(chain.cost))]
                progress = (now - began) / (end - began)
                rounds = self._round(phase, chains, goal, progress, end - began, pool)
                for chain, results in zip(chains, rounds, strict=False):
                    record, best = chain.join(results, record) or (record, best)
                if record < offered and (offered_at := incumbent.seconds) > report_at:
                    incumbent.offer(hand_back(best, start, phase.kind_of))
                    offered, took = record, incumbent.seconds - offered_at
                    report_at = incumbent.seconds + max(_REPORT_EVERY, 20 * took)
        finally:
            if record < offered:
                incumbent.offer(hand_back(best, start, phase.kind_of))
        return hand_back(best, start, phase.kind_of)

    def _round(
        self,
        phase: Phase,
        chains: list[Chain],
        goal: PhaseCost,
        progress: float,
        phase_seconds: float,
        pool: Executor,
    ) -> list[list[RoundResult]]:
        """Run one round, and return its results by chain.

        Threads share a long sequence. A short one is copied for each, which adds to `chains`.
        """
        threads = max(1, self._incumbent.settings.threads - self._busy_threads())
        parts = max(1, min(threads, len(chains[0].kinds) // phase.shortest_segment))
        while len(chains) < threads // parts:
            chains.append(Chain(phase, chains[0].kinds, chains[0].temperature))

        pace = self._paces.get(id(phase), MOVES_A_SECOND * min(1, 64 / phase.lanes.itemsize))
        longest = PARAMETERS.round_seconds * phase.round_factor
        seconds = min(longest, phase_seconds / PARAMETERS.fewest_rounds)
        penalties = phase.settings.penalties
        if progress > phase.cooling.penalties_until:
            penalties = penalties._replace(rise=0.0)
        tasks = []
        for chain in chains:
            if chain.state.rules and not penalties.rise:
                chain.state.rules.penalties[:] = 0
            settings = phase.settings._replace(
                effort=max(PARAMETERS.smallest_round, int(pace * seconds)),
                temperature=0.0 if progress > PARAMETERS.quench_from else float(chain.temperature),
                hottest=float(phase.cooling.ceiling(progress)),
                uphill_rate=float(phase.cooling.rate(progress)),
                enough=PhaseCost(
                    goal.earlier - chain.cost.earlier, goal.target - chain.cost.target
                ),
                penalties=penalties,
            )
            tasks += chain.tasks(parts, settings, self._rng)

        began = time.perf_counter()
        others = [pool.submit(task) for task in tasks[1:]]
        results = [tasks[0](), *(future.result() for future in others)]
        self._moves += sum(result.effort for result in results)
        if self._incumbent.settings.iterations is None:
            measured = results[0].effort / max(1e-6, time.perf_counter() - began)
            self._paces[id(phase)] = min(2 * pace, (pace + measured) / 2)
        return [results[first : first + parts] for first in range(0, len(results), parts)]
