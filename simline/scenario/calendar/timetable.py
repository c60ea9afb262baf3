"""A plan's timetable, and the record of the launches that have already taken place."""

from datetime import datetime
from hashlib import sha256
from typing import NamedTuple

import numpy as np

from simline.support.ticks import Ints


class Timetable(NamedTuple):
    """The production day, shift and clock time of each position."""

    day: np.ndarray  # datetime64[D]
    shift: np.ndarray  # the shifts' names; empty texts if there are no shifts
    clock: np.ndarray  # datetime64[us]
    day_starts: Ints  # the first position of each day, from 0, and then the number of positions
    shift_starts: Ints  # the same for each shift


class LaunchRecord(NamedTuple):
    """When the first units of a plan were launched. No change of the shifts alters it."""

    day: np.ndarray  # these three are as in a timetable, for the launched units
    shift: np.ndarray
    clock: np.ndarray
    next_launch: datetime  # the other units follow from the first working moment at or after it

    @classmethod
    def of(cls, table: Timetable, launched: int, next_launch: datetime) -> "LaunchRecord":
        """Return the record of a timetable's first units."""
        return cls(
            table.day[:launched], table.shift[:launched], table.clock[:launched], next_launch
        )

    def __repr__(self) -> str:
        """A scenario's fingerprint holds this text, so it depends on all of the record."""
        shifts = "\n".join(self.shift.tolist()).encode()
        digest = sha256(self.day.tobytes() + self.clock.tobytes() + shifts).hexdigest()
        return f"<{len(self.clock)} launches, {digest}; the next at {self.next_launch}>"
