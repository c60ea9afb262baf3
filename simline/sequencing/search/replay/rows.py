"""Stations in rows of lanes. A long line takes several rows, so one kernel serves all lines."""

from typing import NamedTuple

import numpy as np

from simline.scenario.line import Line
from simline.sequencing.search.lanes import Lanes, as_lanes, load, store
from simline.support.compiling import helper


class Opening(NamedTuple):
    """What a replay must know of a line. See `Replay`."""

    state: np.ndarray  # before the first step
    lag: int
    settled: int
    effort: int


def in_rows(values: np.ndarray, number: type, width: int) -> np.ndarray:
    """Each list of a value per station as so many rows in a row, padded with zeros."""
    values = np.atleast_2d(values)
    padded = np.pad(values, ((0, 0), (0, -values.shape[1] % width)))
    return as_lanes(padded.reshape(-1, width), number, width)


def turns(line: Line) -> np.ndarray:
    """For each of the next units, 1 at the stations whose team at work takes that one."""
    return np.arange(1, line.teams.max() + 1)[:, np.newaxis] == line.teams


def first_offsets(line: Line) -> np.ndarray:
    """For each of the first units, the offset of the team that waits for it."""
    return line.start * (np.arange(line.teams.max())[:, np.newaxis] < line.teams)


def pitches(line: Line) -> np.ndarray:
    """How far each station begins behind the one upstream."""
    return np.append(0, line.window - line.overlap)[:-1]


@helper
def take_turns(
    states: np.ndarray, old: int, new: int, turns: np.ndarray, row: int, rows: int, offset: Lanes
) -> None:
    """From index `old` on, every `rows`-th row has the offsets for one more unit. They move up."""
    last = len(turns) - rows
    for ahead in range(row, last, rows):
        waiting = load(states, old + ahead + rows)
        store(states, new + ahead, waiting + offset * load(turns, ahead))
    store(states, new + last + row, offset * load(turns, last + row))
