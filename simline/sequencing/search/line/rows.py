"""Stations in rows of lanes. A long line takes several rows, so one kernel serves all lines."""

from typing import NamedTuple

import numpy as np

from simline.scenario.line import Line
from simline.sequencing.search.lanes import Lanes, as_lanes, load, store
from simline.support.compiling import helper


class ModelStart(NamedTuple):
    """A model's first state, and the three numbers that `ModelState` needs of it."""

    state: np.ndarray  # before the first step
    lag: int  # a step sees its own unit, and this many before it
    settled: int  # from this step on, a step does not depend on its number
    effort: int  # of a step


def in_rows(values: np.ndarray, number: type, width: int) -> np.ndarray:
    """Return lists of a value per station as rows of `width` lanes, padded with zeros."""
    values = np.atleast_2d(values)
    padded = np.pad(values, ((0, 0), (0, -values.shape[1] % width)))
    return as_lanes(padded.reshape(-1, width), number, width)


def turns(line: Line) -> np.ndarray:
    """Return, for each of the next units, 1 at the stations where the working team takes it."""
    return np.arange(1, line.teams.max() + 1)[:, np.newaxis] == line.teams


def first_offsets(line: Line) -> np.ndarray:
    """Return, for each of the first units, the offset of the team that waits for it."""
    return np.where(np.arange(line.teams.max())[:, np.newaxis] < line.teams, line.start, 0)


def pitches(line: Line) -> np.ndarray:
    """Return how far each station begins behind the one upstream."""
    return np.append(0, line.window - line.overlap)[:-1]


@helper
def take_turns(
    states: np.ndarray, old: int, new: int, turns: np.ndarray, row: int, rows: int, offset: Lanes
) -> None:
    """Shift the teams' offsets on by one unit, and queue the team that has just worked."""
    last = len(turns) - rows
    for ahead in range(row, last, rows):
        waiting = load(states, old + ahead + rows)
        store(states, new + ahead, waiting + offset * load(turns, ahead))
    store(states, new + last + row, offset * load(turns, last + row))
