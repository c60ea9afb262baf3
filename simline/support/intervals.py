"""Confidence intervals for a mean."""

import math
from typing import NamedTuple

import numpy as np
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
        margin = float(_margin_per_deviation(count) * spread.std(ddof=1))
        return cls(mean, max(least, mean - margin), mean + margin)

    @property
    def margin(self) -> float:
        return self.high - self.mean


class RunningMeans:
    """The means and margins of several figures, over rows that come in blocks and are not kept."""

    def __init__(self) -> None:
        self._count = 0
        self._first, self._sums = np.zeros(0), np.zeros((2, 0))

    def add(self, rows: np.ndarray) -> None:
        if not self._count:
            self._first, self._sums = rows[0].astype(float), np.zeros((2, rows.shape[1]))
        spread = rows - self._first  # so that the squares lose no digits
        terms = np.stack([spread, spread**2], axis=1)
        terms[0] += self._sums
        self._sums = terms.cumsum(axis=0)[-1].copy()  # row by row, so the blocks do not matter
        self._count += len(rows)

    def means(self) -> Floats:
        return self._first + self._sums[0] / self._count

    def margins(self) -> Floats:
        """Return half the width of each mean's interval: NaN for a single row."""
        if self._count < 2:
            return np.full_like(self._first, math.nan)
        squares = np.maximum(0, self._sums[1] - self._sums[0] ** 2 / self._count)
        return _margin_per_deviation(self._count) * np.sqrt(squares / (self._count - 1))


def linearized_rates(rates: Floats) -> Floats:
    """Return values whose mean and interval are those of the long-run rate: the delta method.

    Each of the `rates` is the same amount over another time, so their own mean would be too high.
    """
    long_run = rates[0] / (rates[0] / rates).mean()
    return long_run * (2 - long_run / rates)


def _margin_per_deviation(count: int) -> float:
    return float(special.stdtrit(count - 1, (1 + CONFIDENCE) / 2)) / math.sqrt(count)
