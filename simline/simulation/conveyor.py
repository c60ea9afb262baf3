"""The conveyor: releases a unit each cycle and carries every unit over the stations' boundaries.

The belt moves from one position at which something happens to the next, so all the units that
reach a boundary together share one timeout.
"""

from collections import defaultdict
from collections.abc import Sequence
from heapq import heappop, heappush
from typing import Any

import simpy

from simline.scenario.day import Progress
from simline.simulation.operator import Activity, Operator
from simline.simulation.station import Station

# A unit, the team that it leaves behind, and the station that it enters.
Crossing = tuple[int, Operator | None, Station | None]


class Conveyor:
    def __init__(
        self,
        env: simpy.Environment,
        cycle: int,
        stations: Sequence[Station],
        units: int,
        progress: Progress | None,
    ) -> None:
        self.env: Any = env  # its clock counts whole ticks
        self.cycle = cycle
        self.first = stations[0]
        self.units = units
        # Empty carriers follow the last unit. Their entries end each team's last wait.
        self.carriers = units + max(len(station.teams) for station in stations)
        self.progress = progress
        self.position = 0  # how far the belt has moved
        self.ahead: list[int] = []  # a heap of the positions at which something is due
        self.crossings: dict[int, list[Crossing]] = {}
        self.starting_places: dict[int, list[Operator]] = defaultdict(list)

    def run(self) -> Activity[None]:
        self._due_at(0).append((0, None, self.first))
        while self.ahead:
            position = heappop(self.ahead)
            yield self.env.timeout(position - self.position)
            self.position = position

            if position in self.starting_places:
                for team in self.starting_places.pop(position):
                    team.start_reached.succeed()
            crossings = self.crossings.pop(position)
            if cords := self._let_out(crossings):
                yield self.env.all_of(cords)  # the belt halts
            self._let_in(crossings)

    def _let_out(self, crossings: list[Crossing]) -> list[simpy.Event]:
        """Tell teams that their units are leaving. Returns the cords that they pull."""
        cords = []
        for unit, team, _ in crossings:
            if team and unit < self.units and (cord := team.unit_at_end(unit)):
                cords.append(cord)
        return cords

    def _let_in(self, crossings: list[Crossing]) -> None:
        now = self.env.now
        for unit, _, station in crossings:
            if station is None:
                continue
            if station is self.first:
                self._release_after(unit)
            teams = len(station.teams)
            team = station.teams[unit % teams]
            team.unit_enters(now)
            if unit < teams:
                self._carry_to(team)

            end = self.position + station.window
            if overlap := station.downstream:
                self._due_at(end - overlap.length).append((unit, None, station.following))
                self._due_at(end).append((unit, team, None))
            else:
                self._due_at(end).append((unit, team, station.following))

    def _release_after(self, unit: int) -> None:
        if unit + 1 < self.carriers:
            self._due_at(self.position + self.cycle).append((unit + 1, None, self.first))
        if self.progress and unit <= self.units:
            self.progress(unit, self.units)

    def _carry_to(self, team: Operator) -> None:
        """A team's first unit must reach the place where the team stands."""
        if team.station.start == 0:
            team.start_reached.succeed()
        else:
            place = self.position + team.station.start
            self._due_at(place)
            self.starting_places[place].append(team)

    def _due_at(self, position: int) -> list[Crossing]:
        """The crossings due at this position. The belt will look up there."""
        if position in self.crossings:
            return self.crossings[position]
        heappush(self.ahead, position)
        crossings = self.crossings[position] = []
        return crossings
