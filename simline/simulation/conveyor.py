"""The conveyor: releases a unit each cycle and carries every unit over the stations' boundaries.

The belt moves from one position at which something happens to the next, so all the units that
reach a boundary together share one timeout.
"""

from collections import defaultdict
from collections.abc import Sequence
from heapq import heappop, heappush

import simpy

from simline.scenario.day import Progress
from simline.simulation.operator import Activity, Operator
from simline.simulation.station import Station

Crossing = tuple[int, int]  # (unit, boundary); boundary k is where station k begins


class Conveyor:
    def __init__(
        self,
        env: simpy.Environment,
        cycle: int,
        operators: Sequence[Operator],
        units: int,
        progress: Progress | None,
    ) -> None:
        self.env = env
        self.cycle = cycle
        self.operators = operators
        self.stations = [operator.station for operator in operators]
        self.units = units
        self.progress = progress
        self.position = 0  # how far the belt has moved
        self.ahead: list[int] = []  # a heap of the positions at which something is due
        self.crossings: dict[int, list[Crossing]] = {}
        self.starting_places: dict[int, list[Station]] = defaultdict(list)

    def run(self) -> Activity[None]:
        self._due_in(0).append((0, 0))
        while self.ahead:
            position = heappop(self.ahead)
            yield self.env.timeout(position - self.position)
            self.position = position

            for station in self.starting_places.pop(position, ()):
                station.start_reached.succeed()
            crossings = self.crossings.pop(position)
            if cords := self._let_out(crossings):
                yield self.env.all_of(cords)  # the belt halts
            self._let_in(crossings)

    def _let_out(self, crossings: list[Crossing]) -> list[simpy.Event]:
        """Tell operators that their units are leaving. Returns the cords that they pull."""
        cords = []
        for unit, boundary in crossings:
            if boundary > 0 and unit < self.units:
                self.stations[boundary - 1].departed += 1
                if cord := self.operators[boundary - 1].unit_at_end(unit):
                    cords.append(cord)
        return cords

    def _let_in(self, crossings: list[Crossing]) -> None:
        now = int(self.env.now)
        for unit, boundary in crossings:
            if boundary == 0:
                self._release_after(unit)
            if boundary < len(self.stations):
                station = self.stations[boundary]
                station.admit(now)
                self._due_in(station.window).append((unit, boundary + 1))
                if unit == 0:
                    self._carry_to_operator(station)

    def _release_after(self, unit: int) -> None:
        # An empty carrier follows the last unit. Its entry ends each operator's last wait.
        if unit < self.units:
            self._due_in(self.cycle).append((unit + 1, 0))
        if self.progress:
            self.progress(unit, self.units)

    def _carry_to_operator(self, station: Station) -> None:
        if station.start == 0:
            station.start_reached.succeed()
        else:
            self._due_in(station.start)
            self.starting_places[self.position + station.start].append(station)

    def _due_in(self, distance: int) -> list[Crossing]:
        """The crossings due after this much more travel. The belt will look up there."""
        position = self.position + distance
        if position not in self.crossings:
            self.crossings[position] = []
            heappush(self.ahead, position)
        return self.crossings[position]
