"""HiGHS in a process of its own: it overruns its time limit on large models, and ignores Ctrl-C.

A process that has answered is kept for the next question, since starting one means loading SciPy.
"""

import atexit
import os
import pickle
import queue
import subprocess
import sys
import threading
import time
from collections import defaultdict
from contextlib import suppress
from pathlib import Path
from typing import Any

from simline.analytic.problem import Problem

Answer = tuple[list[int] | None, int]  # a sequence of kinds, and a lower bound

_SHARE_FOR_HIGHS = 0.95  # the rest of the time is for it to wind up
_GRACE = 1.04


def ask(problem: Problem, seconds: float) -> Answer:
    """Solve the model. Raises `TimeoutError` or `ChildProcessError` if no answer comes in time."""
    give_up_at = time.monotonic() + _GRACE * seconds
    request = (problem._asdict(), time.time() + _SHARE_FOR_HIGHS * seconds)
    solver = _take()
    answers: queue.Queue[Answer | None] = queue.Queue()
    threading.Thread(target=_exchange, args=[solver, request, answers], daemon=True).start()
    try:
        answer = _wait(answers, give_up_at)
    except BaseException:
        solver.kill()
        raise
    _idle[os.getpid()].append(solver)
    return answer


# By owner, so that a forked child does not talk to its parent's solver.
_idle: defaultdict[int, list[subprocess.Popen[bytes]]] = defaultdict(list)


def _take() -> subprocess.Popen[bytes]:
    with suppress(IndexError):
        while (solver := _idle[os.getpid()].pop()).poll() is not None:
            _close(solver)
        return solver
    return subprocess.Popen(
        [sys.executable, "-P", str(Path(__file__).with_name("model.py"))],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
    )


def _exchange(solver: Any, request: object, answers: "queue.Queue[Answer | None]") -> None:
    try:
        pickle.dump(request, solver.stdin)
        solver.stdin.flush()
        answers.put(pickle.load(solver.stdout))
    except (OSError, EOFError, pickle.UnpicklingError):
        answers.put(None)
        _close(solver)


def _wait(answers: "queue.Queue[Answer | None]", give_up_at: float) -> Answer:
    while (seconds := give_up_at - time.monotonic()) > 0:
        with suppress(queue.Empty):
            answer = answers.get(timeout=min(seconds, 0.2))  # short, for Ctrl-C on Windows
            if answer is None:
                raise ChildProcessError
            return answer
    raise TimeoutError


def _close(solver: subprocess.Popen[bytes]) -> None:
    with suppress(OSError), solver:
        solver.kill()


@atexit.register
def _close_idle() -> None:
    for solver in _idle.pop(os.getpid(), []):
        _close(solver)
