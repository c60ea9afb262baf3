"""A station: the stretch of belt in which its teams may work. Units pass through in order."""

from dataclasses import dataclass, field
from itertools import pairwise
from typing import TYPE_CHECKING

import simpy

from simline.scenario.line import Line

if TYPE_CHECKING:
    from simline.simulation.operator import Operator


class Overlap:
    """The stretch that two stations share. A unit in it is worked on by one of them at a time."""

    def __init__(self, env: simpy.Environment, length: int) -> None:
        self.env = env
        self.length = length
        self._released: set[int] = set()  # units that nobody downstream has asked for yet
        self._awaited: dict[int, simpy.Event] = {}

    def release(self, unit: int) -> None:
        """The operator upstream has let go of this unit."""
        if unit in self._awaited:
            self._awaited.pop(unit).succeed()
        else:
            self._released.add(unit)

    def claim(self, unit: int) -> simpy.Event | None:
        """The end of the unit's operation upstream, unless that is past."""
        if unit in self._released:
            self._released.remove(unit)
            return None
        self._awaited[unit] = simpy.Event(self.env)
        return self._awaited[unit]


@dataclass(eq=False, slots=True)
class Station:
    number: int
    window: int
    walk: int
    start: int  # where each team stands when the day begins
    upstream: Overlap | None
    downstream: Overlap | None
    following: "Station | None" = None
    teams: list["Operator"] = field(default_factory=list)  # they take the units in turn


def lay_out(env: simpy.Environment, line: Line) -> list[Station]:
    """The line's stations, still without their teams."""
    overlaps = [None, *(Overlap(env, size) if size else None for size in line.overlap.tolist())]
    lengths = zip(line.window.tolist(), line.walk.tolist(), line.start.tolist(), strict=True)
    stations = [
        Station(number, window, walk, start, overlaps[number], overlaps[number + 1])
        for number, (window, walk, start) in enumerate(lengths)
    ]
    for station, following in pairwise(stations):
        station.following = following
    return stations
