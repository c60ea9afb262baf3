"""Exact time: inside simline every time is a whole number of ticks on a decimal grid."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]

FINEST = 1_000_000  # ticks per unit of the user's time, at most


def to_ticks(values: ArrayLike, per_unit: int = FINEST) -> Ints:
    """Values rounded to the finest grid, then counted on a grid that is known to hold them."""
    finest = np.rint(np.asarray(values, dtype=np.float64) * FINEST).astype(np.int64)
    return finest // (FINEST // per_unit)


def coarsest_grid(*values: ArrayLike) -> int:
    """The fewest ticks per unit, a power of ten, that hold all the values."""
    common = int(np.gcd.reduce([np.gcd.reduce(to_ticks(part), axis=None) for part in values]))
    per_unit = 1
    while common % (FINEST // per_unit):
        per_unit *= 10
    return per_unit
