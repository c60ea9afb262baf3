"""Evaluates many days: each goes through the evaluator's own kernels, and its log is added up.

A line with one belt, and no breakdowns or stoppages, takes one of the `shortcuts` instead.
"""

import numpy as np

from simline.analytic.batch.shortcuts import ExitOrder, coupled_days, plain_days, stopping_days
from simline.analytic.batch.totals import HaltTally, Tally, add_up_halts, halt_groups
from simline.analytic.belts import HaltTable, halt_up_to, move_belts
from simline.analytic.calls import answer_calls
from simline.analytic.layout import EXIT, Layout, lay_out
from simline.analytic.operations import operate_all
from simline.scenario.day import Day, pool_in_use
from simline.scenario.line import Line
from simline.scenario.policy import policy_named
from simline.schedule.log import Log
from simline.support.compiling import helper, kernel
from simline.support.ticks import Ints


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
        self._launches = len(day.rows) if self._may_halt and day.scenario.calendar else 0
        self._exit_order = None
        if (
            self._layout
            and self._may_halt
            and not self._warm_up
            and (self._layout.step == EXIT).all()
        ):
            self._exit_order = ExitOrder.of(day.line, self._layout, len(day.rows))

    def tally(self, work: Ints) -> Tally:
        """Return the totals of days without breakdowns. `work` is days by units by stations."""
        return self.tally_with_halts(work, None)[0]

    def tally_with_halts(self, work: Ints, breakdowns: Ints | None) -> tuple[Tally, HaltTally]:
        """Return the totals of the operations, and those of the halts and buffers."""
        days, units, stations = work.shape
        line, layout, pool = self._line, self._layout, self._pool or None
        halt_tally = HaltTally.blank(days, self.halt_groups, self._launches)
        tallies = Tally.blank(days, stations), halt_tally
        if layout is None:
            return tallies
        if self._exit_order:
            stopping_days(line, layout.entrance, self._exit_order, work, *tallies)
        elif self._may_halt:
            scratch = HaltTable.blank(layout, units), Log.blank(units, stations)
            breakdowns = np.zeros((days, 0, 0), np.int64) if breakdowns is None else breakdowns
            policy = self._stops_belt, self._skips, pool
            shape = line, layout, self.halt_groups.of_stoppage, self._warm_up
            _halting_days(*shape, work, breakdowns, *policy, *scratch, *tallies)
        elif pool or not line.is_plain:
            no_halts = HaltTable.blank(layout, units)
            coupled_days(line, layout, work, self._skips, pool, no_halts, tallies[0])
        else:
            plain_days(line, work, self._skips, tallies[0])
        return tallies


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
        for unit in range(halt_tally.launches.shape[1]):
            halt_tally.launches[day, unit] = log.entry[unit, 0]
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
