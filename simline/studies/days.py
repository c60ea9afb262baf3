"""Many days in bounded memory: drawn and evaluated in blocks, with a sample replayed in SimPy."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from simline.analytic.batch import BatchEvaluator, Tally
from simline.analytic.evaluator import evaluate_day
from simline.crosscheck import cross_check
from simline.errors import CrossCheckError
from simline.scenario import Scenario
from simline.scenario.day import Day, Progress
from simline.scenario.variation import Draws
from simline.schedule import Schedule
from simline.simulation.plant import simulate_day
from simline.support.limits import MAX_OPERATIONS
from simline.support.ticks import FINEST, Floats, Ints, coarsest_grid, to_ticks

_BLOCK_OPERATIONS = 500_000  # fits the cache, and returns to Python every few milliseconds
_BLOCKS_AHEAD = 16  # per thread
_REPLAYED_OPERATIONS = 20_000
_MOST_REPLAYS = 10


class _Block(NamedTuple):
    days: range
    tally: Tally
    sample: dict[int, Ints]  # the work of the days to be replayed


class Days:
    """The days run so far. Of each, only its totals are kept."""

    def __init__(
        self,
        scenario: Scenario,
        rows: Ints,
        policy: str,
        seed: int,
        threads: int,
        progress: Progress | None,
    ) -> None:
        self.count = self.replayed = 0
        self._policy, self._progress = policy, progress
        self._draws = Draws(scenario, rows, seed)
        line = scenario.line.on_finest_grid()
        self._day = Day(scenario, rows, line, to_ticks(scenario.times)[rows])
        self._evaluator = BatchEvaluator(self._day, policy)
        self._operations = self._day.work.size
        # A user's callable need not be safe in threads, and each thread holds a whole day.
        most_threads = 1 if callable(scenario.distribution) else MAX_OPERATIONS // self._operations
        self._threads = min(threads, most_threads)
        self._runs: list[dict[str, Floats]] = []
        self._station_sums = np.zeros((5, len(scenario.stations)))

    def run_until(self, count: int) -> None:
        for block in self._blocks(range(self.count, count)):
            for replication, work in block.sample.items():
                self._replay(work, block, replication)
            self._add(block.tally)
            self.count = block.days.stop
            if self._progress:
                self._progress(self.count, count)

    def runs(self) -> dict[str, Floats]:
        """Each total, day by day."""
        return {name: np.concatenate([part[name] for part in self._runs]) for name in self._runs[0]}

    def stations(self) -> dict[str, list[Any]]:
        scenario = self._day.scenario
        lost, idle, blocked, overloads, overloaded_days = self._station_sums / self.count
        means = {
            "lost_work": lost / FINEST,
            "cost": lost / FINEST * scenario.weight,
            "idle_time": idle / FINEST,
            "overloads": overloads,
            "overload_chance": overloads / scenario.units,
            "daily_overload_chance": overloaded_days,
            "blocked_time": blocked / FINEST,
        }
        return {"station": list(scenario.stations)} | {n: v.tolist() for n, v in means.items()}

    def _blocks(self, days: range) -> Iterator[_Block]:
        """In order, and cut the same way whatever the number of threads."""
        replays = np.clip(_REPLAYED_OPERATIONS // self._operations, 1, _MOST_REPLAYS)
        sample = set(np.linspace(days[-1], days[0], replays).astype(int).tolist())
        size = max(1, _BLOCK_OPERATIONS // self._operations)
        evaluate = partial(self._evaluate, sample=sample)
        if self._threads == 1 or len(days) <= size:
            yield from map(evaluate, _cut(days, size))
            return
        with ThreadPoolExecutor(self._threads) as pool:
            for wave in _cut(days, size * self._threads * _BLOCKS_AHEAD):
                yield from pool.map(evaluate, _cut(wave, size))

    def _evaluate(self, days: range, sample: set[int]) -> _Block:
        work = self._draws.days(days)
        kept = {day: work[day - days.start].copy() for day in sample if day in days}
        return _Block(days, self._evaluator.tally(work), kept)

    def _add(self, tally: Tally) -> None:
        scenario = self._day.scenario
        per_weight = coarsest_grid(scenario.weight)
        weight = to_ticks(scenario.weight, per_weight).astype(float)

        def cost(work: Ints) -> Floats:
            return (work * weight).sum(axis=1) / (per_weight * FINEST)

        self._runs.append(
            {
                "cost": cost(tally.lost_work),
                "lost_work": tally.lost_work.sum(axis=1) / FINEST,
                "idle_time": tally.idle_time.sum(axis=1, dtype=float) / FINEST,
                "overloads": tally.overloads.sum(axis=1, dtype=float),
                "stop_time": tally.stop_time / FINEST,
                "complete_share": (scenario.units - tally.unfinished_units) / scenario.units,
                "blocked_time": tally.blocked_time.sum(axis=1, dtype=float) / FINEST,
                "helped_cost": cost(tally.helped_work),
                "unfinished_cost": cost(tally.lost_work - tally.helped_work),
            }
        )
        times = (tally.lost_work, tally.idle_time, tally.blocked_time)
        per_station = (*times, tally.overloads, tally.overloads > 0)
        self._station_sums += [values.sum(axis=0, dtype=float) for values in per_station]

    def _replay(self, work: Ints, block: _Block, replication: int) -> None:
        """SimPy must agree with the evaluator on each operation, and with the batch on each sum."""
        day = self._day._replace(work=work)
        simulated = simulate_day(day, self._policy)
        try:
            cross_check(simulated, evaluate_day(day, self._policy))
            _check_tally(simulated, block.tally, replication - block.days.start)
        except CrossCheckError as error:
            raise CrossCheckError(f"replication {replication + 1}: {error}") from None
        self.replayed += 1


def _check_tally(simulated: Schedule, tally: Tally, day: int) -> None:
    log = simulated.log
    expected = Tally(
        lost_work=log.lost.sum(axis=0),
        idle_time=log.idle.sum(axis=0),
        overloads=np.count_nonzero(simulated.excess, axis=0),
        blocked_time=log.blocked.sum(axis=0),
        helped_work=simulated.helped.sum(axis=0),
        stop_time=simulated.belt_halts.length.sum(),
        unfinished_units=log.lost.any(axis=1).sum(),
    )
    for total, ours, batch in zip(Tally._fields, expected, tally, strict=True):
        differs = ours != batch[day]
        if differs.any():
            station = simulated.scenario.stations[differs.argmax()]
            raise CrossCheckError(
                f"the cross-check failed: the simulation and the batch evaluator differ in "
                f"{total.replace('_', ' ')}" + (f" at station {station!r}" if differs.ndim else "")
            )


def _cut(days: range, size: int) -> Iterator[range]:
    return (days[first : first + size] for first in range(0, len(days), size))
