"""A day: the units in launch order, with their work and breakdowns. Both engines start from it."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from simline.scenario.due_stoppages import DueStoppage
from simline.scenario.line import Line
from simline.scenario.policy import POLICIES, Policy
from simline.scenario.scenario import Scenario
from simline.scenario.sequence import Sequenced, rows_of
from simline.support.notices import warn
from simline.support.ticks import FINEST, Ints
from simline.support.wording import counted, number

Progress = Callable[[int, int], None]  # (done, total)


class Day(NamedTuple):
    """Times are ticks on the line's grid. Units, stations and sections count from 0."""

    scenario: Scenario
    rows: Ints  # the table row of each unit, as launched
    line: Line
    work: Ints  # units by stations
    breakdowns: Ints | None = None  # their lengths, units by stations
    order: Ints | None = None  # each unit's planned position, if the day was drawn

    @property
    def planned_rows(self) -> Ints:
        """The rows in the planned order, before any unit dropped out."""
        return self.rows if self.order is None else self.rows[np.argsort(self.order)]

    @property
    def entrances(self) -> Ints:
        """Per station, the time from a unit's launch to its entry, on a day without halts.

        A belt's position is measured on the same scale: it is the clock less the belt's halts.
        """
        waits = self.scenario.fill * self.line.cycle
        return self.line.entrances + np.cumsum(waits) - waits

    @property
    def stoppages(self) -> Sequence[DueStoppage]:
        """The known stoppages: those for a unit in the table's order, then the others by time."""
        due, coarser = self.scenario.due_stoppages, FINEST // self.line.per_unit
        return due if coarser == 1 else [each.on_coarser_grid(coarser) for each in due]

    def on_finest_grid(self) -> "Day":
        """Return the same day with room for times that are not in its table."""
        self.scenario.check_fits_grid(FINEST)
        work = self.work * (FINEST // self.line.per_unit)
        return self._replace(line=self.line.on_finest_grid(), work=work)


def plan_day(scenario: Scenario, sequence: Sequenced | None, seed: int | None = None) -> Day:
    """Return the day as planned or, given a seed, with all that is random about it drawn."""
    rows = rows_of(scenario, sequence)
    if seed is not None and _has_idle_distribution(scenario):
        warn(_IDLE_DISTRIBUTION)
    if seed is None or not scenario.is_random:
        return Day(scenario, rows, scenario.line, scenario.time_ticks.take(rows, axis=0))

    from simline.scenario.draws import Draws  # loads numba

    return day_of(scenario, rows, Draws(scenario, rows, seed).day())


def day_of(scenario: Scenario, planned_rows: Ints, drawn: tuple[Ints, Ints, Ints | None]) -> Day:
    """Return the day that results from one replication's draws."""
    order, work, breakdowns = drawn
    line = scenario.line.on_finest_grid()
    return Day(scenario, planned_rows[order], line, work, breakdowns, order)


def pool_in_use(scenario: Scenario, policy: Policy | str) -> int | None:
    """Return how many utility workers can be called, if the policy calls on a limited pool."""
    policy = POLICIES[policy] if isinstance(policy, str) else policy
    return scenario.pool if policy.hands_over and scenario.stations else None


def unused_settings(scenario: Scenario, policy: Policy | str) -> tuple[str, ...]:
    """Return a sentence for each setting that has no effect on this line under this policy."""
    policy = POLICIES[policy] if isinstance(policy, str) else policy
    if not scenario.stations:
        return ()
    said = []
    if scenario.pool is None and scenario.travel:
        said.append(f"The travel of {number(scenario.travel)} is not used without a limited pool.")
    if scenario.pool is not None and not policy.hands_over:
        pool = counted(scenario.pool, "utility worker")
        said.append(f"The pool of {pool} is not used under {policy.name}: only skip calls on it.")
    if scenario.before and not len(scenario.times_before) and not scenario.start.any():
        said.append("The times of the day before are not known, so the operators start at 0.")
    if _has_idle_distribution(scenario):
        said.append(_IDLE_DISTRIBUTION)
    if scenario.observed is None and scenario.trim is not None:
        said.append("The trim is not used: there are no readings.")
    if scenario.observed and scenario.cv[scenario.variation.is_measured].any():
        said.append("The cv is not used at the stations that draw from their readings.")
    if scenario.mttr.any() and np.isinf(scenario.mtbf).all():
        said.append("The mttr is not used: no station has an mtbf.")
    if (scenario.store or any(scenario.delay)) and not scenario.dropout:
        said.append(f"The {'store' if scenario.store else 'delay'} is not used without a dropout.")
    return tuple(said)


_IDLE_DISTRIBUTION = "The distribution is not used: cv is 0 at every station, so no time varies."


def _has_idle_distribution(scenario: Scenario) -> bool:
    return scenario.distribution != "lognormal" and not scenario.times_vary
