"""An attempt at a problem: what a method may spend, and the best that it has found so far."""

import threading
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Generic, TypeVar

from simline.analytic.problem import Problem
from simline.support.compiling import working_clock
from simline.support.ticks import Ints

Cost = TypeVar("Cost", int, tuple[Fraction, ...])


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
    lanes: int = 1  # at least, in every phase of a search, so that they share compiled code


class Record(Generic[Cost]):
    """Methods report here as they go, so that whenever they are stopped, nothing is lost.

    A cost is a number, or a tuple with one for each level. Any thread may report.
    """

    cost: Cost  # of the best, once there is one

    def __init__(
        self,
        cost_of: Callable[[Ints], Cost],
        current: Ints,
        bound: Cost,
        settings: Settings,
        on_change: Callable[[], None],
    ) -> None:
        self.current = current  # the sequence that the plant would run otherwise
        self.settings = settings
        self.best: Ints | None = None
        self.bound: Cost = bound
        self._cost_of: Callable[[Ints], Cost] = cost_of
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
    def standing(self) -> tuple[Any, ...]:
        """The best's cost at each level."""
        return _by_level(self.cost)

    @property
    def open_levels(self) -> list[int]:
        """Those at which the best has not met the bound."""
        pairs = enumerate(zip(self.standing, _by_level(self.bound), strict=True))
        return [level for level, (cost, bound) in pairs if cost > bound]

    @property
    def proven(self) -> bool:
        return self.best is not None and self.bound >= self.cost

    @property
    def over(self) -> bool:
        return self.proven or self._called_off or self.seconds_left <= 0

    def call_off(self) -> None:
        """Tell the threads that are still at work to stop."""
        self._called_off = True

    def offer(self, sequence: Ints) -> None:
        """Keep this sequence if it is the first, or cheaper than the best."""
        cost = self._cost_of(sequence)
        with self._lock:
            if self.best is None or cost < self.cost:
                self.cost, self.best = cost, sequence.copy()
                self._on_change()

    def raise_bound(self, bound: Cost) -> None:
        """Take note that no sequence costs less than this."""
        with self._lock:
            if bound > self.bound:
                self.bound = bound
                self._on_change()


class Attempt(Record[int]):
    """At a problem: sequences are arrays of kinds, and costs are the problem's own."""

    def __init__(
        self,
        problem: Problem,
        current: Ints,
        settings: Settings,
        on_change: Callable[[], None] = lambda: None,
    ) -> None:
        super().__init__(problem.cost, current, 0, settings, on_change)
        self.problem = problem
        self.cost = 2**63 - 1
        self._cost_step = problem.cost_step

    def raise_bound(self, bound: int) -> None:
        super().raise_bound(-(-int(bound) // self._cost_step) * self._cost_step)


def _by_level(cost: Any) -> tuple[Any, ...]:
    return cost if isinstance(cost, tuple) else (cost,)
