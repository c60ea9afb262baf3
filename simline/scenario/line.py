"""The line as both engines see it."""

from typing import NamedTuple

import numpy as np

from simline.support.ticks import FINEST, Ints


class Line(NamedTuple):
    """The belt and its stations in ticks. The arrays hold one value per station."""

    per_unit: int  # ticks in one unit of the user's time
    cycle: int
    window: Ints
    walk: Ints
    start: Ints
    overlap: Ints  # with the next station
    teams: Ints
    travel: int

    @property
    def entrances(self) -> Ints:
        """How far down the belt each station begins."""
        return np.cumsum(self.window) - self.window

    def on_finest_grid(self) -> "Line":
        finer = FINEST // self.per_unit
        lengths = (self.window, self.walk, self.start, self.overlap)
        window, walk, start, overlap = (ticks * finer for ticks in lengths)
        return Line(
            FINEST,
            self.cycle * finer,
            window,
            walk,
            start,
            overlap,
            self.teams,
            self.travel * finer,
        )


class LineOfFormat1:
    """Stands in for `Line` in old pickles, and becomes one."""

    def __new__(cls, per_unit: int, cycle: int, *lengths: Ints) -> Line:  # type: ignore[misc]
        window, walk, start = lengths
        return Line(per_unit, cycle, window, walk, start, window * 0, window * 0 + 1, 0)
