"""`auto`: a proof where that is quick, else `search` beside a lower bound, until the two meet."""

import math
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from simline.analytic.flow import FlowBound
from simline.analytic.problem import Problem
from simline.sequencing.attempt import Attempt, Record
from simline.sequencing.exact import dynamic
from simline.sequencing.goal import Pursuit
from simline.sequencing.search import method as search
from simline.sequencing.search.stages import Search, budget

_QUICK_STEPS = 10_000_000  # of `exact`
_FIRST_LOOK, _FIRST_SHARE = 0.2, 0.05  # of search, in seconds and of the budget, at most
_PROOF_SHARE = 0.25  # of all threads' time
_RULE_FREE_SHARE = 0.04  # the same for a bound that knows nothing of the rules
_STEPS_A_SECOND = 2e8  # roughly, of `exact` and of the flow bound


def run(problem: Problem, attempt: Attempt) -> None:
    attempt.offer(attempt.current)
    if not attempt.over:
        dynamic.try_quickly(problem, attempt, _QUICK_STEPS)
    if attempt.over:
        return
    annealing = search.on_problem(problem, attempt)
    annealing.spend(min(_FIRST_LOOK, _FIRST_SHARE * _whole(attempt)))
    _search_and_prove(annealing, attempt, attempt, _PROOF_SHARE)


def pursue(pursuit: Pursuit, relaxed: Attempt | None) -> None:
    """`relaxed` is the day without its rules, if its bound has yet to be sought."""
    dynamic.try_all_quickly(pursuit, _QUICK_STEPS)
    annealing = search.on_goal(pursuit)
    annealing.spend(min(_FIRST_LOOK, _FIRST_SHARE * _whole(pursuit)))
    dynamic.try_all_quickly(pursuit, _PROOF_SHARE * _whole(pursuit) * _STEPS_A_SECOND)
    if relaxed is None or pursuit.over:
        annealing.spend(math.inf)
    else:
        relaxed.offer(relaxed.current)
        _search_and_prove(annealing, pursuit, relaxed, _RULE_FREE_SHARE)


def _whole(attempt: Record[Any]) -> float:
    return min(budget(attempt), attempt.settings.time_limit)


def _search_and_prove(
    annealing: Search, searched: Record[Any], bounded: Attempt, share: float
) -> None:
    threads, whole = searched.settings.threads, _whole(searched)
    if threads == 1 or searched.settings.iterations is not None:  # in turn, so that it repeats
        _prove(bounded, share * whole)
        annealing.spend(math.inf)
        return

    with ThreadPoolExecutor(1, "simline-bound") as pool:
        proof = pool.submit(_prove, bounded, min(0.8, share * threads) * whole)
        try:
            annealing.spend(math.inf, busy_threads=lambda: not proof.done())
        finally:
            bounded.call_off()
        proof.result()


def _prove(attempt: Attempt, seconds: float) -> None:
    """Raise the bound for about this long. On a slow or busy machine, for half as long again."""
    deadline = attempt.seconds + 1.5 * seconds if attempt.settings.iterations is None else math.inf

    def called_off() -> bool:
        return attempt.over or attempt.seconds > deadline

    work = seconds * _STEPS_A_SECOND
    if not called_off():
        dynamic.try_quickly(attempt.problem, attempt, int(work / 2))
    FlowBound(attempt.problem, work, attempt.raise_bound, called_off).climb()
