"""Runs steps on this machine's cores: in the calling process, and in workers if there is time.

A worker takes no step before it is ready, so a short study never waits for one. The caller runs
any step that cannot be sent to a worker.
"""

import threading
from collections import deque
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, ThreadPoolExecutor, wait
from contextlib import closing, suppress
from functools import cache
from typing import Any

from simline.analytic import evaluate
from simline.scenario import Scenario
from simline.studies.running.remote import receive, send
from simline.studies.running.step import Finish, Step, attempt
from simline.support.compiling import working_clock
from simline.support.workers import POLL_SECONDS, Worker

_SECONDS_WORTH_A_WORKER = 2.0  # of work left; a worker takes about half as long to start


class LocalPool:
    """The calling process and its workers, each of which is fed by a thread."""

    def __init__(self, steps: dict[int, Step], finish: Finish) -> None:
        self._steps, self._finish = steps, finish
        self._began = working_clock()  # compiling does not count: a worker would only repeat it
        self._waiting, self._handed_back = deque(steps), deque[int]()
        self._unfinished = set(steps)
        self._worker_replied = threading.Semaphore(0)
        self._ended: Future[Any] = Future()

    def run(self, size: int) -> None:
        """Finish every step, with at most `size` processes, this one included."""
        with ThreadPoolExecutor(size) as threads:
            try:
                feeders = [
                    threads.submit(self._add_worker) for _ in range(1, min(size, len(self._steps)))
                ]
                while self._unfinished:
                    if (index := _first_of(self._handed_back or self._waiting)) is None:
                        self._worker_replied.acquire(timeout=POLL_SECONDS)
                    else:
                        self._finish(index, attempt(self._steps[index]))
                        self._unfinished.remove(index)
                    for feeder in filter(Future.done, feeders):
                        feeder.result()  # raises the thread's error, such as a full disk
            finally:
                self._ended.set_result(None)

    def _add_worker(self) -> None:
        """Start a worker once that pays, and keep it busy."""
        while not wait([self._ended], POLL_SECONDS).done:
            spent, done = working_clock() - self._began, len(self._steps) - len(self._unfinished)
            is_worth_it = spent * len(self._waiting) > _SECONDS_WORTH_A_WORKER * done
            if spent >= POLL_SECONDS and is_worth_it:
                with suppress(BrokenExecutor), closing(Worker()) as worker:
                    self._keep_busy(worker)
                return  # where no process can start, the caller does it all

    def _keep_busy(self, worker: Worker) -> None:
        while self._completes(ready := worker.submit(_warm_up)) and not ready.exception():
            index = _first_of(self._waiting)
            if index is None or not self._completes(reply := send(self._steps[index], worker)):
                return
            if outcome := receive(reply):
                self._finish(index, outcome)
                self._unfinished.remove(index)
            else:
                self._handed_back.append(index)
            self._worker_replied.release()

    def _completes(self, future: Future[Any]) -> bool:
        """Wait, and return whether the future completed before the pool ended."""
        return future in wait([future, self._ended], return_when=FIRST_COMPLETED).done


def _first_of(queue: deque[int]) -> int | None:
    with suppress(IndexError):
        return queue.popleft()
    return None


@cache
def _warm_up() -> None:
    evaluate(Scenario([[1]], cycle_time=1, window=1))  # numba's first kernel is slow to load
