"""A belt under the policy `stop`. While it stands, every operator gains on it."""

from typing import NamedTuple

import numpy as np

from simline.scenario.line import Line
from simline.sequencing.search.line import slots
from simline.sequencing.search.line.rows import ModelStart
from simline.sequencing.search.moves import MoveView, source
from simline.support.compiling import helper
from simline.support.ticks import Ints


class StoppingBelt(NamedTuple):
    """The line's data. A state is a row of `slots`."""

    times: Ints  # kinds by stations
    stations: np.ndarray  # in the order in which units leave them within a cycle
    cycle: int
    size: int  # of a state

    @classmethod
    def of(cls, line: Line, times: Ints) -> "StoppingBelt":
        stations = slots.stations_of(line, np.zeros_like(line.teams), begins_early=False)
        in_order = stations[np.argsort(stations["leaves"], kind="stable")]
        return cls(times, in_order, line.cycle, int(stations["slots"].sum()))

    def model_start(self) -> ModelStart:
        return slots.model_start(self.stations, self.size, effort=1)


@helper
def step(
    line: StoppingBelt, states: Ints, old: int, new: int, kinds: Ints, view: MoveView, now: int
) -> int:
    """Take the line through one cycle, from state `old` to `new`. Return how long it stood."""
    state = states[new * line.size : (new + 1) * line.size]
    slots.move_up(line.stations, states[old * line.size :], state, now)
    stood = 0
    for station in line.stations:
        unit = now - station.lag
        if 0 <= unit < len(kinds):
            kind = np.uint64(kinds[np.uint64(source(view, unit))])
            finish = state[np.uint64(station.first)] + line.times[kind, np.uint64(station.number)]
            if finish > station.window:
                _halt(line, state, now, station.leaves, finish - station.window)
                stood += finish - station.window
                finish = station.window
            slots.hand_on(station, state, 0, finish, finish + station.walk, line.cycle)
    for station in line.stations:
        state[np.uint64(station.first)] = 0  # what has left is forgotten
    return stood


@helper
def _halt(line: StoppingBelt, state: Ints, now: int, at: int, length: int) -> None:
    """Shrink the offsets by a halt. No job begins before its unit has entered the station."""
    for station in line.stations:
        enters = station.leaves - station.window  # when the slot's unit does, within this cycle
        for slot in range(station.slots):
            offset = state[np.uint64(station.first + slot)] - length
            if at <= enters:
                offset = max(offset, 0)
            if 0 <= now - station.lag + slot < station.teams and at < enters + station.start:
                offset = max(offset, station.start)
            state[np.uint64(station.first + slot)] = offset
            enters += line.cycle


@helper
def rejoins(line: StoppingBelt, states: Ints, one: int, other: int) -> bool:
    """Return whether two states are equal."""
    return slots.are_same(states, line.size, one, other)
