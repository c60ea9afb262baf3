"""Builds the line for one day, runs it, and collects the operators' logs."""

from collections.abc import Iterable

import numpy as np
import simpy

from simline.scenario import Scenario
from simline.scenario.day import Day, Progress, check_policy, plan_day
from simline.schedule import Schedule
from simline.schedule.log import Log
from simline.simulation.conveyor import Conveyor
from simline.simulation.policies import OPERATORS
from simline.simulation.station import Station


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
    hire = OPERATORS[check_policy(policy)]
    line, units = day.line, len(day.rows)
    env = simpy.Environment()
    operators = [
        hire(env, Station(env, int(window), int(start)), int(walk), memoryview(work))
        for window, start, walk, work in zip(
            line.window, line.start, line.walk, day.work.T, strict=True
        )
    ]
    env.process(Conveyor(env, line.cycle, operators, units, progress).run())
    env.run()

    log = Log.blank(units, len(operators))
    for station, operator in enumerate(operators):
        records = np.frombuffer(operator.records, dtype=np.int64).reshape(units, len(log))
        for field, values in zip(log, records.T, strict=True):
            field[:, station] = values
        del operator.records  # now, not when the collector gets to SimPy's reference cycles
    return Schedule(day, policy, log)
