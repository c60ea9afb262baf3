"""`ud1`: up the window with long units and down with short ones, for two times a station."""

from simline.analytic.problem import Problem
from simline.sequencing.incumbent import Incumbent
from simline.sequencing.paper.lookahead import construct, require_two_times
from simline.sequencing.paper.station import (
    HarmWeights,
    TrialBatch,
    TrialStation,
    harm,
    idle_time,
    long_and_short,
    overload,
    place,
    run_trials,
)
from simline.support.compiling import helper, lean_kernel


def run(problem: Problem, incumbent: Incumbent[int]) -> None:
    require_two_times(problem, "ud1")
    weights = HarmWeights(incumbent.settings.overload_weight, incumbent.settings.idle_weight)
    construct(problem, incumbent, _procedure, weights)


@lean_kernel
def _procedure(weights: HarmWeights, batch: TrialBatch, done: int) -> int:
    return run_trials(_place_round, weights, batch, done)


@helper
def _place_round(station: TrialStation, weights: HarmWeights) -> int:
    a, b = long_and_short(station)
    before = station.trial.placed
    while station.left[a] and not overload(station, a):
        place(station, a)
    while station.left[b] and not idle_time(station, b) and not overload(station, b):
        place(station, b)
    if station.trial.placed == before:
        a_is_milder = harm(station, a, weights) < harm(station, b, weights)
        place(station, a if station.left[a] and (a_is_milder or not station.left[b]) else b)
    return station.trial.placed - before
