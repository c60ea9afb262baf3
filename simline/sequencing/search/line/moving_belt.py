"""A belt that never halts, under `abandon` or `skip`, with overlaps and teams.

A state holds the offsets at which the teams are ready for the next units.
"""

from typing import NamedTuple

import numpy as np

from simline.scenario.line import Line
from simline.sequencing.search.lanes import (
    Lanes,
    greater,
    if_positive,
    lesser,
    load,
    positive,
    same,
    total,
    upstream,
)
from simline.sequencing.search.line.rows import (
    ModelStart,
    first_offsets,
    in_rows,
    pitches,
    take_turns,
    turns,
)
from simline.sequencing.search.moves import MoveView, source
from simline.support.compiling import helper
from simline.support.ticks import Ints

_WIDTH = 16  # stations in a row of lanes
# The tables in `stations`. A round is the cycle time times the number of teams.
_WINDOW, _WALK, _ROUND, _PITCH, _WEIGHT = range(5)


class MovingBelt(NamedTuple):
    """The line's data, in rows of lanes."""

    times: np.ndarray  # by kinds
    stations: np.ndarray
    turns: np.ndarray
    first: np.ndarray  # the state before the first unit
    rows: int  # that hold one value per station
    skips: bool
    overlaps: bool

    @classmethod
    def of(cls, line: Line, times: Ints, weight: Ints, skips: bool) -> "MovingBelt":
        """Return the model of a line, in the narrowest integers that cannot overflow."""
        rounds = line.teams * line.cycle
        longest = times.max(axis=0)
        largest = max(
            int(weight @ longest), int((line.window + longest + rounds).max()), weight.max()
        )
        number = next((t for t in (np.int16, np.int32) if largest <= np.iinfo(t).max), np.int64)
        stations = np.array([line.window, line.walk, rounds, pitches(line), weight])
        by_kinds = in_rows(times, number, _WIDTH)
        return cls(
            times=by_kinds,
            stations=in_rows(stations, number, _WIDTH),
            turns=in_rows(turns(line), number, _WIDTH),
            first=in_rows(first_offsets(line), number, _WIDTH),
            rows=len(by_kinds) // len(times),
            skips=skips,
            overlaps=bool(line.overlap.any()),
        )

    def model_start(self) -> ModelStart:
        effort = self.rows * (3 if self.overlaps else 1)
        return ModelStart(self.first, lag=0, settled=0, effort=effort)


@helper
def step(
    line: MovingBelt, states: np.ndarray, old: int, new: int, kinds: Ints, view: MoveView, unit: int
) -> int:
    """Take one unit through all stations, from state `old` to `new`. Return what it costs."""
    rows = line.rows
    size = len(line.turns)
    kind = kinds[np.uint64(source(view, unit))]
    zero = load(line.times, 0) * 0
    cost = ended = zero
    for row in range(rows):
        time = load(line.times, kind * rows + row)
        window = load(line.stations, _WINDOW * rows + row)
        offset = own = load(states, old * size + row)
        over, finish = _operate(line, offset, time, window)
        # All stations at once, and again for as long as one more is found to be blocked.
        while line.overlaps:
            pitch = load(line.stations, _PITCH * rows + row)
            blocked = greater(own, upstream(ended, finish) - pitch)
            if same(blocked, offset):
                break
            offset = blocked
            over, finish = _operate(line, offset, time, window)

        lost = positive(over)
        free = finish + load(line.stations, _WALK * rows + row)
        if line.skips:
            lost = if_positive(over, time, zero)
            free = if_positive(over, finish, free)
        cost = cost + lost * load(line.stations, _WEIGHT * rows + row)
        ended = finish
        ready = positive(free - load(line.stations, _ROUND * rows + row))
        take_turns(states, old * size, new * size, line.turns, row, rows, ready)
    return total(cost)


@helper
def _operate(line: MovingBelt, offset: Lanes, time: Lanes, window: Lanes) -> tuple[Lanes, Lanes]:
    """Return how far the job would reach past the window, and where the operator lets go."""
    reach = offset + time
    finish = if_positive(reach - window, offset, reach) if line.skips else lesser(reach, window)
    return reach - window, finish


@helper
def rejoins(line: MovingBelt, states: np.ndarray, one: int, other: int) -> bool:
    """Return whether two states are equal."""
    size = len(line.turns)
    alike = True
    for row in range(size):
        alike &= same(load(states, one * size + row), load(states, other * size + row))
    return alike
