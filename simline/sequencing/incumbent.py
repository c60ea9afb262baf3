"""The incumbent: the best sequence found so far, with the best lower bound and the time left."""

import threading
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Generic, TypeVar

from simline.analytic.problem import Problem
from simline.support.compiling import working_clock
from simline.support.ticks import Ints

Score = tuple[Fraction, ...]  # a total for each priority, the most important first
Cost = TypeVar("Cost", int, Score)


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
    stop: threading.Event | None = None
    lanes: int = 1  # the least vector width in every phase of a search, which then compiles once
    polishes: bool = False  # a model of the line is searched at its last temperature throughout

    @property
    def is_stopped(self) -> bool:
        return self.stop is not None and self.stop.is_set()


class Incumbent(Generic[Cost]):
    """The best sequence and lower bound that a method has reported. Any thread may report.

    Methods report as they go, so nothing is lost when they are stopped. A cost is a whole number
    or a `Score`. A score's bound at one priority holds where the earlier priorities meet theirs.
    """

    cost: Cost  # of `best`, once there is one

    def __init__(
        self,
        cost_of: Callable[[Ints], Cost],
        current: Ints,
        bound: Cost,
        settings: Settings,
        on_change: Callable[[], None] = lambda: None,
    ) -> None:
        self.current = current  # the sequence that the plant would run otherwise
        self.settings = settings
        self.best: Ints | None = None
        self.bound: Cost = bound
        self._cost_of: Callable[[Ints], Cost] = cost_of
        self._cost_step = 1
        self._on_change = on_change
        self._cancelled = False
        self._lock = threading.Lock()
        self._began = working_clock()

    @staticmethod
    def of_problem(
        problem: Problem,
        current: Ints,
        settings: Settings,
        on_change: Callable[[], None] = lambda: None,
    ) -> "Incumbent[int]":
        """Return an incumbent whose sequences list the problem's kinds, at the problem's costs."""
        incumbent = Incumbent(problem.cost, current, 0, settings, on_change)
        incumbent.cost, incumbent._cost_step = 2**63 - 1, problem.cost_step
        return incumbent

    @property
    def seconds(self) -> float:
        return working_clock() - self._began

    @property
    def seconds_left(self) -> float:
        return self.settings.time_limit - self.seconds

    @property
    def costs(self) -> tuple[Any, ...]:
        """The cost of the best sequence at each priority."""
        return _by_priority(self.cost)

    @property
    def open_priorities(self) -> list[int]:
        """The numbers of the priorities at which the best sequence is above the bound."""
        pairs = enumerate(zip(self.costs, _by_priority(self.bound), strict=True))
        return [number for number, (cost, bound) in pairs if cost > bound]

    @property
    def proven(self) -> bool:
        return self.best is not None and self.bound >= self.cost

    @property
    def done(self) -> bool:
        """Whether the method should return: it has a proof, is out of time, or was stopped."""
        return self.proven or self._cancelled or self.settings.is_stopped or self.seconds_left <= 0

    def cancel(self) -> None:
        """Tell the threads that are still at work to stop."""
        self._cancelled = True

    def offer(self, sequence: Ints) -> None:
        """Keep this sequence if it is the first, or cheaper than the best."""
        cost = self._cost_of(sequence)
        with self._lock:
            if self.best is None or cost < self.cost:
                self.cost, self.best = cost, sequence.copy()
                self._on_change()

    def raise_bound(self, bound: Cost) -> None:
        """Record that no sequence costs less than this."""
        if not isinstance(bound, tuple):
            bound = -(-int(bound) // self._cost_step) * self._cost_step
        with self._lock:
            if bound > self.bound:
                self.bound = bound
                self._on_change()


def _by_priority(cost: Any) -> tuple[Any, ...]:
    return cost if isinstance(cost, tuple) else (cost,)
