"""A random number generator for kernels. Each thread has its own, so that runs repeat."""

import math

import numpy as np
from numpy.typing import NDArray

from simline.support.compiling import helper
from simline.support.splitmix import branch

Rng = NDArray[np.uint64]  # a key, and a counter of draws


@helper
def _bits(rng: Rng) -> int:
    """Return 32 random bits."""
    rng[1] += np.uint64(1)
    return np.int64(branch(rng[0], rng[1]) >> np.uint64(32))  # type: ignore[return-value]


@helper
def below(rng: Rng, end: int) -> int:
    """Return a whole number from 0 to end - 1."""
    return _bits(rng) * end >> 32


@helper
def chance(rng: Rng, per_cent: int) -> bool:
    """Return true in so many of a hundred draws."""
    return below(rng, 100) < per_cent


@helper
def exponential(rng: Rng) -> float:
    """Return a draw from the exponential distribution whose mean is 1."""
    return -math.log((_bits(rng) + 1) * 2.0**-32)
