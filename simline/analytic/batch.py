"""The batch evaluator: the totals of many days of one sequence, without their logs."""

from typing import NamedTuple

import numpy as np

from simline.analytic.recurrences import ExitOrder, exit_order, halting_belt, operate
from simline.scenario.day import Day
from simline.scenario.line import Line
from simline.schedule.log import Log
from simline.support.compiling import kernel
from simline.support.ticks import Ints


class Tally(NamedTuple):
    """What each day adds up to. Times are in ticks."""

    lost_work: Ints  # days by stations
    idle_time: Ints  # days by stations
    overloads: Ints  # days by stations
    stop_time: Ints  # per day
    unfinished_units: Ints  # per day

    @classmethod
    def blank(cls, days: int, stations: int) -> "Tally":
        return cls(*np.zeros((3, days, stations), np.int64), *np.zeros((2, days), np.int64))


class BatchEvaluator:
    """Evaluates days that differ from `day` only in their work. Threads may share it."""

    def __init__(self, day: Day, policy: str) -> None:
        self._line = day.line
        self._skip = policy == "skip"
        self._order = exit_order(day) if policy == "stop" else None

    def tally(self, work: Ints) -> Tally:
        """`work` is days by units by stations."""
        days, units, stations = work.shape
        tally = Tally.blank(days, stations)
        if self._order is None:
            _steady_days(self._line, work, self._skip, tally)
        else:
            _halting_days(self._line, work, self._order, Log.blank(units, stations), tally)
        return tally


@kernel
def _steady_days(line: Line, work: Ints, skip: bool, tally: Tally) -> None:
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
