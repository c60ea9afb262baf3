"""Simulated annealing over the tasks' stations, on days whose sequences stand still meanwhile."""

import math
from typing import NamedTuple

import numpy as np

from simline.balancing.constraints import Constraints
from simline.balancing.moves import Links, Placement, commit, propose, undo
from simline.balancing.parameters import FINE_CHANGE, TIE_BREAK
from simline.balancing.pricing import PricedDays, add_task, cost_of, least_cost, mix_sums
from simline.sequencing.search.lanes import blank_rows, load, store
from simline.sequencing.search.rng import Rng, exponential
from simline.support.compiling import helper, lean_kernel
from simline.support.ticks import Floats, Ints

_MOVES_TO_TIDY = 2_000  # for each task that is away from home


class StationWork(NamedTuple):
    """The stations' work. After the stations' own rows come spare ones, for trying a move."""

    times: np.ndarray  # lanes, by row and position
    sums: np.ndarray  # lanes, by row
    costs: Floats  # by row
    touched: Ints  # the station that each spare row stands for


class Annealer:
    """One thread's balance, and the best that it has met within the limit on moves."""

    def __init__(
        self, constraints: Constraints, stations: Ints, work: PricedDays, rng: Rng
    ) -> None:
        self._constraints, self._links, self._rng = constraints, Links.of(constraints), rng
        self._now = Placement.of(stations, constraints)
        spare = 2 * len(self._now.shifted)
        rows, lanes = len(constraints.stretch) + spare, work.patterns.dtype
        self._loads = StationWork(
            blank_rows(rows * work.positions, lanes),
            blank_rows(rows, work.room.dtype),
            np.zeros(rows),
            np.zeros(spare, np.int64),
        )
        self._work = work
        self.fine = 0.0  # for each move beyond the limit; it adapts, to keep the moves near that
        self.restart(stations)

    def restart(self, stations: Ints) -> None:
        """Go on from this balance, on the days as they are now."""
        self._now = Placement.of(stations, self._constraints)
        self._loads.times.fill(0)
        self._loads.sums.fill(0)
        _add_up(self._work, self._now.station, self._loads)
        self.best, self.best_value = stations.copy(), math.inf

    @property
    def stations(self) -> Ints:
        return self._now.station

    @property
    def cost(self) -> float:
        """That of all lanes, in ticks."""
        return float(self._loads.costs[: len(self._links.stretch)].sum())

    def run(self, iterations: int, temperature: float, limit: int) -> None:
        """Try so many moves. Each moved task beyond `limit` costs the `fine`."""
        state = (self._links, self._work, self._now, self._loads, self._rng, self.best)
        settings = (iterations, float(temperature), limit, float(self.fine), self.best_value)
        self.best_value, self.fine = _anneal(*state, *settings)


def with_fewer_moves(constraints: Constraints, stations: Ints) -> Ints:
    """Return a balance that keeps the constraints with fewer moves, whatever it costs."""
    if not (moves := constraints.moves(stations)):
        return stations
    work = PricedDays.none(len(stations), len(constraints.stretch))
    annealer = Annealer(constraints, stations, work, np.zeros(2, np.uint64))
    for temperature in (0.25, 0.15, 0.1, 0):
        annealer.run(min(moves, 200) * _MOVES_TO_TIDY, temperature * TIE_BREAK, len(stations))
    return annealer.best


@lean_kernel
def _add_up(work: PricedDays, stations: Ints, loads: StationWork) -> None:
    for task, station in enumerate(stations):
        add_task(work, task, 1, loads.times, station, station)
        store(loads.sums, station, load(loads.sums, station) + mix_sums(work, task))
    for station in range(len(work.window)):
        least = least_cost(work, station, load(loads.sums, station))
        loads.costs[station] = max(least, cost_of(work, station, loads.times, station))


@lean_kernel
def _anneal(
    links: Links,
    work: PricedDays,
    now: Placement,
    loads: StationWork,
    rng: Rng,
    best: Ints,
    iterations: int,
    temperature: float,
    limit: int,
    fine: float,
    best_value: float,
) -> tuple[float, float]:
    moved, cost = 0, 0.0
    for task, station in enumerate(now.station):
        moved += links.counts[task] * (station != links.home[task])
    for station in range(len(work.window)):
        cost += loads.costs[station]

    for _ in range(iterations):
        fine *= 1 + (FINE_CHANGE if moved > limit else -FINE_CHANGE)
        fine = min(max(fine, temperature, TIE_BREAK), 1e15)
        if moved <= limit and cost + TIE_BREAK * moved < best_value:
            best_value = cost + TIE_BREAK * moved
            for task, station in enumerate(now.station):
                best[task] = station
        count = propose(links, now, loads.costs, rng)
        if not count:
            continue
        then_moved = moved + _more_moves(links, now, count)
        price = fine * (max(limit, then_moved) - max(limit, moved))
        allowance = temperature * exponential(rng) - price - TIE_BREAK * (then_moved - moved)
        touched = _touch(work, now, count, loads)
        change = _change_in_cost(work, now, count, loads, touched, allowance)
        if change <= allowance:
            commit(now, count)
            _keep(work, loads, touched)
            moved, cost = then_moved, cost + change
        else:
            undo(now, 0, count)
    return best_value, fine


@helper
def _more_moves(links: Links, now: Placement, count: int) -> int:
    more = 0
    for at in range(count):
        task = now.shifted[at]
        home = links.home[task]
        more += links.counts[task] * (int(now.origin[at] == home) - int(now.station[task] == home))
    return more


@helper
def _touch(work: PricedDays, now: Placement, count: int, loads: StationWork) -> int:
    """Give each station of a move a spare row with its new sums, and return how many there are."""
    touched, spare = 0, len(work.window)
    for at in range(count):
        task = now.shifted[at]
        for station, sign in ((now.station[task], 1), (now.origin[at], -1)):
            slot = 0
            while slot < touched and loads.touched[slot] != station:
                slot += 1
            sums = load(loads.sums, spare + slot if slot < touched else station)
            store(loads.sums, spare + slot, sums + mix_sums(work, task) * sign)
            loads.touched[slot], touched = station, max(touched, slot + 1)
    return touched


@helper
def _change_in_cost(
    work: PricedDays, now: Placement, count: int, loads: StationWork, touched: int, allowance: float
) -> float:
    """Return by how much a move changes the cost, or a bound on that which is above `allowance`."""
    spare, change = len(work.window), 0.0
    for slot in range(touched):
        station, row = loads.touched[slot], spare + slot
        loads.costs[row] = least_cost(work, station, load(loads.sums, row))
        change += loads.costs[row] - loads.costs[station]
    for slot in range(touched):
        if change > allowance:
            break
        station, row = loads.touched[slot], spare + slot
        source = station
        for at in range(count):
            task = now.shifted[at]
            if station == now.station[task] or station == now.origin[at]:
                sign = 1 if station == now.station[task] else -1
                add_task(work, task, sign, loads.times, source, row)
                source = row
        cost = max(loads.costs[row], cost_of(work, station, loads.times, row))
        change += cost - loads.costs[row]
        loads.costs[row] = cost
    return change


@helper
def _keep(work: PricedDays, loads: StationWork, touched: int) -> None:
    count = work.positions
    for slot in range(touched):
        station, row = loads.touched[slot], len(work.window) + slot
        loads.costs[station] = loads.costs[row]
        store(loads.sums, station, load(loads.sums, row))
        for at in range(count):
            store(loads.times, station * count + at, load(loads.times, row * count + at))
