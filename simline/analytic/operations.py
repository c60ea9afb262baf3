"""The operations of a day, by the model's equations, once the belts' halts are known."""

from simline.analytic.belts import HaltTable, arrival, fits, halt_up_to
from simline.analytic.layout import Layout
from simline.scenario.line import Line
from simline.schedule.log import Log
from simline.support.compiling import kernel
from simline.support.ticks import Ints


@kernel
def operate_steadily(line: Line, entrances: Ints, work: Ints, skips: bool, log: Log) -> None:
    """Fill `log` for one belt that never halts. With `skips`, jobs that do not fit are handed over.

    This is `operate_all` without its searches among the halts, and so is twice as fast.
    """
    units, stations = work.shape
    for unit in range(units):
        released = 0
        for k in range(stations):
            entry = unit * line.cycle + entrances[k]
            job, teams, leaves = work[unit, k], line.teams[k], entry + line.window[k]
            ready = entry + line.start[k] if unit < teams else log.start[unit, k]
            start = max(ready, released)
            lost, walk = max(0, start + job - leaves), line.walk[k]
            if skips and lost:
                lost, walk = job, 0
            end, next_entry = start + job - lost, entry + teams * line.cycle
            log.entry[unit, k], log.start[unit, k], log.end[unit, k] = entry, start, end
            log.lost[unit, k], log.idle[unit, k] = lost, max(0, next_entry - end - walk)
            if start > ready:
                log.blocked[unit, k] = start - ready
            if unit + teams < units:  # note when the team is ready for its next unit
                log.start[unit + teams, k] = max(next_entry, end + walk)
            released = end if line.overlap[k] else 0


@kernel
def operate_all(
    line: Line,
    layout: Layout,
    work: Ints,
    stops_belt: bool,
    skips: bool,
    halts: HaltTable,
    log: Log,
) -> None:
    """Fill `log`, apart from `log.worker`: the jobs that it gives away are handed over.

    With `skips`, so is every job that does not fit.
    """
    units, stations = work.shape
    positions, delays = halts.position, halts.delay
    entered_at, most_teams = layout.section.copy(), 1
    for k in range(stations):  # the last halt before the station's latest entry
        entered_at[k] = layout.first_row[layout.section[k]]
        most_teams = max(most_teams, line.teams[k])

    free = log.idle  # holds when the team has walked back, until its next unit enters
    for unit in range(units + most_teams):  # empty carriers follow, and end the last waits
        for k in range(stations):
            entrance, previous = unit * line.cycle + layout.entrance[k], unit - line.teams[k]
            row = entered_at[k] = halt_up_to(positions, entered_at[k], entrance)
            ready = entry = entrance + delays[row]
            if previous < 0:
                ready = arrival(positions, delays, row, entrance + line.start[k])
            elif previous < units:
                ready = max(entry, free[previous, k])
                log.idle[previous, k] = ready - free[previous, k]
            if unit >= units:
                continue

            job, window = work[unit, k], line.window[k]
            start = max(ready, log.end[unit, k - 1]) if k > 0 and line.overlap[k - 1] else ready
            excess = max(0, start + job - arrival(positions, delays, row, entrance + window))
            if log.worker[unit, k] or (
                skips and not fits(positions, delays, row, entrance, window - job, start)
            ):
                lost, held, walk = job, 0, 0
            elif stops_belt:
                lost, held, walk = 0, excess, line.walk[k]
            else:
                lost, held, walk = excess, 0, line.walk[k]
            log.entry[unit, k], log.start[unit, k] = entry, start
            log.end[unit, k], free[unit, k] = start + job - lost, start + job - lost + walk
            log.lost[unit, k], log.held[unit, k], log.blocked[unit, k] = lost, held, start - ready
