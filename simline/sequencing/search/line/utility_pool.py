"""A belt under `skip` with a limited pool. A state has the slots, then each worker's return."""

from typing import NamedTuple

import numpy as np

from simline.scenario.line import Line
from simline.sequencing.search.line import slots
from simline.sequencing.search.line.rows import ModelStart
from simline.sequencing.search.line.slots import StationRecord
from simline.sequencing.search.moves import MoveView, source
from simline.support.compiling import helper
from simline.support.ticks import Ints

_DONE = -1  # in place of an offset


class UtilityPool(NamedTuple):
    """The line's data, and what each tick of unfinished or helped work counts."""

    times: Ints  # kinds by stations
    stations: np.ndarray
    cycle: int
    travel: int
    pool: int
    size: int  # of a state
    unfinished_weight: int
    helped_weight: int

    @classmethod
    def of(
        cls, line: Line, times: Ints, weight: Ints, pool: int, unfinished: int, helped: int
    ) -> "UtilityPool":
        stations = slots.stations_of(line, weight, begins_early=True)
        size = int(stations["slots"].sum()) + pool
        return cls(times, stations, line.cycle, line.travel, pool, size, unfinished, helped)

    def model_start(self) -> ModelStart:
        return slots.model_start(self.stations, self.size, effort=2)


@helper
def step(
    line: UtilityPool, states: Ints, old: int, new: int, kinds: Ints, view: MoveView, now: int
) -> int:
    """Take the line through one cycle, from state `old` to `new`. Return what that costs."""
    before = states[old * line.size :]
    state = states[new * line.size : (new + 1) * line.size]
    slots.move_up(line.stations, before, state, now)
    idlest = line.size - line.pool  # workers stand in the order in which they are back
    for worker in range(idlest, line.size):
        state[worker] = max(0, before[worker] - line.cycle)

    cost = 0
    while True:
        time, number, slot, job = _next_call(line, state, kinds, view, now)
        if time >= line.cycle:
            return cost
        station = line.stations[number]
        offset = state[station.first + slot]
        state[station.first + slot] = _DONE
        if state[idlest] <= time:
            _send(state, idlest, time + job + line.travel)
            cost += line.helped_weight * station.weight * job
            slots.hand_on(station, state, slot, offset, offset, line.cycle)
        else:
            cost += line.unfinished_weight * station.weight * (offset + job - station.window)
            free = station.window + station.walk
            slots.hand_on(station, state, slot, station.window, free, line.cycle)


@helper
def _next_call(
    line: UtilityPool, state: Ints, kinds: Ints, view: MoveView, now: int
) -> tuple[int, int, int, int]:
    """Do all jobs that fit, and return the first call for help: when, where and how long."""
    call = (line.cycle, 0, 0, 0)
    for number, station in enumerate(line.stations):
        for slot in range(station.inside):
            unit = now - station.lag + slot
            here = np.uint64(station.first + slot)
            if state[here] == _DONE:
                continue
            if not 0 <= unit < len(kinds):
                state[here] = _DONE
            elif _is_next(line, state, station, slot):
                kind = np.uint64(kinds[np.uint64(source(view, unit))])
                offset = state[here]
                job = line.times[kind, np.uint64(number)]
                time = station.leaves - station.window + slot * line.cycle + offset
                if offset + job <= station.window:
                    state[here] = _DONE
                    finish = offset + job
                    slots.hand_on(station, state, slot, finish, finish + station.walk, line.cycle)
                elif time < call[0]:
                    call = (time, number, slot, job)
    return call


@helper
def _is_next(line: UtilityPool, state: Ints, station: StationRecord, slot: int) -> bool:
    """Return whether the team's last job, and the unit's job upstream, are settled."""
    if slot >= station.teams and state[station.first + slot - station.teams] != _DONE:
        return False
    if station.number == 0:
        return True
    up = line.stations[station.number - 1]
    slot_there = station.first + slot - up.next
    return up.next < 0 or slot_there < 0 or state[up.first + slot_there] == _DONE


@helper
def _send(state: Ints, worker: int, back: int) -> None:
    """Send a worker off until `back`, and keep the workers in the order of their return."""
    while worker + 1 < len(state) and state[worker + 1] < back:
        state[worker] = state[worker + 1]
        worker += 1
    state[worker] = back


@helper
def rejoins(line: UtilityPool, states: Ints, one: int, other: int) -> bool:
    """Return whether two states are equal."""
    return slots.are_same(states, line.size, one, other)
