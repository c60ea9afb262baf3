"""The method `search`: simulated annealing alone, with no attempt at a proof."""

import math
from functools import partial

from simline.analytic.problem import Problem
from simline.scenario.kinds import spread_evenly
from simline.sequencing.incumbent import Incumbent, Score
from simline.sequencing.ranked_objective import RankedObjective
from simline.sequencing.search.priorities import phase_of, plain_phase
from simline.sequencing.search.repair import Repair
from simline.sequencing.search.stages import Search


def run(problem: Problem, incumbent: Incumbent[int]) -> None:
    """Solve the plain problem."""
    incumbent.offer(incumbent.current)
    if not incumbent.done:
        on_problem(problem, incumbent).spend(math.inf)


def run_ranked(
    objective: RankedObjective, incumbent: Incumbent[Score], _: Incumbent[int] | None = None
) -> None:
    """Seek the objective."""
    on_objective(objective, incumbent).spend(math.inf)


def on_problem(problem: Problem, incumbent: Incumbent[int]) -> Search:
    """Return a search of the plain problem, which may start from the level sequence."""
    incumbent.offer(spread_evenly(problem.demand))
    return Search(incumbent, lambda _: plain_phase(problem, incumbent))


def on_objective(objective: RankedObjective, incumbent: Incumbent[Score]) -> Search:
    """Return a search of a ranked objective."""
    return Search(incumbent, partial(phase_of, objective, incumbent), Repair(objective, incumbent))
