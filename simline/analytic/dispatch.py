"""Which calls a limited pool answers, and by which worker.

Every team runs ahead until it meets a job that will not fit, or a unit that is not yet settled
upstream. Whatever is then unsettled waits for one of the open calls, and can call no earlier than
that one. So the first open call is the first of all that are still to come, and can be answered.
"""

from heapq import heappop, heappush

import numpy as np

from simline.analytic.recurrences import most_teams, operate
from simline.scenario.line import Line
from simline.support.compiling import kernel
from simline.support.ticks import Ints

_UNSETTLED = -1
_UNIT_BITS = 32


@kernel
def answer_calls(line: Line, work: Ints, pool: int, worker: Ints) -> None:
    """Fill `worker`, units by stations, with who takes each job: from 1, or 0 for nobody.

    It is one function because handing its arrays to helpers costs much of its speed.
    """
    units, stations = work.shape
    _, cycle, window, walk, start, overlap, teams, travel = line
    # Per station and team: its first unsettled unit, its offset there, and whether it has called.
    units_at, offsets, calling = np.zeros((3, stations, most_teams(line)), np.int64)
    finish = np.full((units, stations), _UNSETTLED, np.int64)
    entrance = np.zeros(stations + 1, np.int64)
    back = np.zeros(min(pool, work.size), np.int64)
    calls = [(0, 0)][:0]  # a heap of (time, station and unit)
    worker.fill(0)
    for k in range(stations):
        entrance[k + 1] = entrance[k] + window[k] - overlap[k]
        for team in range(teams[k]):
            units_at[k, team], offsets[k, team] = team, start[k]

    first, last = 0, stations - 1  # the stations at which a team may be able to go on
    while True:
        for k in range(first, stations):
            if k > last:
                break
            shared = overlap[k - 1] if k else 0
            for team in range(teams[k]):
                if calling[k, team]:
                    continue
                unit, offset = units_at[k, team], offsets[k, team]
                while unit < units and not (shared and finish[unit, k - 1] == _UNSETTLED):
                    if shared:
                        offset = max(offset, finish[unit, k - 1] - window[k - 1] + shared)
                    if offset + work[unit, k] > window[k]:
                        heappush(
                            calls, (unit * cycle + entrance[k] + offset, k << _UNIT_BITS | unit)
                        )
                        calling[k, team] = 1
                        break
                    finish[unit, k] = offset + work[unit, k]
                    offset = max(0, finish[unit, k] + walk[k] - teams[k] * cycle)
                    unit += teams[k]
                    last = max(last, k + (overlap[k] > 0))
                units_at[k, team], offsets[k, team] = unit, offset
        if not calls:
            return

        time, place = heappop(calls)
        k, unit = place >> _UNIT_BITS, place & (1 << _UNIT_BITS) - 1
        for number in range(len(back)):
            if back[number] <= time:
                back[number], worker[unit, k] = time + work[unit, k] + travel, number + 1
                break
        team = unit % teams[k]
        _, finish[unit, k], free = operate(
            offsets[k, team], work[unit, k], window[k], walk[k], worker[unit, k] > 0
        )
        units_at[k, team], offsets[k, team] = unit + teams[k], max(0, free - teams[k] * cycle)
        calling[k, team] = 0
        first, last = k, k + (overlap[k] > 0)
