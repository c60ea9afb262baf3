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
    beside: Ints | None = None  # `None` in pickles that are older than this setting

    @property
    def entrances(self) -> Ints:
        """How far down the line each station begins, leaving out the buffers."""
        return stretches(self.window - self.overlap, self.beside)[0]

    @property
    def stretch(self) -> Ints:
        """Each station's window, or the longest among those that are side by side with it."""
        begins, ends = stretches(self.window, self.beside)
        return ends - begins

    @property
    def is_plain(self) -> bool:
        """Whether no stations overlap, and each has one team."""
        return not self.overlap.any() and bool((self.teams == 1).all())

    def on_finest_grid(self) -> "Line":
        finer = FINEST // self.per_unit
        times = ("cycle", "window", "walk", "start", "overlap", "travel")
        return self._replace(per_unit=FINEST, **{n: getattr(self, n) * finer for n in times})


def stretches(lengths: np.ndarray, beside: Ints | None) -> tuple[np.ndarray, np.ndarray]:
    """Return where each station's stretch of belt begins, and where the next one does.

    Stations side by side share a stretch, which is as long as the longest of them.
    """
    if beside is None or not beside.any():
        ends = lengths.cumsum()
        return ends - lengths, ends
    is_first = beside == 0
    longest = np.maximum.reduceat(lengths, np.flatnonzero(is_first))
    boundaries, stretch = np.append(0, np.cumsum(longest)), np.cumsum(is_first) - 1
    return boundaries[stretch], boundaries[stretch + 1]


class LineOfFormat1:
    """Stands in for `Line` in pickles of version 0.1, and becomes one."""

    def __new__(cls, per_unit: int, cycle: int, *lengths: Ints) -> Line:  # type: ignore[misc]
        window, walk, start = lengths
        return Line(per_unit, cycle, window, walk, start, window * 0, window * 0 + 1, 0)
