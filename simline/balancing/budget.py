"""How long a search for a balance may go on: by the clock, or by a count that repeats."""

import math
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

from simline.sequencing.solver import time_allowed
from simline.support.compiling import working_clock
from simline.support.cores import thread_count
from simline.support.limits import whole_number

DEFAULT_TIME_LIMIT = 30.0
ITERATIONS_A_SECOND = 5e6  # roughly; it only puts both kinds of budget on one scale


@dataclass
class SearchBudget:
    """The seconds that a search may spend, and its seed and threads.

    A counted budget ignores the clock. The search then calls `charge` for its work, so that the
    same seed and threads give the same result.
    """

    seconds: float
    is_counted: bool = False
    seed: int = 0
    threads: int = 1
    stop: threading.Event = field(default_factory=threading.Event)  # Ctrl-C sets it too
    deadline: float = math.inf  # on the working clock; it ends a counted search too
    _whole: "SearchBudget | None" = None
    _began: float = field(default_factory=working_clock)
    _charged: float = 0.0

    @classmethod
    def of(
        cls,
        time_limit: float | None,
        iterations: int | None,
        seed: int,
        threads: int | None,
        stop: threading.Event | None,
    ) -> "SearchBudget":
        """Return the budget that the arguments of `balance` give, from now."""
        if time_limit is None and iterations is None:
            time_limit = DEFAULT_TIME_LIMIT
        seconds = limit = time_allowed(time_limit, iterations, "search")
        if iterations is not None:
            seconds = whole_number(iterations, "`iterations=`") / ITERATIONS_A_SECOND
        seed, stop = whole_number(seed, "`seed=`"), stop or threading.Event()
        deadline = working_clock() + limit
        return cls(seconds, iterations is not None, seed, thread_count(threads), stop, deadline)

    @property
    def spent(self) -> float:
        return self._charged if self.is_counted else working_clock() - self._began

    @property
    def left(self) -> float:
        return max(0.0, self.seconds - self.spent)

    @property
    def progress(self) -> float:
        """The share that is spent."""
        return 1 - self.left / self.seconds if self.seconds else 1

    @property
    def is_over(self) -> bool:
        return self.stop.is_set() or not self.left or working_clock() >= self.deadline

    def charge(self, seconds: float) -> None:
        """Count work that takes about this long. Only one thread may do so."""
        self._charged += seconds
        if self._whole:
            self._whole.charge(seconds)

    def part(self, share: float) -> "SearchBudget":
        """Return a budget that begins now, and has a share of what is left of this one."""
        seconds = share * self.left
        return replace(self, seconds=seconds, _whole=self, _began=working_clock(), _charged=0.0)

    def for_a_thread(self) -> "SearchBudget":
        """Return all that is left, as a budget whose charges do not reach this one."""
        return replace(self.part(1), _whole=None)


@contextmanager
def stopping_on_ctrl_c(stop: threading.Event) -> Iterator[None]:
    """Let Ctrl-C set an event, so that a search ends where it can and keeps its best."""
    theirs = signal.getsignal(signal.SIGINT)
    if threading.current_thread() is not threading.main_thread() or not callable(theirs):
        yield
        return

    signal.signal(signal.SIGINT, lambda *_: stop.set())
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, theirs)
