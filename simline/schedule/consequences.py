"""Figures that follow from a day: how long a station must be, and the line's output."""

import numpy as np

from simline.scenario import Scenario
from simline.scenario.day import Day
from simline.schedule.log import Halts
from simline.support.ticks import Ints
from simline.support.time_units import seconds_in


def shortest_windows(day: Day, finish: Ints) -> Ints:
    """Return, per station, how far work would reach without a far end, on a belt that never halts.

    `finish` is where in its window each operation did end, which holds up the next station.
    """
    line = day.line
    earliest = np.zeros_like(finish)
    earliest[:, 1:] = np.maximum(0, finish - line.window + line.overlap)[:, :-1]
    reach = np.zeros_like(line.window)
    for teams in np.unique(line.teams).tolist():
        at = line.teams == teams
        for team in range(min(teams, len(finish))):
            work = day.work[team::teams, at]
            step = work + line.walk[at] - teams * line.cycle
            drift = line.start[at] + np.cumsum(step, axis=0) - step
            # Waiting for a unit wipes out whatever the team had gained until then.
            waited = np.maximum.accumulate(np.maximum(0, earliest[team::teams, at] - drift), axis=0)
            reach[at] = np.maximum(reach[at], (drift + waited + work).max(axis=0))
    return reach


def stop_ticks(day: Day, halts: Halts) -> int:
    """Return how long the last belt stood: all day or, after a warm-up, while the line was full."""
    scenario, cycle = day.scenario, day.line.cycle
    start, length, *_ = halts.of_section(int(np.count_nonzero(scenario.buffer)))
    if scenario.warm_up:
        position = start - (np.cumsum(length) - length)
        length = length[(position >= scenario.warm_up * cycle) & (position < len(day.rows) * cycle)]
    return sum(length.tolist())


def units_per_hour(scenario: Scenario, stop_time: float) -> float | None:
    """Return the output of the units after the warm-up, or `None` if the time unit is unknown."""
    seconds, units = seconds_in(scenario.time_unit), scenario.units - scenario.warm_up
    if seconds is None or not scenario.stations:
        return None
    return 3600 / seconds * units / (units * scenario.cycle_time + stop_time)
