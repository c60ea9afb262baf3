"""The model's equations, compiled. Each kernel fills a log from the work, units by stations."""

from typing import NamedTuple

import numpy as np

from simline.scenario.day import Day
from simline.scenario.line import Line
from simline.schedule.log import Log
from simline.support.compiling import helper, kernel
from simline.support.ticks import Ints


@helper
def operate(offset: int, work: int, window: int, walk: int, skip: bool) -> tuple[int, int, int]:
    """One operation on a steady belt: its lost work, its finish, and when the operator is free."""
    if skip and offset + work > window:
        return work, offset, offset
    finish = min(offset + work, window)
    return offset + work - finish, finish, finish + walk


@kernel
def steady_belt(line: Line, work: Ints, skip: bool, log: Log) -> None:
    """The policies `abandon` and `skip`, under which stations do not affect each other."""
    units, stations = work.shape
    offset = line.start.copy()
    for unit in range(units):
        entry = unit * line.cycle
        for k in range(stations):
            lost, finish, free = operate(
                offset[k], work[unit, k], line.window[k], line.walk[k], skip
            )
            log.entry[unit, k] = entry
            log.start[unit, k] = entry + offset[k]
            log.end[unit, k] = entry + finish
            log.lost[unit, k] = lost
            log.idle[unit, k] = max(0, line.cycle - free)
            offset[k] = max(0, free - line.cycle)
            entry += line.window[k]


class ExitOrder(NamedTuple):
    """All operations, by the belt position at which they must be done.

    The order follows from the line's geometry alone. "The first n" are the first n of this order.
    """

    unit: Ints
    station: Ints
    entrance: Ints  # per station, its distance down the belt
    before_exit: Ints  # per operation in this order, how many are due at earlier positions
    before_entry: Ints  # (units + 1) by stations: how many are due up to and at the entry
    before_start: Ints  # per station: how many are due before the operator's starting place


def exit_order(day: Day) -> ExitOrder:
    line, (units, stations) = day.line, day.work.shape
    entries = np.arange(units + 1)[:, np.newaxis] * line.cycle + line.entrances
    exits = (entries[:-1] + line.window).ravel()
    order = np.argsort(exits, kind="stable")
    due = exits[order]
    return ExitOrder(
        order // stations,
        order % stations,
        line.entrances,
        np.searchsorted(due, due, side="left"),
        np.searchsorted(due, entries, side="right"),
        np.searchsorted(due, line.entrances + line.start, side="left"),
    )


@kernel
def halting_belt(line: Line, work: Ints, order: ExitOrder, log: Log) -> int:
    """The policy `stop`. Returns the stop time.

    `delay[n]` is how far the clock has run ahead of the belt once the first n operations are
    done. Everything that an operation waits for is due earlier, so one pass is enough.
    """
    delay = np.zeros(work.size + 1, dtype=np.int64)
    free = np.empty_like(line.start)
    for n in range(work.size):
        unit, k = order.unit[n], order.station[n]
        entrance = unit * line.cycle + order.entrance[k]
        entry = entrance + delay[order.before_entry[unit, k]]
        if unit == 0:
            free[k] = entrance + line.start[k] + delay[order.before_start[k]]
        start = max(entry, free[k])
        end = start + work[unit, k]
        boundary = entrance + line.window[k]

        log.entry[unit, k], log.start[unit, k], log.end[unit, k] = entry, start, end
        log.held[unit, k] = max(0, end - boundary - delay[order.before_exit[n]])
        delay[n + 1] = max(delay[n], end - boundary)
        free[k] = end + line.walk[k]

    for unit in range(work.shape[0]):
        for k in range(work.shape[1]):
            entrance = (unit + 1) * line.cycle + order.entrance[k]
            next_entry = entrance + delay[order.before_entry[unit + 1, k]]
            log.idle[unit, k] = max(0, next_entry - log.end[unit, k] - line.walk[k])
    return delay[-1]
