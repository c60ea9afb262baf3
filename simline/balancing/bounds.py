"""What no balance can get below: a cost, a number of stations, and a cycle time."""

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable
from functools import cached_property

import numpy as np

from simline.balancing import filling
from simline.balancing.parameters import PARAMETERS
from simline.balancing.problem import BalancingProblem
from simline.support.ticks import Floats, Ints, coarsest_grid, to_ticks

_SLACK = 1e-6  # for the rounding of scaled windows


class BalanceBounds:
    """Lower bounds for a problem's days. They hold for any sequence, and any number of moves."""

    def __init__(self, problem: BalancingProblem) -> None:
        self._problem, self._workload = problem, problem.workload
        self._given, self._is_open = problem.workload.days[0], problem.layout.is_open
        like, constraints = problem.layout.like, problem.constraints
        self._teams, self._walk = self._given.teams[like], self._given.walk[like]
        self._weight = self._given.weight[like]
        self._allowed = constraints.allowed & self._is_open
        count = constraints.precedences
        self.arcs = constraints.arcs[:count][~constraints.is_tolerated[:count]]

    # --- What the stations can do ---

    def window(self, cycle_time: float) -> Floats:
        """Return each station's window, which scales with the cycle time."""
        return self._scaled(self._given.window, cycle_time)

    def room(self, cycle_time: float) -> Floats:
        """Return the most work that each station can do on each day, by day and station."""
        units = self._workload.units[:, np.newaxis]
        busy, turn = np.minimum(self._teams, units), self._teams * cycle_time - self._walk
        return (units - busy) * turn + busy * self.window(cycle_time)

    def steady_load(self, cycle_time: float) -> Floats:
        """Return for each station the longest time that every unit may take without any loss."""
        late = np.maximum(self._given.start, np.roll(self._given.overlap, 1))
        free = self.window(cycle_time) - self._scaled(late, cycle_time)
        rounds = np.ceil(self._workload.units.max() / self._teams)
        turn = self._teams * cycle_time - self._walk
        return np.minimum(free, (free + (rounds - 1) * turn) / rounds)

    def ticks(self, times: Floats) -> Ints:
        """Return times in the tasks' own ticks, rounded down."""
        return np.floor((times + _SLACK / 2) * self._workload.per_unit).astype(np.int64)

    # --- The work that is lost in any case, by day ---

    def beyond_the_line(self, cycle_time: float, count: int | None = None) -> Floats:
        """Return the work that is too much for the open stations, or for the `count` roomiest."""
        room = -np.sort(-self.room(cycle_time)[:, self._is_open])[:, :count]
        return np.maximum(0, self._workload.day_work.sum(axis=1) - room.sum(axis=1))

    def beyond_the_windows(self, cycle_time: float) -> dict[int, Floats]:
        """Return the lost work of each task that is longer than every window that it may use."""
        window, longest = self.window(cycle_time), self._workload.longest_times
        lost = {}
        for task in np.flatnonzero(longest > window[self._is_open].min() + _SLACK).tolist():
            if longest[task] > (widest := window[self._allowed[task]].max()) + _SLACK:
                lost[task] = self._workload.work_beyond(task, widest)
        return lost

    def groups_beyond_the_windows(self, cycle_time: float) -> list[str]:
        """Return the groups whose tasks together are longer than every window that they may use."""
        workload, window, members = self._workload, self.window(cycle_time), defaultdict(list)
        for at, task in enumerate(self._given.tasks):
            members[task.group].append(at)
        return [
            name
            for name, tasks in members.items()
            if name
            and (workload.kinds[:, workload.pattern_of[tasks]] @ workload.factor[tasks]).max()
            > window[self._allowed[tasks].any(axis=0)].max() + _SLACK
        ]

    def beyond_single_stations(self, cycle_time: float) -> Floats:
        """Return by day and station how much of the work that cannot leave it is too much."""
        return np.maximum(0, self._tied_work - self.room(cycle_time))

    # --- The bounds ---

    def cost(self, cycle_time: float, count: int | None = None) -> float:
        """Return a bound on the mean cost of a day, on at most `count` stations."""
        too_long = sum(self.beyond_the_windows(cycle_time).values())
        anywhere = np.maximum(self.beyond_the_line(cycle_time, count), too_long)
        tied = self.beyond_single_stations(cycle_time) @ self._weight
        return round(float(np.maximum(anywhere * self._least_weight, tied).mean()), 6)

    def stations(self) -> int:
        """Return a bound on the stations within the tolerance. It may be more than there are."""
        cycle_time, most = self._given.cycle_time, int(self._is_open.sum())
        count = 1 + bisect_left(range(1, most + 1), True, key=lambda n: self._bears(cycle_time, n))
        count = max(count, len(np.unique(self._tied_to)))
        for times, capacity in self._packings():
            if 0 < (ticks := capacity(cycle_time)) >= times.max():
                count = max(count, filling.station_bound(times, self.arcs, ticks))
        return count

    def cycle_time(self) -> float:
        """Return a bound on the cycle times within the tolerance that are whole steps."""
        count = int(self._is_open.sum())
        needs = [(filling.cycle_bound(t, self.arcs, count), has) for t, has in self._packings()]
        return self.first_cycle_time(
            lambda time: self._bears(time) and all(has(time) >= need for need, has in needs)
        )

    @cached_property
    def steps_per_unit(self) -> int:
        """How many cycle times are tried in a unit of time. It is the same on any days."""
        tasks = self._given.tasks
        own_times = [
            t for task in tasks if task.has_own_times for t in task.time_by_product.values()
        ]
        steps = coarsest_grid([*own_times, *(task.longest_time for task in tasks)])
        load = sum(task.longest_time for task in tasks) / self._teams[self._is_open].sum()
        has_options = any(task.when or not task.is_common for task in tasks)
        while has_options and 0 < load * steps < PARAMETERS.cycle_time_steps:
            steps *= 10
        return min(steps, 10**6)

    def first_cycle_time(self, is_enough: Callable[[float], bool]) -> float:
        """Return the shortest cycle time in whole steps that is enough, as all longer ones are."""
        steps = self.steps_per_unit
        low = high = max(1, math.ceil((self._walk / self._teams).max() * steps - _SLACK))
        while not is_enough(high / steps) and high < 2**52:
            high *= 2
        return bisect_left(range(high), True, low, key=lambda n: is_enough(n / steps)) / steps

    def _bears(self, cycle_time: float, count: int | None = None) -> bool:
        return self.cost(cycle_time, count) <= self._problem.bearable_cost + _SLACK

    def _packings(self) -> list[tuple[Ints, Callable[[float], int]]]:
        """Return the tasks' times on the busiest day and on the heaviest unit, if none may be lost.

        Each comes with the most that a station can take of them, by the cycle time.
        """
        if self._problem.tolerance or not self._least_weight:
            return []
        workload, is_open = self._workload, self._is_open
        day = int((workload.day_work.sum(axis=1) / workload.units).argmax())
        of_day = to_ticks(workload.day_work[day], workload.per_unit)
        of_unit = to_ticks(workload.heaviest_unit, workload.per_unit)
        return [
            (of_day, lambda time: int(self.ticks(self.room(time)[day, is_open]).max())),
            (of_unit, lambda time: int(self.ticks(self.window(time)[is_open]).max())),
        ]

    @cached_property
    def _least_weight(self) -> float:
        return float(self._weight[self._is_open].min())

    @cached_property
    def _is_tied(self) -> np.ndarray:
        """For each task, whether only one station may do it."""
        return self._allowed.sum(axis=1) == 1

    @cached_property
    def _tied_to(self) -> Ints:
        return self._allowed[self._is_tied].argmax(axis=1)

    @cached_property
    def _tied_work(self) -> Floats:
        by_day, count = self._workload.day_work[:, self._is_tied], len(self._is_open)
        return np.array([np.bincount(self._tied_to, work, count) for work in by_day])

    def _scaled(self, lengths: Floats, cycle_time: float) -> Floats:
        scaled = lengths[self._problem.layout.like] * (cycle_time / self._given.cycle_time)
        return scaled.round(6)
