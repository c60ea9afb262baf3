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
_ROW_BYTES = 64  # of the stations at that pace; longer rows are slower in proportion
_REPORT_EVERY = 0.1  # seconds
_REPORT_SHARE = 0.05  # of the time, at most, since the incumbent counts each sequence anew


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
        self._incumbent = incumbent
        self._phase_of = cache(phase_of)
        self._repair = repair
        self._rng = np.random.default_rng(incumbent.settings.seed)
        self._took: dict[int, float] = {}  # the seconds of each priority's last phase
        self._stalled: set[int] = set()  # the priorities that their last phase did not improve
        self._moves = 0
        self._paces: dict[int, float] = {}  # moves a second on one thread, by the phase's id
        self._busy_threads: Callable[[], int] = lambda: 0

    def spend(self, seconds: float, busy_threads: Callable[[], int] = lambda: 0) -> None:
        """Search for this long, or for what is left of the budget, on the threads not busy."""
        self._busy_threads = busy_threads
        began = self._spent
        end = min(began + seconds, budget(self._incumbent))
        shortest = PARAMETERS.shortest_stage * len(self._incumbent.current)
        stage_ends = [end - began]  # in seconds from now
        while stage_ends[0] / PARAMETERS.stage_growth > shortest:
            stage_ends.insert(0, stage_ends[0] / PARAMETERS.stage_growth)
        with ThreadPoolExecutor(self._incumbent.settings.threads, "simline-search") as pool:
            for stage_end in stage_ends:
                self._stage(min(began + stage_end, end), pool)

    @property
    def _spent(self) -> float:
        """The seconds of the budget that are used up."""
        by_clock = self._incumbent.settings.iterations is None
        return self._incumbent.seconds if by_clock else self._moves / MOVES_A_SECOND

    def _stage(self, end: float, pool: Executor) -> None:
        """Run any repair, and then a phase for each open priority, until `end` is spent."""
        incumbent = self._incumbent
        if self._repair:
            self._run_repairs(self._repair, end - self._spent, pool)
        for priority in range(len(incumbent.costs)):
            began = self._spent
            if incumbent.done or began >= end:
                return
            if priority in incumbent.open_priorities:
                assert incumbent.best is not None
                stop = began + self._allowance(priority, end - began)
                before = incumbent.costs[: priority + 1]
                self._run_phase(self._phase_of(priority), incumbent.best, stop, pool)
                self._took[priority] = self._spent - began
                self._stalled.discard(priority)
                if incumbent.costs[: priority + 1] == before:
                    self._stalled.add(priority)

    def _run_repairs(self, repair: Repair, stage_seconds: float, pool: Executor) -> None:
        """Run repairs for as long as one is due and their share of the stage lasts."""
        incumbent = self._incumbent
        least = PARAMETERS.shortest_repair * len(incumbent.current)
        most = PARAMETERS.longest_repair * budget(incumbent)
        seconds = min(max(least, PARAMETERS.repair_share * stage_seconds), most)
        if incumbent.done or not repair.is_due():
            return
        phase = repair.phase  # building it is no part of its time
        end = min(self._spent + seconds, budget(incumbent))
        while True:
            moves_before = self._moves
            repair.ended_with(self._run_phase(phase, repair.start, end, pool))
            if self._moves == moves_before or incumbent.done or not repair.is_due():
                return

    def _allowance(self, priority: int, seconds: float) -> float:
        """Return a priority's part of the seconds that are left for it and the later ones.

        A later one that is at its bound needs time too, since this phase does not see it.
        """
        are_open = self._incumbent.open_priorities
        shares = {priority: 1.0}
        for later in range(priority + 1, len(self._incumbent.costs)):
            if later in are_open:
                shares[later] = PARAMETERS.next_priority_share ** len(shares)
            else:
                needed = PARAMETERS.reserve * self._took.get(later, 0)
                needed = max(needed, PARAMETERS.least_reserve * seconds)
                seconds -= min(needed, PARAMETERS.most_reserve * seconds)
        for stalled in self._stalled & shares.keys():
            shares[stalled] *= PARAMETERS.stalled_share
        return seconds * shares[priority] / sum(shares.values())

    def _run_phase(self, phase: Phase, start: Ints, end: float, pool: Executor) -> Ints:
        """Anneal from the start until `end` is spent. Offer and return the best sequence."""
        incumbent = self._incumbent
        best = phase.kind_of[start]
        chains = [Chain(phase, best, PARAMETERS.first_heat * phase.cooling.hottest)]
        record = offered = chains[0].cost
        began = self._spent
        report_at = 0.0
        try:
            for number in count(1):
                now = self._spent
                goal = phase.goal(record)
                if now >= end or record <= goal or incumbent.done:
                    break
                if number % PARAMETERS.independent_rounds == 0:
                    chains = [min(chains, key=lambda chain: sum(chain.cost))]
                progress = (now - began) / (end - began)
                rounds = self._round(phase, chains, goal, progress, end - began, pool)
                for chain, results in zip(chains, rounds, strict=False):
                    record, best = chain.join(results, record) or (record, best)
                if record < offered and incumbent.seconds > report_at:
                    report_at = self._report(hand_back(best, start, phase.kind_of))
                    offered = record
        finally:
            if record < offered:
                self._report(hand_back(best, start, phase.kind_of))
        return hand_back(best, start, phase.kind_of)

    def _report(self, sequence: Ints) -> float:
        """Offer a sequence, and return the incumbent's time at which the next one is due."""
        began = self._incumbent.seconds
        self._incumbent.offer(sequence)
        ended = self._incumbent.seconds
        return ended + max(_REPORT_EVERY, (ended - began) / _REPORT_SHARE)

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
            chains.append(chains[0].copy())

        usual_pace = MOVES_A_SECOND * min(1, _ROW_BYTES / phase.lanes.itemsize)
        pace = self._paces.get(id(phase), usual_pace)
        seconds = min(phase.round_seconds, phase_seconds / PARAMETERS.fewest_rounds)
        effort = max(PARAMETERS.smallest_round, int(pace * seconds))
        tasks = []
        for chain in chains:
            settings = phase.settings_at(progress)._replace(
                effort=effort,
                temperature=float(chain.temperature),
                enough=PhaseCost(
                    goal.earlier - chain.cost.earlier, goal.target - chain.cost.target
                ),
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
