"""What is minimised: the number of stations, or the greatest load."""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from simline.balancing.budget import SearchBudget
from simline.balancing.filling.bounds import least_capacity, least_stations
from simline.balancing.filling.graph import FRONT, Graph, arcs_from
from simline.support.compiling import lean_kernel
from simline.support.ticks import Ints


class Filled(NamedTuple):
    """A balance, and how good any balance can be."""

    stations: Ints  # of each task, from 0
    value: int  # the number of stations, or the greatest load
    bound: int  # proven: no balance has a lower value


class Goal(ABC):
    """A value to minimise, with the best balance and bound so far."""

    def __init__(self, graph: Graph, ample_capacity: int) -> None:
        self.graph = graph
        stations = _first_fit(graph, ample_capacity)
        self.best = Filled(stations, self.value_of(stations), bound=1)

    @abstractmethod
    def line_for(self, value: int) -> tuple[int, int]:
        """Return the number of stations and the capacity that a value stands for."""

    @abstractmethod
    def value_of(self, stations: Ints) -> int:
        """Return the value of a balance."""

    @abstractmethod
    def narrow(self, budget: SearchBudget) -> None:
        """Bring the bound and the value as close together as is possible without a search."""

    def offer(self, stations: Ints) -> None:
        """Keep a balance if it is the best so far."""
        value = self.value_of(stations)
        if value < self.best.value:
            self.best = Filled(stations, value, self.best.bound)

    def raise_bound(self, bound: int) -> None:
        """Keep a proven bound if it is the best so far."""
        self.best = self.best._replace(bound=max(bound, self.best.bound))


class FewestStations(Goal):
    """The number of stations, for a given capacity."""

    def __init__(self, graph: Graph, capacity: int) -> None:
        self._capacity = capacity
        super().__init__(graph, capacity)

    def line_for(self, value: int) -> tuple[int, int]:
        return value, self._capacity

    def value_of(self, stations: Ints) -> int:
        return int(stations.max()) + 1

    def narrow(self, budget: SearchBudget) -> None:
        self.raise_bound(least_stations(self.graph, self._capacity))


class ShortestCycle(Goal):
    """The greatest load, for a given number of stations."""

    def __init__(self, graph: Graph, count: int) -> None:
        self._count = count
        # With this capacity, a station is closed only once it has more than the mean load.
        super().__init__(graph, int(graph.times.sum()) // count + int(graph.times.max()))

    def line_for(self, value: int) -> tuple[int, int]:
        return self._count, value

    def value_of(self, stations: Ints) -> int:
        loads = np.zeros(self._count, np.int64)
        np.add.at(loads, stations, self.graph.times)
        return int(loads.max())

    def narrow(self, budget: SearchBudget) -> None:
        self.raise_bound(least_capacity(self.graph, self._count, lambda: budget.is_over))
        least = self.best.bound
        while least < self.best.value and not budget.is_over:
            capacity = (least + self.best.value) // 2
            stations = _first_fit(self.graph, capacity)
            if stations.max() < self._count:
                self.offer(stations)
            else:
                least = capacity + 1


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
