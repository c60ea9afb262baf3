"""An operator: waits for a unit, rides down with it while working, and walks back."""

from abc import ABC, abstractmethod
from array import array
from collections.abc import Generator, Sequence
from typing import Any, TypeVar

import simpy

from simline.simulation.station import Station

Result = TypeVar("Result")
Activity = Generator[simpy.Event, Any, Result]


class Operator(ABC):
    """The routine that all operators share. What they do about overload is their policy."""

    def __init__(
        self, env: simpy.Environment, station: Station, walk: int, work: Sequence[int]
    ) -> None:
        self.env: Any = env  # SimPy types its clock as float; this one counts whole ticks
        self.station = station
        self.walk = walk
        self.work = work
        self.records = array("q")  # the fields of `Log`, operation after operation
        self.process = env.process(self.run())

    def run(self) -> Activity[None]:
        env, station = self.env, self.station
        yield station.start_reached
        for unit, work in enumerate(self.work):
            entry, began = station.entries.popleft(), env.now
            held = yield from self.work_on(unit, work, entry)
            ended = env.now
            lost = work - (ended - began)

            if self.walk and self.must_walk_back(lost):
                yield env.timeout(self.walk)
            free = env.now
            if not station.entries:
                yield station.next_entry()
            self.records.extend((entry, began, ended, lost, held, env.now - free))

    @abstractmethod
    def work_on(self, unit: int, work: int, entry: int) -> Activity[int]:
        """Work for as long as the policy allows. Returns how long that held the belt."""

    def must_walk_back(self, lost: int) -> bool:
        return True

    def unit_at_end(self, unit: int) -> simpy.Event | None:
        """The conveyor's signal that a unit is about to leave. It waits for the event returned."""
        return None
