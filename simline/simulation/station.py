"""The places of a line: its stations, the overlaps between them, and the buffers."""

from collections import deque
from collections.abc import Generator
from dataclasses import dataclass, field
from typing import Any, Protocol, TypeVar

import simpy

Result = TypeVar("Result")
Activity = Generator[simpy.Event, Any, Result]


class Overlap:
    """The stretch that two stations share. A unit in it is worked on by one of them at a time."""

    def __init__(self, env: simpy.Environment, length: int) -> None:
        self.env = env
        self.length = length
        self._released: set[int] = set()  # units that nobody downstream has asked for yet
        self._awaited: dict[int, simpy.Event] = {}

    def release(self, unit: int) -> None:
        """Note that the operator upstream has let go of this unit."""
        if unit in self._awaited:
            self._awaited.pop(unit).succeed()
        else:
            self._released.add(unit)

    def claim(self, unit: int) -> simpy.Event | None:
        """Return the end of the unit's operation upstream, unless that is past."""
        if unit in self._released:
            self._released.remove(unit)
            return None
        self._awaited[unit] = simpy.Event(self.env)
        return self._awaited[unit]


class Buffer(simpy.Store):
    """The store between two sections. A unit keeps its place until it enters the next section."""

    def __init__(self, env: simpy.Environment, places: int) -> None:
        super().__init__(env, places)
        self.env: Any = env
        self.arrivals: list[int] = []  # the time of each unit
        self._awaited: simpy.Event | None = None

    def note_arrival(self) -> None:
        self.arrivals.append(self.env.now)
        if self._awaited:
            self._awaited.succeed()
            self._awaited = None

    def next_arrival(self) -> simpy.Event:
        self._awaited = simpy.Event(self.env)
        return self._awaited


class Attendant(Protocol):
    """What a belt asks of a station's team."""

    station: "Station"
    start_reached: simpy.Event

    def unit_enters(self, now: int) -> None: ...
    def unit_at_end(self, unit: int) -> simpy.Event | None: ...


@dataclass(eq=False, slots=True)
class Station:
    """A stretch of belt in which its teams may work. Units pass through in order."""

    number: int
    entrance: int  # the belt's position when the first unit enters
    window: int
    walk: int
    start: int  # where each team stands when the day begins
    upstream: Overlap | None
    downstream: Overlap | None
    following: "Station | None" = None  # the one on the same belt to which it hands its units
    beside: list["Station"] = field(default_factory=list)  # those that a unit enters with this one
    teams: list[Attendant] = field(default_factory=list)  # they take the units in turn
    # The length and cause of each halt that awaits a unit here.
    stoppages: dict[int, list[tuple[int, str]]] = field(default_factory=dict)
    # Those that await the first unit from a time: that, length, cause and the station at fault.
    timed_stoppages: deque[tuple[int, int, str, "Station"]] = field(default_factory=deque)

    @property
    def end(self) -> int:
        """The belt's position when the first unit leaves."""
        return self.entrance + self.window

    def has_stoppage_due(self, now: int) -> bool:
        return bool(self.timed_stoppages) and self.timed_stoppages[0][0] <= now
