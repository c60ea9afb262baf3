"""The plant: one day's belts, stations and buffers, and what a user's script may do with them."""

import math
from itertools import pairwise
from numbers import Real
from typing import Any

import numpy as np
import simpy

from simline.errors import InputError
from simline.scenario.day import Day
from simline.scenario.stoppages import BREAKDOWN, STOPPAGE, checked_cause
from simline.simulation.belt import Belt
from simline.simulation.station import Buffer, Overlap, Station
from simline.support.limits import MAX_TIME
from simline.support.wording import unknown


class Plant:
    """The running line, as a user's processes and operators see it.

    Times are in the scenario's unit. `env` is the SimPy environment, for events, resources and
    further processes. Its own clock counts millionths of that unit, so wait with `wait`.
    """

    def __init__(self, env: simpy.Environment, day: Day) -> None:
        self.env = env
        self.scenario = day.scenario
        self._per_unit = day.line.per_unit
        self._stations = _stations(env, day)
        self._belts = _belts(env, day, self._stations)

    @property
    def now(self) -> float:
        """The time since the day began."""
        return self.env.now / self._per_unit

    @property
    def launched(self) -> int:
        """How many units have entered the line so far."""
        return min(self._belts[0].taken_on, self.scenario.units)

    def wait(self, time: float) -> simpy.Event:
        """Return an event that happens after so much time."""
        return self.env.timeout(self._ticks(time, "the time to wait"))

    def halt(self, length: float, cause: str = STOPPAGE, station: str | None = None) -> simpy.Event:
        """Halt a station's belt at once, or without a station every belt, for so much time.

        Returns an event that happens when the time is up. If the belt is already standing, only
        the time by which this halt outlasts the other is put down to `cause`.
        """
        ticks, cause = self._ticks(length, "a halt's length"), checked_cause(cause)
        for belt in self._belts if station is None else [self._belt_of(station)]:
            place = belt.first if station is None else self._stations[self._number(station)]
            belt.request_halt(ticks, cause, place)
        return self.env.timeout(ticks)

    def content(self, station: str) -> int:
        """Return how many units are in the buffer that follows a station."""
        belt = self._belt_of(station)
        if belt.sink is None or belt.last.number != self._number(station):
            raise InputError(f"no buffer follows the station {station!r}")
        return len(belt.sink.items)

    def _ticks(self, time: Any, what: str) -> int:
        if (
            not isinstance(time, Real)
            or not math.isfinite(time)
            or not 0 <= float(time) <= MAX_TIME
        ):
            raise InputError(f"{what} must be a number from 0 to {MAX_TIME:,}, not {time!r}")
        return round(float(time) * self._per_unit)

    def _number(self, station: str) -> int:
        if station not in self.scenario.stations:
            raise InputError(unknown("station", station, self.scenario.stations))
        return self.scenario.stations.index(station)

    def _belt_of(self, station: str) -> Belt:
        return self._belts[self.scenario.section_of[self._number(station)]]


def _stations(env: simpy.Environment, day: Day) -> list[Station]:
    """Return the line's stations with their stoppages and breakdowns, still without teams."""
    line = day.line
    overlaps = [None, *(Overlap(env, size) if size else None for size in line.overlap.tolist())]
    lengths = np.column_stack([day.entrances, line.window, line.walk, line.start]).tolist()
    stations = [
        Station(k, entrance, window, walk, start, overlaps[k], overlaps[k + 1])
        for k, (entrance, window, walk, start) in enumerate(lengths)
    ]
    for k, length, unit, at, cause in day.stoppages:
        if unit is not None:
            stations[k].stoppages.setdefault(unit, []).append((length, cause))
        elif at is not None:
            stations[k].timed_stoppages.append((at, length, cause))
    if day.breakdowns is not None:
        for unit, k in np.argwhere(day.breakdowns).tolist():
            breakdown = int(day.breakdowns[unit, k]), BREAKDOWN
            stations[k].stoppages.setdefault(unit, []).append(breakdown)
    return stations


def _belts(env: simpy.Environment, day: Day, stations: list[Station]) -> list[Belt]:
    """Return a belt for each section, with the buffers between them."""
    belts: list[Belt] = []
    source, section = None, []
    for station, places in zip(stations, day.scenario.buffer.tolist(), strict=True):
        section.append(station)
        if places or station is stations[-1]:
            for upstream, following in pairwise(section):
                upstream.following = following
            sink = Buffer(env, places) if places else None
            belts.append(Belt(env, day.line.cycle, section, len(day.rows), source, sink))
            source, section = sink, []
    return belts
