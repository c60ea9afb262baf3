"""What an operator does when the work does not fit into the station."""

import simpy

from simline.simulation.operator import Activity, Operator


class AbandoningOperator(Operator):
    """Works until the job is done, or until the unit's leaving cuts it off."""

    in_hand: int | None = None

    def work_on(self, unit: int, work: int, entry: int) -> Activity[int]:
        if unit >= self.station.departed:
            self.in_hand = unit
            try:  # noqa: SIM105 - `suppress` would cost a tenth of the simulation's time
                yield self.env.timeout(work)
            except simpy.Interrupt:
                pass
            self.in_hand = None
        return 0

    def unit_at_end(self, unit: int) -> None:
        if unit == self.in_hand:
            self.process.interrupt()


class SkippingOperator(Operator):
    """Sees that a job cannot be finished in time, hands it to a utility worker, and stays put."""

    def work_on(self, unit: int, work: int, entry: int) -> Activity[int]:
        leaves_at = entry + self.station.window
        if work <= leaves_at - self.env.now:
            yield self.env.timeout(work)
        return 0

    def must_walk_back(self, lost: int) -> bool:
        return not lost


class StoppingOperator(Operator):
    """Finishes every job, and pulls the cord if the unit reaches the station's end first."""

    finished = 0  # units
    cord: simpy.Event | None = None
    pulled_at = 0

    def work_on(self, unit: int, work: int, entry: int) -> Activity[int]:
        yield self.env.timeout(work)
        self.finished += 1
        if self.cord is None:
            return 0
        self.cord.succeed()
        self.cord = None
        return self.env.now - self.pulled_at

    def unit_at_end(self, unit: int) -> simpy.Event | None:
        if unit >= self.finished:
            self.cord, self.pulled_at = self.env.event(), self.env.now
        return self.cord


OPERATORS: dict[str, type[Operator]] = {
    "abandon": AbandoningOperator,
    "skip": SkippingOperator,
    "stop": StoppingOperator,
}
