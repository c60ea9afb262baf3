"""What a day asks of the plant: utility workers, longer stations, lost output."""

import numpy as np

from simline.scenario import Scenario
from simline.scenario.day import Day
from simline.schedule.log import Log
from simline.support.ticks import FINEST, Ints, to_ticks
from simline.support.time_units import seconds_in


def utility_need(day: Day, log: Log) -> tuple[Ints, Ints]:
    """The times at which the need for utility workers changes, and the need from then on.

    Lost work is done inside the station and as late as it can be, by as many people as the
    station's weight. Work that is longer than the window begins at the entry.
    """
    unit, station = np.nonzero(log.lost)
    lost = log.lost[unit, station]
    begin = log.entry[unit, station] + np.maximum(0, day.line.window[station] - lost)
    team = to_ticks(day.scenario.weight)[station]

    times, which = np.unique(np.concatenate([begin, begin + lost]), return_inverse=True)
    change = np.zeros(len(times), dtype=np.int64)
    np.add.at(change, which, np.concatenate([team, -team]))
    return times, -(-np.cumsum(change) // FINEST)


def shortest_windows(day: Day) -> Ints:
    """Per station, the furthest that work would reach if the station had no far end."""
    line = day.line
    step = day.work + line.walk - line.cycle
    drift = line.start + np.cumsum(step, axis=0) - step
    # Waiting at the entrance wipes out whatever the operator had gained until then.
    offset = drift - np.minimum(0, np.minimum.accumulate(drift, axis=0))
    return (offset + day.work).max(axis=0)


def units_per_hour(scenario: Scenario, stop_time: float) -> float | None:
    seconds = seconds_in(scenario.time_unit)
    if seconds is None:
        return None
    return 3600 / seconds * scenario.units / (scenario.units * scenario.cycle_time + stop_time)
