"""`greedy-overload`, after Bolat and Yano: the longest unit that fits, else the shortest."""

from simline.analytic.problem import Problem
from simline.sequencing.incumbent import Incumbent
from simline.sequencing.paper.lookahead import construct
from simline.sequencing.paper.station import (
    TrialBatch,
    TrialStation,
    longest_within,
    place,
    run_trials,
)
from simline.support.compiling import helper, lean_kernel


def run(problem: Problem, incumbent: Incumbent[int]) -> None:
    construct(problem, incumbent, _procedure)


@lean_kernel
def _procedure(aids: None, batch: TrialBatch, done: int) -> int:
    return run_trials(_place_next, aids, batch, done)


@helper
def _place_next(station: TrialStation, _: None) -> int:
    place(station, longest_within(station, station.window))
    return len(station.time)
