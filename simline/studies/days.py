"""Runs many days in bounded memory: in blocks, with a sample of them replayed in SimPy."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from simline.analytic.batch import BatchEvaluator
from simline.analytic.batch.totals import HaltGroups, units_by_period, unmoved_units
from simline.analytic.evaluator import evaluate_day
from simline.analytic.rules.counter import count_rule
from simline.crosscheck import cross_check
from simline.errors import CrossCheckError
from simline.scenario import Scenario
from simline.scenario.day import Day, Progress, day_of
from simline.scenario.draws import Draws
from simline.schedule import Schedule
from simline.schedule.consequences import stop_ticks
from simline.schedule.periods import PeriodSpans
from simline.simulation.run import simulate_day
from simline.studies.statistics import BlockOfDays, Statistics
from simline.support.limits import MAX_OPERATIONS
from simline.support.ticks import Ints

_BLOCK_OPERATIONS = 500_000  # fits the cache, and returns to Python every few milliseconds
_BLOCKS_AHEAD = 16  # per thread
_REPLAYED_OPERATIONS = 20_000
_MOST_REPLAYS = 10


class DaySource(NamedTuple):
    """All that is needed to draw any replication again."""

    scenario: Scenario
    rows: Ints  # as planned
    seed: int
    by_name: bool = False

    def day(self, replication: int) -> Day:
        """Return one day, counted from 0."""
        return day_of(self.scenario, self.rows, Draws(*self).day(replication))


def simulate_checked(day: Day, policy: str) -> Schedule:
    """Return SimPy's schedule of a day, once the evaluator has agreed with it."""
    simulated = simulate_day(day, policy)
    cross_check(simulated, evaluate_day(day, policy))
    return simulated


class DayRunner:
    """Runs a source's days in order, and adds them to its `statistics`."""

    def __init__(
        self, source: DaySource, policy: str, threads: int = 1, progress: Progress | None = None
    ) -> None:
        scenario, rows = source.scenario, source.rows
        self.source, self.policy, self.replayed = source, policy, 0
        self._progress = progress
        self._draws = Draws(*source)
        day = Day(scenario, rows, scenario.line, scenario.time_ticks[rows]).on_finest_grid()
        self._evaluator = BatchEvaluator(day, policy)
        self._operations = max(day.work.size, len(rows))  # drop-outs need no stations
        # A user's callable need not be safe in threads, and each thread holds a whole day.
        most_threads = 1 if callable(scenario.distribution) else MAX_OPERATIONS // self._operations
        self._threads = min(threads, most_threads)
        self._cycle, self._spans = day.line.cycle, {}
        if scenario.calendar and scenario.stations:
            self._spans = {by: PeriodSpans.of(day, scenario.calendar, by) for by in (True, False)}
        self.statistics = Statistics(scenario, self._evaluator.halt_groups, self._spans)

    def run_until(self, count: int) -> None:
        days = range(self.statistics.count, count)
        replays = np.clip(_REPLAYED_OPERATIONS // self._operations, 1, _MOST_REPLAYS)
        sample = sorted({*np.linspace(days[-1], days[0], replays).astype(int).tolist()})
        for block in self._blocks(days):
            for replication in filter(block.days.__contains__, sample):
                self._replay(replication, block)
            self.statistics.add(block)
            if self._progress:
                self._progress(block.days.stop, count)

    def _blocks(self, days: range) -> Iterator[BlockOfDays]:
        """Yield the days in order, cut the same way whatever the number of threads."""
        numbers_a_day = self._operations + len(self._evaluator.halt_groups.numbers)
        size = max(1, _BLOCK_OPERATIONS // numbers_a_day)
        if self._threads == 1 or len(days) <= size:
            yield from map(self._evaluate, _cut(days, size))
            return
        with ThreadPoolExecutor(self._threads) as pool:
            for wave in _cut(days, size * self._threads * _BLOCKS_AHEAD):
                yield from pool.map(self._evaluate, _cut(wave, size))

    def _evaluate(self, days: range) -> BlockOfDays:
        scenario, planned = self.source.scenario, self.source.rows
        order, work, breakdowns = self._draws.batch(days)
        tally, halts = self._evaluator.tally_with_halts(work, breakdowns)
        simulated_units = {
            by_shift: units_by_period(spans, halts.launches, self._cycle)
            for by_shift, spans in self._spans.items()
        }
        block = BlockOfDays(days, tally, halts, simulated_units)
        if not scenario.dropout:
            return block
        violations = [
            [
                count_rule(rule, rows, scenario.current_rows).violations
                for rule in scenario.applied_rules
            ]
            for rows in planned[order]
        ]
        return block._replace(unmoved=unmoved_units(order), violations=np.array(violations, float))

    def _replay(self, replication: int, block: BlockOfDays) -> None:
        """SimPy must agree with the evaluator on each operation, and with the batch on each sum."""
        scenario, rows = self.source.scenario, self.source.rows
        try:
            day = day_of(scenario, rows, self._draws.day(replication))
            simulated = simulate_checked(day, self.policy)
            _check_block(
                simulated, block, replication - block.days.start, self._evaluator.halt_groups
            )
        except CrossCheckError as error:
            raise CrossCheckError(f"replication {replication + 1}: {error}") from None
        self.replayed += 1


def _check_block(simulated: Schedule, block: BlockOfDays, day: int, groups: HaltGroups) -> None:
    """Raise unless the block's totals of one day are those of its simulation."""
    log, halts, buffers = simulated.log, simulated.belt_halts, simulated.buffers
    group = [groups.numbers[key] for key in zip(halts.cause, halts.station.tolist(), strict=True)]
    halt_counts, standing_time = np.zeros((2, len(groups.numbers)), np.int64)
    np.add.at(halt_counts, group, 1)
    np.add.at(standing_time, group, halts.length)
    by_station = {
        "lost_work": log.lost.sum(axis=0),
        "idle_time": log.idle.sum(axis=0),
        "overloads": np.count_nonzero(simulated.excess, axis=0),
        "blocked_time": log.blocked.sum(axis=0),
        "helped_work": simulated.helped.sum(axis=0),
    }
    expected = by_station | {
        "stop_time": stop_ticks(simulated.day, halts),
        "unfinished_units": log.lost.any(axis=1).sum(),
        "halts": halt_counts,
        "standing_time": standing_time,
        "mean_content": [buffer.mean_content for buffer in buffers],
        "max_content": [buffer.content()[1].max() for buffer in buffers],
        "launches": log.entry[: block.halts.launches.shape[1], :1].ravel(),
        "simulated_units": simulated.simulated_units(),
        "unmoved_units": round(simulated.adherence * len(log.lost)),
    }
    batch = block.tally._asdict() | block.halts._asdict()
    batch |= {} if block.unmoved is None else {"unmoved_units": block.unmoved}
    batch |= {"simulated_units": block.simulated_units[True]} if block.simulated_units else {}
    for total, values in batch.items():
        # All are whole but the mean content, which the two add up in different orders.
        if (differs := abs(values[day] - expected[total]) > 1e-6).any():
            what = total.replace("_", " ")
            if total in by_station:
                what += f" at station {simulated.scenario.stations[differs.argmax()]!r}"
            raise CrossCheckError(
                f"the cross-check failed: the simulation and the batch evaluator differ in {what}"
            )


def _cut(days: range, size: int) -> Iterator[range]:
    return (days[first : first + size] for first in range(0, len(days), size))
