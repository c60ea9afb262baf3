"""The work that a task list means on some days, whichever stations do it."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from simline.scenario import Scenario
from simline.scenario.tasks import Task
from simline.scenario.tasks.work import OrdersWork
from simline.support.ticks import Floats, Ints, coarsest_grid


class Workload:
    """Each task's time for each order, as a factor on one of a few patterns.

    A *pattern* is 1 for each order that needs its tasks, and their factors are their times. A task
    with a time for each product has those times as its pattern.
    """

    def __init__(self, days: Sequence[Scenario]) -> None:
        self.days, tasks = days, days[0].tasks
        number: dict[Any, int] = {}
        models: list[Task] = []
        for task in tasks:
            if number.setdefault(_pattern_key(task), len(models)) == len(models):
                time = task.time if task.has_own_times else 1.0
                models.append(task._replace(station=str(len(models)), time=time))
        self.pattern_of = np.array([number[_pattern_key(task)] for task in tasks])
        self.factor = np.array([1.0 if task.has_own_times else task.time for task in tasks], float)
        self.holds_times = np.array([model.has_own_times for model in models])
        names, listed = [model.station for model in models], tasks.with_tasks(models)
        # For each day, by its table's rows and by pattern
        self.patterns = [
            OrdersWork(listed, d.products, d.details).station_times(names) for d in days
        ]
        self.units = np.array([day.units for day in days])

    @cached_property
    def pattern_sums(self) -> Floats:
        """By day and pattern."""
        pairs = zip(self.days, self.patterns, strict=True)
        return np.array([day.demand @ patterns for day, patterns in pairs])

    @cached_property
    def day_work(self) -> Floats:
        """By day and task, the work on all units."""
        return self.pattern_sums[:, self.pattern_of] * self.factor

    @cached_property
    def mean_times(self) -> Floats:
        """Each task's time per unit."""
        return self.day_work.sum(axis=0) / self.units.sum()

    @cached_property
    def kinds(self) -> Floats:
        """The patterns of each different unit that is built."""
        pairs = zip(self.days, self.patterns, strict=True)
        return np.unique(np.vstack([patterns[day.demand > 0] for day, patterns in pairs]), axis=0)

    @cached_property
    def longest_times(self) -> Floats:
        """Each task's time for the unit on which it takes longest."""
        return self.kinds.max(axis=0)[self.pattern_of] * self.factor

    @cached_property
    def heaviest_unit(self) -> Floats:
        """Each task's time for the unit that needs the most work."""
        all_work = self.kinds @ np.bincount(self.pattern_of, self.factor)
        return self.kinds[all_work.argmax(), self.pattern_of] * self.factor

    @cached_property
    def per_unit(self) -> int:
        """The fewest ticks in a unit of time that hold every task's time."""
        return coarsest_grid(self.factor, self.kinds)

    def factors_at(self, stations: Ints, count: int) -> Floats:
        """Return for a balance each pattern's factor at each of so many stations."""
        factors = np.zeros((len(self.holds_times), count))
        np.add.at(factors, (self.pattern_of, stations), self.factor)
        return factors

    def work_beyond(self, task: int, window: float) -> Floats:
        """Return for each day the part of one task's work that does not fit into a window."""
        times = (each[:, self.pattern_of[task]] * self.factor[task] for each in self.patterns)
        pairs = zip(self.days, times, strict=True)
        return np.array([day.demand @ np.maximum(0, each - window) for day, each in pairs])


def _pattern_key(task: Task) -> Any:
    own_times = tuple(task.time_by_product.items()) if task.has_own_times else None
    return task.when, task.products, own_times
