"""Staffs the plant for one day, runs it, and collects what the teams and belts have recorded."""

from collections.abc import Callable, Iterable
from functools import partial

import numpy as np
import simpy

from simline.plan import Plan
from simline.scenario import Scenario
from simline.scenario.day import Day, Progress, plan_day, pool_in_use
from simline.scenario.policy import policy_named
from simline.schedule import Schedule
from simline.schedule.log import BufferLog, Halts, Log
from simline.simulation.belt import Belt
from simline.simulation.layout import lay_out
from simline.simulation.plant import Plant, Process, WholeTicks, run_until
from simline.simulation.policies import TEAMS, CallingTeam
from simline.simulation.pool import Pool
from simline.simulation.team import RECORDED, Team
from simline.simulation.users_policy import Operator, UsersTeam, record_of


def simulate(
    scenario: Scenario,
    sequence: Iterable[str] | Plan | None = None,
    policy: str | type[Operator] = "abandon",
    *,
    seed: int | None = None,
    processes: Iterable[Process] = (),
) -> Schedule:
    """Simulate a sequence or a plan, by default the current sequence, in SimPy.

    With a `seed`, varying times, breakdowns and drop-outs are drawn. `policy` is a name, or a
    subclass of `Operator`. Each of `processes` is a generator function that takes the `Plant`.
    """
    return simulate_day(plan_day(scenario, sequence, seed), policy, processes=processes)


def simulate_day(
    day: Day,
    policy: str | type[Operator],
    progress: Progress | None = None,
    processes: Iterable[Process] = (),
) -> Schedule:
    processes = list(processes) if isinstance(processes, Iterable) else [processes]
    own = None if isinstance(policy, str) else record_of(policy)
    record, is_scripted = own or policy_named(str(policy)), bool(own or processes)
    if not day.scenario.stations:
        return Schedule(day, record.name, Log.blank(*day.work.shape), users_policy=own)

    day, env = (day.on_finest_grid(), WholeTicks()) if is_scripted else (day, simpy.Environment())
    belts, size = lay_out(env, day), pool_in_use(day.scenario, record)
    belts[0].progress = progress
    plant, pool = Plant(env, day, belts), None if size is None else Pool(env, size, day.line.travel)
    if isinstance(policy, str):
        teams = _staff(day, belts, TEAMS[policy] if pool is None else partial(CallingTeam, pool))
    else:
        teams = _staff(day, belts, partial(UsersTeam, policy, plant, day))

    finished = env.all_of([belt.process for belt in belts] + [team.process for team in teams])
    run_until(finished, plant, processes)
    log = _log(day, teams, pool)
    return Schedule(day, record.name, log, _halts(belts), _buffers(belts, log), own, is_scripted)


def _staff(day: Day, belts: list[Belt], hire: Callable[..., Team]) -> list[Team]:
    hired = []
    for belt in belts:
        for station in belt.stations:
            work, teams = day.work[:, station.number], int(day.line.teams[station.number])
            for first in range(teams):
                jobs = zip(range(first, len(work), teams), work[first::teams].data, strict=True)
                hired.append(hire(belt, station, jobs))
            station.teams += hired[-teams:]
    return hired


def _log(day: Day, teams: list[Team], pool: Pool | None) -> Log:
    log = Log.blank(*day.work.shape)
    for team in teams:
        k, colleagues = team.station.number, team.station.teams
        records = np.frombuffer(team.records, dtype=np.int64).reshape(-1, len(RECORDED))
        for field, values in zip(RECORDED, records.T, strict=True):
            getattr(log, field)[colleagues.index(team) :: len(colleagues), k] = values
        for unit, held in team.held.items():
            log.held[unit, k] = held
        del team.records  # now, not when the collector gets to SimPy's reference cycles
    for worker in pool.workers if pool else ():
        for job in worker.jobs:
            log.worker[job.unit, job.station] = worker.number
    return log


def _halts(belts: list[Belt]) -> Halts:
    rows = [
        (*halt[:4], section, halt[4]) for section, belt in enumerate(belts) for halt in belt.halts
    ]
    return Halts.in_order(*zip(*rows, strict=True)) if rows else Halts()


def _buffers(belts: list[Belt], log: Log) -> tuple[BufferLog, ...]:
    return tuple(
        BufferLog(k, int(sink.capacity), np.array(sink.arrivals, np.int64), log.entry[:, k + 1])
        for k, sink in ((belt.last.number, belt.sink) for belt in belts)
        if sink
    )
