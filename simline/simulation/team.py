"""A team, or a single operator: waits for a unit, rides down with it while working, walks back."""

from abc import ABC, abstractmethod
from array import array
from collections import deque
from collections.abc import Iterable
from typing import Any

import simpy

from simline.simulation.belt import Belt
from simline.simulation.station import Activity, Station

Jobs = Iterable[tuple[int, int]]  # (unit, work)

RECORDED = ("entry", "start", "end", "lost", "idle", "blocked")


class Team(ABC):
    """The routine that all teams share. What they do about overload is their policy."""

    def __init__(self, belt: Belt, station: Station, jobs: Jobs) -> None:
        self.env: Any = belt.env
        self.belt = belt
        self.station = station
        self.start_reached = self.env.event()
        self.entries: deque[int] = deque()  # when each unit not yet taken up came in
        self.next_entry: simpy.Event | None = None
        self.handed_over = False  # the last job
        self.records = array("q")  # `RECORDED`, operation after operation
        self.held: dict[int, int] = {}  # by unit, how long it held the belt
        self.process = self.env.process(self.run(jobs))

    def run(self, jobs: Jobs) -> Activity[None]:
        env, station, entries, record = self.env, self.station, self.entries, self.records.fromlist
        upstream, downstream, walk = station.upstream, station.downstream, station.walk
        yield self.start_reached
        began = env.now
        for unit, work in jobs:
            entry, ready = entries.popleft(), began
            if upstream and (ended_upstream := upstream.claim(unit)):
                yield ended_upstream
                began = env.now
            lost = yield from self.work_on(unit, work, began)
            free = ended = env.now
            if downstream:
                downstream.release(unit)

            if walk and not self.handed_over:
                yield env.timeout(walk)
                free = env.now
            now = free
            if not entries:
                self.next_entry = simpy.Event(env)
                now = yield self.next_entry
            record([entry, began, ended, lost, now - free, began - ready])
            began = now

    @abstractmethod
    def work_on(self, unit: int, work: int, now: int) -> Activity[int]:
        """Work for as long as the policy allows. Return the work that is left undone."""

    def unit_enters(self, now: int) -> None:
        self.entries.append(now)
        if self.next_entry is not None:
            self.next_entry.succeed(now)
            self.next_entry = None

    def unit_at_end(self, unit: int) -> simpy.Event | None:
        """Take the belt's signal that a unit is about to leave. It waits for the event returned."""
        return None
