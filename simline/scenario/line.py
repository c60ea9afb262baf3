"""The line's geometry in ticks, as the engines and the search see it."""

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
    overlap: Ints  # with the next station; 0 at the last
    teams: Ints
    travel: int

    @property
    def entrances(self) -> Ints:
        """How far down the line each station begins, leaving out the buffers."""
        pitch = self.window - self.overlap
        return np.cumsum(pitch) - pitch

    @property
    def is_plain(self) -> bool:
        """Whether the stations lie end to end, with one team each."""
        return not self.overlap.any() and bool((self.teams == 1).all())

    def on_finest_grid(self) -> "Line":
        finer = FINEST // self.per_unit
        times = ("cycle", "window", "walk", "start", "overlap", "travel")
        return self._replace(per_unit=FINEST, **{n: getattr(self, n) * finer for n in times})


class LineOfFormat1:
    """Stands in for `Line` in pickles of version 0.1, and becomes one."""

    def __new__(cls, per_unit: int, cycle: int, *lengths: Ints) -> Line:  # type: ignore[misc]
        window, walk, start = lengths
        return Line(per_unit, cycle, window, walk, start, window * 0, window * 0 + 1, 0)
