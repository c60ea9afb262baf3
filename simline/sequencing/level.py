"""`level`: each kind spread evenly over the day, as most plants do it. It ignores the times."""

from simline.analytic.problem import Problem
from simline.scenario.kinds import spread_evenly
from simline.sequencing.attempt import Attempt


def run(problem: Problem, attempt: Attempt) -> None:
    attempt.offer(spread_evenly(problem.demand))
