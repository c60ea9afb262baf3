"""`greedy-idle`, after Bolat and Yano: the shortest unit that fills the cycle, else the longest."""

from simline.analytic.problem import Problem
from simline.sequencing.incumbent import Incumbent
from simline.sequencing.paper.lookahead import construct
from simline.sequencing.paper.station import (
    NONE,
    TrialBatch,
    TrialStation,
    idle_time,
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
    chosen, least_idle = NONE, 0
    for i in range(len(station.time)):
        if station.left[i]:
            idle = idle_time(station, i)
            as_good_but_shorter = idle == least_idle and station.time[i] < station.time[chosen]
            if chosen == NONE or idle < least_idle or as_good_but_shorter:
                chosen, least_idle = i, idle
    place(station, chosen)
    return len(station.time)
