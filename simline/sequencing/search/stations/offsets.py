"""The operators' offsets along a sequence, from which a move is priced without re-evaluating it.

Run from the far end, a sequence loses exactly as much as run from the front. So each cut between
two units has two offsets: `forward`, left by the units before it, and `backward`, left by the units
after it when run in reverse. The whole costs what the two parts cost on their own, plus whatever of
forward + backward exceeds the slack.
"""

from typing import NamedTuple

import numpy as np

from simline.sequencing.search.lanes import Lanes, lesser, load, positive, same, store, total
from simline.sequencing.search.linking import by_reference
from simline.support.compiling import helper, lean_kernel
from simline.support.ticks import Ints


class Offsets(NamedTuple):
    """A segment of the sequence, with the forward and backward offsets at each of its cuts."""

    kinds: Ints
    forward: np.ndarray
    backward: np.ndarray
    excess: np.ndarray  # by kinds
    slack: np.ndarray
    is_real: np.ndarray  # 1 for a station of the line, and 0 for the surrogate of a rule
    spare: np.ndarray  # one row, through which single lanes are read


@helper
def excess_at(offsets: Offsets, position: int) -> Lanes:
    """Return what the unit at this position adds to each offset."""
    return load(offsets.excess, offsets.kinds[np.uint64(position)])


@helper
def overload(offsets: Offsets, offset: Lanes) -> Lanes:
    """Return the part of an offset that exceeds the slack."""
    return positive(offset - load(offsets.slack, 0))


@helper
def lost_work(offsets: Offsets, overloads: Lanes) -> int:
    """Return the sum of the overloads at the real stations."""
    return total(overloads * load(offsets.is_real, 0))


@helper
def advance(offsets: Offsets, offset: Lanes, excess: Lanes) -> Lanes:
    """Return the offset that a unit with this excess leaves."""
    return lesser(positive(offset + excess), load(offsets.slack, 0))


@helper
def propagate(offsets: Offsets, offset: Lanes, cut: int, until: int) -> Lanes:
    """Return the forward offset at the cut `until`, if it were `offset` at `cut`."""
    for position in range(cut, until):
        if same(offset, load(offsets.forward, position)):
            return load(offsets.forward, until)
        offset = advance(offsets, offset, excess_at(offsets, position))
    return offset


@helper
def update(offsets: Offsets, first: int, end: int) -> None:
    """Update the offsets after units first to end - 1 changed, until they meet the old ones."""
    offset = load(offsets.forward, first)
    for position in range(first, len(offsets.kinds)):
        offset = advance(offsets, offset, excess_at(offsets, position))
        if position >= end - 1 and same(offset, load(offsets.forward, position + 1)):
            break
        store(offsets.forward, position + 1, offset)

    offset = load(offsets.backward, end)
    for position in range(end - 1, -1, -1):
        offset = advance(offsets, offset, excess_at(offsets, position))
        if position <= first and same(offset, load(offsets.backward, position)):
            break
        store(offsets.backward, position, offset)


@lean_kernel
def recompute(segment: Offsets) -> int:
    """Compute all offsets from scratch, and return the work that the segment's units lose."""
    offsets = by_reference(segment)
    update(offsets, 0, len(offsets.kinds))
    cost = 0
    for position in range(len(offsets.kinds)):
        offset = load(offsets.forward, position) + excess_at(offsets, position)
        cost += lost_work(offsets, overload(offsets, offset))
    return cost
