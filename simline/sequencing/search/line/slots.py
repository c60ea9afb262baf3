"""The whole line during one cycle, for policies under which all stations affect each other.

A step is a cycle of the belt, in which one unit leaves each station. A state has a *slot* for
that unit and for the next few, each with the earliest offset at which work on it can begin.
"""

from typing import Any

import numpy as np

from simline.scenario.line import Line
from simline.sequencing.search.line.rows import ModelStart
from simline.support.compiling import helper
from simline.support.ticks import Ints

StationRecord = Any  # a record of `stations_of`, inside a kernel


def stations_of(line: Line, weight: Ints, begins_early: bool) -> np.ndarray:
    """Return a record per station. With `begins_early`, a job is settled as its unit enters."""
    lag, leaves = np.divmod(line.entrances + line.window, line.cycle)
    entry_lag = line.entrances // line.cycle
    inside = lag - entry_lag + 1
    slots = np.maximum(inside, line.teams + 1)
    if begins_early:
        waits = np.append(0, line.overlap[:-1]) > 0
        inside_both = lag - np.roll(entry_lag, 1) + 1  # this station and the one upstream
        slots = np.maximum(inside + line.teams, np.where(waits, inside_both, 0))
    first = np.cumsum(slots) - slots
    downstream = np.where(line.overlap > 0, np.roll(first + lag, -1) - lag, -1)
    fields = {
        "number": np.arange(len(lag)),
        "lag": lag,  # in step t, unit t - lag leaves
        "leaves": leaves,  # so far into the cycle
        "inside": inside,  # so many slots have units that entered before the cycle's end
        "first": first,  # of its slots
        "slots": slots,
        "next": downstream,  # its first unit's slot at the next station, or -1 with no overlap
        "window": line.window,
        "pitch": line.window - line.overlap,
        "walk": line.walk,
        "start": line.start,
        "teams": line.teams,
        "weight": weight,
    }
    stations = np.zeros(len(lag), [(name, np.int64) for name in fields])
    for name, values in fields.items():
        stations[name] = values
    return stations


def model_start(stations: np.ndarray, size: int, effort: int) -> ModelStart:
    """Return the state that a cycle before the first would have left."""
    state = np.zeros(size, np.int64)
    for station in stations:
        units = np.arange(station["slots"]) - 1 - station["lag"]
        is_first = (units >= 0) & (units < station["teams"])
        state[station["first"] :][: len(units)] = np.where(is_first, station["start"], 0)
    lag = int(stations["lag"].max())
    settled = lag + int(stations["teams"].max())
    return ModelStart(state, lag, settled, effort * len(stations))


@helper
def move_up(stations: np.ndarray, before: Ints, state: Ints, step: int) -> None:
    """Shift the slots on by one, dropping the units that left in the last cycle."""
    for slot in range(len(state) - 1):
        state[slot] = before[slot + 1]
    for station in stations:
        unit = step - station.lag + station.slots - 1
        last = np.uint64(station.first + station.slots - 1)
        state[last] = station.start if 0 <= unit < station.teams else 0


@helper
def hand_on(
    station: StationRecord, state: Ints, slot: int, finish: int, free: int, cycle: int
) -> None:
    """Record a job's end, before which neither its team nor the next station can go on."""
    own = np.uint64(station.first + slot + station.teams)
    state[own] = max(state[own], free - station.teams * cycle)
    if station.next >= 0:
        down = np.uint64(station.next + slot)
        state[down] = max(state[down], finish - station.pitch)


@helper
def are_same(states: Ints, size: int, one: int, other: int) -> bool:
    """Return whether two states are equal."""
    differ = 0
    for slot in range(size):
        differ |= states[np.uint64(one * size + slot)] ^ states[np.uint64(other * size + slot)]
    return differ == 0
