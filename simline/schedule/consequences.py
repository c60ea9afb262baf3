"""What a day asks of the plant: utility workers, longer stations, lost output."""

import numpy as np

from simline.scenario import Scenario
from simline.scenario.day import Day
from simline.schedule.log import Halts, Log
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
    times, people = _at_once(begin, begin + lost, to_ticks(day.scenario.weight)[station])
    return times, -(-people // FINEST)


def workers_away(day: Day, log: Log) -> tuple[Ints, Ints]:
    """The same for a limited pool, whose workers are away from a call until they are back."""
    answered = log.worker > 0
    called = log.start[answered]
    return _at_once(called, called + log.lost[answered] + day.line.travel, np.ones_like(called))


def _at_once(begin: Ints, end: Ints, people: Ints) -> tuple[Ints, Ints]:
    times, which = np.unique(np.concatenate([begin, end]), return_inverse=True)
    change = np.zeros(len(times), dtype=np.int64)
    np.add.at(change, which, np.concatenate([people, -people]))
    return times, np.cumsum(change)


def shortest_windows(day: Day, finish: Ints) -> Ints:
    """Per station, the furthest that work would reach if the station had no far end.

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


def final_offsets(day: Day, halts: Halts, free: Ints) -> Ints:
    """Per station, where the team whose turn it is would meet one more unit.

    `free` is the time at which each operation's team has walked back.
    """
    line, (units, stations) = day.line, free.shape
    its_last = units - line.teams
    ready = halts.belt_position(free[np.maximum(0, its_last), np.arange(stations)])
    offsets = np.maximum(0, ready - units * line.cycle - line.entrances)
    return np.where(its_last < 0, line.start, offsets)


def units_per_hour(scenario: Scenario, stop_time: float) -> float | None:
    seconds = seconds_in(scenario.time_unit)
    if seconds is None or not scenario.stations:
        return None
    return 3600 / seconds * scenario.units / (scenario.units * scenario.cycle_time + stop_time)
