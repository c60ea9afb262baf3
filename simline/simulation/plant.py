"""Builds the line for one day, runs it, and collects the operators' logs."""

from collections.abc import Iterable
from functools import partial

import numpy as np
import simpy

from simline.scenario import Scenario
from simline.scenario.day import Day, Progress, check_policy, plan_day, pool_in_use
from simline.schedule import Schedule
from simline.schedule.log import Log
from simline.simulation.conveyor import Conveyor
from simline.simulation.operator import RECORDED
from simline.simulation.policies import OPERATORS, CallingOperator
from simline.simulation.pool import Pool
from simline.simulation.station import Station, lay_out


def simulate(
    scenario: Scenario,
    sequence: Iterable[str] | None = None,
    policy: str = "abandon",
    *,
    seed: int | None = None,
) -> Schedule:
    """Replay a sequence, by default the current one, in SimPy.

    Times are the table's, unless a `seed` is given: then they vary by the scenario's `cv`.
    """
    return simulate_day(plan_day(scenario, sequence, seed), policy)


def simulate_day(day: Day, policy: str, progress: Progress | None = None) -> Schedule:
    line, units = day.line, len(day.rows)
    env = simpy.Environment()
    size = pool_in_use(day.scenario, check_policy(policy))
    pool = None if size is None else Pool(env, size, line.travel)
    hire = OPERATORS[policy] if pool is None else partial(CallingOperator, pool)

    stations = lay_out(env, line)
    for station, work, teams in zip(stations, day.work.T, line.teams.tolist(), strict=True):
        for team in range(teams):
            jobs = zip(range(team, units, teams), memoryview(work[team::teams]), strict=True)
            station.teams.append(hire(env, station, jobs))
    if stations:
        env.process(Conveyor(env, line.cycle, stations, units, progress).run())
        env.run()
    return Schedule(day, policy, _collect(stations, pool, units))


def _collect(stations: list[Station], pool: Pool | None, units: int) -> Log:
    log = Log.blank(units, len(stations))
    for station in stations:
        for team, operator in enumerate(station.teams):
            records = np.frombuffer(operator.records, dtype=np.int64).reshape(-1, len(RECORDED))
            for field, values in zip(RECORDED, records.T, strict=True):
                getattr(log, field)[team :: len(station.teams), station.number] = values
            del operator.records  # now, not when the collector gets to SimPy's reference cycles
    for worker in pool.workers if pool else ():
        for job in worker.jobs:
            log.worker[job.unit, job.station] = worker.number
    return log
