"""A worker process, which never outlives the process that started it.

loky starts it afresh: `multiprocessing` would run the user's script again, or fork its threads.
"""

import math
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor
from contextlib import contextmanager, suppress
from typing import Any

from loky import process_executor

POLL_SECONDS = 0.1  # seconds; on Windows, Ctrl-C cannot reach a wait that has no timeout

_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_starting = threading.Lock()


class Worker(process_executor.ProcessPoolExecutor):
    """An executor of one process. Where none can start, it raises `BrokenExecutor`."""

    def __init__(self) -> None:
        self._pipe_to_caller: tuple[Any, ...] = multiprocessing.Pipe(duplex=False)
        paths = {"PYTHONPATH": os.pathsep.join(map(str, sys.path))}
        caller = multiprocessing.current_process()
        with _starting, _current_folder_off_the_path():
            # A daemon, such as a Dask worker, is denied children lest it leave orphans.
            was_daemon, caller.daemon = caller.daemon, False
            try:
                settings = {"initargs": self._pipe_to_caller[:1], "env": _ONE_THREAD | paths}
                super().__init__(1, initializer=_initialize, **settings)
                self.submit(int)
            except (OSError, RuntimeError) as error:  # such as a system without semaphores
                raise BrokenExecutor(error) from error
            finally:
                caller.daemon = was_daemon

    def close(self) -> None:
        """End the process at once, even in the middle of a call."""
        self.shutdown(kill_workers=True)
        self._pipe_to_caller = ()


@contextmanager
def _current_folder_off_the_path() -> Iterator[None]:
    """Keep loky's resource tracker, which gets no `env`, from importing a user's `random.py`."""
    theirs = os.environ.get("PYTHONSAFEPATH")
    os.environ["PYTHONSAFEPATH"] = "1"
    try:
        yield
    finally:
        if theirs is None:
            del os.environ["PYTHONSAFEPATH"]
        else:
            os.environ["PYTHONSAFEPATH"] = theirs


def _initialize(pipe: Any) -> None:
    def end_with_the_caller() -> None:
        with suppress(EOFError, OSError):
            pipe.recv()
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the caller, who then ends it
    threading.Thread(target=end_with_the_caller, daemon=True).start()
    process_executor._MAX_MEMORY_LEAK_SIZE = math.inf  # a large day is no leak
    with suppress(OSError):
        os.dup2(2, 1)  # the caller's output may be JSON
