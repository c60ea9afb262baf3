"""The batch evaluator: the totals of many days of one sequence, without their logs."""

from typing import NamedTuple

import numpy as np

from simline.analytic.dispatch import answer_calls
from simline.analytic.recurrences import ExitOrder, exit_order, first_offsets, halting_belt, operate
from simline.scenario.day import Day, pool_in_use
from simline.scenario.line import Line
from simline.schedule.log import Log
from simline.support.compiling import kernel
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
    """Evaluates days that differ from `day` only in their work. Threads may share it."""

    def __init__(self, day: Day, policy: str) -> None:
        self._line = day.line
        self._pool = pool_in_use(day.scenario, policy)
        self._skip = policy == "skip" and self._pool is None
        self._order = exit_order(day) if policy == "stop" and day.work.size else None

    def tally(self, work: Ints) -> Tally:
        """`work` is days by units by stations."""
        days, units, stations = work.shape
        line, tally = self._line, Tally.blank(days, stations)
        if self._order is not None:
            _halting_days(line, work, self._order, Log.blank(units, stations), tally)
        elif self._pool or not line.is_plain:
            _coupled_days(line, work, self._skip, self._pool or 0, tally)
        elif stations:
            _plain_days(line, work, self._skip, tally)
        return tally


@kernel
def _plain_days(line: Line, work: Ints, skip: bool, tally: Tally) -> None:
    """Stations that do not affect each other, and so can be evaluated side by side."""
    days, units, stations = work.shape
    for day in range(days):
        offset = line.start.copy()
        # Fresh arrays overlap nothing, so the loop over stations becomes vector instructions.
        lost_work, idle_time = np.zeros_like(offset), np.zeros_like(offset)
        overloads = np.zeros_like(offset)
        for unit in range(units):
            unit_loses = 0
            for k in range(stations):
                lost, _, free = operate(
                    offset[k], work[day, unit, k], line.window[k], line.walk[k], skip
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
            tally.helped_work[day, k] = lost_work[k] if skip else 0


@kernel
def _coupled_days(line: Line, work: Ints, skip: bool, pool: int, tally: Tally) -> None:
    """A steady belt with overlaps, teams or a pool."""
    days, units, stations = work.shape
    worker = np.zeros((units, stations), np.int64)
    for day in range(days):
        if pool:
            answer_calls(line, work[day], pool, worker)
        own, mask = first_offsets(line)
        for unit in range(units):
            unit_loses = released = 0
            for k in range(stations):
                ready, turn = own[unit & mask, k], line.teams[k] * line.cycle
                offset, helped = max(ready, released), skip | (worker[unit, k] > 0)
                lost, finish, free = operate(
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
def _halting_days(line: Line, work: Ints, order: ExitOrder, log: Log, tally: Tally) -> None:
    """Each day overwrites the same log."""
    days, units, stations = work.shape
    for day in range(days):
        tally.stop_time[day] = halting_belt(line, work[day], order, log)
        for unit in range(units):
            for k in range(stations):
                tally.idle_time[day, k] += log.idle[unit, k]
                tally.overloads[day, k] += log.held[unit, k] > 0
                tally.blocked_time[day, k] += log.blocked[unit, k]
