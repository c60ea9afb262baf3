"""The fewest stations or the shortest cycle, by ever wider searches for a better balance."""

from abc import ABC, abstractmethod
from concurrent.futures import ThreadPoolExecutor
from itertools import cycle
from typing import NamedTuple

import numpy as np

from simline.balancing.budget import Budget
from simline.balancing.filling.attempt import attempt
from simline.balancing.filling.beam import BOTH, Beam
from simline.balancing.filling.bounds import (
    common_unit,
    least_capacity,
    least_stations,
    useful_capacity,
)
from simline.balancing.filling.graph import BACK, FRONT, Graph, arcs_from, graph_of
from simline.support.compiling import lean_kernel
from simline.support.ticks import Ints

_STEPS_A_SECOND = 5e8
_STEPS_A_ROUND = 2_500_000
_SECONDS_A_ROUND = 3e-4
_WIDENING = 1.26  # after each search that fails


class Filled(NamedTuple):
    """A balance, and how good any balance can be."""

    stations: Ints  # of each task, from 0
    value: int  # the number of stations, or the greatest load
    bound: int  # proven: no balance has a lower value


def fewest_stations(times: Ints, arcs: Ints, capacity: int, budget: Budget) -> Filled:
    """Return a balance with as few stations as can be found. No task may exceed the capacity."""
    graph = graph_of(times // common_unit(times), arcs)
    return _search(_FewestStations(graph, useful_capacity(times, capacity)), budget)


def shortest_cycle(times: Ints, arcs: Ints, count: int, budget: Budget) -> Filled:
    """Return a balance on at most `count` stations, with the least greatest load found."""
    if not times.any():
        return Filled(np.zeros(len(times), np.int64), 0, 0)
    unit = common_unit(times)
    goal = _ShortestCycle(graph_of(times // unit, arcs), min(int(count), len(times)))
    stations, value, bound = _search(goal, budget)
    return Filled(stations, value * unit, bound * unit)


class _Goal(ABC):
    """What is minimised, with the best balance and bound so far."""

    graph: Graph
    best: Filled

    @abstractmethod
    def line_for(self, value: int) -> tuple[int, int]:
        """Return the number of stations and the capacity that a value stands for."""

    @abstractmethod
    def value_of(self, stations: Ints) -> int:
        """Return the value of a balance."""

    @abstractmethod
    def quick_bound(self, budget: Budget) -> int:
        """Return a lower bound that takes no search."""

    def begin(self, value: int) -> None:
        stations = _first_fit(self.graph, self.line_for(value)[1])
        self.best = Filled(stations, self.value_of(stations), 1)

    def offer(self, stations: Ints) -> None:
        value = self.value_of(stations)
        if value < self.best.value:
            self.best = Filled(stations, value, self.best.bound)

    def raise_bound(self, bound: int) -> None:
        self.best = self.best._replace(bound=max(bound, self.best.bound))


class _FewestStations(_Goal):
    def __init__(self, graph: Graph, capacity: int) -> None:
        self.graph, self._capacity = graph, capacity
        self.begin(len(graph.times))

    def line_for(self, value: int) -> tuple[int, int]:
        return value, self._capacity

    def value_of(self, stations: Ints) -> int:
        return int(stations.max()) + 1

    def quick_bound(self, budget: Budget) -> int:
        return least_stations(self.graph, self._capacity)


class _ShortestCycle(_Goal):
    def __init__(self, graph: Graph, count: int) -> None:
        self.graph, self._count = graph, count
        # With this capacity, a station is closed only once it has more than the mean load.
        self.begin(int(graph.times.sum()) // count + int(graph.times.max()))

    def line_for(self, value: int) -> tuple[int, int]:
        return self._count, value

    def value_of(self, stations: Ints) -> int:
        loads = np.zeros(self._count, np.int64)
        np.add.at(loads, stations, self.graph.times)
        return int(loads.max())

    def quick_bound(self, budget: Budget) -> int:
        return least_capacity(self.graph, self._count, lambda: budget.is_over)


class _Trial(NamedTuple):
    target: int
    beam: Beam


class _Trials:
    """Chooses the target, width and direction of each search, and learns from how it ended."""

    def __init__(self, goal: _Goal, seed: int) -> None:
        self._goal = goal
        self._rng = np.random.default_rng(seed)
        self._directions = cycle((FRONT, BACK, BOTH))
        self._width = 1.0
        self._leap = goal.best.value

    def begin(self) -> _Trial:
        _, value, bound = self._goal.best
        self._leap = min(self._leap, (value - bound) // 2)
        target = value - 1 - self._leap
        count, capacity = self._goal.line_for(target)
        direction = next(self._directions)
        beam = attempt(self._goal.graph, count, capacity, int(self._width), direction, self._rng)
        return _Trial(target, beam)

    def end(self, trial: _Trial) -> None:
        if trial.beam.has_found:
            self._goal.offer(trial.beam.stations())
            self._leap = 2 * self._leap + 1
        elif trial.beam.has_refuted:
            self._goal.raise_bound(trial.target + 1)
        elif trial.target < self._goal.best.value - 1:
            self._leap //= 2
        else:
            self._width = min(self._width * _WIDENING, 1e7)

    def is_open(self, trial: _Trial) -> bool:
        best = self._goal.best
        return trial.beam.is_running and best.bound <= trial.target < best.value


def _search(goal: _Goal, budget: Budget) -> Filled:
    """Run a search on each thread. They meet after a fixed number of steps, so that runs repeat."""
    try:
        goal.raise_bound(goal.quick_bound(budget))
        trials = _Trials(goal, budget.seed)
        running: list[_Trial] = []
        with ThreadPoolExecutor(budget.threads, "simline-filling") as pool:
            while goal.best.bound < goal.best.value and not budget.is_over:
                running = [trial for trial in running if trials.is_open(trial)]
                running += [trials.begin() for _ in range(budget.threads - len(running))]
                others = [pool.submit(trial.beam.advance, _STEPS_A_ROUND) for trial in running[1:]]
                steps = [running[0].beam.advance(_STEPS_A_ROUND), *(job.result() for job in others)]
                budget.charge(_SECONDS_A_ROUND + max(steps) / _STEPS_A_SECOND)
                for trial in running:
                    if not trial.beam.is_running:
                        trials.end(trial)
    except KeyboardInterrupt:
        budget.stop.set()
    return goal.best


def _first_fit(graph: Graph, capacity: int) -> Ints:
    """Return the balance that gives each task in turn the first station that can take it."""
    order = graph.order[FRONT]
    order = order[np.argsort(-(graph.times + graph.following_work[FRONT])[order], kind="stable")]
    stations = np.zeros_like(order)
    _place_in_order(graph, order, np.full_like(order, capacity), stations)
    return stations


@lean_kernel
def _place_in_order(graph: Graph, order: Ints, idle: Ints, stations: Ints) -> None:
    for task in order:
        station = stations[task]
        while idle[station] < graph.times[task]:
            station += 1
        stations[task] = station
        idle[station] -= graph.times[task]
        for arc in arcs_from(graph, FRONT, task):
            successor = graph.successors[FRONT, arc]
            stations[successor] = max(stations[successor], station)
