"""What a move does to the work lost at the stations."""

from simline.sequencing.search.lanes import Lanes, load
from simline.sequencing.search.moves import Move, shifts_middle
from simline.sequencing.search.stations.offsets import (
    Offsets,
    advance,
    excess_at,
    overload,
    propagate,
    update,
)
from simline.support.compiling import helper


@helper
def price(offsets: Offsets, move: Move) -> Lanes:
    """Return how much more each station would lose.

    A move is priced as two edits, one after the other. The first changes no backward offset after
    it, and its forward offset is propagated to the second. What a long piece loses may wrap around
    in a lane, but it cancels out.
    """
    a, b, c, d, flipped = move
    if flipped and b == c:
        return _price_of_reversal(offsets, a, d)
    before = load(offsets.forward, a)
    after = load(offsets.backward, b)
    old_first, _ = _fit(offsets, before, a, b, False, after)
    new_first, offset = _fit(offsets, before, c, d, flipped, after)

    before = propagate(offsets, offset, b, c)
    after = load(offsets.backward, d)
    old_second, _ = _fit(offsets, before, c, d, False, after)
    new_second, _ = _fit(offsets, before, a, b, flipped, after)
    return new_first - old_first + new_second - old_second


@helper
def follow(offsets: Offsets, move: Move) -> int:
    """Update the offsets once the move is made. Return how many units were moved."""
    a, b, c, d, _ = move
    if shifts_middle(move):
        b = c = d
    for first, end in ((a, b), (c, d)):
        update(offsets, first, end)
    return b - a + d - c


@helper
def _price_of_reversal(offsets: Offsets, first: int, end: int) -> Lanes:
    """Return the price of a reversal. It is that of exchanging what meets the piece's two ends."""
    before = load(offsets.forward, first)
    after = load(offsets.backward, end)
    head = load(offsets.backward, first)
    tail = propagate(offsets, after, first, end)
    new = overload(offsets, after + head) + overload(offsets, tail + before)
    return new - overload(offsets, before + head) - overload(offsets, tail + after)


@helper
def _fit(
    offsets: Offsets, offset: Lanes, first: int, end: int, flipped: bool, after: Lanes
) -> tuple[Lanes, Lanes]:
    """Return what a piece loses between a forward and a backward offset, and its last offset."""
    lost = offset - offset
    for step in range(end - first):
        excess = excess_at(offsets, end - 1 - step if flipped else first + step)
        lost = lost + overload(offsets, offset + excess)
        offset = advance(offsets, offset, excess)
    return lost + overload(offsets, offset + after), offset
