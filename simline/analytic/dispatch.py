"""Which calls a limited pool answers, and by which worker.

Every team runs ahead until it meets a job that will not fit, or a unit that is not yet settled
upstream. Whatever is then unsettled waits for one of the open calls, and can call no earlier than
that one. So the first open call is the first of all that are still to come, and can be answered.
"""

from heapq import heappop, heappush
from typing import NamedTuple

import numpy as np

from simline.analytic.recurrences import operate
from simline.scenario.line import Line
from simline.support.compiling import helper, kernel
from simline.support.ticks import Ints

_UNSETTLED = -1


class _Teams(NamedTuple):
    """Where each team has got to, stations by teams."""

    unit: Ints  # its first unsettled one
    offset: Ints  # at which it meets that unit
    calling: np.ndarray


@kernel
def answer_calls(line: Line, work: Ints, pool: int, worker: Ints) -> None:
    """Fill `worker`, units by stations, with who takes each job: from 1, or 0 for nobody."""
    units, stations = work.shape
    shape = (stations, line.teams.max())
    teams = _Teams(np.empty(shape, np.int64), np.empty(shape, np.int64), np.zeros(shape, np.bool_))
    finish = np.full((stations, units), _UNSETTLED, np.int64)
    entrance = np.zeros(stations + 1, np.int64)
    back = np.zeros(min(pool, work.size), np.int64)
    calls = [(0, 0, 0)][:0]  # a heap of (time, station, unit)
    worker.fill(0)
    for k in range(stations):
        entrance[k + 1] = entrance[k] + line.window[k] - line.overlap[k]
        for team in range(line.teams[k]):
            teams.unit[k, team], teams.offset[k, team] = team, line.start[k]

    first, last = 0, stations - 1  # the stations at which a team may be able to go on
    while True:
        k = first
        while k <= last:
            for team in range(line.teams[k]):
                if teams.calling[k, team]:
                    continue
                began_at = teams.unit[k, team]
                _run_ahead(line, work, k, team, teams, finish)
                unit = teams.unit[k, team]
                if teams.calling[k, team]:
                    time = unit * line.cycle + entrance[k] + teams.offset[k, team]
                    heappush(calls, (time, k, unit))
                if unit > began_at and line.overlap[k] > 0:
                    last = max(last, k + 1)
            k += 1
        if not calls:
            return

        time, k, unit = heappop(calls)
        for number in range(len(back)):
            if back[number] <= time:
                back[number], worker[unit, k] = time + work[unit, k] + line.travel, number + 1
                break
        team = unit % line.teams[k]
        _, finish[k, unit], free = operate(
            teams.offset[k, team], work[unit, k], line.window[k], line.walk[k], worker[unit, k] > 0
        )
        teams.unit[k, team] += line.teams[k]
        teams.offset[k, team] = max(0, free - line.teams[k] * line.cycle)
        teams.calling[k, team] = False
        first, last = k, k + (line.overlap[k] > 0)


@helper
def _run_ahead(line: Line, work: Ints, k: int, team: int, teams: _Teams, finish: Ints) -> None:
    unit, offset, step = teams.unit[k, team], teams.offset[k, team], line.teams[k]
    window, gain = line.window[k], step * line.cycle - line.walk[k]
    overlap = line.overlap[k - 1] if k else 0
    while unit < len(work):
        if overlap:
            if finish[k - 1, unit] == _UNSETTLED:
                break
            offset = max(offset, finish[k - 1, unit] - line.window[k - 1] + overlap)
        if offset + work[unit, k] > window:
            teams.calling[k, team] = True
            break
        finish[k, unit] = offset + work[unit, k]
        offset = max(0, finish[k, unit] - gain)
        unit += step
    teams.unit[k, team], teams.offset[k, team] = unit, offset
