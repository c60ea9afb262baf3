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

    @property
    def entrances(self) -> Ints:
        """How far down the belt each station begins."""
        return np.cumsum(self.window) - self.window

    def on_finest_grid(self) -> "Line":
        finer = FINEST // self.per_unit
        return Line(
            FINEST, self.cycle * finer, self.window * finer, self.walk * finer, self.start * finer
        )
