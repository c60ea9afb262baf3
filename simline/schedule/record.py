"""The record of a day in ticks, and the arrays that figures, tables and plots derive from it."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from simline.scenario import Scenario
from simline.scenario.day import Day, pool_in_use
from simline.scenario.policy import POLICIES, Policy
from simline.schedule.log import NO_HALTS, BufferLog, Halts, Log, running_total
from simline.schedule.periods import PeriodSpans
from simline.support.ticks import FINEST, Floats, Ints, to_ticks


@dataclass(frozen=True, eq=False, repr=False)
class DayRecord:
    """What an engine recorded. Arrays are ticks, units by stations, unless they say otherwise."""

    day: Day
    policy: str
    log: Log
    belt_halts: Halts = NO_HALTS
    buffers: tuple[BufferLog, ...] = ()  # each follows the section with its index
    users_policy: Policy | None = None
    is_scripted: bool = False  # a user's policy or process took part, so no evaluator can follow

    @property
    def scenario(self) -> Scenario:
        return self.day.scenario

    @property
    def policy_record(self) -> Policy:
        return self.users_policy or POLICIES[self.policy]

    @property
    def pool(self) -> int | None:
        """The size of the limited pool that was called on, if one was."""
        return pool_in_use(self.scenario, self.policy_record)

    @property
    def excess(self) -> Ints:
        """The size of each overload, whichever way the policy pays for it."""
        return self.log.held + self.log.lost if self.policy_record.stops_belt else self.log.lost

    @property
    def helped(self) -> Ints:
        """The work of each job that was handed to a utility worker."""
        if self.policy_record.hands_over and self.pool is None:
            return self.log.lost
        return np.where(self.log.worker > 0, self.log.lost, 0)

    @property
    def walks(self) -> Ints:
        """The walk after each operation. There is none after a hand-over."""
        return np.where(self.helped > 0, 0, self.day.line.walk)

    @property
    def entry_positions(self) -> Ints:
        """The belt's position at which each unit enters each station."""
        launches = np.arange(len(self.day.rows), dtype=np.int64) * self.day.line.cycle
        return launches[:, np.newaxis] + self.day.entrances

    @property
    def exit_times(self) -> Ints:
        """The time at which each unit reaches each station's end."""
        ends = self.entry_positions + self.day.line.window
        return self._by_section(self.belt_halts.arrival, ends)

    @property
    def workers_busy(self) -> tuple[Ints, Ints]:
        """The times at which the number of busy utility workers changes, and that number.

        A worker of a limited pool is away from the call until back. Otherwise lost work is done
        inside the station and as late as it can be, by as many people as the station's weight.
        """
        log = self.log
        if self.pool is not None:
            called, job = log.start[log.worker > 0], log.lost[log.worker > 0]
            return running_total(called, called + job + self.day.line.travel, np.ones_like(job))
        at = np.nonzero(log.lost)
        begin = np.maximum(log.entry[at], self.exit_times[at] - log.lost[at])
        weight = to_ticks(self.scenario.weight)[at[1]]
        times, people = running_total(begin, begin + log.lost[at], weight)
        return times, -(-people // FINEST)

    @property
    def next_offsets(self) -> Ints:
        """Per station, where the team whose turn it is would meet one more unit."""
        line, (units, stations) = self.day.line, self.log.end.shape
        its_last = units - line.teams
        free = (self.log.end + self.walks)[np.maximum(0, its_last), np.arange(stations)]
        ready = self._by_section(self.belt_halts.belt_position, free)
        offsets = np.maximum(0, ready - units * line.cycle - self.day.entrances)
        return np.where(its_last < 0, line.start, offsets)

    def simulated_units(self, by_shift: bool = True) -> Ints | None:
        """Return the units launched in each of the plan's shifts or days, halts included."""
        if not (self.scenario.calendar and self.scenario.stations):
            return None
        spans = PeriodSpans.of(self.day, self.scenario.calendar, by_shift)
        return spans.units_launched(self.log.entry[:, 0], self.day.line.cycle)

    def place_in_window(self, clock: Ints) -> Ints:
        """Return how far each unit is past each station's entrance, at one time per operation."""
        return self._by_section(self.belt_halts.belt_position, clock) - self.entry_positions

    def in_units(self, ticks: Ints) -> Floats:
        return ticks / self.day.line.per_unit

    def _by_section(self, convert: Any, values: Ints) -> Ints:
        """Return `convert(values, section)` for values whose last axis is the stations."""
        parts = np.split(values, [buffer.station + 1 for buffer in self.buffers], axis=-1)
        return np.concatenate([convert(part, at) for at, part in enumerate(parts)], axis=-1)

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "buffers" not in state:  # an earlier release derived the halts from the log
            state = state | {"belt_halts": Halts.of_overloads(state["log"])}
        vars(self).update(state)
