"""The one kind of change that the search makes: its exact price, and how it is carried out."""

from typing import NamedTuple

import numpy as np

from simline.sequencing.search.buffers.stretch import Stretch, advance, carry, mend, push_at, spill
from simline.sequencing.search.lanes import Lanes, load, total
from simline.support.compiling import helper
from simline.support.ticks import Ints


class Move(NamedTuple):
    """The blocks of units a:b and c:d trade places, and if `turned`, each is also reversed.

    a ≤ b ≤ c ≤ d, and a block may be empty. So a move can swap two units, carry a block
    elsewhere or, with b = c and turned, reverse all of a:d.
    """

    a: int
    b: int
    c: int
    d: int
    turned: bool


@helper
def price(stretch: Stretch, move: Move) -> int:
    """By how much the move would raise the cost.

    It is priced as two edits, one after the other. The first changes no backward offset after
    it, and the forward offset that it leaves is carried along to the second.
    """
    a, b, c, d, turned = move
    if turned and b == c:
        return _price_of_reversal(stretch, a, d)
    before, after = load(stretch.forward, a), load(stretch.backward, b)
    old_first, _ = _fit(stretch, before, a, b, False, after)
    new_first, offset = _fit(stretch, before, c, d, turned, after)

    before, after = carry(stretch, offset, b, c), load(stretch.backward, d)
    old_second, _ = _fit(stretch, before, c, d, False, after)
    new_second, _ = _fit(stretch, before, a, b, turned, after)
    return total(new_first - old_first) + total(new_second - old_second)


@helper
def _price_of_reversal(stretch: Stretch, first: int, end: int) -> int:
    """Reversing a block costs the same as leaving it, and exchanging what meets its two ends."""
    before, after = load(stretch.forward, first), load(stretch.backward, end)
    head, tail = load(stretch.backward, first), carry(stretch, after, first, end)
    new = spill(stretch, after + head) + spill(stretch, tail + before)
    return total(new - spill(stretch, before + head) - spill(stretch, tail + after))


@helper
def _fit(
    stretch: Stretch, offset: Lanes, first: int, end: int, turned: bool, after: Lanes
) -> tuple[Lanes, Lanes]:
    """What a block loses between a forward and a backward offset, and the offset it leaves."""
    lost = offset - offset
    for step in range(end - first):
        push = push_at(stretch, end - 1 - step if turned else first + step)
        lost = lost + spill(stretch, offset + push)
        offset = advance(stretch, offset, push)
    return lost + spill(stretch, offset + after), offset


@helper
def make(stretch: Stretch, move: Move) -> int:
    """Carry out the move. Returns how many units it had to touch."""
    a, b, c, d, turned = move
    kinds = stretch.kinds
    if b - a == d - c:  # the units in between stay where they are
        for step in range(b - a):
            _swap(kinds, a + step, d - 1 - step if turned else c + step)
    else:
        _reverse(kinds, a, d)
        _reverse(kinds, a + d - c, a + d - b)
        if not turned:
            _reverse(kinds, a, a + d - c)
            _reverse(kinds, a + d - b, d)
        b = c = d
    for first, end in ((a, b), (c, d)):
        mend(stretch, first, end)
    return b - a + d - c


@helper
def _reverse(kinds: Ints, first: int, end: int) -> None:
    for step in range((end - first) >> 1):
        _swap(kinds, first + step, end - 1 - step)


@helper
def _swap(kinds: Ints, one: int, other: int) -> None:
    i, j = np.uint64(one), np.uint64(other)  # unsigned, so that numba adds no wrap-around
    kinds[i], kinds[j] = kinds[j], kinds[i]
