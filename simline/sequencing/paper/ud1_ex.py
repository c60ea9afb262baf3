"""`ud1-ex`: up the window with long units and down with short ones, for any number of times."""

import math

from simline.analytic.problem import Problem
from simline.sequencing.incumbent import Incumbent
from simline.sequencing.paper.lookahead import construct
from simline.sequencing.paper.station import (
    NONE,
    HarmWeights,
    TrialBatch,
    TrialStation,
    harm,
    is_long,
    place,
    pull,
    run_trials,
)
from simline.support.compiling import helper, lean_kernel

_GOING_DOWN = 0  # in the station's notes


def run(problem: Problem, incumbent: Incumbent[int]) -> None:
    weights = HarmWeights(incumbent.settings.overload_weight, incumbent.settings.idle_weight)
    construct(problem, incumbent, _procedure, weights)


@lean_kernel
def _procedure(weights: HarmWeights, batch: TrialBatch, done: int) -> int:
    return run_trials(_place_next, weights, batch, done)


@helper
def _place_next(station: TrialStation, weights: HarmWeights) -> int:
    up, down = _most_pressing(station)
    ahead, behind = (down, up) if station.notes[_GOING_DOWN] else (up, down)
    chosen = behind if ahead == NONE else ahead
    if chosen == NONE:
        chosen = _least_harmful(station, weights)
        station.notes[_GOING_DOWN] = is_long(station, chosen)
    else:
        station.notes[_GOING_DOWN] = chosen == down
    place(station, chosen)
    return len(station.time)


@helper
def _most_pressing(station: TrialStation) -> tuple[int, int]:
    """Return each side's harmless class with the largest index r, which is units left × pull."""
    least, most = station.cycle - station.trial.offset, station.window - station.trial.offset
    up = down = NONE
    up_index = down_index = -1
    for i in range(len(station.time)):
        if station.left[i] and least <= station.time[i] <= most:
            index = station.left[i] * pull(station, i)
            if is_long(station, i):
                if index > up_index:
                    up, up_index = i, index
            elif index > down_index:
                down, down_index = i, index
    return up, down


@helper
def _least_harmful(station: TrialStation, weights: HarmWeights) -> int:
    chosen, least = NONE, math.inf
    for i in range(len(station.time)):
        if station.left[i] and (chosen == NONE or harm(station, i, weights) < least):
            chosen, least = i, harm(station, i, weights)
    return chosen
