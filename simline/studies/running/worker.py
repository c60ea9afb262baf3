"""A worker: a fresh Python process that runs steps, and both ends of the pipes to it.

`multiprocessing` would either run the user's script again or fork a process that has threads.
"""

import os
import pickle
import subprocess
import sys
import warnings
from contextlib import suppress
from typing import IO, Any, cast

from simline.analytic import evaluate
from simline.scenario import Scenario
from simline.studies.running.step import Outcome, Step, attempt
from simline.studies.running.users_code import pack

_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class Worker:
    """The caller's end."""

    def __init__(self) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | _ONE_THREAD | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))},
            start_new_session=True,  # Ctrl-C is for the caller, who then ends the workers
        )
        self._orders = cast(IO[bytes], self._process.stdin)
        self._replies = cast(IO[bytes], self._process.stdout)

    def is_ready(self) -> bool:
        """Waits until the worker asks for a step, or has ended."""
        try:
            return pickle.load(self._replies) == "ready"
        except (EOFError, ValueError, pickle.UnpicklingError):
            return False

    def run(self, step: Step) -> Outcome | None:
        """`None` if the step cannot be sent, or not be understood there."""
        try:
            packed = pack(step)
        except Exception:  # pickling runs users' code, which may raise anything
            packed = pickle.dumps(None)
        try:
            _send(self._orders, packed)
            reply, cautions = pickle.load(self._replies)
        except (OSError, EOFError, pickle.UnpicklingError):
            self.kill()
            return Outcome(None, f"its process ended with status {self._process.wait()}")
        for message, category in cautions:
            warnings.warn(message, category, stacklevel=1)
        if isinstance(reply, KeyboardInterrupt):
            raise reply
        return reply

    def kill(self) -> None:
        self._process.kill()

    def __enter__(self) -> "Worker":
        return self

    def __exit__(self, *_: object) -> None:
        self.kill()
        self._process.wait()
        self._replies.close()
        with suppress(OSError):
            self._orders.close()


def serve() -> None:
    """The worker's end. It returns when the caller has gone."""
    orders, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # What users' code reads and prints must stay out of the pipes.
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    evaluate(Scenario([[1]], cycle_time=1, window=1))  # numba's first kernel is slow to load

    with suppress(EOFError, BrokenPipeError):
        while True:
            _send(replies, "ready")
            packed = pickle.load(orders)
            with warnings.catch_warnings(record=True) as caught:
                reply = _reply_to(packed)
            sys.stdout.flush()
            _send(replies, (reply, [_portable(caution) for caution in caught]))


def _reply_to(packed: bytes) -> Outcome | KeyboardInterrupt | None:
    try:
        step = pickle.loads(packed)
    except Exception:
        return None
    try:
        return None if step is None else attempt(step)
    except KeyboardInterrupt:
        return KeyboardInterrupt()


def _portable(caution: warnings.WarningMessage) -> tuple[str, type[Warning]]:
    """The caller may not be able to import a category of someone else's."""
    known = caution.category.__module__ in ("builtins", "simline.errors")
    return str(caution.message), caution.category if known else UserWarning


def _send(pipe: IO[bytes], value: Any) -> None:
    pickle.dump(value, pipe)
    pipe.flush()
