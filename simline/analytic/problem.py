"""The problem that methods and bounds work on: kinds of units, in whole numbers."""

from typing import NamedTuple

import numpy as np

from simline.scenario import Scenario
from simline.support.compiling import kernel
from simline.support.limits import MAX_TICKS
from simline.support.ticks import Ints, to_ticks


class Problem(NamedTuple):
    """Sequence `demand[i]` units of each kind i at the least cost, under `abandon`.

    The walk is added to `times` and to `window`, which leaves lost work, idle time and offsets
    as they are, so no method needs to know of it. Every demand is positive. Weights are whole
    and in proportion to the scenario's; no cost overflows 64 bits.

    It leaves out overlaps, and gives stations with several teams no weight. That can only lower
    a cost, so its bounds hold for the real line.
    """

    times: Ints  # kinds by stations
    demand: Ints
    cycle: int
    window: Ints
    start: Ints
    weight: Ints

    @classmethod
    def of(cls, scenario: Scenario, rows: Ints | None = None) -> "Problem":
        """Return the problem of these rows, by default the day. Kinds keep the table's order."""
        rows = scenario.current_rows if rows is None else rows
        line = scenario.line
        _, first, demand = np.unique(
            scenario.kind_of_row[rows], return_index=True, return_counts=True
        )
        return cls(
            times=scenario.time_ticks[rows[first]] + line.walk,
            demand=demand,
            cycle=line.cycle,
            window=line.window + line.walk,
            start=line.start.copy(),
            weight=to_ticks(scenario.weight) // weight_step(scenario) * (line.teams == 1),
        )

    @property
    def units(self) -> int:
        return int(self.demand.sum())

    @property
    def cost_step(self) -> int:
        """Every possible cost is a multiple of this."""
        lengths = np.vstack([self.times - self.cycle, self.window - self.cycle, self.start])
        return max(1, int(np.gcd.reduce(np.gcd.reduce(lengths, axis=0) * self.weight)))

    @property
    def can_lose(self) -> np.ndarray:
        """Per station, whether some sequence may lose weighted work there."""
        drift = self.demand @ np.maximum(0, self.times - self.cycle)
        longest = np.minimum(self.times.max(axis=0, initial=0), self.cycle)
        return (self.start + drift + longest > self.window) & (self.weight > 0)

    def cost(self, kinds: Ints) -> int:
        return int(self.weight @ run_through(self, kinds)[0])

    def at_stations(self, chosen: np.ndarray) -> "Problem":
        """Return the problem at some of the stations, chosen by a mask or a list of indices."""
        return self._replace(
            times=np.ascontiguousarray(self.times[:, chosen]),
            window=self.window[chosen],
            start=self.start[chosen],
            weight=self.weight[chosen],
        )


def weight_step(scenario: Scenario) -> int:
    """Return the weight, in millionths, that counts as 1 in a problem.

    It divides every weight, unless costs would then overflow. In that case weights are rounded
    down, so that a bound on the problem is still a bound on the scenario.
    """
    weights = to_ticks(scenario.weight)
    step = max(1, int(np.gcd.reduce(weights)))
    line = scenario.line
    reach = scenario.demand @ (scenario.time_ticks + line.walk) + line.window + line.cycle
    while (weights // step) @ reach.astype(float) > MAX_TICKS:
        step *= 2
    return step


def run_through(problem: Problem, kinds: Ints) -> tuple[Ints, Ints]:
    """Return per station the work that these units lose and the offset that they leave behind."""
    lost, offset = np.zeros_like(problem.start), problem.start.copy()
    _run_through(problem, kinds, lost, offset)
    return lost, offset


@kernel
def _run_through(problem: Problem, kinds: Ints, lost: Ints, offset: Ints) -> None:
    for kind in kinds:
        for k in range(len(offset)):
            reach = offset[k] + problem.times[kind, k]
            finish = min(reach, problem.window[k])
            lost[k] += reach - finish
            offset[k] = max(0, finish - problem.cycle)
