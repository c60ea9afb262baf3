"""Which calls a limited pool answers, and by which worker.

Every team runs ahead until it meets a job that will not fit, or a unit that is not yet settled
upstream. Whatever is then unsettled waits for one of the open calls, and can call no earlier than
that one. So the first open call is the first of all that are still to come, and can be answered.
"""

from heapq import heappop, heappush

import numpy as np

from simline.analytic.belts import HaltTable, arrival, fits, halt_up_to
from simline.analytic.layout import Layout
from simline.scenario.line import Line
from simline.support.compiling import kernel
from simline.support.ticks import Ints

_UNSETTLED = -1
_UNIT_BITS = 32


@kernel
def answer_calls(
    line: Line, layout: Layout, work: Ints, pool: int, halts: HaltTable, worker: Ints
) -> None:
    """Fill `worker`, units by stations, with who takes each job: from 1, or 0 for nobody.

    It is one function because handing its arrays to helpers costs much of its speed.
    """
    units, stations = work.shape
    cycle, window, walk, overlap = line.cycle, line.window, line.walk, line.overlap
    teams, travel = line.teams, line.travel
    positions, delays, most_teams = halts.position, halts.delay, 1
    for k in range(stations):
        most_teams = max(most_teams, teams[k])
    # Per station and team: its first unsettled unit, when it is free for that, the last halt
    # before the unit's entry, and whether it has called.
    units_at, free_at, rows, calling = np.zeros((4, stations, most_teams), np.int64)
    end = np.full((units, stations), _UNSETTLED, np.int64)
    back = np.zeros(min(pool, work.size), np.int64)
    calls = [(0, 0)][:0]  # a heap of (time, station and unit)
    worker.fill(0)
    for k in range(stations):
        for team in range(teams[k]):
            units_at[k, team], rows[k, team] = team, layout.first_row[layout.section[k]]
            place = team * cycle + layout.entrance[k] + line.start[k]
            free_at[k, team] = arrival(positions, delays, rows[k, team], place)

    first, last = 0, stations - 1  # the stations at which a team may be able to go on
    while True:
        for k in range(first, stations):
            if k > last:
                break
            is_shared = k > 0 and overlap[k - 1] > 0
            for team in range(teams[k]):
                if calling[k, team]:
                    continue
                unit, free, row = units_at[k, team], free_at[k, team], rows[k, team]
                while unit < units and not (is_shared and end[unit, k - 1] == _UNSETTLED):
                    entrance = unit * cycle + layout.entrance[k]
                    row = halt_up_to(positions, row, entrance)
                    start = max(entrance + delays[row], free, end[unit, k - 1] if is_shared else 0)
                    if not fits(positions, delays, row, entrance, window[k] - work[unit, k], start):
                        heappush(calls, (start, k << _UNIT_BITS | unit))
                        calling[k, team] = 1
                        break
                    end[unit, k] = start + work[unit, k]
                    free = end[unit, k] + walk[k]
                    unit += teams[k]
                    last = max(last, k + (overlap[k] > 0))
                units_at[k, team], free_at[k, team], rows[k, team] = unit, free, row
        if not calls:
            return

        time, place = heappop(calls)
        k, unit = place >> _UNIT_BITS, place & (1 << _UNIT_BITS) - 1
        team = unit % teams[k]
        for number in range(len(back)):
            if back[number] <= time:
                back[number], worker[unit, k] = time + work[unit, k] + travel, number + 1
                end[unit, k] = free_at[k, team] = time
                break
        else:
            boundary = unit * cycle + layout.entrance[k] + window[k]
            leaves = arrival(positions, delays, rows[k, team], boundary)
            end[unit, k] = min(time + work[unit, k], leaves)
            free_at[k, team] = end[unit, k] + walk[k]
        units_at[k, team], calling[k, team] = unit + teams[k], 0
        first, last = k, k + (overlap[k] > 0)
