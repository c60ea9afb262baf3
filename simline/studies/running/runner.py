"""Runs steps on this machine or on an executor, and saves each result as it arrives."""

import os
import threading
from collections import deque
from collections.abc import Sequence
from concurrent.futures import Executor, Future
from queue import Empty, SimpleQueue

from simline.errors import InputError
from simline.files import OutputFolder
from simline.scenario.day import Progress
from simline.studies.running.cache import cache_entry
from simline.studies.running.local_pool import LocalPool
from simline.studies.running.remote import Reply, receive, send
from simline.studies.running.step import Finish, Outcome, Step, attempt
from simline.support.cores import usable_cores
from simline.support.limits import MAX_THREADS, whole_number
from simline.support.workers import POLL_SECONDS


class Runner:
    """Runs the steps of one study, and reports their progress."""

    def __init__(
        self,
        executor: Executor | None,
        workers: int | None,
        save: str | os.PathLike[str] | None,
        progress: Progress | None,
    ) -> None:
        if executor is not None and not hasattr(executor, "submit"):
            raise InputError(f"`executor=` must be a concurrent.futures.Executor, not {executor!r}")
        if executor is not None and workers is not None:
            raise InputError("`workers=` is for this machine's cores; an executor has its own")
        self._executor = executor
        self._workers = (
            0 if workers is None else whole_number(workers, "`workers=`", 1, MAX_THREADS)
        )
        self._folder = None if save is None else OutputFolder(save)
        self._progress = progress
        self._done = 0
        self._lock = threading.Lock()

    def run(
        self, steps: Sequence[Step], *, steps_to_follow: int, most_at_once: int
    ) -> list[Outcome]:
        """Return the outcome of each step. Memory allows for `most_at_once` at a time."""
        entries = [cache_entry(step, self._folder) for step in steps]
        saved = (entry.read() if entry else None for entry in entries)
        outcomes = {n: Outcome(result, reused=True) for n, result in enumerate(saved) if result}
        waiting = {index: step for index, step in enumerate(steps) if index not in outcomes}
        total = self._done + len(steps) + steps_to_follow
        self._done += len(outcomes)

        def finish(index: int, outcome: Outcome) -> None:
            with self._lock:
                if (entry := entries[index]) and outcome.result is not None:
                    entry.write(outcome.result)
                outcomes[index] = outcome
                self._done += 1
                if self._progress:
                    self._progress(self._done, total)

        if self._progress and outcomes:
            self._progress(self._done, total)
        if self._executor is not None:
            _run_on(self._executor, waiting, finish)
        else:
            LocalPool(waiting, finish).run(self._workers or min(usable_cores(), most_at_once))
        return [outcomes[index] for index in range(len(steps))]


def _run_on(executor: Executor, steps: dict[int, Step], finish: Finish) -> None:
    pending: dict[Future[Reply], int] = {}
    arrived: SimpleQueue[Future[Reply]] = SimpleQueue()
    unsent = deque(steps)
    try:
        while unsent or pending:
            if unsent and arrived.empty():
                future = send(steps[unsent[0]], executor)
                pending[future] = unsent.popleft()
                future.add_done_callback(arrived.put)
                continue
            try:
                future = arrived.get(timeout=POLL_SECONDS)
            except Empty:
                continue
            index = pending.pop(future)
            finish(index, receive(future) or attempt(steps[index]))
    finally:
        for future in pending:
            future.cancel()
