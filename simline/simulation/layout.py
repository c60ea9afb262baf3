"""Builds the line for one day: its stations, and a belt for each section."""

from itertools import groupby, pairwise

import numpy as np
import simpy

from simline.scenario.day import Day
from simline.scenario.stoppages import BREAKDOWN
from simline.simulation.belt import Belt
from simline.simulation.station import Buffer, Overlap, Station
from simline.support.ticks import Ints


def lay_out(env: simpy.Environment, day: Day) -> list[Belt]:
    """Return the belts, with the buffers between them. The stations are still without teams."""
    belts, section_of = [], day.scenario.section_of
    for _, group in groupby(_stations(env, day), key=lambda station: section_of[station.number]):
        section = list(group)
        _link(section, day.scenario.beside)
        belts.append(Belt(env, day.line.cycle, section, len(day.rows)))
    for belt, next_belt in pairwise(belts):
        belt.sink = next_belt.source = Buffer(env, int(day.scenario.buffer[belt.last.number]))
    return belts


def _link(section: list[Station], beside: Ints) -> None:
    """Join a belt's stations. Of those side by side, the longest hands each unit on."""
    groups: list[list[Station]] = []
    for station in section:
        if beside[station.number]:
            groups[-1][0].beside.append(station)
            groups[-1].append(station)
        else:
            groups.append([station])
    for group, next_group in pairwise(groups):
        max(group, key=lambda station: station.window).following = next_group[0]


def _stations(env: simpy.Environment, day: Day) -> list[Station]:
    """Return the line's stations with their stoppages and breakdowns."""
    line = day.line
    overlaps = [None, *(Overlap(env, size) if size else None for size in line.overlap.tolist())]
    lengths = np.column_stack([day.entrances, line.window, line.walk, line.start]).tolist()
    stations = [
        Station(k, entrance, window, walk, start, overlaps[k], overlaps[k + 1])
        for k, (entrance, window, walk, start) in enumerate(lengths)
    ]
    for due in day.stoppages:
        entered = stations[due.entrance]
        if due.unit is not None:
            entered.stoppages.setdefault(due.unit, []).append((due.length, due.cause))
        elif due.at is not None:
            entered.timed_stoppages.append((due.at, due.length, due.cause, stations[due.station]))
    if day.breakdowns is not None:
        for unit, k in np.argwhere(day.breakdowns).tolist():
            breakdown = int(day.breakdowns[unit, k]), BREAKDOWN
            stations[k].stoppages.setdefault(unit, []).append(breakdown)
    return stations
