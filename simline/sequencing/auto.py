"""`auto`: `exact` where that is quick, else `search` beside a lower bound, until the two meet."""

import math
from concurrent.futures import ThreadPoolExecutor

from simline.analytic.flow import FlowBound
from simline.analytic.problem import Problem
from simline.sequencing.attempt import Attempt
from simline.sequencing.exact import dynamic
from simline.sequencing.search.stages import Search, budget

_QUICK_STEPS = 10_000_000  # of `exact`
_FIRST_LOOK, _FIRST_SHARE = 0.2, 0.05  # of search, in seconds and of the budget, at most
_PROOF_SHARE = 0.25  # of all threads' time
_STEPS_A_SECOND = 2e8  # roughly, of `exact` and of the flow bound


def run(problem: Problem, attempt: Attempt) -> None:
    attempt.offer(attempt.current)
    if not attempt.over:
        dynamic.try_quickly(problem, attempt, _QUICK_STEPS)
    if attempt.over:
        return

    search = Search(problem, attempt)
    whole = min(budget(attempt), attempt.settings.time_limit)
    search.spend(min(_FIRST_LOOK, _FIRST_SHARE * whole))
    threads = attempt.settings.threads
    if threads == 1 or attempt.settings.iterations is not None:  # in turn, so that it repeats
        _prove(problem, attempt, _PROOF_SHARE * whole)
        search.spend(math.inf)
        return

    with ThreadPoolExecutor(1, "simline-bound") as pool:
        seconds = min(0.8, _PROOF_SHARE * threads) * whole
        proof = pool.submit(_prove, problem, attempt, seconds)
        try:
            search.spend(math.inf, busy_threads=lambda: not proof.done())
        finally:
            attempt.call_off()
        proof.result()


def _prove(problem: Problem, attempt: Attempt, seconds: float) -> None:
    """Raise the bound for about this long. On a slow or busy machine, for half as long again."""
    deadline = attempt.seconds + 1.5 * seconds if attempt.settings.iterations is None else math.inf

    def called_off() -> bool:
        return attempt.over or attempt.seconds > deadline

    work = seconds * _STEPS_A_SECOND
    if not called_off():
        dynamic.try_quickly(problem, attempt, int(work / 2))
    FlowBound(problem, work, attempt.raise_bound, called_off).climb()
