"""`exact`: dynamic programming over (demand left, operators' offsets), in ever wider sweeps.

A narrow sweep finds a good sequence, whose cost prunes the next. The first sweep that sets no
promising state aside is a proof. Where none does, the best sequence and the bound still hold.
"""

import math

import numpy as np

from simline.analytic.problem import Problem
from simline.sequencing.exact import every_order, every_state
from simline.sequencing.exact.states import Tables, columns
from simline.sequencing.exact.sweep import Sweep, bytes_per_state
from simline.sequencing.incumbent import Incumbent, Score
from simline.sequencing.ranked_objective import RankedObjective

MEMORY_CAP = 512 * 2**20  # bytes, for all states together

_WIDENING = 8
_FIRST_WIDTH = 32
_FIRST_SWEEP_STEPS = 10_000_000  # on a large problem the first sweep is narrower, down to 1


def run(problem: Problem, incumbent: Incumbent[int]) -> None:
    incumbent.offer(incumbent.current)
    _widen(problem, incumbent, math.inf)


def try_quickly(problem: Problem, incumbent: Incumbent[int], work: float) -> None:
    """Spend at most about `work` steps, and none if there are plainly too many states."""
    demands_left = np.log(problem.demand + 1).sum()
    if demands_left + math.log(problem.times.size) <= math.log(max(work, 1)):
        incumbent.offer(incumbent.current)
        _widen(problem, incumbent, work)


def run_ranked(
    objective: RankedObjective, incumbent: Incumbent[Score], _: Incumbent[int] | None
) -> None:
    try_all_quickly(objective, incumbent, math.inf)


def try_all_quickly(objective: RankedObjective, incumbent: Incumbent[Score], work: float) -> None:
    """Prove a small day by enumeration, if that takes at most about `work` steps."""
    if not incumbent.done and not objective.line_objective.varies:
        proof = every_order if objective.open_problem.scenario.applied_rules else every_state
        proof.try_quickly(objective, incumbent, work)


def _widen(problem: Problem, incumbent: Incumbent[int], work: float) -> None:
    if len(problem.demand) == 1:  # there is no other sequence
        incumbent.raise_bound(incumbent.cost)
    if incumbent.done or bytes_per_state(problem) > MEMORY_CAP:
        return
    problem = problem.at_stations(problem.can_lose)
    tables = Tables.of(problem)
    widest = MEMORY_CAP // bytes_per_state(problem)
    affordable = _FIRST_SWEEP_STEPS // (problem.units * len(problem.demand) * columns(problem))
    width, swept = max(1, min(_FIRST_WIDTH, affordable)), 0
    while swept < widest and work > 0 and not incumbent.done:
        swept = min(width, widest)
        sweep = Sweep(tables, incumbent, swept, work)
        sweep.run()
        work, width = sweep.work_left, width * _WIDENING
