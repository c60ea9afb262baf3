"""The paper's bounds, which need only the day's total work: C on lost work and K on idle time."""

import numpy as np

from simline.analytic.problem import Problem
from simline.scenario import Scenario
from simline.support.ticks import Floats, Ints


def unavoidable_overload(scenario: Scenario) -> Floats:
    """Return bound C per station: the work that does not fit into the day, whatever the order."""
    return _beyond_the_day(scenario) / scenario.line.per_unit


def unavoidable_idle_time(scenario: Scenario) -> Floats:
    """Return bound K per station: the part of the day that the work cannot fill."""
    line, busy = scenario.line, np.minimum(scenario.teams, scenario.units)
    spare = scenario.units * line.teams * line.cycle - busy * line.start - _work(scenario)
    can_be_blocked = np.append(0, line.overlap)[:-1] > 0  # and being blocked is not being idle
    return np.maximum(0, spare) * ~can_be_blocked / line.per_unit


def least_stop_time(scenario: Scenario) -> int:
    """Return a bound on the stop time in ticks: the most that any team needs beyond the day."""
    return int((-(-_beyond_the_day(scenario) // scenario.teams)).max(initial=0))


def capacity_bound(problem: Problem) -> int:
    """Return a bound on cost: per station the greater of C and the work beyond the window."""
    too_long = problem.demand @ np.maximum(0, problem.times - problem.window)
    available = (problem.units - 1) * problem.cycle + problem.window - problem.start
    return int(problem.weight @ np.maximum(problem.demand @ problem.times - available, too_long))


def _beyond_the_day(scenario: Scenario) -> Ints:
    line, busy = scenario.line, np.minimum(scenario.teams, scenario.units)
    rounds = (scenario.units - busy) * line.teams * line.cycle
    return np.maximum(0, _work(scenario) - rounds - busy * (line.window + line.walk - line.start))


def _work(scenario: Scenario) -> Ints:
    return scenario.demand @ (scenario.time_ticks + scenario.line.walk)
