"""The days that the search sequences, and the same in the annealer's ticks."""

from typing import Any

import numpy as np

from simline.balancing.layout import Assignment
from simline.balancing.parameters import PARAMETERS
from simline.balancing.pricing import LANES, MIXES, MOST_LOST, PricedDays
from simline.balancing.problem import BalancingProblem
from simline.scenario import Scenario
from simline.sequencing.search.lanes import as_lanes
from simline.support.ticks import Ints

_LARGEST_SUM = 2**30  # of the ticks in one lane
_HEAVIEST_STATION = 4  # windows; of a station that has more work, not all that it loses is counted


class Sample:
    """A day for each of the annealer's lanes, and the mixes that any day may have.

    Closed stations stay in the line, without work.
    """

    def __init__(self, problem: BalancingProblem, start: Assignment) -> None:
        self._workload = workload = problem.workload
        # Days that all have the same mix suggest that other days will have it too.
        self.foresees = problem.foresees and bool(np.ptp(workload.pattern_sums, axis=0).any())
        self.distinct = min(LANES, len(workload.days))
        chosen = _spread(self.distinct, len(workload.days))
        everywhere = start._replace(is_open=np.ones_like(start.is_open))
        lines = [problem.layout.line_of(workload.days[at], everywhere) for at in chosen]
        # Fewer days than lanes are sequenced several times over, each time in another way.
        copies = LANES // self.distinct
        self.days = [line.undisturbed for line in lines] * copies
        self._patterns = [workload.patterns[at] for at in chosen] * copies

        line, units = self.days[0], workload.units[chosen]
        self._positions = min(PARAMETERS.longest_lane, int(workload.units.max()))
        self._share_priced = np.minimum(units, self._positions).sum() / units.sum()
        roomiest = max(line.window.max(), line.cycle_time * line.teams.max())
        heaviest = max(_HEAVIEST_STATION * roomiest, 2 * line.times.max())
        self._per_unit = min(
            max(line.line.per_unit, workload.per_unit),  # exact, unless sums could overflow
            _LARGEST_SUM / self._positions / (workload.heaviest_unit.sum() + roomiest),
            MOST_LOST / self._positions / heaviest,
        )
        self._pattern_ticks = np.where(workload.holds_times, self._per_unit, 1)
        self._mixes = self._drawn_mixes()

    def day_with(self, lane: int, stations: Ints) -> Scenario:
        """Return a lane's day with the times of a balance."""
        day = self.days[lane]
        times = self._patterns[lane] @ self._workload.factors_at(stations, len(day.stations))
        return day.replace(times=times.round(6))

    def cost_of_a_day(self, ticks: float) -> float:
        """Return the annealer's cost of all lanes as that of one day, in the user's unit."""
        return ticks / self._per_unit / len(self.days) / self._share_priced

    def work(self) -> PricedDays:
        """Return the annealer's tables, with lanes that `show` is yet to fill."""
        line, workload, (sums, room) = self.days[0], self._workload, self._mixes
        rows = len(self._pattern_ticks) * self._positions
        return PricedDays(
            positions=self._positions,
            pattern_of=workload.pattern_of,
            ticks=self._ticks(workload.factor / self._pattern_ticks[workload.pattern_of]),
            patterns=as_lanes(np.zeros((rows, 0)), np.int32, LANES),
            start=as_lanes(self._ticks([day.start for day in self.days]).T, np.int32, LANES),
            pattern_sums=as_lanes(sums, np.int32, MIXES),
            room=as_lanes(room, np.int32, MIXES),
            lanes_per_mix=len(self.days) / room.shape[1],
            window=self._ticks(line.window),
            turn=self._ticks(line.cycle_time * line.teams - line.walk),
            teams=line.teams.copy(),
            weight=line.weight.copy(),
        )

    def show(self, work: PricedDays, lane: int, rows: Ints, rng: np.random.Generator) -> None:
        """Put a day's sequence into its lane. Of a long day, that is some stretch."""
        rows = rows[rng.integers(1 + max(0, len(rows) - self._positions)) :][: self._positions]
        values = np.zeros((len(self._pattern_ticks), self._positions), np.int32)
        values[:, : len(rows)] = np.rint(self._patterns[lane][rows] * self._pattern_ticks).T
        work.patterns["lanes"][:, lane] = values.ravel()

    def _drawn_mixes(self) -> tuple[Ints, Ints]:
        """Return for some mixes the sum of each pattern, and the work that each station can do.

        A few days say little of how full a station will be on the busiest day of a quarter. So
        each mix is that of a day, changed as chance would change it.
        """
        workload, line, rng = self._workload, self.days[0], np.random.default_rng(0)
        days, sums, room = len(workload.days), [], []
        for at in _spread(MIXES - MIXES % days if days < MIXES else MIXES, days):
            demand, units = workload.days[at].demand, workload.units[at]
            if self.foresees:
                chance = rng.multinomial(units, demand / units) - demand
                demand = demand + PARAMETERS.mix_spread * chance
            busy, share = np.minimum(line.teams, units), min(1, self._positions / units)
            patterns = np.rint(workload.patterns[at] * self._pattern_ticks)
            turn = self._ticks(line.teams * line.cycle_time - line.walk)
            sums.append(np.floor(demand @ patterns * share))
            room.append(np.ceil(((units - busy) * turn + busy * self._ticks(line.window)) * share))
        return np.array(sums).T, np.array(room).T

    def _ticks(self, times: Any) -> Ints:
        return np.rint(np.multiply(times, self._per_unit)).astype(np.int64)


def _spread(count: int, among: int) -> Ints:
    """Return so many numbers that lie evenly from 0 to below `among`."""
    return np.arange(count) * among // count
