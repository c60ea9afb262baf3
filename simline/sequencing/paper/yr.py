"""`yr`: Yano and Rachamadugu's cycle of long and short units, for two times a station."""

from simline.analytic.problem import Problem
from simline.sequencing.incumbent import Incumbent
from simline.sequencing.paper.lookahead import construct, require_two_times
from simline.sequencing.paper.station import (
    TrialBatch,
    TrialStation,
    is_long,
    long_and_short,
    place_up_to,
    pull,
    run_trials,
)
from simline.support.compiling import helper, lean_kernel


def run(problem: Problem, incumbent: Incumbent[int]) -> None:
    require_two_times(problem, "yr")
    construct(problem, incumbent, _procedure)


@lean_kernel
def _procedure(aids: None, batch: TrialBatch, done: int) -> int:
    return run_trials(_place_all, aids, batch, done)


@helper
def _place_all(station: TrialStation, _: None) -> int:
    """Place whole cycles while both classes last, one more run of A, every B, then every A."""
    a, b = long_and_short(station)
    longs, shorts = _best_cycle(station, a, b)
    while longs and station.left[a] >= longs and station.left[b] >= shorts:
        place_up_to(station, a, longs)
        place_up_to(station, b, shorts)
    place_up_to(station, a, longs)
    place_up_to(station, b, station.units)
    place_up_to(station, a, station.units)
    return station.units


@helper
def _best_cycle(station: TrialStation, a: int, b: int) -> tuple[int, int]:
    """The shortest run of A and run of B that return to 0 with the least idle time a unit."""
    if not is_long(station, a):
        return 0, 0
    up, down = pull(station, a), station.cycle - station.time[b]
    most = min(max(0, station.window - station.cycle) // up, station.left[a])
    if down <= 0:  # no number of B brings the operator back
        return most, station.units
    best, least_idle = (0, 0), float(down)
    for longs in range(1, most + 1):
        shorts = -(-longs * up // down)
        idle = (shorts * down - longs * up) / (longs + shorts)
        if idle < least_idle:
            best, least_idle = (longs, shorts), idle
    return best
