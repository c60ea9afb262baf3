"""`level`: each kind spread evenly over the day, as most plants do it. It ignores the times."""

from simline.analytic.problem import Problem
from simline.scenario.kinds import spread_evenly
from simline.sequencing.incumbent import Incumbent


def run(problem: Problem, incumbent: Incumbent[int]) -> None:
    incumbent.offer(spread_evenly(problem.demand))
