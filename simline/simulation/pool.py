"""A limited pool of utility workers, whom the operators of all stations share."""

from typing import NamedTuple

import simpy
from simpy.events import NORMAL, EventPriority

from simline.simulation.station import Activity
from simline.support.limits import MAX_UNITS


class HandedOverJob(NamedTuple):
    station: int
    unit: int
    work: int


class Call(simpy.Event):
    """A call for a worker, heard after all else at this instant, such as a worker's return.

    Of simultaneous calls the one upstream is heard first, and at one station the earlier unit's.
    """

    def __init__(self, env: simpy.Environment, job: HandedOverJob) -> None:
        super().__init__(env)
        self._ok, self._value = True, None
        env.schedule(self, EventPriority(NORMAL + 1 + job.station * MAX_UNITS + job.unit))


class Pool:
    def __init__(self, env: simpy.Environment, size: int, travel: int) -> None:
        self.env = env
        self.size = size
        self.travel = travel
        self.free = simpy.PriorityStore(env)  # the worker with the lowest number goes first
        self.workers: list[UtilityWorker] = []  # each clocks in when first needed

    def call(self, job: HandedOverJob) -> Activity[bool]:
        """Ask for a worker, but do not wait for one. Returns whether one takes the job."""
        yield Call(self.env, job)
        if not self.free.items:
            if len(self.workers) == self.size:
                return False
            self.workers.append(UtilityWorker(self, len(self.workers) + 1))
        _, worker = yield self.free.get()
        worker.called.succeed(job)
        return True


class UtilityWorker:
    """Waits in the pool, takes over a whole job, and comes back."""

    def __init__(self, pool: Pool, number: int) -> None:
        self.number = number
        self.jobs: list[HandedOverJob] = []
        pool.env.process(self.run(pool))

    def run(self, pool: Pool) -> Activity[None]:
        while True:
            self.called = pool.env.event()
            yield pool.free.put((self.number, self))
            job = yield self.called
            self.jobs.append(job)
            yield pool.env.timeout(job.work + pool.travel)
