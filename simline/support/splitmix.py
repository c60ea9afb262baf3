"""SplitMix64, for kernels. Any of its outputs can be had directly, so no state need be shared."""

import numpy as np

from simline.support.compiling import helper


@helper
def branch(key: np.uint64, index: int) -> np.uint64:
    """The index-th output of the generator that starts at `key`."""
    bits = key + (np.uint64(index) + np.uint64(1)) * np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))
