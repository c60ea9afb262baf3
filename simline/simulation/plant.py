"""What a user's script sees of the running line, and how its processes are run."""

from collections.abc import Callable, Generator, Iterable
from numbers import Real
from typing import Any

import simpy
from simpy.events import NORMAL, EventPriority

from simline.errors import InputError
from simline.scenario.day import Day
from simline.scenario.stoppages import STOPPAGE, checked_cause
from simline.simulation.belt import Belt
from simline.simulation.station import Station
from simline.support.limits import MAX_TIME
from simline.support.wording import unknown

Process = Callable[["Plant"], Generator[simpy.Event, Any, Any]]


class WholeTicks(simpy.Environment):
    """An environment whose clock stays a whole number, whatever delays a script asks for."""

    def schedule(
        self, event: simpy.Event, priority: EventPriority = NORMAL, delay: Any = 0
    ) -> None:
        super().schedule(event, priority, round(delay))


class Plant:
    """The running line, as a user's processes and operators see it.

    Times are in the scenario's unit. `env` is the SimPy environment, for events, resources and
    further processes. Its own clock counts millionths of that unit, so wait with `wait`.
    """

    def __init__(self, env: simpy.Environment, day: Day, belts: list[Belt]) -> None:
        self.env = env
        self.scenario = day.scenario
        self._per_unit = day.line.per_unit
        self._belts = belts
        self._places = [(belt, station) for belt in belts for station in belt.stations]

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
        everywhere = [(belt, belt.first) for belt in self._belts]
        for belt, place in everywhere if station is None else [self._find(station)]:
            belt.request_halt(ticks, cause, place)
        return self.env.timeout(ticks)

    def content(self, station: str) -> int:
        """Return how many units are in the buffer that follows a station."""
        belt, place = self._find(station)
        if belt.sink is None or place is not belt.last:
            raise InputError(f"no buffer follows the station {station!r}")
        return len(belt.sink.items)

    def _ticks(self, time: Any, what: str) -> int:
        if not isinstance(time, Real) or not 0 <= float(time) <= MAX_TIME:
            raise InputError(f"{what} must be a number from 0 to {MAX_TIME:,}, not {time!r}")
        return round(float(time) * self._per_unit)

    def _find(self, station: str) -> tuple[Belt, Station]:
        if station not in self.scenario.stations:
            raise InputError(unknown("station", station, self.scenario.stations))
        return self._places[self.scenario.stations.index(station)]


def run_until(finished: simpy.Event, plant: Plant, processes: Iterable[Process]) -> None:
    """Run the plant with a user's processes, which may go on for ever, until the day is over."""
    for process in processes:
        activity = process(plant) if callable(process) else None
        if not isinstance(activity, Generator):
            name = getattr(process, "__name__", repr(process))
            raise InputError(
                f"a process is a function that takes the plant and yields; {name} is not"
            )
        plant.env.process(activity)
    try:
        plant.env.run(until=finished)
    except RuntimeError as error:
        if "Invalid yield value" in str(error):
            advice = "use `yield plant.wait(time)` or `yield from self.work(amount)`"
            raise InputError(f"a script can yield only events; {advice}:{error}") from None
        if str(error).startswith("No scheduled events"):
            cause = "an operator waits for an event that never happens"
            raise InputError(f"the line is stuck at the time {plant.now:g}: {cause}") from None
        raise
