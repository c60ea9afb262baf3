"""When each belt stands, and why. This comes first: the operations follow from the halts.

A belt's *delay* at a position is how long it has stood up to there, so the clock is position plus
delay. Only under `stop` does it depend on the work.
"""

from typing import NamedTuple

import numpy as np

from simline.analytic.layout import BREAKDOWN, ENTER, EXIT, FETCH, LEAVE, NEVER, STOPPAGE, Layout
from simline.scenario import stoppages
from simline.scenario.line import Line
from simline.support.compiling import helper, kernel, lean_kernel
from simline.support.ticks import Ints

# A halt's cause is an index into these, or past them into the day's known stoppages.
CAUSES = (stoppages.OVERLOAD, stoppages.BUFFER_FULL, stoppages.BUFFER_EMPTY, stoppages.BREAKDOWN)
BY_OVERLOAD, BY_FULL_BUFFER, BY_EMPTY_BUFFER, BY_BREAKDOWN, BY_STOPPAGE = range(5)


class HaltTable(NamedTuple):
    """The halts of each section, in the rows after `layout.first_row` and up to `last_row`.

    The first row stands for no halt, and the row after the last has the position NEVER.
    """

    position: Ints
    delay: Ints  # when the halt is over; its length is the step from the row before
    unit: Ints
    station: Ints
    cause: Ints
    last_row: Ints  # per section
    into_buffer: Ints  # buffers by units: when the unit leaves the section upstream
    out_of_buffer: Ints  # and when it enters the one downstream

    @classmethod
    def blank(cls, layout: Layout, units: int) -> "HaltTable":
        """Return a table without halts, with room for all that the layout allows."""
        first_row = layout.first_row[:-1]
        position, delay, unit, station, cause = np.zeros((5, layout.first_row[-1]), np.int64)
        position[first_row], position[first_row + 1] = -1, NEVER
        stays = np.zeros((2, len(first_row) - 1, units), np.int64)
        return cls(position, delay, unit, station, cause, first_row.copy(), *stays)


@helper
def halt_up_to(positions: Ints, row: int, position: int) -> int:
    """Return the row of the last halt at or before a position, searching on from `row`."""
    while positions[row + 1] <= position:
        row += 1
    return row


@helper
def arrival(positions: Ints, delays: Ints, row: int, position: int) -> int:
    """Return when the belt reaches a position, but no earlier than the end of the halt in `row`."""
    return position + delays[halt_up_to(positions, row, position - 1)]


@helper
def fits(positions: Ints, delays: Ints, row: int, entrance: int, slack: int, start: int) -> bool:
    """Return whether, at the time `start`, a unit is at most `slack` past an entrance."""
    furthest = entrance + slack
    return slack >= 0 and start <= furthest + delays[halt_up_to(positions, row, furthest)]


@kernel
def move_belts(
    line: Line, layout: Layout, work: Ints, breakdowns: Ints, end: Ints, halts: HaltTable
) -> None:
    """Fill `halts`. `breakdowns` may be empty, and `end`, shaped like `work`, is overwritten."""
    positions, last_row = halts.position, halts.last_row
    for section in range(len(last_row)):
        last_row[section] = layout.first_row[section]
        positions[last_row[section] + 1] = NEVER
    entered_at, timed = layout.section.copy(), layout.first_timed.copy()
    for k in range(len(entered_at)):  # the last halt before the station's latest entry
        entered_at[k] = last_row[layout.section[k]]
    _take_steps(line, layout, work, breakdowns, end, halts, entered_at, timed)


@lean_kernel
def _take_steps(
    line: Line,
    layout: Layout,
    work: Ints,
    breakdowns: Ints,
    end: Ints,
    halts: HaltTable,
    entered_at: Ints,
    timed: Ints,
) -> None:
    """Take the layout's steps in order, and add a halt wherever one makes a belt wait."""
    positions, delays, last_row = halts.position, halts.delay, halts.last_row
    n = 0
    while n < len(layout.step):
        step, unit, k = layout.step[n], layout.unit[n], layout.station[n]
        n += 1
        if step == BREAKDOWN and not (len(breakdowns) and breakdowns[unit, k]):
            continue
        section, entrance = layout.section[k], unit * line.cycle + layout.entrance[k]
        position = entrance
        if step <= LEAVE:
            position += line.window[k] if step == EXIT else layout.stretch[k]
        row = last_row[section]
        now = until = position + delays[row]
        cause, at_fault = BY_STOPPAGE, k

        if step == EXIT:
            entered = entered_at[k] = halt_up_to(positions, entered_at[k], entrance)
            if unit < line.teams[k]:
                start = arrival(positions, delays, entered, entrance + line.start[k])
            else:
                start = max(entrance + delays[entered], end[unit - line.teams[k], k] + line.walk[k])
            if k > 0 and line.overlap[k - 1] > 0:
                start = max(start, end[unit, k - 1])
            until = end[unit, k] = start + work[unit, k]
            cause = BY_OVERLOAD
        elif step == LEAVE:
            if unit >= layout.buffer[k]:
                until, cause = halts.out_of_buffer[section, unit - layout.buffer[k]], BY_FULL_BUFFER
            halts.into_buffer[section, unit] = max(now, until)
        elif step == FETCH:
            until, cause = halts.into_buffer[section - 1, unit], BY_EMPTY_BUFFER
        elif step == STOPPAGE:
            until, cause = now + layout.length[layout.link[n - 1]], cause + layout.link[n - 1]
        elif step == BREAKDOWN:
            until, cause = now + breakdowns[unit, k], BY_BREAKDOWN
        elif step == ENTER:
            halts.out_of_buffer[section - 1, unit] = now
        elif timed[k] >= 0 and layout.at[timed[k]] <= now:
            until, cause = now + layout.length[timed[k]], cause + timed[k]
            at_fault, timed[k] = layout.at_fault[timed[k]], layout.next_timed[timed[k]]
            n -= layout.link[n - 1] + 1  # others at this position may fall due meanwhile

        if until > now:
            # Operations that reach their ends together share one halt, put down to the longest.
            if step != EXIT or positions[row] != position:
                row = last_row[section] = row + 1
            positions[row], positions[row + 1], delays[row] = position, NEVER, until - position
            halts.unit[row], halts.station[row], halts.cause[row] = unit, at_fault, cause
