"""The flow bound's driver, which solves the program for longer memories while its budget lasts."""

import math
from collections.abc import Callable

from simline.analytic.flow.certificate import certify
from simline.analytic.flow.network import Network, build
from simline.analytic.flow.program import Program
from simline.analytic.problem import Problem

_SLICE = 2_000_000  # work between two looks at the clock
_CHEAP_VISITS = 4  # the certificate visits this many arcs in the time that the program visits one
_MOST_ARCS = 2_000_000  # about 150 MB
_MOST_MEMORY = 6
_FIRST_RESTART, _RESTART_GROWTH = 25, 1.4
_FEWEST_ITERATIONS, _MOST_ITERATIONS = 1_000, 15_000


class FlowBound:
    """Raises a bound for about `work` arcs visited, some 2e8 a second, or until `cancelled`."""

    def __init__(
        self,
        problem: Problem,
        work: float,
        report: Callable[[int], None] = lambda _: None,
        cancelled: Callable[[], bool] = lambda: False,
    ) -> None:
        self.problem = problem
        self.best = 0
        self._work = work
        self._report = report
        self._cancelled = cancelled
        self._certificate = problem.units / _CHEAP_VISITS  # what one takes, in iterations

    def climb(self) -> int:
        """Try a memory of 1, 2 and so on while the network fits, or of 0 if not even 1 does."""
        memory = 1
        while memory <= _MOST_MEMORY and self.tighten(memory):
            memory += 1
        if memory == 1:
            self.tighten(0)
        return self.best

    def tighten(self, memory: int) -> bool:
        """Work on one program until it has no more to give. False if it could not be begun."""
        affordable = self._work / (_FEWEST_ITERATIONS + 2 * self._certificate)
        if self._cancelled():
            return False
        network = build(self.problem, memory, int(min(_MOST_ARCS, affordable)))
        if network is not None:
            self._solve(network)
        return network is not None

    def _solve(self, network: Network) -> None:
        program = Program(network, self.problem.demand)
        arcs = network.head.size
        goal, certified, estimate = _FIRST_RESTART, 0, math.inf
        while True:
            last = min(
                _MOST_ITERATIONS, program.iterations + self._work // arcs - self._certificate
            )
            if not self._iterate(program, arcs, int(min(goal, last))):
                return
            program.restart()
            if goal >= last or goal - certified > 3 * self._certificate:
                self._certify(network, program)
                certified, before, estimate = goal, estimate, program.estimate
                if goal >= last or (goal >= _FEWEST_ITERATIONS and self._settled(before, estimate)):
                    return
            goal = math.ceil(goal * _RESTART_GROWTH)

    def _iterate(self, program: Program, arcs: int, goal: int) -> bool:
        while (count := min(1 + _SLICE // arcs, goal - program.iterations)) > 0:
            if self._cancelled():
                return False
            program.iterate(count)
            self._work -= count * arcs
        return True

    def _certify(self, network: Network, program: Program) -> None:
        prices = program.now
        bound = certify(network, self.problem.demand, prices.tie, prices.demand, self._cancelled)
        self._work -= self._certificate * network.head.size
        if bound > self.best:
            self.best = bound
            self._report(bound)

    def _settled(self, before: float, estimate: float) -> bool:
        """Whether the program's optimum has stopped moving, and the bound has reached it."""
        close = self.problem.cost_step / 4 + estimate / 1000
        return abs(estimate - before) <= 4 * close and estimate - self.best <= close
