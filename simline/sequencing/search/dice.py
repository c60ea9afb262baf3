"""Random numbers for kernels. Each thread has its own dice, so runs repeat."""

import math

import numpy as np
from numpy.typing import NDArray

from simline.support.compiling import helper
from simline.support.splitmix import branch

Dice = NDArray[np.uint64]  # a key, and a counter of throws


@helper
def _bits(dice: Dice) -> int:
    """32 random bits."""
    dice[1] += np.uint64(1)
    return np.int64(branch(dice[0], dice[1]) >> np.uint64(32))  # type: ignore[return-value]


@helper
def below(dice: Dice, end: int) -> int:
    """One of 0 to end - 1."""
    return _bits(dice) * end >> 32


@helper
def exponential(dice: Dice) -> float:
    return -math.log((_bits(dice) + 1) * 2.0**-32)
