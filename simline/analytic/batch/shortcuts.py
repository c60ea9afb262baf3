"""The batch evaluator's shortcuts for one belt without breakdowns or stoppages.

They keep no log, and so are faster than the evaluator's own kernels.
"""

from typing import NamedTuple

import numpy as np

from simline.analytic.batch.totals import HaltTally, Tally
from simline.analytic.belts import HaltTable
from simline.analytic.calls import answer_calls
from simline.analytic.layout import Layout, Steps
from simline.scenario.line import Line
from simline.support.compiling import helper, kernel
from simline.support.ticks import Ints


@helper
def _operate(offset: int, work: int, window: int, walk: int, skips: bool) -> tuple[int, int, int]:
    """Return an operation's lost work, its finish, and the offset at which its team is free."""
    if skips and offset + work > window:
        return work, offset, offset
    finish = min(offset + work, window)
    return offset + work - finish, finish, finish + walk


@kernel
def plain_days(line: Line, work: Ints, skips: bool, tally: Tally) -> None:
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
def coupled_days(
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


class ExitOrder(NamedTuple):
    """All operations, by the belt position at which they must be done, and what each waits for."""

    unit: Ints
    station: Steps
    before_exit: Ints  # how many operations are due at earlier positions
    before_entry: Ints  # how many are due up to its entry
    before_launch: Ints  # per unit: how many are due up to its launch
    before_start: Ints  # teams by stations: how many are due before the team's starting place
    before_empty: Ints  # teams by stations: how many are due up to the entry after the team's last

    @classmethod
    def of(cls, line: Line, layout: Layout, units: int) -> "ExitOrder":
        entries = layout.unit * line.cycle + layout.entrance[layout.station]
        due = entries + line.window[layout.station]
        firsts = np.arange(line.teams.max())[:, np.newaxis] * line.cycle + layout.entrance
        return cls(
            layout.unit,
            layout.station,
            np.searchsorted(due, due, side="left"),
            np.searchsorted(due, entries, side="right"),
            np.searchsorted(due, np.arange(units) * line.cycle, side="right"),
            np.searchsorted(due, firsts + line.start, side="left"),
            np.searchsorted(due, firsts + units * line.cycle, side="right"),
        )


@kernel
def stopping_days(
    line: Line, entrances: Ints, order: ExitOrder, work: Ints, tally: Tally, halts: HaltTally
) -> None:
    """Add up days on a belt that halts for overloads alone.

    `delay[n]` is how long the belt has stood once the first n operations are done. All that an
    operation waits for is due earlier, so one pass is enough.
    """
    days, units, stations = work.shape
    delay, end = np.zeros(units * stations + 1, np.int64), np.empty((units, stations), np.int64)
    for day in range(days):
        for n in range(units * stations):
            unit, k = order.unit[n], order.station[n]
            entrance = unit * line.cycle + entrances[k]
            entry = entrance + delay[order.before_entry[n]]
            if unit < line.teams[k]:
                start = max(entry, entrance + line.start[k] + delay[order.before_start[unit, k]])
            else:
                free = end[unit - line.teams[k], k] + line.walk[k]
                start = max(entry, free)
                tally.idle_time[day, k] += start - free
            if k > 0 and line.overlap[k - 1] > 0:
                blocked = max(0, end[unit, k - 1] - start)
                tally.blocked_time[day, k] += blocked
                start += blocked
            end[unit, k] = start + work[day, unit, k]
            needed = end[unit, k] - entrance - line.window[k]
            tally.overloads[day, k] += needed > delay[order.before_exit[n]]
            delay[n + 1] = max(delay[n], needed)
        tally.stop_time[day] = delay[-1]
        for unit in range(halts.launches.shape[1]):
            halts.launches[day, unit] = unit * line.cycle + delay[order.before_launch[unit]]

        for k in range(stations):  # each team's last wait ends with an empty carrier
            for unit in range(max(0, units - line.teams[k]), units):
                following = unit + line.teams[k]
                stood = delay[order.before_empty[following - units, k]]
                entry = following * line.cycle + entrances[k] + stood
                tally.idle_time[day, k] += max(0, entry - end[unit, k] - line.walk[k])

        n = units * stations - 1  # backwards, so that a shared halt is put down to the longest
        while n >= 0:
            if delay[n + 1] > delay[n]:
                k, first = order.station[n], order.before_exit[n]
                halts.halts[day, k] += 1
                halts.standing_time[day, k] += delay[n + 1] - delay[first]
                n = first
            n -= 1
