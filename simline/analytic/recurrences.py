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


@helper
def most_teams(line: Line) -> int:
    """NumPy's `max` would take a second longer to compile."""
    most = 1
    for teams in line.teams:
        most = max(most, teams)
    return most


@helper
def first_offsets(line: Line) -> tuple[Ints, int]:
    """A ring with the offsets of the coming units, and its mask: unit u's are in row u & mask."""
    rows = 1
    while rows < most_teams(line):
        rows *= 2
    ring = np.empty((rows, len(line.start)), np.int64)
    for row in range(rows):
        for k in range(len(line.start)):
            ring[row, k] = line.start[k]
    return ring, rows - 1


@kernel
def steady_belt(line: Line, work: Ints, skip: bool, log: Log) -> None:
    """The policies `abandon` and `skip`. The jobs that `log.worker` gives away are skipped too."""
    units, stations = work.shape
    own, mask = first_offsets(line)
    for unit in range(units):
        entry, released = unit * line.cycle, 0
        for k in range(stations):
            ready, turn = own[unit & mask, k], line.teams[k] * line.cycle
            offset = max(ready, released)
            lost, finish, free = operate(
                offset, work[unit, k], line.window[k], line.walk[k], skip or log.worker[unit, k] > 0
            )
            log.entry[unit, k] = entry
            log.start[unit, k] = entry + offset
            log.end[unit, k] = entry + finish
            log.lost[unit, k] = lost
            log.idle[unit, k] = max(0, turn - free)
            if offset > ready:
                log.blocked[unit, k] = offset - ready
            own[(unit + line.teams[k]) & mask, k] = max(0, free - turn)
            pitch = line.window[k] - line.overlap[k]
            entry, released = entry + pitch, finish - pitch


class ExitOrder(NamedTuple):
    """All operations, by the belt position at which they must be done.

    The order follows from the line's geometry alone. "The first n" are the first n of this order.
    """

    unit: Ints
    station: Ints
    entrance: Ints  # per station, its distance down the belt
    before_exit: Ints  # per operation in this order, how many are due at earlier positions
    before_entry: Ints  # units and one more round, by stations: how many are due up to the entry
    before_start: Ints  # teams by stations: how many are due before the team's starting place


def exit_order(day: Day) -> ExitOrder:
    line, (units, stations) = day.line, day.work.shape
    teams = line.teams.max()
    entries = np.arange(units + teams, dtype=np.int64)[:, np.newaxis] * line.cycle + line.entrances
    exits = (entries[:units] + line.window).ravel()
    order = np.argsort(exits, kind="stable")
    due = exits[order]
    return ExitOrder(
        order // stations,
        order % stations,
        line.entrances,
        np.searchsorted(due, due, side="left"),
        np.searchsorted(due, entries, side="right"),
        np.searchsorted(due, entries[:teams] + line.start, side="left"),
    )


@kernel
def halting_belt(line: Line, work: Ints, order: ExitOrder, log: Log) -> int:
    """The policy `stop`. Returns the stop time.

    `delay[n]` is how far the clock has run ahead of the belt once the first n operations are
    done. Everything that an operation waits for is due earlier, so one pass is enough.
    """
    delay = np.zeros(work.size + 1, dtype=np.int64)
    for n in range(work.size):
        unit, k = order.unit[n], order.station[n]
        entrance = unit * line.cycle + order.entrance[k]
        entry = entrance + delay[order.before_entry[unit, k]]
        if unit < line.teams[k]:
            free = entrance + line.start[k] + delay[order.before_start[unit, k]]
        else:
            free = log.end[unit - line.teams[k], k] + line.walk[k]
        start = ready = max(entry, free)
        if k > 0 and line.overlap[k - 1] > 0:
            start = max(ready, log.end[unit, k - 1])
            log.blocked[unit, k] = start - ready
        end = start + work[unit, k]
        boundary = entrance + line.window[k]

        log.entry[unit, k], log.start[unit, k], log.end[unit, k] = entry, start, end
        log.held[unit, k] = max(0, end - boundary - delay[order.before_exit[n]])
        delay[n + 1] = max(delay[n], end - boundary)

    for unit in range(work.shape[0]):
        for k in range(work.shape[1]):
            following = unit + line.teams[k]
            entrance = following * line.cycle + order.entrance[k]
            next_entry = entrance + delay[order.before_entry[following, k]]
            log.idle[unit, k] = max(0, next_entry - log.end[unit, k] - line.walk[k])
    return delay[-1]
