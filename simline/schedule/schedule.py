"""The schedule: every operation of a day, and the numbers that follow from them."""

from typing import TYPE_CHECKING

import numpy as np

from simline.scenario.rules.moves import moved
from simline.schedule import consequences, tables
from simline.schedule.notes import notes_on
from simline.schedule.record import DayRecord
from simline.support import notebook
from simline.support.ticks import Ints
from simline.support.wording import counted, number

if TYPE_CHECKING:
    from pandas import DataFrame


class Schedule(DayRecord):
    """What `simulate` and `evaluate` return. Times are in the user's unit; units count from 1."""

    @property
    def sequence(self) -> list[str]:
        """The units as they were launched, which differs from the plan if some dropped out."""
        return self.scenario.names_of(self.day.rows)

    @property
    def planned_sequence(self) -> list[str]:
        return self.scenario.names_of(self.day.planned_rows)

    @property
    def adherence(self) -> float:
        """The share of units that were launched in the planned order, without being moved."""
        if self.day.order is None:
            return 1.0
        order = self.day.order.tolist()
        return 1 - len(moved(range(len(order)), order)) / len(order)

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
        """How much later the last unit leaves the line than on a day without halts.

        With a `warm_up`, only the halts after it count, up to the last launch.
        """
        return consequences.stop_ticks(self.day, self.belt_halts) / self.day.line.per_unit

    @property
    def bottleneck(self) -> int | None:
        """The section, from 1, that stood longest for causes of its own; `None` without halts."""
        own = self.belt_halts.where(self.belt_halts.is_own)
        return int(np.bincount(own.section, own.length).argmax()) + 1 if len(own.start) else None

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
        """Where each station would meet one more unit."""
        return self.in_units(self.next_offsets).tolist()

    @property
    def notices(self) -> tuple[str, ...]:
        """A sentence for each part of the scenario that this day does not show."""
        return notes_on(self)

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
        """A row per halt of a belt, with its cause, and the unit and station at which it arose."""
        return tables.halts(self)

    @property
    def sections(self) -> "DataFrame":
        """A row per section: its belt's standing time by cause, and its buffer's content."""
        return tables.sections(self)

    @property
    def standing(self) -> "DataFrame":
        """A row per section, cause and station: how often and how long the belt stood for it."""
        return tables.standing(self)

    @property
    def events(self) -> "DataFrame":
        """A row per event, in order of time."""
        return tables.events(self)

    def _total(self, ticks: Ints) -> float:
        return sum(ticks.tolist()) / self.day.line.per_unit

    def _weighted(self, work: Ints) -> float:
        return float(self.scenario.weigh(work.sum(axis=0), self.day.line.per_unit))

    def __str__(self) -> str:
        units = counted(len(self.day.rows), "unit")
        if not self.scenario.stations:
            return f"{units}, no stations: nothing is simulated"
        losses = []
        if self.lost_work or not self.policy_record.stops_belt:
            split = "" if self.pool is None else f" ({number(self.unfinished_cost)} unfinished)"
            losses.append(f"cost {number(self.cost)}{split}, lost work {number(self.lost_work)}")
        if len(self.belt_halts.start) or self.policy_record.stops_belt:
            losses.append(f"stop time {number(self.stop_time)}")
        totals = [f"{units} under {self.policy}", *losses, counted(self.overloads, "overload")]
        return " ".join([", ".join(totals) + ("." if self.notices else ""), *self.notices])

    def __repr__(self) -> str:
        return f"<Schedule: {self}>"

    def _repr_html_(self) -> str:
        worst_first = self.stations.sort_values(["stop_time", "cost"], ascending=False)
        return notebook.card(f"Schedule: {self}", worst_first.to_dict("list"))
