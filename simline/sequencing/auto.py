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
from simline.sequencing.search.parameters import PARAMETERS
from simline.sequencing.search.stages import Search, budget

_STEPS_A_SECOND = 2e8  # roughly, of `exact` and of the flow bound


def run(problem: Problem, incumbent: Incumbent[int]) -> None:
    """Solve the plain problem."""
    incumbent.offer(incumbent.current)
    if not incumbent.done:
        dynamic.try_quickly(problem, incumbent, PARAMETERS.quick_proof_steps)
    if incumbent.done:
        return
    annealing = search.on_problem(problem, incumbent)
    annealing.spend(_first_look(incumbent))
    _search_and_prove(annealing, incumbent, problem, incumbent, PARAMETERS.proof_share)


def run_ranked(
    objective: RankedObjective, incumbent: Incumbent[Score], relaxed: Incumbent[int] | None
) -> None:
    """Seek the objective. `relaxed` is the plain problem's incumbent, if it needs a bound."""
    dynamic.try_all_quickly(objective, incumbent, PARAMETERS.quick_proof_steps)
    annealing = search.on_objective(objective, incumbent)
    annealing.spend(_first_look(incumbent))
    steps = PARAMETERS.proof_share * _budget(incumbent) * _STEPS_A_SECOND
    dynamic.try_all_quickly(objective, incumbent, steps)
    if relaxed is None or incumbent.done:
        annealing.spend(math.inf)
    else:
        relaxed.offer(relaxed.current)
        _search_and_prove(
            annealing,
            incumbent,
            objective.open_problem.problem,
            relaxed,
            PARAMETERS.rule_free_share,
        )


def _budget(incumbent: Incumbent[Any]) -> float:
    return min(budget(incumbent), incumbent.settings.time_limit)


def _first_look(incumbent: Incumbent[Any]) -> float:
    """Return the seconds of the search that precedes any bound."""
    return min(PARAMETERS.first_look_seconds, PARAMETERS.first_look_share * _budget(incumbent))


def _search_and_prove(
    annealing: Search,
    searched: Incumbent[Any],
    problem: Problem,
    bounded: Incumbent[int],
    share: float,
) -> None:
    """Search, and give the bound on the plain problem this share of the time of all threads."""
    threads = searched.settings.threads
    seconds = _budget(searched)
    if threads == 1 or searched.settings.iterations is not None:  # in turn, so that it repeats
        _prove(problem, bounded, share * seconds)
        annealing.spend(math.inf)
        return

    with ThreadPoolExecutor(1, "simline-bound") as pool:
        own_share = min(PARAMETERS.most_proof_share, share * threads)
        proof = pool.submit(_prove, problem, bounded, own_share * seconds)
        try:
            annealing.spend(math.inf, busy_threads=lambda: 0 if proof.done() else 1)
        finally:
            bounded.cancel()
        proof.result()


def _prove(problem: Problem, incumbent: Incumbent[int], seconds: float) -> None:
    """Raise the bound for about this long. A slow or busy machine may take somewhat longer."""
    deadline = math.inf
    if incumbent.settings.iterations is None:
        deadline = incumbent.seconds + PARAMETERS.proof_overrun * seconds

    def is_done() -> bool:
        return incumbent.done or incumbent.seconds > deadline

    work = seconds * _STEPS_A_SECOND
    if not is_done():
        dynamic.try_quickly(problem, incumbent, int(work / 2))
    FlowBound(problem, work, incumbent.raise_bound, is_done).climb()
