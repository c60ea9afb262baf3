"""A section's belt: takes on a unit each cycle and carries it over the stations' boundaries.

The belt moves from one position at which something is due to the next, so all the units that
reach a boundary together share one timeout. Whenever it has to wait, it records a halt.
"""

from collections import defaultdict, deque
from collections.abc import Sequence
from heapq import heappop, heappush
from typing import Any

import simpy

from simline.scenario.day import Progress
from simline.scenario.stoppages import BUFFER_EMPTY, BUFFER_FULL, OVERLOAD
from simline.simulation.station import Activity, Attendant, Buffer, Station

# A unit, the team that it leaves behind, and the station that it enters.
Crossing = tuple[int, Attendant | None, Station | None]
Cord = tuple[simpy.Event, int, Station]  # a team's call to wait for its unit


class Belt:
    def __init__(
        self, env: simpy.Environment, cycle: int, stations: Sequence[Station], units: int
    ) -> None:
        self.env: Any = env  # SimPy types its clock as float; this one counts whole ticks
        self.cycle, self.stations, self.units = cycle, stations, units
        self.first, self.last = stations[0], stations[-1]
        self.end = max(station.end for station in stations)
        self.source: Buffer | None = None  # the buffers before and after it
        self.sink: Buffer | None = None
        self.progress: Progress | None = None
        self.position = self.first.entrance  # where it last stood or passed a boundary
        self.is_standing = True
        self.stood = 0  # in all
        self.taken_on = 0  # units and empty carriers
        self.halts: list[tuple[int, int, int, int, str]] = []  # start, length, unit, station, cause
        self.requests: deque[tuple[int, str, Station]] = deque()  # by scripts, to stand until then
        self.ahead: list[int] = []  # a heap of the positions at which something is due
        self.crossings: dict[int, list[Crossing]] = {}
        self.starting_places: dict[int, list[Attendant]] = defaultdict(list)
        self.process = env.process(self.run())

    def run(self) -> Activity[None]:
        env, ahead = self.env, self.ahead
        # Empty carriers follow the last unit. Their entries end each team's last wait.
        self.carriers = self.units + max(len(station.teams) for station in self.stations)
        has_stoppages = any(each.stoppages or each.timed_stoppages for each in self.stations)
        has_groups = any(station.beside for station in self.stations)
        self._due_at(self.position).append((0, None, self.first))
        yield env.timeout(self.position)
        self.is_standing = False

        while ahead:
            try:
                yield env.timeout(ahead[0] - self.position)
            except simpy.Interrupt:
                yield from self._stand_on_request()
                continue
            self.position = heappop(ahead)

            if self.position in self.starting_places:
                for team in self.starting_places.pop(self.position):
                    team.start_reached.succeed()
            crossings = self.crossings.pop(self.position)
            if has_groups:
                crossings += _entries_alongside(crossings)
            if cords := self._let_out(crossings):
                yield from self._wait_for_teams(cords)
            if self.sink:
                yield from self._deliver_to(self.sink)
            if self.source:
                yield from self._wait_for_unit(self.source)
            if has_stoppages:
                yield from self._sit_out_stoppages(crossings)
            if self.requests:
                yield from self._stand_on_request()
            self._let_in(crossings)

    def room_left(self, unit: int, station: Station, now: int) -> int:
        """Return how far a unit is, at this moment, from a station's end."""
        position = self.position if self.is_standing else now - self.stood
        return unit * self.cycle + station.entrance + station.window - position

    def request_halt(self, length: int, cause: str, station: Station) -> None:
        """Stand from now for at least so long. A halt that is under way counts towards it."""
        self.requests.append((self.env.now + length, cause, station))
        position = self.env.now - self.stood
        # At a boundary the belt looks at its requests anyway.
        if not self.is_standing and self.ahead and position < self.ahead[0]:
            self.position, self.is_standing = position, True
            self.process.interrupt()

    # The steps at one position, in their order.

    def _let_out(self, crossings: list[Crossing]) -> list[Cord]:
        """Tell teams that their units are leaving, and return the cords that they pull."""
        cords = []
        for unit, team, _ in crossings:
            if team and unit < self.units and (cord := team.unit_at_end(unit)):
                cords.append((cord, unit, team.station))
        return cords

    def _wait_for_teams(self, cords: list[Cord]) -> Activity[None]:
        """Stand until every cord is released. The halt is put down to the last, upstream first."""
        began, self.is_standing = self.env.now, True
        for cord, _, _ in cords:
            yield cord
        _, unit, station = max(cords, key=lambda pulled: (pulled[0].value, -pulled[2].number))
        self._move_on(began, unit, station, OVERLOAD)

    def _deliver_to(self, buffer: Buffer) -> Activity[None]:
        """Put a unit that has reached the belt's end into the buffer, as soon as that has room."""
        unit = len(buffer.arrivals)
        if unit < self.units and self._is_past_end(unit):
            if not (placed := buffer.put(unit)).triggered:
                yield from self._stand(placed, unit, self.last, BUFFER_FULL)
            buffer.note_arrival()

    def _wait_for_unit(self, buffer: Buffer) -> Activity[None]:
        """Stand if the next unit is due at the belt's start, but is not in the buffer yet."""
        unit = self.taken_on
        is_due = unit < self.units and self.position == self.first.entrance + unit * self.cycle
        if is_due and not buffer.items:
            yield from self._stand(buffer.next_arrival(), unit, self.first, BUFFER_EMPTY)

    def _sit_out_stoppages(self, crossings: list[Crossing]) -> Activity[None]:
        """Stand for the stoppages of the units about to enter, and then for those now due."""
        entering = [
            (unit, station)
            for unit, _, station in crossings
            if station and (unit in station.stoppages or station.timed_stoppages)
            if unit < self.units
        ]
        entering.sort(key=lambda entry: entry[1].number)
        for unit, station in entering:
            for length, cause in station.stoppages.pop(unit, ()):
                yield from self._stand(self.env.timeout(length), unit, station, cause)
        while due := [(unit, at) for unit, at in entering if at.has_stoppage_due(self.env.now)]:
            unit, station = due[0]
            _, length, cause, at_fault = station.timed_stoppages.popleft()
            yield from self._stand(self.env.timeout(length), unit, at_fault, cause)

    def _stand_on_request(self) -> Activity[None]:
        """Stand for as long as scripts have asked, unless the last unit has left."""
        while self.requests:
            until, cause, station = self.requests.popleft()
            if until > self.env.now and not self._is_past_end(self.units - 1):
                next_to_enter = -((station.entrance - self.position) // self.cycle)
                unit = min(max(0, next_to_enter), self.units - 1)
                yield from self._stand(self.env.timeout(until - self.env.now), unit, station, cause)
        self.is_standing = False

    def _let_in(self, crossings: list[Crossing]) -> None:
        now, due = self.env.now, self.crossings
        for unit, _, station in crossings:
            if station is None:
                continue
            if station is self.first:
                self._take_on(unit)
            teams = len(station.teams)
            team = station.teams[unit % teams]
            team.unit_enters(now)
            if unit < teams:
                self._carry_to(team)

            end = self.position + station.window
            if overlap := station.downstream:
                self._due_at(end - overlap.length).append((unit, None, station.following))
                self._due_at(end).append((unit, team, None))
            elif end in due:  # `_due_at` written out, as this is the simulation's busiest line
                due[end].append((unit, team, station.following))
            else:
                heappush(self.ahead, end)
                due[end] = [(unit, team, station.following)]

    # What the steps share.

    def _stand(self, until: simpy.Event, unit: int, station: Station, cause: str) -> Activity[None]:
        began, self.is_standing = self.env.now, True
        yield until
        self._move_on(began, unit, station, cause)

    def _move_on(self, began: int, unit: int, station: Station, cause: str) -> None:
        if length := self.env.now - began:
            self.halts.append((began, length, unit, station.number, cause))
        self.stood, self.is_standing = self.stood + length, False

    def _is_past_end(self, unit: int) -> bool:
        return self.position >= unit * self.cycle + self.end

    def _take_on(self, unit: int) -> None:
        self.taken_on = unit + 1
        if self.source and unit < self.units:
            self.source.get()
        if unit + 1 < self.carriers:
            self._due_at(self.position + self.cycle).append((unit + 1, None, self.first))
        if self.progress and unit <= self.units:
            self.progress(unit, self.units)

    def _carry_to(self, team: Attendant) -> None:
        """Let a team's first unit travel to the place where the team stands."""
        if team.station.start == 0:
            team.start_reached.succeed()
        else:
            place = self.position + team.station.start
            self._due_at(place)
            self.starting_places[place].append(team)

    def _due_at(self, position: int) -> list[Crossing]:
        """Return the crossings due at a position, at which the belt will then look up."""
        if position in self.crossings:
            return self.crossings[position]
        heappush(self.ahead, position)
        crossings = self.crossings[position] = []
        return crossings


def _entries_alongside(crossings: list[Crossing]) -> list[Crossing]:
    """Return the entries into the stations that lie beside those being entered."""
    entered = [(unit, station) for unit, _, station in crossings if station]
    return [(unit, None, other) for unit, station in entered for other in station.beside]
