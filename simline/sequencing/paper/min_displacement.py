"""`min-displacement`, after Tsai: keep the operator as near to the station's start as possible.

The displacement is the largest offset + time on a station with no far end. The procedure bisects
on it. Under a limit, it always places the longest unit that stays within the limit. That wastes
the least time, so with two classes it finds an order whenever there is one.
"""

import numpy as np

from simline.analytic.problem import Problem
from simline.sequencing.incumbent import Incumbent
from simline.sequencing.paper.lookahead import PartlySequenced
from simline.sequencing.paper.station import (
    TrialBatch,
    TrialStation,
    longest_within,
    place,
    run_trials,
    units_left,
)
from simline.support.compiling import helper, lean_kernel
from simline.support.limits import MAX_TICKS

# In the station's notes. Limits below _LOW have failed, and _HIGH has held.
_LOW, _HIGH, _LIMIT, _START = range(4)


def run(problem: Problem, incumbent: Incumbent[int]) -> None:
    endless = problem._replace(window=np.full_like(problem.window, MAX_TICKS))
    line = PartlySequenced(endless, _procedure, None)
    if len(problem.window) == 1:
        incumbent.offer(line.procedures_own_order())
    else:
        _look_ahead(line, problem, incumbent)


def _look_ahead(line: PartlySequenced, problem: Problem, incumbent: Incumbent[int]) -> None:
    """Score by the weighted displacement of the whole day, and on a tie by that still to come."""
    weight = problem.weight[line.station]
    so_far = np.zeros_like(problem.window)
    while line.units_left:
        if incumbent.settings.is_stopped:
            return
        now = line.reach_now()
        to_come = np.maximum(now, line.predict(weight > 0)["peak"])
        whole_day = np.maximum(so_far[line.station], to_come)
        scores = [line.per_open_kind(weight * peak) for peak in (to_come, whole_day)]
        kind = line.open_kinds[np.lexsort(scores)[0]]
        so_far = np.maximum(so_far, now[line.class_of[kind]])
        line.place(kind)
    incumbent.offer(line.sequence)


@lean_kernel
def _procedure(aids: None, batch: TrialBatch, done: int) -> int:
    return run_trials(_place_next, aids, batch, done)


@helper
def _place_next(station: TrialStation, _: None) -> int:
    """Place a unit, and start afresh with another limit when this one has failed or held."""
    trial, notes = station.trial, station.notes
    if not notes[_HIGH] and not trial.placed:
        notes[_START], notes[_HIGH] = trial.offset, MAX_TICKS
        notes[_LOW] = notes[_LIMIT] = _least_conceivable(station)
    place(station, longest_within(station, notes[_LIMIT]))
    if notes[_LOW] < notes[_HIGH]:
        if trial.peak > notes[_LIMIT]:
            notes[_LOW] = notes[_LIMIT] + 1
            _start_afresh(station)
        elif not units_left(station) and trial.peak > notes[_LOW]:
            notes[_HIGH] = trial.peak
            _start_afresh(station)
    return len(station.time)


@helper
def _least_conceivable(station: TrialStation) -> int:
    """Return a bound on the displacement, from the longest unit and from the total work."""
    longest, last = 0, station.trial.offset + station.cycle
    for i in range(len(station.time)):
        if station.left[i]:
            longest = max(longest, station.time[i])
            last += station.left[i] * (station.time[i] - station.cycle)
    return max(longest, last)


@helper
def _start_afresh(station: TrialStation) -> None:
    trial, notes = station.trial, station.notes
    if notes[_HIGH] == MAX_TICKS:  # no limit has held yet
        notes[_LIMIT] = max(trial.peak, notes[_LIMIT] + notes[_LIMIT] // 8)
    else:
        notes[_LIMIT] = (notes[_LOW] + notes[_HIGH]) // 2
    for position in range(trial.placed):
        station.left[station.order[position]] += 1
    trial.offset, trial.placed, trial.peak = notes[_START], 0, 0
