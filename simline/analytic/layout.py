"""The layout of a day: the points at which a belt may have to stand, in an order fit to compute.

It follows from the line's geometry and the known stoppages alone, so all replications share it.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from simline.scenario import Scenario
from simline.scenario.day import Day
from simline.scenario.due_stoppages import DueStoppage
from simline.scenario.policy import Policy
from simline.support.ticks import Ints

# The steps that a belt takes at one position, in their order.
EXIT, LEAVE, FETCH, STOPPAGE, BREAKDOWN, TIMED, ENTER = range(7)
NEVER = 2**63 - 1

Steps = NDArray[np.int32]  # narrow, because there are as many steps as operations


class Layout(NamedTuple):
    """All that the kernels need of a line beyond `Line`. Times are ticks."""

    entrance: Ints  # per station, as a belt position
    stretch: Ints  # per station, as in `Line`
    section: Ints  # per station
    buffer: Ints  # per station
    first_row: Ints  # per section, where its halts begin in a `HaltTable`; last, the table's size
    # One entry for each step, so ordered that a step waits only for earlier ones.
    step: Steps
    unit: Ints  # wide, because it is multiplied by the cycle time
    station: Steps
    link: Steps  # STOPPAGE: which one; TIMED: how far back the first such step at its position is
    # One entry for each known stoppage, in the order of `Day.stoppages`.
    length: Ints
    at: Ints
    at_fault: Ints  # the station to which it is put down
    next_timed: Ints  # the next one at the same entrance, or -1
    first_timed: Ints  # per station, or -1


def may_halt(scenario: Scenario, policy: Policy) -> bool:
    """Return whether any belt can ever stand."""
    return bool(
        policy.stops_belt
        or scenario.due_stoppages
        or scenario.buffer.any()
        or np.isfinite(scenario.mtbf).any()
    )


def lay_out(day: Day, policy: Policy) -> Layout:
    scenario, stoppages = day.scenario, day.stoppages
    first_timed, next_timed = np.full(len(scenario.stations), -1), np.full(len(stoppages), -1)
    for index, stoppage in reversed(list(enumerate(stoppages))):
        if stoppage.unit is None:
            k = stoppage.entrance
            next_timed[index], first_timed[k] = first_timed[k], index

    step, unit, station, link = _steps(day, policy, stoppages, first_timed >= 0)
    section = scenario.section_of
    # A step halts its belt at most once, apart from timed stoppages. Two rows enclose the halts.
    at_fault = np.array([stoppage.station for stoppage in stoppages], np.int64)
    halts_at = sum(np.bincount(each, minlength=len(section)) for each in (station, at_fault))
    rows = np.bincount(section, halts_at).astype(np.int64) + 2
    return Layout(
        day.entrances,
        day.line.stretch,
        section,
        scenario.buffer.copy(),
        np.append(0, np.cumsum(rows)),
        step,
        unit,
        station,
        link,
        np.array([stoppage.length for stoppage in stoppages], np.int64),
        np.array([stoppage.at or 0 for stoppage in stoppages], np.int64),
        at_fault,
        next_timed,
        first_timed,
    )


def _steps(
    day: Day, policy: Policy, stoppages: Sequence[DueStoppage], has_timed: np.ndarray
) -> tuple[Steps, Ints, Steps, Steps]:
    """Return the columns `step`, `unit`, `station` and `link` of a layout.

    The belts are ordered as if no unit waited in a buffer. A unit then leaves one section just
    before it is fetched by the next, and at least a cycle after the unit that makes room for it.
    """
    scenario, line, units = day.scenario, day.line, len(day.rows)
    ends_section = scenario.buffer > 0
    if not may_halt(scenario, policy):
        none = np.zeros(0, np.int32)
        return none, np.zeros(0, np.int64), none, none
    due_at = {
        EXIT: np.full(len(ends_section), policy.stops_belt),
        LEAVE: ends_section,
        FETCH: np.roll(ends_section, 1),
        BREAKDOWN: np.isfinite(scenario.mtbf),
        TIMED: has_timed,
        ENTER: np.roll(ends_section, 1),
    }
    # Each run is (step, station, its first unit, how many units, link).
    runs = [(step, k, 0, units, 0) for step, at in due_at.items() for k in at.nonzero()[0].tolist()]
    runs += [
        (STOPPAGE, stoppage.entrance, stoppage.unit, 1, index)
        for index, stoppage in enumerate(stoppages)
        if stoppage.unit is not None
    ]
    section = scenario.section_of

    def turn(run: tuple[int, ...]) -> tuple[int, ...]:
        """Stoppages and breakdowns take their turns together, station by station."""
        step, k, *_ = run
        return section[k], STOPPAGE if step == BREAKDOWN else step, k, step

    runs.sort(key=turn)
    step, station, first, count, link = np.array(runs, np.int32).T

    run = np.repeat(np.arange(len(runs), dtype=np.int32), count)
    unit = np.arange(len(run)) - np.repeat(count.cumsum() - count - first, count)
    past_entrance = np.select(
        [step == EXIT, step == LEAVE], [line.window[station], line.stretch[station]]
    )
    position = np.repeat(line.entrances[station] + past_entrance, count)
    position += unit * line.cycle
    order = np.argsort(position, kind="stable")
    run = run[order]
    step, unit, station, link = step[run], unit[order], station[run], link[run]

    timed = np.flatnonzero(step == TIMED)
    is_first = np.diff(position[order[timed]], prepend=-1) > 0
    is_first |= np.diff(section[station[timed]], prepend=-1) != 0
    link[timed] = timed - np.maximum.accumulate(np.where(is_first, timed, 0))
    return step, unit, station, link
