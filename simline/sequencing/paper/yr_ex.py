"""`yr-ex`: repeat the subsequence that wastes least, then find the next; any number of times."""

from simline.analytic.problem import Problem
from simline.sequencing.incumbent import Incumbent
from simline.sequencing.paper.knapsack import Knapsack, solve
from simline.sequencing.paper.lookahead import construct
from simline.sequencing.paper.station import (
    NONE,
    TrialBatch,
    TrialStation,
    is_long,
    place_up_to,
    pull,
    repeat_since,
    run_trials,
)
from simline.support.compiling import helper, lean_kernel
from simline.support.ticks import Ints


def run(problem: Problem, incumbent: Incumbent[int]) -> None:
    sack = Knapsack.for_at_most(len(problem.demand), problem.units)
    construct(problem, incumbent, _procedure, sack)


@lean_kernel
def _procedure(sack: Knapsack, batch: TrialBatch, done: int) -> int:
    return run_trials(_place_subsequence, sack, batch, done)


@helper
def _place_subsequence(station: TrialStation, sack: Knapsack) -> int:
    classes, begin = len(station.time), station.trial.placed
    for i in range(classes):
        sack.counts[i] = _longest_run(station, i)
    steps = solve(sack, station.time, station.cycle)
    _lay_out(station, sack.counts)
    if station.trial.placed == begin:  # no subsequence fits
        for i in range(classes):
            sack.counts[i] = min(1, station.left[i])
        _lay_out(station, sack.counts)
    return steps + classes * (station.trial.placed - begin) + repeat_since(station, begin)


@helper
def _longest_run(station: TrialStation, i: int) -> int:
    """Return min(x, d): how many units of class i take the operator from one end to the other."""
    if not pull(station, i):
        return station.left[i]
    return min(station.left[i], max(0, station.window - station.cycle) // pull(station, i))


@helper
def _lay_out(station: TrialStation, count: Ints) -> None:
    """Place a run of each class, long and short in turn, each side by falling count × pull."""
    long, sides_done = True, 0
    while sides_done < 2:
        chosen, best = NONE, -1
        for i in range(len(station.time)):
            if count[i] and is_long(station, i) == long and count[i] * pull(station, i) > best:
                chosen, best = i, count[i] * pull(station, i)
        if chosen == NONE:
            sides_done += 1
        else:
            place_up_to(station, chosen, count[chosen])
            count[chosen], sides_done = 0, 0
        long = not long
