"""A stretch of the sequence, with what is needed to price a change without replaying it.

Run from the far end, a sequence loses exactly as much as run from the front. So each gap between
two units has two offsets: `forward`, left by the units before it, and `backward`, left by the
units after it when run in reverse. The whole costs what the two parts cost on their own, plus
whatever of forward + backward exceeds the room. Gap i lies just before unit i.
"""

from typing import NamedTuple

import numpy as np

from simline.sequencing.search.lanes import Lanes, lesser, load, positive, same, store, total
from simline.support.compiling import helper, lean_kernel
from simline.support.ticks import Ints


class Stretch(NamedTuple):
    """Invariant: both offsets are right at every gap, given the first forward and last backward."""

    kinds: Ints
    forward: np.ndarray
    backward: np.ndarray
    push: np.ndarray
    room: np.ndarray
    counts: np.ndarray  # 1 for the buffers that are lost work; the others only guide the scans
    spare: np.ndarray


@helper
def push_at(stretch: Stretch, position: int) -> Lanes:
    return load(stretch.push, stretch.kinds[np.uint64(position)])


@helper
def spill(stretch: Stretch, level: Lanes) -> Lanes:
    """What exceeds the room."""
    return positive(level - load(stretch.room, 0))


@helper
def counted(stretch: Stretch, spills: Lanes) -> int:
    return total(spills * load(stretch.counts, 0))


@helper
def advance(stretch: Stretch, offset: Lanes, push: Lanes) -> Lanes:
    return lesser(positive(offset + push), load(stretch.room, 0))


@helper
def carry(stretch: Stretch, offset: Lanes, gap: int, until: int) -> Lanes:
    """The forward offset at gap `until`, were it `offset` at `gap`."""
    for position in range(gap, until):
        if same(offset, load(stretch.forward, position)):
            return load(stretch.forward, until)
        offset = advance(stretch, offset, push_at(stretch, position))
    return offset


@helper
def mend(stretch: Stretch, first: int, end: int) -> None:
    """Restore the invariant after units first to end - 1 changed, until the offsets rejoin."""
    offset = load(stretch.forward, first)
    for position in range(first, len(stretch.kinds)):
        offset = advance(stretch, offset, push_at(stretch, position))
        if position >= end - 1 and same(offset, load(stretch.forward, position + 1)):
            break
        store(stretch.forward, position + 1, offset)

    offset = load(stretch.backward, end)
    for position in range(end - 1, -1, -1):
        offset = advance(stretch, offset, push_at(stretch, position))
        if position <= first and same(offset, load(stretch.backward, position)):
            break
        store(stretch.backward, position, offset)


@lean_kernel
def survey(stretch: Stretch) -> int:
    """Establish the invariant from scratch. Returns the cost of the stretch's own units."""
    mend(stretch, 0, len(stretch.kinds))
    cost = 0
    for position in range(len(stretch.kinds)):
        level = load(stretch.forward, position) + push_at(stretch, position)
        cost += counted(stretch, spill(stretch, level))
    return cost
