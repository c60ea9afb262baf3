"""A peer: the annealer that one would write first, compiled, on one core.

It swaps, reverses and shifts, replays the line until the offsets rejoin the old ones, and cools
geometrically from a temperature of the size of a typical overload.
"""

import time

import numba
import numpy as np

from simline import Scenario
from simline.analytic.problem import Problem
from simline.sequencing.open_problem import OpenProblem
from simline.support.ticks import Ints

MOVES_AT_ONCE = 5_000
FURTHEST = 30  # for a reversal or a shift
COOLING = 30  # first temperature over last


def plain_annealer(scenario: Scenario, time_limit: float, seed: int) -> float:
    day = OpenProblem(scenario, scenario.current_rows, keep=0)
    problem, kinds, rng = day.problem, day.current_kinds.copy(), np.random.default_rng(seed)
    excess = (problem.times - problem.cycle) * problem.weight
    first_temperature = excess[excess > 0].mean() / 2
    best = kinds.copy()

    _anneal(problem, kinds, rng, 1.0, 0)  # compiles
    began = time.perf_counter()
    while (elapsed := time.perf_counter() - began) < time_limit:
        temperature = first_temperature / COOLING ** (elapsed / time_limit)
        _anneal(problem, kinds, rng, temperature, MOVES_AT_ONCE)
        best = min(best, kinds, key=problem.cost).copy()
    return float(day.cost_of(day.day_with(best)))


@numba.njit
def _anneal(
    problem: Problem, kinds: Ints, rng: np.random.Generator, heat: float, moves: int
) -> None:
    units = len(kinds)
    offsets = np.full((units + 1, len(problem.start)), -1)
    offsets[0] = problem.start
    costs = np.zeros(units, dtype=np.int64)
    _replay(problem, kinds, offsets, costs, 0, units - 1, True)
    for _ in range(moves):
        i, shape = int(rng.random() * units), int(rng.random() * 4)
        j = i + 1 + int(rng.random() * (units - i if shape == 0 else FURTHEST))
        if j >= units:
            continue
        _change(kinds, i, j, shape)
        if (
            _replay(problem, kinds, offsets, costs, i, j, False, shape == 0)
            <= heat * rng.exponential()
        ):
            _replay(problem, kinds, offsets, costs, i, j, True)
        else:
            _change(kinds, i, j, shape if shape < 2 else 5 - shape)


@numba.njit
def _change(kinds: Ints, i: int, j: int, shape: int) -> None:
    """Swap, reverse, shift forward or shift back."""
    if shape == 0:
        kinds[i], kinds[j] = kinds[j], kinds[i]
    elif shape == 1:
        for step in range((j - i + 1) // 2):
            kinds[i + step], kinds[j - step] = kinds[j - step], kinds[i + step]
    else:
        for at in range(i, j) if shape == 2 else range(j - 1, i - 1, -1):
            kinds[at], kinds[at + 1] = kinds[at + 1], kinds[at]


@numba.njit
def _replay(
    problem: Problem,
    kinds: Ints,
    offsets: Ints,
    costs: Ints,
    i: int,
    j: int,
    keep: bool,
    swap: bool = False,
) -> int:
    """The change in cost after units i to j changed, or only those two if it was a swap."""
    offset, change, at = offsets[i].copy(), 0, i
    while at < len(kinds):
        cost, rejoined = 0, True
        for k in range(len(offset)):
            reach = offset[k] + problem.times[kinds[at], k]
            cost += problem.weight[k] * max(0, reach - problem.window[k])
            offset[k] = max(0, min(reach, problem.window[k]) - problem.cycle)
            rejoined &= offset[k] == offsets[at + 1, k]
        change += cost - costs[at]
        if keep:
            costs[at], offsets[at + 1] = cost, offset
        at += 1
        if rejoined and at > j:
            break
        if rejoined and swap:
            at = j
            offset[:] = offsets[j]
    return change
