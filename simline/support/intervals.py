"""Confidence intervals for a mean."""

import math
from typing import NamedTuple

from scipy import special

from simline.support.ticks import Floats

CONFIDENCE = 0.95


class Interval(NamedTuple):
    """A mean, with Student's 95% interval around it. One value gives no interval: NaN."""

    mean: float
    low: float
    high: float

    @classmethod
    def of(cls, sample: Floats, least: float = -math.inf) -> "Interval":
        """Return the sample's interval. The true mean is known not to lie below `least`."""
        spread = sample - sample[0]  # so that equal values have exactly that mean, and no width
        mean, count = float(sample[0] + spread.mean()), len(sample)
        if count < 2:
            return cls(mean, math.nan, math.nan)
        quantile = special.stdtrit(count - 1, (1 + CONFIDENCE) / 2)
        margin = float(quantile * spread.std(ddof=1) / math.sqrt(count))
        return cls(mean, max(least, mean - margin), mean + margin)

    @property
    def margin(self) -> float:
        return self.high - self.mean
