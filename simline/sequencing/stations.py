"""One station of a line, as a problem of its own."""

import numpy as np

from simline.analytic.problem import Problem
from simline.scenario.kinds import kinds_of
from simline.support.ticks import Ints


def alone(problem: Problem, station: int) -> tuple[Problem, Ints]:
    """Return one station's problem, with a class for each distinct time, and each kind's class."""
    own = problem.at_stations(np.array([station]))
    class_of_kind = kinds_of(own.times)
    first = np.unique(class_of_kind, return_index=True)[1]
    demand = np.bincount(class_of_kind, problem.demand).astype(np.int64)
    return own._replace(times=own.times[first], demand=demand), class_of_kind
