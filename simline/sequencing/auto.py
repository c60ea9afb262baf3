"""`auto`: a proof where that is quick, else `search` beside a lower bound, until the two meet."""

import math
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from simline.analytic.flow import FlowBound
from simline.analytic.problem import Problem
from simline.sequencing.exact import dynamic
from simline.sequencing.incumbent import Incumbent, Score
from simline.sequencing.ranked_objective import RankedObjective
from simline.sequencing.search import method as search
from simline.sequencing.search.stages import Search, budget

_QUICK_STEPS = 10_000_000  # of `exact`
_FIRST_SECONDS, _FIRST_SHARE = 0.2, 0.05  # at most, for the search that precedes any bound
_PROOF_SHARE = 0.25  # of all threads' time, for the bound
_RULE_FREE_SHARE = 0.04  # the same for a bound that knows nothing of the rules
_STEPS_A_SECOND = 2e8  # roughly, of `exact` and of the flow bound


def run(problem: Problem, incumbent: Incumbent[int]) -> None:
    """Solve the plain problem."""
    incumbent.offer(incumbent.current)
    if not incumbent.done:
        dynamic.try_quickly(problem, incumbent, _QUICK_STEPS)
    if incumbent.done:
        return
    annealing = search.on_problem(problem, incumbent)
    annealing.spend(min(_FIRST_SECONDS, _FIRST_SHARE * _budget(incumbent)))
    _search_and_prove(annealing, incumbent, problem, incumbent, _PROOF_SHARE)


def run_ranked(
    objective: RankedObjective, incumbent: Incumbent[Score], relaxed: Incumbent[int] | None
) -> None:
    """Seek the objective. `relaxed` is the plain problem's incumbent, if it needs a bound."""
    dynamic.try_all_quickly(objective, incumbent, _QUICK_STEPS)
    annealing = search.on_objective(objective, incumbent)
    annealing.spend(min(_FIRST_SECONDS, _FIRST_SHARE * _budget(incumbent)))
    steps = _PROOF_SHARE * _budget(incumbent) * _STEPS_A_SECOND
    dynamic.try_all_quickly(objective, incumbent, steps)
    if relaxed is None or incumbent.done:
        annealing.spend(math.inf)
    else:
        relaxed.offer(relaxed.current)
        _search_and_prove(
            annealing, incumbent, objective.open_problem.problem, relaxed, _RULE_FREE_SHARE
        )


def _budget(incumbent: Incumbent[Any]) -> float:
    return min(budget(incumbent), incumbent.settings.time_limit)


def _search_and_prove(
    annealing: Search,
    searched: Incumbent[Any],
    problem: Problem,
    bounded: Incumbent[int],
    share: float,
) -> None:
    threads, seconds = searched.settings.threads, _budget(searched)
    if threads == 1 or searched.settings.iterations is not None:  # in turn, so that it repeats
        _prove(problem, bounded, share * seconds)
        annealing.spend(math.inf)
        return

    with ThreadPoolExecutor(1, "simline-bound") as pool:
        proof = pool.submit(_prove, problem, bounded, min(0.8, share * threads) * seconds)
        try:
            annealing.spend(math.inf, busy_threads=lambda: not proof.done())
        finally:
            bounded.cancel()
        proof.result()


def _prove(problem: Problem, incumbent: Incumbent[int], seconds: float) -> None:
    """Raise the bound for about this long. On a slow or busy machine, for half as long again."""
    deadline = (
        incumbent.seconds + 1.5 * seconds if incumbent.settings.iterations is None else math.inf
    )

    def is_done() -> bool:
        return incumbent.done or incumbent.seconds > deadline

    work = seconds * _STEPS_A_SECOND
    if not is_done():
        dynamic.try_quickly(problem, incumbent, int(work / 2))
    FlowBound(problem, work, incumbent.raise_bound, is_done).climb()
