"""`regenerative`, after Bolat and Yano: repeat a round that ends where the operator began it.

A round opens with the longest unit that fits and then steers back. It is repeated while the demand
lasts, and the next round is built from what is left.
"""

from simline.analytic.problem import Problem
from simline.sequencing.incumbent import Incumbent
from simline.sequencing.paper.lookahead import construct
from simline.sequencing.paper.station import (
    NONE,
    TrialBatch,
    TrialStation,
    idle_time,
    longest_within,
    overload,
    place,
    repeat_since,
    run_trials,
)
from simline.support.compiling import helper, lean_kernel

_BEGAN_AT, _HOME = range(2)  # in the station's notes: the round's first position and offset


def run(problem: Problem, incumbent: Incumbent[int]) -> None:
    construct(problem, incumbent, _procedure)


@lean_kernel
def _procedure(aids: None, batch: TrialBatch, done: int) -> int:
    return run_trials(_place_next, aids, batch, done)


@helper
def _place_next(station: TrialStation, _: None) -> int:
    trial, notes, steps = station.trial, station.notes, len(station.time)
    if trial.placed == notes[_BEGAN_AT]:
        notes[_HOME] = trial.offset
        place(station, longest_within(station, station.window))
    else:
        place(station, _homeward(station, notes[_HOME]))
    if trial.offset == notes[_HOME]:
        steps += repeat_since(station, notes[_BEGAN_AT])
        notes[_BEGAN_AT] = trial.placed
    return steps


@helper
def _homeward(station: TrialStation, home: int) -> int:
    """The class with the least overload, then the least idle time, then the nearest to home.

    A unit of exactly one cycle leads nowhere, so it comes last among the harmless.
    """
    chosen, best = NONE, (0, 0, False, 0)
    for i in range(len(station.time)):
        if station.left[i]:
            move = station.time[i] - station.cycle
            distance = abs(station.trial.offset + move - home)
            rank = (overload(station, i), idle_time(station, i), move == 0, distance)
            if chosen == NONE or rank < best:
                chosen, best = i, rank
    return chosen
