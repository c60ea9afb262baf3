"""The open problem: the units that are still to be sequenced, after those that are kept."""

from fractions import Fraction

import numpy as np

from simline.analytic.problem import Problem, run_through, weight_step
from simline.scenario import Scenario
from simline.scenario.kinds import hand_back, kinds_of
from simline.support.ticks import FINEST, Ints


class OpenProblem:
    """Translates between the scenario's rows and costs, and the open problem's kinds and costs."""

    def __init__(self, scenario: Scenario, current: Ints, keep: int) -> None:
        self.scenario = scenario
        self.current = current
        self.kept, self.open = current[:keep], current[keep:]

        problem = Problem.of(scenario, self.open)
        # Here every row of the table is a kind, so that any list of rows can be run through.
        self._by_row = problem._replace(times=scenario.time_ticks + scenario.line.walk)
        self.problem = problem._replace(start=run_through(self._by_row, self.kept)[1])
        self.current_kinds = np.unique(scenario.kind_of_row[self.open], return_inverse=True)[1]
        self._cost_so_far = self.cost_of(self.kept)
        self._cost_unit = Fraction(weight_step(scenario), FINEST * scenario.line.per_unit)

    def cost_of(self, rows: Ints) -> Fraction:
        """Return the cost of these rows in the plain problem: without overlaps or extra teams."""
        lost = run_through(self._by_row, rows)[0] * (self.scenario.teams == 1)
        return self.scenario.weigh(lost, self.scenario.line.per_unit)

    def for_day(self, cost: int) -> Fraction:
        """Return a cost or bound of the open problem as the whole day's, in the user's unit."""
        return self._cost_so_far + cost * self._cost_unit

    def day_with(self, kinds: Ints) -> Ints:
        """Return the rows of the whole day, with the open units in the order of these kinds."""
        return np.concatenate([self.kept, hand_back(kinds, self.open, self.scenario.kind_of_row)])


def with_front(front: Ints, sequence: Ints) -> Ints:
    """Return the sequence with the items of `front` taken from their first places to its front."""
    by_item = np.argsort(sequence, kind="stable")
    items = sequence[by_item]
    nth = np.arange(len(items)) - np.searchsorted(items, items)
    is_taken = nth < np.bincount(front, minlength=items.max() + 1)[items]
    return np.concatenate([front, np.delete(sequence, by_item[is_taken])])


def alone(problem: Problem, station: int) -> tuple[Problem, Ints]:
    """Return one station's problem, with a class for each distinct time, and each kind's class."""
    own = problem.at_stations(np.array([station]))
    class_of_kind = kinds_of(own.times)
    first = np.unique(class_of_kind, return_index=True)[1]
    demand = np.bincount(class_of_kind, problem.demand).astype(np.int64)
    return own._replace(times=own.times[first], demand=demand), class_of_kind
