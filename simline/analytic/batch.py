"""The batch evaluator: the totals of many days of one sequence, without keeping their logs.

A belt that never halts has two short kernels of its own, which are several times faster. Every
other day goes through the evaluator's kernels, and its log is added up.
"""

from typing import NamedTuple

import numpy as np

from simline.analytic.batch_halts import HaltTally, add_up_halts, halt_groups
from simline.analytic.belts import HaltTable, halt_up_to, move_belts
from simline.analytic.calls import answer_calls
from simline.analytic.layout import Layout, lay_out
from simline.analytic.operations import operate_all
from simline.scenario.day import Day, pool_in_use
from simline.scenario.line import Line
from simline.scenario.policy import policy_named
from simline.schedule.log import Log
from simline.support.compiling import helper, kernel
from simline.support.ticks import Ints


class Tally(NamedTuple):
    """What each day adds up to. Times are in ticks."""

    lost_work: Ints  # days by stations
    idle_time: Ints  # days by stations
    overloads: Ints  # days by stations
    blocked_time: Ints  # days by stations
    helped_work: Ints  # days by stations: the part of the lost work that utility workers took over
    stop_time: Ints  # per day
    unfinished_units: Ints  # per day

    @classmethod
    def blank(cls, days: int, stations: int) -> "Tally":
        return cls(*np.zeros((5, days, stations), np.int64), *np.zeros((2, days), np.int64))


class BatchEvaluator:
    """Evaluates days that differ from `day` only in work and breakdowns. Threads may share it."""

    def __init__(self, day: Day, policy: str) -> None:
        record = policy_named(policy)
        self._line, self._warm_up = day.line, day.scenario.warm_up
        self._pool = pool_in_use(day.scenario, record)
        self._stops_belt, self._skips = record.stops_belt, record.hands_over and self._pool is None
        self._layout = lay_out(day, record) if day.scenario.stations else None
        self._may_halt = self._layout is not None and len(self._layout.step) > 0
        self.halt_groups = halt_groups(day, self._may_halt)

    def tally(self, work: Ints) -> Tally:
        """Return the totals of days without breakdowns. `work` is days by units by stations."""
        return self.tally_with_halts(work, None)[0]

    def tally_with_halts(self, work: Ints, breakdowns: Ints | None) -> tuple[Tally, HaltTally]:
        """Return the totals of the operations, and those of the halts and buffers."""
        days, units, stations = work.shape
        line, layout, pool = self._line, self._layout, self._pool or None
        tallies = Tally.blank(days, stations), HaltTally.blank(days, self.halt_groups)
        if layout is None:
            return tallies
        if self._may_halt:
            scratch = HaltTable.blank(layout, units), Log.blank(units, stations)
            breakdowns = np.zeros((days, 0, 0), np.int64) if breakdowns is None else breakdowns
            policy = self._stops_belt, self._skips, pool
            shape = line, layout, self.halt_groups.of_stoppage, self._warm_up
            _halting_days(*shape, work, breakdowns, *policy, *scratch, *tallies)
        elif pool or not line.is_plain:
            no_halts = HaltTable.blank(layout, units)
            _coupled_days(line, layout, work, self._skips, pool, no_halts, tallies[0])
        else:
            _plain_days(line, work, self._skips, tallies[0])
        return tallies


@helper
def _operate(offset: int, work: int, window: int, walk: int, skips: bool) -> tuple[int, int, int]:
    """Return an operation's lost work, its finish, and the offset at which its team is free."""
    if skips and offset + work > window:
        return work, offset, offset
    finish = min(offset + work, window)
    return offset + work - finish, finish, finish + walk


@kernel
def _plain_days(line: Line, work: Ints, skips: bool, tally: Tally) -> None:
    """Add up days on a belt that never halts, whose stations do not affect each other."""
    days, units, stations = work.shape
    for day in range(days):
        offset = line.start.copy()
        # Fresh arrays overlap nothing, so the loop over stations becomes vector instructions.
        lost_work, idle_time = np.zeros_like(offset), np.zeros_like(offset)
        overloads = np.zeros_like(offset)
        for unit in range(units):
            unit_loses = 0
            for k in range(stations):
                lost, _, free = _operate(
                    offset[k], work[day, unit, k], line.window[k], line.walk[k], skips
                )
                lost_work[k] += lost
                idle_time[k] += max(0, line.cycle - free)
                overloads[k] += lost > 0
                offset[k] = max(0, free - line.cycle)
                unit_loses += lost
            tally.unfinished_units[day] += unit_loses > 0
        for k in range(stations):
            tally.lost_work[day, k] = lost_work[k]
            tally.idle_time[day, k] = idle_time[k]
            tally.overloads[day, k] = overloads[k]
            tally.helped_work[day, k] = lost_work[k] if skips else 0


@kernel
def _coupled_days(
    line: Line,
    layout: Layout,
    work: Ints,
    skips: bool,
    pool: int | None,
    no_halts: HaltTable,
    tally: Tally,
) -> None:
    """Add up days on a belt that never halts, with overlaps, teams or a pool."""
    days, units, stations = work.shape
    worker = np.zeros((units, stations), np.int64)
    mask = 0  # the offsets of the coming units form a ring, with unit u's in row u & mask
    for teams in line.teams:
        while mask + 1 < teams:
            mask = 2 * mask + 1
    own = np.empty((mask + 1, stations), np.int64)
    for day in range(days):
        if pool is not None:  # for `None`, numba does not even compile this
            answer_calls(line, layout, work[day], pool, no_halts, worker)
        for row in range(mask + 1):
            for k in range(stations):
                own[row, k] = line.start[k]
        for unit in range(units):
            unit_loses = released = 0
            for k in range(stations):
                ready, turn = own[unit & mask, k], line.teams[k] * line.cycle
                offset, helped = max(ready, released), skips | (worker[unit, k] > 0)
                lost, finish, free = _operate(
                    offset, work[day, unit, k], line.window[k], line.walk[k], helped
                )
                tally.lost_work[day, k] += lost
                tally.idle_time[day, k] += max(0, turn - free)
                tally.overloads[day, k] += lost > 0
                tally.blocked_time[day, k] += offset - ready
                tally.helped_work[day, k] += lost * helped
                own[(unit + line.teams[k]) & mask, k] = max(0, free - turn)
                released = finish - line.window[k] + line.overlap[k]
                unit_loses += lost
            tally.unfinished_units[day] += unit_loses > 0


@kernel
def _halting_days(
    line: Line,
    layout: Layout,
    group_of_stoppage: Ints,
    warm_up: int,
    work: Ints,
    breakdowns: Ints,
    stops_belt: bool,
    skips: bool,
    pool: int | None,
    halts: HaltTable,
    log: Log,
    tally: Tally,
    halt_tally: HaltTally,
) -> None:
    """Add up days on which a belt may halt. Each overwrites the same `halts` and `log`."""
    days, units, _ = work.shape
    for day in range(days):
        move_belts(line, layout, work[day], breakdowns[day], log.end, halts)
        if pool is not None:
            answer_calls(line, layout, work[day], pool, halts, log.worker)
        operate_all(line, layout, work[day], stops_belt, skips, halts, log)
        _add_up_operations(log, skips, tally, day)
        add_up_halts(layout, group_of_stoppage, halts, halt_tally, day)
        tally.stop_time[day] = _stop_time(layout, halts, warm_up * line.cycle, units * line.cycle)


@helper
def _add_up_operations(log: Log, skips: bool, tally: Tally, day: int) -> None:
    units, stations = log.lost.shape
    for unit in range(units):
        unit_loses = 0
        for k in range(stations):
            lost = log.lost[unit, k]
            tally.lost_work[day, k] += lost
            tally.idle_time[day, k] += log.idle[unit, k]
            tally.overloads[day, k] += lost + log.held[unit, k] > 0
            tally.blocked_time[day, k] += log.blocked[unit, k]
            tally.helped_work[day, k] += lost * (skips | (log.worker[unit, k] > 0))
            unit_loses += lost
        tally.unfinished_units[day] += unit_loses > 0


@helper
def _stop_time(layout: Layout, halts: HaltTable, warm: int, last_launch: int) -> int:
    """Return how long the last belt stood: all day or, after a warm-up, between two positions."""
    if not warm:
        return halts.delay[halts.last_row[-1]]
    first = halt_up_to(halts.position, layout.first_row[-2], warm - 1)
    return halts.delay[halt_up_to(halts.position, first, last_launch - 1)] - halts.delay[first]
