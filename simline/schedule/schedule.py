"""The schedule: every operation of a day, and the numbers that follow from them."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from simline.scenario import Scenario
from simline.scenario.day import Day, pool_in_use, unused_settings
from simline.scenario.policy import POLICIES, Policy
from simline.schedule import consequences, tables
from simline.schedule.log import Halts, Log
from simline.support import notebook
from simline.support.ticks import Floats, Ints
from simline.support.wording import counted, number

if TYPE_CHECKING:
    from pandas import DataFrame


@dataclass(frozen=True, eq=False, repr=False)
class Schedule:
    """What `simulate` and `evaluate` return. Times are in the user's unit; units count from 1."""

    day: Day
    policy: str
    log: Log

    @property
    def scenario(self) -> Scenario:
        return self.day.scenario

    @property
    def sequence(self) -> list[str]:
        return self.scenario.names_of(self.day.rows)

    @property
    def lost_work(self) -> float:
        return self._total(self.log.lost.sum(axis=0))

    @property
    def cost(self) -> float:
        """Lost work, weighted by station."""
        return self._weighted(self.log.lost)

    @property
    def helped_cost(self) -> float:
        """The part of `cost` that utility workers took over, under `skip`."""
        return self._weighted(self.helped)

    @property
    def unfinished_cost(self) -> float:
        """The rest of `cost`: work that an operator abandoned."""
        return self._weighted(self.log.lost - self.helped)

    @property
    def idle_time(self) -> float:
        return self._total(self.log.idle.sum(axis=0))

    @property
    def blocked_time(self) -> float:
        """How long operators waited, with the unit at hand, for the overlapping station."""
        return self._total(self.log.blocked.sum(axis=0))

    @property
    def overloads(self) -> int:
        """Operations that lose work or, under `stop`, hold the belt."""
        return int(np.count_nonzero(self.excess))

    @property
    def stop_time(self) -> float:
        return self._total(self.belt_halts.length)

    @property
    def complete_share(self) -> float:
        """The share of units on which the line's own operators did all the work."""
        return float(np.mean(~self.log.lost.any(axis=1)))

    @property
    def utility_workers(self) -> int:
        """The most utility workers needed at one time; of a limited pool, the most away."""
        return int(self.workers_busy[1].max(initial=0))

    @property
    def units_per_hour(self) -> float | None:
        """The rate with halts included; `None` unless `time_unit` names a known unit."""
        return consequences.units_per_hour(self.scenario, self.stop_time)

    @property
    def final_offsets(self) -> list[float]:
        """Where each station would meet one more unit: the next shift's `start`."""
        free = self.log.end + self.walks
        return self.in_units(consequences.final_offsets(self.day, self.belt_halts, free)).tolist()

    @property
    def notices(self) -> tuple[str, ...]:
        """A sentence for each setting that this policy does not use."""
        return unused_settings(self.scenario, self.policy)

    @property
    def stations(self) -> "DataFrame":
        """A row per station."""
        return tables.stations(self)

    @property
    def operations(self) -> "DataFrame":
        """A row per unit and station."""
        return tables.operations(self)

    @property
    def unfinished(self) -> "DataFrame":
        """A row per operation that lost work, unless a pool took it over: the rework list."""
        return tables.unfinished(self)

    @property
    def calls(self) -> "DataFrame":
        """A row per call for a utility worker under `skip`, in the order of serving."""
        return tables.calls(self)

    @property
    def utility_need(self) -> "DataFrame":
        """From each `time` until the next, this many utility `workers` are busy."""
        return tables.utility_need(self)

    @property
    def halts(self) -> "DataFrame":
        """A row per halt of the belt, with the operation that caused it."""
        return tables.halts(self)

    # From here on is what the rest of the package works with: ticks, units by stations.

    @property
    def policy_record(self) -> Policy:
        return POLICIES[self.policy]

    @cached_property
    def belt_halts(self) -> Halts:
        return Halts.of(self.log)

    @property
    def excess(self) -> Ints:
        """The size of each overload, whichever way the policy pays for it."""
        return self.log.held if self.policy == "stop" else self.log.lost

    @property
    def pool(self) -> int | None:
        """The size of the limited pool that was called on, if one was."""
        return pool_in_use(self.scenario, self.policy)

    @property
    def helped(self) -> Ints:
        """The work of each job that was handed to a utility worker."""
        if self.policy == "skip" and self.pool is None:
            return self.log.lost
        return np.where(self.log.worker > 0, self.log.lost, 0)

    @property
    def workers_busy(self) -> tuple[Ints, Ints]:
        """The times at which the number of busy utility workers changes, and that number."""
        count = consequences.utility_need if self.pool is None else consequences.workers_away
        return count(self.day, self.log)

    @property
    def walks(self) -> Ints:
        """The walk after each operation. There is none after a hand-over."""
        return np.where(self.helped > 0, 0, self.day.line.walk)

    def place_in_window(self, clock: Ints) -> Ints:
        """How far each unit is past each station's entrance, at one time per operation."""
        line = self.day.line
        launched = np.arange(len(self.day.rows), dtype=np.int64)[:, np.newaxis] * line.cycle
        return self.belt_halts.belt_position(clock) - launched - line.entrances

    def in_units(self, ticks: Ints) -> Floats:
        return ticks / self.day.line.per_unit

    def _total(self, ticks: Ints) -> float:
        return sum(ticks.tolist()) / self.day.line.per_unit

    def _weighted(self, work: Ints) -> float:
        return float(self.scenario.weigh(work.sum(axis=0), self.day.line.per_unit))

    def __str__(self) -> str:
        units = counted(len(self.day.rows), "unit")
        if not self.scenario.stations:
            return f"{units}, no stations: nothing is simulated"
        if self.policy == "stop":
            loss = f"stop time {number(self.stop_time)}"
        else:
            split = "" if self.pool is None else f" ({number(self.unfinished_cost)} unfinished)"
            loss = f"cost {number(self.cost)}{split}, lost work {number(self.lost_work)}"
        totals = f"{units} under {self.policy}, {loss}, {counted(self.overloads, 'overload')}"
        return ". ".join([totals, *self.notices])

    def __repr__(self) -> str:
        return f"<Schedule: {self}>"

    def _repr_html_(self) -> str:
        worst_first = self.stations.sort_values(["stop_time", "cost"], ascending=False)
        return notebook.card(f"Schedule: {self}", worst_first.to_dict("list"))
