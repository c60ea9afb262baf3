"""Tsai's bound: a line costs at least what its stations would, each in its own best order."""

import numpy as np

from simline.analytic.bounds import capacity_bound
from simline.analytic.problem import Problem
from simline.scenario import Scenario
from simline.scenario.kinds import spread_evenly
from simline.sequencing.exact import dynamic
from simline.sequencing.incumbent import Incumbent, Settings
from simline.sequencing.open_problem import alone
from simline.sequencing.solver import time_allowed
from simline.support.notices import warn
from simline.support.wording import some


def station_bound(scenario: Scenario, *, time_limit: float | None = None) -> float:
    """Return a lower bound on cost: the weighted sum of each station's own least lost work.

    A station whose optimum is not proven within `time_limit` (10 seconds for all) counts
    with its own lower bound, and a warning names it. A station with several teams counts as 0.
    """
    problem = Problem.of(scenario)
    problem = problem._replace(weight=np.ones_like(problem.weight))
    seconds_left = time_allowed(time_limit, None)
    least = np.zeros_like(problem.weight)
    unproven = np.flatnonzero(scenario.weight * (scenario.teams == 1)).tolist()
    for _ in range(2):  # the time that easy stations leave goes to the hard ones
        waiting, unproven = unproven, []
        for done, k in enumerate(waiting):
            incumbent = _solve(alone(problem, k)[0], seconds_left / (len(waiting) - done))
            seconds_left -= incumbent.seconds
            least[k] = max(least[k], incumbent.bound)
            if not incumbent.proven:
                unproven.append(k)
    if unproven:
        names = some(repr(scenario.stations[k]) for k in unproven)
        warn(
            f"The optimum of {names} was not proven within the limits: "
            "the bound holds, but may be less than the sum of the stations' optima."
        )
    return float(scenario.weigh(least, scenario.line.per_unit))


def _solve(station: Problem, seconds: float) -> Incumbent[int]:
    incumbent = Incumbent.of_problem(
        station, spread_evenly(station.demand), Settings(time_limit=seconds)
    )
    incumbent.raise_bound(capacity_bound(station))
    dynamic.run(station, incumbent)
    return incumbent
