"""An attempt at a problem: what a method may spend, and the best that it has found so far."""

import threading
from collections.abc import Callable
from dataclasses import dataclass

from simline.analytic.problem import Problem
from simline.support.compiling import working_clock
from simline.support.ticks import Ints


@dataclass(frozen=True)
class Settings:
    """The arguments of `solve` that methods read."""

    time_limit: float = 10.0  # may be infinite
    iterations: int | None = None
    seed: int = 0
    threads: int = 1
    idle_term: bool = True
    overload_weight: float = 1.0
    idle_weight: float = 1.0


class Attempt:
    """Methods report here as they go, so that whenever they are stopped, nothing is lost.

    Sequences are arrays of kinds, and costs are the problem's own. Any thread may report.
    """

    def __init__(
        self,
        problem: Problem,
        current: Ints,
        settings: Settings,
        on_change: Callable[["Attempt"], None] = lambda _: None,
    ) -> None:
        self.problem = problem
        self.current = current  # the sequence that the plant would run otherwise
        self.settings = settings
        self.best: Ints | None = None
        self.cost = 2**63 - 1
        self.bound = 0
        self._cost_step = problem.cost_step
        self._on_change = on_change
        self._called_off = False
        self._lock = threading.Lock()
        self._began = working_clock()

    @property
    def seconds(self) -> float:
        return working_clock() - self._began

    @property
    def seconds_left(self) -> float:
        return self.settings.time_limit - self.seconds

    @property
    def proven(self) -> bool:
        return self.bound >= self.cost

    @property
    def over(self) -> bool:
        return self.proven or self._called_off or self.seconds_left <= 0

    def call_off(self) -> None:
        """Tell the threads that are still at work to stop."""
        self._called_off = True

    def offer(self, kinds: Ints) -> None:
        """Keep this sequence if it is the first, or cheaper than the best."""
        cost = self.problem.cost(kinds)
        with self._lock:
            if cost < self.cost:
                self.best, self.cost = kinds.copy(), cost
                self._on_change(self)

    def raise_bound(self, bound: int) -> None:
        """Take note that no sequence costs less than this."""
        bound = -(-int(bound) // self._cost_step) * self._cost_step
        with self._lock:
            if bound > self.bound:
                self.bound = bound
                self._on_change(self)


Method = Callable[[Problem, Attempt], None]
