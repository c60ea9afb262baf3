"""`search`: simulated annealing alone, with no attempt at a proof."""

import math
from functools import partial

from simline.analytic.problem import Problem
from simline.scenario.kinds import spread_evenly
from simline.sequencing.attempt import Attempt
from simline.sequencing.goal import Pursuit
from simline.sequencing.search.levels import phase_of, plain_phase
from simline.sequencing.search.stages import Search


def run(problem: Problem, attempt: Attempt) -> None:
    attempt.offer(attempt.current)
    if not attempt.over:
        on_problem(problem, attempt).spend(math.inf)


def pursue(pursuit: Pursuit, _: Attempt | None) -> None:
    on_goal(pursuit).spend(math.inf)


def on_problem(problem: Problem, attempt: Attempt) -> Search:
    attempt.offer(spread_evenly(problem.demand))
    return Search(attempt, lambda _: plain_phase(problem, attempt))


def on_goal(pursuit: Pursuit) -> Search:
    return Search(pursuit, partial(phase_of, pursuit))
