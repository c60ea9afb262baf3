"""What an operator does when the work does not fit into the station."""

import simpy

from simline.simulation.operator import Activity, Jobs, Operator
from simline.simulation.pool import Job, Pool
from simline.simulation.station import Station


class AbandoningOperator(Operator):
    """Works until the job is done, or until the unit's leaving cuts it off."""

    def __init__(self, env: simpy.Environment, station: Station, jobs: Jobs) -> None:
        super().__init__(env, station, jobs)
        self.in_hand: int | None = None
        self.last_gone = -1

    def work_on(self, unit: int, work: int, entry: int) -> Activity[int]:
        if unit > self.last_gone:
            self.in_hand = unit
            try:  # noqa: SIM105 - `suppress` would cost a tenth of the simulation's time
                yield self.env.timeout(work)
            except simpy.Interrupt:
                pass
            self.in_hand = None
        return 0

    def unit_at_end(self, unit: int) -> None:
        self.last_gone = unit
        if unit == self.in_hand:
            self.process.interrupt()


class SkippingOperator(Operator):
    """Sees that a job cannot be finished in time, hands it to a utility worker, and stays put."""

    def work_on(self, unit: int, work: int, entry: int) -> Activity[int]:
        self.handed_over = self.env.now + work > entry + self.station.window
        if not self.handed_over:
            yield self.env.timeout(work)
        return 0


class CallingOperator(AbandoningOperator):
    """Would skip such a job too, but must call on a pool. If nobody comes, does what fits."""

    def __init__(self, pool: Pool, env: simpy.Environment, station: Station, jobs: Jobs) -> None:
        super().__init__(env, station, jobs)
        self.pool = pool

    def work_on(self, unit: int, work: int, entry: int) -> Activity[int]:
        self.handed_over = False
        if self.env.now + work <= entry + self.station.window:
            yield self.env.timeout(work)
        elif (yield from self.pool.call(Job(self.station.number, unit, work))):
            self.handed_over = True
        else:
            yield from super().work_on(unit, work, entry)
        return 0


class StoppingOperator(Operator):
    """Finishes every job, and pulls the cord if the unit reaches the station's end first."""

    def __init__(self, env: simpy.Environment, station: Station, jobs: Jobs) -> None:
        super().__init__(env, station, jobs)
        self.last_finished = -1
        self.cord: simpy.Event | None = None
        self.pulled_at = 0

    def work_on(self, unit: int, work: int, entry: int) -> Activity[int]:
        yield self.env.timeout(work)
        self.last_finished = unit
        if self.cord is None:
            return 0
        self.cord.succeed()
        self.cord = None
        return self.env.now - self.pulled_at

    def unit_at_end(self, unit: int) -> simpy.Event | None:
        if unit > self.last_finished:
            self.cord, self.pulled_at = self.env.event(), self.env.now
        return self.cord


OPERATORS: dict[str, type[Operator]] = {
    "abandon": AbandoningOperator,
    "skip": SkippingOperator,
    "stop": StoppingOperator,
}
