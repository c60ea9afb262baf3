"""Kinds: rows of the table with equal times, which no sequence can tell apart."""

import numpy as np

from simline.support.ticks import Ints


def kinds_of(times: Ints) -> Ints:
    """Return the kind of each row, numbered in order of first appearance."""
    numbers: dict[bytes, int] = {}
    return np.array([numbers.setdefault(row.tobytes(), len(numbers)) for row in times], np.int64)


def spread_evenly(demand: Ints) -> Ints:
    """Return the level sequence: the n-th of d units (from 0) is due at (n + ½)/d of the day."""
    items = np.repeat(np.arange(len(demand)), demand)
    nth = np.arange(len(items)) - (np.cumsum(demand) - demand)[items]
    return items[np.argsort((nth + 0.5) / demand[items], kind="stable")]


def hand_back(kinds: Ints, rows: Ints, kind_of_row: Ints) -> Ints:
    """Return `rows` in the order of `kinds`. Rows of one kind keep their order."""
    placed = np.empty_like(rows)
    placed[np.argsort(kinds, kind="stable")] = rows[np.argsort(kind_of_row[rows], kind="stable")]
    return placed
