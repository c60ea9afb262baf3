"""HiGHS in a process of its own: it overruns its time limit on large models, and ignores Ctrl-C.

A process that has answered is kept for the next question, since starting one means loading SciPy.
"""

import os
import time
from collections import defaultdict
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, wait
from contextlib import suppress
from multiprocessing.util import Finalize
from typing import Any

from simline.support.workers import POLL_SECONDS, Worker

Answer = tuple[list[int] | None, int]  # a sequence of kinds, and a lower bound

_SHARE_FOR_HIGHS = 0.95  # the rest of the time is for it to wind up
_GRACE = 1.04

# By owner, so that a forked child does not talk to its parent's solver.
_idle: defaultdict[int, list[Worker]] = defaultdict(list)


def ask(line: dict[str, Any], seconds: float, is_stopped: Callable[[], bool]) -> Answer:
    """Solve the model, or raise `TimeoutError`, `BrokenExecutor` or `RuntimeError`."""
    give_up_at = time.monotonic() + _GRACE * seconds
    deadline = time.time() + _SHARE_FOR_HIGHS * seconds
    solver = _take()
    try:
        asked = solver.submit(_solve, line, deadline)
        while not wait([asked], POLL_SECONDS).done:
            if is_stopped() or time.monotonic() >= give_up_at:
                break
        answer = asked.result(timeout=0)
    except BaseException:
        solver.close()
        raise
    _idle[os.getpid()].append(solver)
    return answer


def _solve(line: dict[str, Any], deadline: float) -> Answer:
    from simline.sequencing.exact.highs_model import solve  # only that process loads SciPy

    return solve(line, deadline)


def _take() -> Worker:
    with suppress(IndexError, BrokenExecutor):
        solver = _idle[os.getpid()].pop()
        solver.submit(int)  # it may have been ended meanwhile
        return solver
    solver = Worker()
    Finalize(None, solver.close, exitpriority=20)  # else a pool's process would wait for it to end
    return solver
