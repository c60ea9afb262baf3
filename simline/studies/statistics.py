"""What is kept of many days: each day's totals, and running means of all that is more detailed."""

from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np

from simline.analytic.batch import Tally
from simline.analytic.batch.totals import HaltGroups, HaltTally
from simline.analytic.belts import CAUSES
from simline.scenario import Scenario
from simline.scenario.stoppages import STOPPAGE
from simline.schedule.consequences import units_per_hour
from simline.schedule.periods import PeriodSpans
from simline.studies.measures import priority_groups
from simline.support.intervals import RunningMeans
from simline.support.ticks import FINEST, Floats, Ints, coarsest_grid, to_ticks

Columns = dict[str, list[Any]]

# The columns of standing time. Every cause that a user names counts as a stoppage.
OWN_CAUSES = ("overload", "breakdown", "stoppage")
_CAUSES = (*OWN_CAUSES, "buffer_full", "buffer_empty")


class BlockOfDays(NamedTuple):
    """The totals of some successive days."""

    days: range
    tally: Tally
    halts: HaltTally
    simulated_units: dict[bool, Ints]  # with a calendar: days by periods, for each `by_shift`
    unmoved: Ints | None = None  # with drop-outs: per day, the units that kept their order
    violations: Floats | None = None  # with drop-outs: days by rules


class Statistics:
    """The figures of the days so far. Times are in the user's unit."""

    def __init__(
        self, scenario: Scenario, groups: HaltGroups, spans: dict[bool, PeriodSpans]
    ) -> None:
        self.count = 0
        self._scenario, self._groups, self._spans = scenario, groups, spans
        self._simulated_units = {by_shift: RunningMeans() for by_shift in spans}
        self._sections = groups.buffers + 1
        self._rules = [applied.rule for applied in scenario.applied_rules]
        self._runs: list[dict[str, Floats]] = []
        self._station_sums = np.zeros((5, len(scenario.stations)))
        self._means: dict[str, RunningMeans] = defaultdict(RunningMeans)
        # For each group of halts, its section and the index of its column.
        self._section = scenario.section_of[np.array([k for _, k in groups.numbers], np.int64)]
        causes = (cause if cause in CAUSES else STOPPAGE for cause, _ in groups.numbers)
        self._column = np.array([_CAUSES.index(c.replace(" ", "_")) for c in causes], np.int64)

    def add(self, block: BlockOfDays) -> None:
        tally = block.tally
        self.count += len(block.days)
        self._runs.append(self._totals(block))
        times = (tally.lost_work, tally.idle_time, tally.blocked_time)
        per_station = (*times, tally.overloads, tally.overloads > 0)
        self._station_sums += [values.sum(axis=0, dtype=float) for values in per_station]
        for name, values in self._halt_figures(block.halts).items():
            self._means[name].add(values)
        for by_shift, units in block.simulated_units.items():
            self._simulated_units[by_shift].add(units)
        if block.violations is not None:
            self._means["violations"].add(block.violations)

    def runs(self) -> dict[str, Floats]:
        """Return each total, day by day."""
        return {name: np.concatenate([part[name] for part in self._runs]) for name in self._runs[0]}

    def stations(self) -> Columns:
        scenario = self._scenario
        lost, idle, blocked, overloads, overloaded_days = self._station_sums / self.count
        means = {
            "lost_work": lost / FINEST,
            "cost": lost / FINEST * scenario.weight,
            "idle_time": idle / FINEST,
            "overloads": overloads,
            "overload_chance": overloads / scenario.units,
            "daily_overload_chance": overloaded_days,
            "blocked_time": blocked / FINEST,
        }
        return {"station": list(scenario.stations)} | {n: v.tolist() for n, v in means.items()}

    def sections(self) -> Columns:
        scenario = self._scenario
        if not scenario.stations:
            return {}
        lasts = [*np.flatnonzero(scenario.buffer).tolist(), len(scenario.stations) - 1]
        columns: Columns = {
            "section": list(range(1, self._sections + 1)),
            "first_station": [scenario.stations[last + 1] for last in [-1, *lasts[:-1]]],
            "last_station": [scenario.stations[last] for last in lasts],
        }
        for name in ("standing_time", *_CAUSES):
            columns |= self._with_interval(name, f"{name}_")
        columns["buffer"] = scenario.buffer[lasts].tolist()
        for name in ("mean_content", "max_content"):
            columns |= self._with_interval(name, f"{name}_")
        return columns | {"bottleneck_share": self._means["is_bottleneck"].means().tolist()}

    def standing(self) -> Columns:
        """Return a row for each cause and station that halted a belt, by section, longest first."""
        columns = {
            "section": (self._section + 1).tolist(),
            "cause": [cause for cause, _ in self._groups.numbers],
            "station": [self._scenario.stations[station] for _, station in self._groups.numbers],
            "halts": self._means["halts"].means().tolist(),
            **self._with_interval("time"),
        }
        order = np.lexsort((-np.array(columns["time"]), self._section))
        rows = [row for row in order.tolist() if columns["halts"][row] > 0]
        return {name: [values[row] for row in rows] for name, values in columns.items()}

    def periods(self, by_shift: bool) -> Columns:
        """Return a row for each of the plan's shifts or days, if it has a calendar."""
        scenario, spans = self._scenario, self._spans.get(by_shift)
        if spans is None or scenario.calendar is None:
            return {}
        times = scenario.calendar.timetable(scenario.units)
        columns = {"day": times.day[spans.first].tolist()}
        if by_shift and scenario.shifts:
            columns["shift"] = times.shift[spans.first].tolist()
        columns["units"] = spans.planned.tolist()
        means = self._simulated_units[by_shift]
        return columns | _with_interval(means, "simulated_units", "simulated_units_")

    def rules(self) -> Columns:
        """Return a row for each rule, if drop-outs make its violations vary."""
        if not (self._rules and self._scenario.dropout):
            return {}
        return {
            "name": [rule.title for rule in self._rules],
            "rule": [rule.rule for rule in self._rules],
            "priority": [rule.level for rule in self._rules],
            **self._with_interval("violations"),
        }

    def _with_interval(self, name: str, prefix: str = "") -> Columns:
        return _with_interval(self._means[name], name, prefix)

    def _totals(self, block: BlockOfDays) -> dict[str, Floats]:
        scenario, tally = self._scenario, block.tally
        per_weight = coarsest_grid(scenario.weight)
        weight = to_ticks(scenario.weight, per_weight).astype(float)

        def cost(work: Ints) -> Floats:
            return (work * weight).sum(axis=1) / (per_weight * FINEST)

        totals = {
            "cost": cost(tally.lost_work),
            "lost_work": tally.lost_work.sum(axis=1) / FINEST,
            "idle_time": tally.idle_time.sum(axis=1, dtype=float) / FINEST,
            "overloads": tally.overloads.sum(axis=1, dtype=float),
            "stop_time": tally.stop_time / FINEST,
            "complete_share": (scenario.units - tally.unfinished_units) / scenario.units,
            "blocked_time": tally.blocked_time.sum(axis=1, dtype=float) / FINEST,
            "helped_cost": cost(tally.helped_work),
            "unfinished_cost": cost(tally.lost_work - tally.helped_work),
        }
        if (rates := units_per_hour(scenario, totals["stop_time"])) is not None:
            totals["units_per_hour"] = rates
        if block.unmoved is not None:
            totals["adherence"] = block.unmoved / scenario.units
        if block.violations is not None and self._rules:
            for name, members in priority_groups(self._rules).items():
                totals[name] = block.violations[:, members].sum(axis=1)
        return totals

    def _halt_figures(self, halts: HaltTally) -> dict[str, np.ndarray]:
        """Return each figure of halts and buffers, days by groups or days by sections."""
        ticks = np.zeros((len(_CAUSES), self._sections, len(halts.standing_time)), np.int64)
        np.add.at(ticks, (self._column, self._section), halts.standing_time.T)
        own = ticks[: len(OWN_CAUSES)].sum(axis=0).T
        is_worst = np.arange(self._sections) == own.argmax(axis=1, keepdims=True)
        no_buffer = np.zeros((len(own), 1))  # after the last section
        return {
            "halts": halts.halts,
            "time": halts.standing_time / FINEST,
            "standing_time": ticks.sum(axis=0).T / FINEST,
            **{name: part.T / FINEST for name, part in zip(_CAUSES, ticks, strict=True)},
            "mean_content": np.hstack([halts.mean_content, no_buffer]),
            "max_content": np.hstack([halts.max_content, no_buffer]),
            "is_bottleneck": is_worst & (own > 0),
        }


def _with_interval(figures: RunningMeans, name: str, prefix: str) -> Columns:
    means, margins = figures.means(), figures.margins()
    return {
        name: means.tolist(),
        f"{prefix}low": np.maximum(0, means - margins).tolist(),
        f"{prefix}high": (means + margins).tolist(),
    }
