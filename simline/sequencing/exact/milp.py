"""`milp`: the paper's integer program, on HiGHS.

HiGHS computes in floating point. It is given small whole numbers, rounded where need be so that no
sequence gets dearer: its bound is then a bound on the problem, if a weaker one.
"""

from concurrent.futures import BrokenExecutor
from typing import NamedTuple

import numpy as np

from simline.analytic.problem import Problem
from simline.sequencing.exact.highs_process import ask
from simline.sequencing.incumbent import Incumbent
from simline.support.notices import warn

MAX_COEFFICIENTS = 2_000_000

_TIME_STEPS = 100_000  # in the longest window
_WEIGHT_STEPS = 10_000


class Relaxed(NamedTuple):
    """Every sequence costs at least `certain` + `cost_unit` × its cost in `problem`."""

    problem: Problem
    cost_unit: int
    certain: int


def run(problem: Problem, incumbent: Incumbent[int]) -> None:
    incumbent.offer(incumbent.current)
    if incumbent.done:
        return
    problem = problem.at_stations(problem.can_lose)
    kinds, stations = problem.times.shape
    size = problem.units * (kinds * (stations + 2) + 6 * stations)
    if size > MAX_COEFFICIENTS:
        _warn(f"its model would have {size:,} coefficients, and the limit is {MAX_COEFFICIENTS:,}")
        return
    relaxed = relax(problem)
    try:
        sequence, bound = ask(
            relaxed.problem._asdict(), incumbent.seconds_left, lambda: incumbent.settings.is_stopped
        )
    except TimeoutError:
        if incumbent.settings.is_stopped:
            return
        sequence = None
    except RuntimeError as error:
        cause = "its process broke down" if isinstance(error, BrokenExecutor) else error
        _warn(f"HiGHS failed ({cause})")
        return
    if sequence is None:
        _warn("HiGHS gave no sequence within the time limit")
    elif np.array_equal(np.bincount(sequence), problem.demand):
        incumbent.offer(np.array(sequence, np.int64))
        bound = relaxed.certain + relaxed.cost_unit * bound
        if bound <= incumbent.cost:  # else the solver's arithmetic has gone wrong
            incumbent.raise_bound(bound)


def relax(problem: Problem) -> Relaxed:
    """Return the problem on a grid that is coarse enough for HiGHS, rounded only if need be."""
    times = np.minimum(problem.times, problem.window)
    certain = int(problem.demand @ (problem.times - times) @ problem.weight)
    cycle = min(problem.cycle, int(problem.window.max()))
    tick = _step(np.r_[times.ravel(), cycle, problem.window, problem.start], _TIME_STEPS)
    weight_step = _step(problem.weight, _WEIGHT_STEPS)
    coarse = problem._replace(
        times=times // tick,
        cycle=-(-cycle // tick),
        window=-(-problem.window // tick),
        start=problem.start // tick,
        weight=problem.weight // weight_step,
    )
    return Relaxed(coarse, tick * weight_step, certain)


def _step(values: np.ndarray, most_steps: int) -> int:
    common = int(np.gcd.reduce(values))
    return common * -(-int(values.max()) // (common * most_steps))


def _warn(why: str) -> None:
    warn(f"The method 'milp' keeps the current sequence: {why}. Try 'auto'.")
