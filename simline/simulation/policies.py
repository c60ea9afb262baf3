"""What a team does when the work does not fit into the station."""

import simpy

from simline.simulation.belt import Belt
from simline.simulation.pool import HandedOverJob, Pool
from simline.simulation.station import Activity, Station
from simline.simulation.team import Jobs, Team


class AbandoningTeam(Team):
    """Works until the job is done, or until the unit's leaving cuts it off."""

    def __init__(self, belt: Belt, station: Station, jobs: Jobs) -> None:
        super().__init__(belt, station, jobs)
        self.in_hand: int | None = None
        self.last_gone = -1
        self.worker = self.process  # which the unit's leaving interrupts

    def work_on(self, unit: int, work: int, now: int) -> Activity[int]:
        if unit <= self.last_gone:
            return work
        self.in_hand, left = unit, 0
        try:
            yield self.env.timeout(work)
        except simpy.Interrupt:
            left = now + work - self.env.now
        self.in_hand = None
        return left

    def unit_at_end(self, unit: int) -> None:
        self.last_gone = unit
        if unit == self.in_hand:
            self.worker.interrupt()


class SkippingTeam(Team):
    """Sees that a job will not fit if the belt moves on, hands it over, and stays put."""

    def work_on(self, unit: int, work: int, now: int) -> Activity[int]:
        self.handed_over = work > self.belt.room_left(unit, self.station, now)
        if self.handed_over:
            return work
        yield self.env.timeout(work)
        return 0


class CallingTeam(AbandoningTeam):
    """Would skip such a job too, but must call on a pool. If nobody comes, does what fits."""

    def __init__(self, pool: Pool, belt: Belt, station: Station, jobs: Jobs) -> None:
        super().__init__(belt, station, jobs)
        self.pool = pool

    def work_on(self, unit: int, work: int, now: int) -> Activity[int]:
        self.handed_over = False
        if work <= self.belt.room_left(unit, self.station, now):
            yield self.env.timeout(work)
            return 0
        if (yield from self.pool.call(HandedOverJob(self.station.number, unit, work))):
            self.handed_over = True
            return work
        return (yield from super().work_on(unit, work, now))


class StoppingTeam(Team):
    """Finishes every job, and pulls the cord if the unit reaches the station's end first."""

    def __init__(self, belt: Belt, station: Station, jobs: Jobs) -> None:
        super().__init__(belt, station, jobs)
        self.last_finished = -1
        self.cord: simpy.Event | None = None
        self.pulled_at = 0

    def work_on(self, unit: int, work: int, now: int) -> Activity[int]:
        yield self.env.timeout(work)
        self.last_finished = unit
        if self.cord:
            self.release_cord(unit)
        return 0

    def release_cord(self, unit: int) -> None:
        assert self.cord
        self.held[unit] = self.env.now - self.pulled_at
        self.cord.succeed(self.env.now)
        self.cord = None

    def unit_at_end(self, unit: int) -> simpy.Event | None:
        if unit > self.last_finished:
            self.cord, self.pulled_at = self.env.event(), self.env.now
        return self.cord


TEAMS: dict[str, type[Team]] = {
    "abandon": AbandoningTeam,
    "skip": SkippingTeam,
    "stop": StoppingTeam,
}
