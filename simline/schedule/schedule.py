"""The schedule: every operation of a day, and the numbers and tables that follow from them."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from simline.scenario import Scenario
from simline.scenario.day import Day
from simline.schedule import consequences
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
        return float(self.scenario.weigh(self.log.lost.sum(axis=0), self.day.line.per_unit))

    @property
    def idle_time(self) -> float:
        return self._total(self.log.idle.sum(axis=0))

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
        """The most utility workers needed at one time."""
        return int(consequences.utility_need(self.day, self.log)[1].max(initial=0))

    @property
    def units_per_hour(self) -> float | None:
        """The rate with halts included; `None` unless `time_unit` names a known unit."""
        return consequences.units_per_hour(self.scenario, self.stop_time)

    @property
    def final_offsets(self) -> list[float]:
        """Where each operator would meet one more unit: the next shift's `start`."""
        line = self.day.line
        ready = self.belt_halts.belt_position(self.log.end[-1] + self.walks[-1])
        entrance = len(self.day.rows) * line.cycle + line.entrances
        return self.in_units(np.maximum(0, ready - entrance)).tolist()

    @property
    def stations(self) -> "DataFrame":
        """A row per station."""
        log, halts = self.log, self.belt_halts
        lost, idle = log.lost.sum(axis=0), log.idle.sum(axis=0)
        done = (log.end - log.start).sum(axis=0)
        on_duty = np.maximum(1, done + idle + self.walks.sum(axis=0))
        stopped = np.zeros_like(lost)
        np.add.at(stopped, halts.station, halts.length)
        return _table(
            station=self.scenario.stations,
            window=self.scenario.window,
            weight=self.scenario.weight,
            lost_work=self.in_units(lost),
            cost=np.round(self.in_units(lost) * self.scenario.weight, 9),
            idle_time=self.in_units(idle),
            overloads=np.count_nonzero(self.excess, axis=0),
            stop_time=self.in_units(stopped),
            utilization=done / on_duty,
            shortest_window=self.in_units(consequences.shortest_windows(self.day)),
            final_offset=self.final_offsets,
        )

    @property
    def operations(self) -> "DataFrame":
        """A row per unit and station."""
        log = self.log
        return self._per_operation(
            np.ones(log.lost.shape, dtype=bool),
            entry=log.entry,
            start=log.start,
            end=log.end,
            offset=self.place_in_window(log.start),
            work_done=log.end - log.start,
            lost_work=log.lost,
            idle_time=log.idle,
            held=log.held,
        )

    @property
    def unfinished(self) -> "DataFrame":
        """A row per operation that lost work: the rework list."""
        return self._per_operation(self.log.lost > 0, lost_work=self.log.lost)

    @property
    def utility_need(self) -> "DataFrame":
        """From each `time` until the next, this many utility `workers` are busy."""
        time, workers = consequences.utility_need(self.day, self.log)
        return _table(time=self.in_units(time), workers=workers)

    @property
    def halts(self) -> "DataFrame":
        """A row per halt of the belt, with the operation that caused it."""
        halts = self.belt_halts
        return _table(
            **self._labels(halts.unit, halts.station),
            start=self.in_units(halts.start),
            length=self.in_units(halts.length),
        )

    # From here on is what the rest of the package works with: ticks, units by stations.

    @cached_property
    def belt_halts(self) -> Halts:
        return Halts.of(self.log)

    @property
    def excess(self) -> Ints:
        """The size of each overload, whichever way the policy pays for it."""
        return self.log.held if self.policy == "stop" else self.log.lost

    @property
    def walks(self) -> Ints:
        """The walk after each operation. There is none after a hand-over."""
        walk = np.broadcast_to(self.day.line.walk, self.log.lost.shape)
        return np.where(self.log.lost > 0, 0, walk) if self.policy == "skip" else walk

    def place_in_window(self, clock: Ints) -> Ints:
        """How far each unit is past each station's entrance, at one time per operation."""
        line = self.day.line
        launched = np.arange(len(self.day.rows))[:, np.newaxis] * line.cycle
        return self.belt_halts.belt_position(clock) - launched - line.entrances

    def in_units(self, ticks: Ints) -> Floats:
        return ticks / self.day.line.per_unit

    def _total(self, ticks: Ints) -> float:
        return sum(ticks.tolist()) / self.day.line.per_unit

    def _labels(self, unit: Ints, station: Ints) -> dict[str, np.ndarray]:
        return {
            "unit": unit + 1,
            "product": np.array(self.sequence, dtype=object)[unit],
            "station": np.array(self.scenario.stations, dtype=object)[station],
        }

    def _per_operation(self, chosen: np.ndarray, **ticks: Ints) -> "DataFrame":
        times = {name: self.in_units(values[chosen]) for name, values in ticks.items()}
        return _table(**self._labels(*np.nonzero(chosen)), **times)

    def __str__(self) -> str:
        if self.policy == "stop":
            loss = f"stop time {number(self.stop_time)}"
        else:
            loss = f"cost {number(self.cost)}, lost work {number(self.lost_work)}"
        units = counted(len(self.day.rows), "unit")
        return f"{units} under {self.policy}, {loss}, {counted(self.overloads, 'overload')}"

    def __repr__(self) -> str:
        return f"<Schedule: {self}>"

    def _repr_html_(self) -> str:
        worst_first = self.stations.sort_values(["stop_time", "cost"], ascending=False)
        return notebook.card(f"Schedule: {self}", worst_first.to_dict("list"))


def _table(**columns: Any) -> "DataFrame":
    import pandas as pd  # only tables need it, and it is slow to load

    return pd.DataFrame(columns, copy=False)
