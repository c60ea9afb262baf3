"""Random numbers for kernels (SplitMix64). Each thread has its own dice, so runs repeat."""

import math

import numpy as np
from numpy.typing import NDArray

from simline.compiling import helper

Dice = NDArray[np.uint64]  # one number: the state


@helper
def _bits(dice: Dice) -> int:
    """32 random bits."""
    dice[0] += np.uint64(0x9E3779B97F4A7C15)
    mixed = (dice[0] ^ (dice[0] >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    mixed = (mixed ^ (mixed >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.int64(mixed >> np.uint64(32))  # type: ignore[return-value]


@helper
def below(dice: Dice, end: int) -> int:
    """One of 0 to end - 1."""
    return _bits(dice) * end >> 32


@helper
def exponential(dice: Dice) -> float:
    return -math.log((_bits(dice) + 1) * 2.0**-32)
