"""This machine's cores. The caller starts on the steps at once; workers join if there is time.

A worker takes no step before it is ready, so a short study never waits for one. A step that
cannot be sent to a worker falls to the caller.
"""

import threading
import time
from collections import deque
from contextlib import suppress
from functools import cache

from simline.analytic import evaluate
from simline.scenario import Scenario
from simline.studies.running.parcel import receive, send
from simline.studies.running.step import Finish, Step, attempt
from simline.support.compiling import seconds_compiling
from simline.support.workers import GLANCE, Worker

_WORTH_A_WORKER = 2.0  # seconds of work left; a worker takes about half as long to start


class Crew:
    def __init__(self, steps: dict[int, Step], finish: Finish) -> None:
        self._steps = steps
        self._finish = finish
        self._began = _clock()
        self._over = threading.Event()
        self._change = threading.Condition()  # guards all that follows
        self._waiting = deque(steps)
        self._handed_back: deque[int] = deque()
        self._finished = 0
        self._workers: list[Worker] = []
        self._trouble: BaseException | None = None

    def work(self, size: int) -> None:
        """Finish every step, with at most `size` processes, this one included."""
        others = min(size, len(self._steps)) - 1
        foremen = [threading.Thread(target=self._supervise, daemon=True) for _ in range(others)]
        try:
            for foreman in foremen:
                foreman.start()
            while (index := self._next_for_caller()) is not None:
                self._finish(index, attempt(self._steps[index]))
                self._count_finished()
        finally:
            with self._change:
                self._over.set()
                for worker in self._workers:
                    worker.end()
            for foreman in filter(threading.Thread.is_alive, foremen):
                foreman.join()

    def _next_for_caller(self) -> int | None:
        with self._change:
            while self._trouble is None and self._finished < len(self._steps):
                if queue := self._handed_back or self._waiting:
                    return queue.popleft()
                self._change.wait(GLANCE)
            if self._trouble is not None:
                raise self._trouble
        return None

    def _supervise(self) -> None:
        """Hire a worker once that pays, and keep it busy."""
        try:
            if worker := self._hire():
                self._keep_busy(worker)
        except BaseException as error:  # such as a full disk; the caller raises it
            with self._change:
                self._trouble = error
                self._change.notify()

    def _hire(self) -> Worker | None:
        while not self._over.wait(GLANCE):
            with self._change:
                if self._worker_pays() and not self._over.is_set():
                    with suppress(OSError):  # where no process can start, the caller does it all
                        self._workers.append(Worker())
                        return self._workers[-1]
                    break
        return None

    def _worker_pays(self) -> bool:
        spent = _clock() - self._began
        if not self._waiting or spent < GLANCE:
            return False
        return spent * len(self._waiting) > _WORTH_A_WORKER * self._finished

    def _keep_busy(self, worker: Worker) -> None:
        while _is_ready(worker):
            with self._change:
                if self._over.is_set() or not self._waiting:
                    return
                index = self._waiting.popleft()
            outcome = receive(send(self._steps[index], worker))
            if outcome is None:
                self._handed_back.append(index)
            elif outcome.result is not None or not self._over.is_set():
                self._finish(index, outcome)
                self._count_finished()

    def _count_finished(self) -> None:
        with self._change:
            self._finished += 1
            self._change.notify()


def _is_ready(worker: Worker) -> bool:
    """Waits until the worker has started, or has ended."""
    with suppress(RuntimeError):
        return worker.submit(_warm_up).result()
    return False


@cache
def _warm_up() -> bool:
    evaluate(Scenario([[1]], cycle_time=1, window=1))  # numba's first kernel is slow to load
    return True


def _clock() -> float:
    """It stands still during compilation, which a worker would only repeat."""
    return time.perf_counter() - seconds_compiling()
