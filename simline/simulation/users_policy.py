"""A policy of the user's own: the class to derive it from, and the team that follows it."""

from collections.abc import Generator
from numbers import Real
from typing import Any, NamedTuple

import simpy

from simline.errors import InputError
from simline.scenario.day import Day
from simline.scenario.policy import STOP, Policy
from simline.simulation.belt import Belt
from simline.simulation.plant import Plant
from simline.simulation.policies import AbandoningTeam, StoppingTeam
from simline.simulation.station import Activity, Station
from simline.simulation.team import Jobs, Team


class Job(NamedTuple):
    """One operation, at the moment when the operator can begin. Times are in the user's unit."""

    unit: int  # the position, from 1
    product: str
    station: str
    work: float  # how long it takes at normal speed
    offset: float  # how far the unit has come into the station
    time_left: float  # until it reaches the station's end, if the belt keeps moving


class Operator:
    """The base of a policy of your own. Override `work_on`, and pass the class as `policy`.

    Each team gets an instance of its own, made without arguments. Waiting for units and walking
    back are done for it.
    """

    stops_belt = False  # whether the belt waits at the station's end until `work_on` returns
    plant: Plant
    _team: "UsersTeam"

    def work_on(self, job: Job) -> Generator[simpy.Event, Any, float]:
        """Do a job, as a SimPy process, and return the work done. The rest is lost.

        The time spent is whatever passes on the clock meanwhile.
        """
        return (yield from self.work(job.work))

    def work(self, amount: float, speed: float = 1) -> Generator[simpy.Event, Any, float]:
        """Work off an amount at a speed, and return how much of it was done.

        Unless the policy stops the belt, the work is cut off when the unit leaves the station.
        """
        if not isinstance(speed, Real) or not 0 < speed < float("inf"):
            raise InputError(f"an operator's speed must be a number above 0, not {speed!r}")
        ticks = self.plant._ticks(amount, "an amount of work")
        duration = round(ticks / speed)
        cut_off = yield from self._team.spend(duration)
        return amount * (1 - cut_off / duration) if cut_off else amount


def record_of(policy: Any) -> Policy:
    """Return the record of a user's policy."""
    if not (isinstance(policy, type) and issubclass(policy, Operator)):
        raise InputError(f"a policy is a name, or a subclass of simline.Operator, not {policy!r}")
    record = Policy(policy.__name__, "the operators follow a script")
    if policy.stops_belt:
        return record._replace(objective=STOP.objective, stops_belt=True)
    return record


class UsersTeam(AbandoningTeam, StoppingTeam):
    """A team whose `Operator` decides what to do with each job."""

    def __init__(
        self,
        policy: type[Operator],
        plant: Plant,
        day: Day,
        belt: Belt,
        station: Station,
        jobs: Jobs,
    ) -> None:
        super().__init__(belt, station, jobs)
        self.day, self.unit = day, -1
        self.operator = policy()
        self.operator.plant, self.operator._team = plant, self

    def work_on(self, unit: int, work: int, now: int) -> Activity[int]:
        self.unit, job = unit, self._job(unit, work)
        done: Any = self.operator.work_on(job)
        if isinstance(done, Generator):
            done = yield from done
        self.last_finished = unit
        if self.cord:
            self.release_cord(unit)

        per_unit = self.day.line.per_unit
        if not isinstance(done, Real) or not -0.5 < float(done) * per_unit < work + 1.5:
            raise InputError(
                f"{type(self.operator).__name__}.work_on must return the work done, from 0 to "
                f"{job.work:g} for unit {job.unit} at {job.station!r}, but returned {done!r}"
            )
        return max(0, work - round(float(done) * per_unit))

    def spend(self, duration: int) -> Activity[int]:
        """Work on the unit in hand for so long. Return the time that its leaving cut off."""
        self.worker = self.env.active_process  # the script may work in a process of its own
        return AbandoningTeam.work_on(self, self.unit, duration, self.env.now)

    def unit_at_end(self, unit: int) -> simpy.Event | None:  # type: ignore[override]
        team: type[Team] = StoppingTeam if self.operator.stops_belt else AbandoningTeam
        return team.unit_at_end(self, unit)

    def _job(self, unit: int, work: int) -> Job:
        scenario, per_unit, station = self.day.scenario, self.day.line.per_unit, self.station
        room = self.belt.room_left(unit, station, self.env.now)
        names = scenario.products[self.day.rows[unit]], scenario.stations[station.number]
        offset = (station.window - room) / per_unit
        return Job(unit + 1, *names, work / per_unit, offset, max(0, room) / per_unit)
