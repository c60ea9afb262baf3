"""One station as a procedure sees it, and the compiled loop that runs a procedure on many trials.

Kinds of equal time at a station are one *class*. A class is *long* if it takes more than a cycle
(the paper's set A), and else *short* (B). A procedure is a helper `place_next(station, aids)`
that adds to the order until no unit is left; `aids` is whatever else that procedure needs.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from simline.support.compiling import helper
from simline.support.ticks import Ints

NONE = -1

# A trial: "first a unit of this class, then the procedure", at one station.
TRIAL = np.dtype(
    [
        (field, np.int64)
        for field in (
            "station",
            "first",  # a class, or NONE
            "begun",
            "offset",
            "placed",
            "lost",
            "peak",  # the furthest that the operator has gone
        )
    ]
)


class TrialBatch(NamedTuple):
    """Trials to be run, and the stations as they stand. Classes are listed station by station."""

    trials: np.ndarray
    units: int  # left to place
    cycle: int
    window: Ints
    first_class: Ints  # per station, and one past the last
    time: Ints  # per class
    demand: Ints
    left: Ints  # the demand as the running trial leaves it
    order: Ints  # and the classes that it has placed
    notes: Ints


class TrialStation(NamedTuple):
    """A station during one trial. Classes are numbered from 0, in the order of the table."""

    trial: Any  # a TRIAL record
    units: int  # in the whole order
    cycle: int
    window: int
    time: Ints
    left: Ints
    order: Ints
    notes: Ints  # the procedure's memory from one call to the next, at first all 0


class HarmWeights(NamedTuple):
    """How Ud1 and Ud1-ex weigh the two harms when one must be accepted."""

    overload: float
    idle_time: float


NOTES = 4
_STEPS_PER_CALL = 2_000_000


@helper
def run_trials(
    place_next: Callable[[TrialStation, Any], int], aids: Any, batch: TrialBatch, done: int
) -> int:
    """Carry on for some milliseconds, and return the number of trials that are finished.

    `place_next` returns roughly how many steps it took.
    """
    spent = 0
    while done < len(batch.trials) and spent < _STEPS_PER_CALL:
        trial = batch.trials[done]
        begin, end = batch.first_class[trial.station], batch.first_class[trial.station + 1]
        station = TrialStation(
            trial,
            batch.units - (trial.first != NONE),
            batch.cycle,
            batch.window[trial.station],
            batch.time[begin:end],
            batch.left[begin:end],
            batch.order,
            batch.notes,
        )
        if not trial.begun:
            _begin(station, batch.demand[begin:end])
        while units_left(station) and spent < _STEPS_PER_CALL:
            spent += place_next(station, aids)
        if not units_left(station):
            done += 1
    return done


@helper
def _begin(station: TrialStation, demand: Ints) -> None:
    station.trial.begun = 1
    for i in range(len(demand)):
        station.left[i] = demand[i] - (i == station.trial.first)
    for i in range(NOTES):
        station.notes[i] = 0


@helper
def place(station: TrialStation, i: int) -> None:
    """Add a unit of class i to the order."""
    trial = station.trial
    reach = trial.offset + station.time[i]
    finish = min(reach, station.window)
    trial.lost += reach - finish
    trial.peak = max(trial.peak, finish)
    trial.offset = max(0, finish - station.cycle)
    station.order[trial.placed] = i
    station.left[i] -= 1
    trial.placed += 1


@helper
def place_up_to(station: TrialStation, i: int, count: int) -> None:
    for _ in range(min(count, station.left[i])):
        place(station, i)


@helper
def repeat_since(station: TrialStation, begin: int) -> int:
    """Repeat the order from position `begin` on, as a whole, while the demand lasts.

    Returns the length of the order from that position.
    """
    end = station.trial.placed
    while _can_repeat(station, begin, end):
        for position in range(begin, end):
            place(station, station.order[position])
    return station.trial.placed - begin


@helper
def _can_repeat(station: TrialStation, begin: int, end: int) -> bool:
    fewest = 0
    for position in range(begin, end):
        station.left[station.order[position]] -= 1
        fewest = min(fewest, station.left[station.order[position]])
    for position in range(begin, end):
        station.left[station.order[position]] += 1
    return fewest == 0


@helper
def units_left(station: TrialStation) -> int:
    return station.units - station.trial.placed


@helper
def overload(station: TrialStation, i: int) -> int:
    """The work that a unit of class i would lose now."""
    return max(0, station.trial.offset + station.time[i] - station.window)


@helper
def idle_time(station: TrialStation, i: int) -> int:
    """How much of the cycle a unit of class i would leave empty now."""
    return max(0, station.cycle - station.trial.offset - station.time[i])


@helper
def harm(station: TrialStation, i: int, weights: HarmWeights) -> float:
    return weights.overload * overload(station, i) + weights.idle_time * idle_time(station, i)


@helper
def is_long(station: TrialStation, i: int) -> bool:
    return station.time[i] > station.cycle


@helper
def pull(station: TrialStation, i: int) -> int:
    """How far a unit of class i moves the operator, up or down."""
    return abs(station.time[i] - station.cycle)


@helper
def longest_within(station: TrialStation, limit: int) -> int:
    """The longest class left that would be finished by this offset, or else the shortest."""
    longest = shortest = NONE
    for i in range(len(station.time)):
        if station.left[i]:
            time = station.time[i]
            if shortest == NONE or time < station.time[shortest]:
                shortest = i
            fits = station.trial.offset + time <= limit
            if fits and (longest == NONE or time > station.time[longest]):
                longest = i
    return shortest if longest == NONE else longest


@helper
def long_and_short(station: TrialStation) -> tuple[int, int]:
    """The two classes of a station that has no more. A lone class plays both parts."""
    last = len(station.time) - 1
    return (0, last) if station.time[0] > station.time[last] else (last, 0)
