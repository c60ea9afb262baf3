"""All that is random about a day: which units drop out, how long jobs take, and what breaks down.

Each draw is a pure function of the seed, the replication and the thing drawn for. Any day can be
drawn again on its own, and switching one source of randomness on leaves the others as they were.
"""

from heapq import heappop, heappush
from typing import NamedTuple

import numpy as np

from simline.errors import InputError
from simline.scenario.scenario import Scenario
from simline.scenario.variation import VaryingTimes, name_keys, unit_keys
from simline.support.compiling import helper, kernel
from simline.support.limits import MAX_TICKS
from simline.support.splitmix import branch
from simline.support.ticks import FINEST, Floats, Ints

_BREAKDOWNS, _DROPOUTS = 1, 2  # the roots of their random streams; varying times have 0


class DrawnDay(NamedTuple):
    """One day's draws, in ticks of the finest grid. In a batch, each has the day as first axis."""

    order: Ints  # the planned position of each launched unit, from 0
    work: Ints  # launched units by stations
    breakdowns: Ints | None  # their lengths, positions by stations; `None` if nothing can fail


class Draws:
    """The draws of one planned sequence, for any of a seed's replications.

    Breakdowns belong to a position and a station's name, and drop-outs to an order's name.
    `by_name` matches the varying times by name too.
    """

    def __init__(self, scenario: Scenario, rows: Ints, seed: int, by_name: bool = False) -> None:
        self._times = VaryingTimes(scenario, rows, seed, by_name)
        self._scenario, self._seed = scenario, int(seed)
        self._failing = _failing_stations(scenario)
        self._unit_keys = unit_keys(scenario, rows) if scenario.dropout else None

    def day(self, replication: int = 0) -> DrawnDay:
        order, work, breakdowns = self.batch(range(replication, replication + 1))
        return DrawnDay(order[0], work[0], None if breakdowns is None else breakdowns[0])

    def batch(self, replications: range) -> DrawnDay:
        work, breakdowns = self._times.days(replications), None
        days, units, _ = work.shape
        order = np.broadcast_to(np.arange(units), (days, units))
        if self._unit_keys is not None:
            scenario, delays = self._scenario, np.zeros((days, units), np.int64)
            stream, (fewest, most) = (self._seed, replications.start), scenario.delay
            _draw_delays(self._unit_keys, float(scenario.dropout), fewest, most, *stream, delays)
            order = launch_order(delays, scenario.store)
            work = work[np.arange(days)[:, np.newaxis], order]
        if len(self._failing.station):
            breakdowns = np.zeros(work.shape, np.int64)
            _draw_breakdowns(self._failing, self._seed, replications.start, breakdowns)
        return DrawnDay(order, work, breakdowns)


def launch_order(delays: Ints, store: int) -> Ints:
    """Return each launched unit's planned position, from the delay of each planned one, by day.

    A delayed unit arrives just behind the place that is `delay` places later in the plan.
    """
    arrival = 2 * (np.arange(delays.shape[1]) + delays) + (delays > 0)
    order = np.argsort(arrival, axis=1, kind="stable")
    if store:
        _resequence(order, store)
    return order


@kernel
def _resequence(order: Ints, store: int) -> None:
    """Pass each day's arrivals through the store, which lets the earliest planned unit go first."""
    days, units = order.shape
    waiting = [order[0, 0]][:0]  # an empty heap whose type numba can tell
    for day in range(days):
        launched = 0
        for arrived in range(units):
            heappush(waiting, order[day, arrived])
            while len(waiting) > (store if arrived < units - 1 else 0):
                order[day, launched] = heappop(waiting)
                launched += 1


@kernel
def _draw_delays(
    keys: Ints, share: float, fewest: int, most: int, seed: int, first: int, delays: Ints
) -> None:
    for day in range(len(delays)):
        day_key = branch(branch(np.uint64(_DROPOUTS), seed), first + day)
        for unit in range(len(keys)):
            key = branch(day_key, keys[unit])
            if _uniform(key) < share:
                delays[day, unit] = fewest + int(_uniform(branch(key, 0)) * (most - fewest + 1))


class _FailingStations(NamedTuple):
    station: Ints
    key: Ints
    chance: Floats  # that a unit causes a breakdown
    mttr: Floats  # in ticks


def _failing_stations(scenario: Scenario) -> _FailingStations:
    station = np.flatnonzero(np.isfinite(scenario.mtbf) & (scenario.mtbf > 0) & (scenario.mttr > 0))
    chance, mttr = scenario.cycle_time / scenario.mtbf[station], scenario.mttr[station] * FINEST
    far_worse_than_usual = 4 * scenario.units * (chance @ mttr) + 400 * mttr.max(initial=0)
    if far_worse_than_usual > MAX_TICKS:
        raise InputError(
            "the day's breakdowns would be too long to be added exactly: "
            "lower mttr, or use a larger time unit"
        )
    return _FailingStations(station, name_keys(scenario.stations)[station], chance, mttr)


@kernel
def _draw_breakdowns(failing: _FailingStations, seed: int, first: int, lengths: Ints) -> None:
    days, positions, _ = lengths.shape
    for day in range(days):
        day_key = branch(branch(np.uint64(_BREAKDOWNS), seed), first + day)
        for n in range(len(failing.station)):
            station_key = branch(day_key, failing.key[n])
            for position in range(positions):
                key = branch(station_key, position)
                if _uniform(key) < failing.chance[n]:
                    repair = -np.log1p(-_uniform(branch(key, 0))) * failing.mttr[n]
                    lengths[day, position, failing.station[n]] = max(1, int(repair + 0.5))


@helper
def _uniform(bits: np.uint64) -> float:
    """Return a number from 0 up to, but not including, 1."""
    return float(np.int64(bits >> np.uint64(11))) * 2.0**-53
