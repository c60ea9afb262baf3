"""The paper's bounds, which need only the day's total work: C on lost work and K on idle time."""

import numpy as np

from simline.analytic.problem import Problem
from simline.scenario import Scenario
from simline.support.ticks import Floats, Ints


def unavoidable_overload(scenario: Scenario) -> Floats:
    """Bound C per station: the work that does not fit into the day, whatever the order."""
    return overload_ticks(Problem.of(scenario)) / scenario.line.per_unit


def unavoidable_idle_time(scenario: Scenario) -> Floats:
    """Bound K per station: the part of the day that the work cannot fill."""
    problem = Problem.of(scenario)
    spare = problem.units * problem.cycle - problem.start - problem.demand @ problem.times
    return np.maximum(0, spare) / scenario.line.per_unit


def overload_ticks(problem: Problem) -> Ints:
    available = (problem.units - 1) * problem.cycle + problem.window - problem.start
    return np.maximum(0, problem.demand @ problem.times - available)


def capacity_bound(problem: Problem) -> int:
    """A bound on cost: per station C or, if that is more, the work longer than the window."""
    too_long = problem.demand @ np.maximum(0, problem.times - problem.window)
    return int(problem.weight @ np.maximum(overload_ticks(problem), too_long))
