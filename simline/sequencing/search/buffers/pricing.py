"""What a move does to the buffers."""

from simline.sequencing.search.buffers.stretch import Stretch, advance, carry, mend, push_at, spill
from simline.sequencing.search.lanes import Lanes, load
from simline.sequencing.search.moves import Move, shifts_middle
from simline.support.compiling import helper


@helper
def price(stretch: Stretch, move: Move) -> Lanes:
    """By how much more each buffer would spill.

    It is priced as two edits, one after the other. The first changes no backward offset after
    it, and the forward offset that it leaves is carried along to the second. What a long block
    spills may wrap around in a lane, but it cancels out.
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
    return new_first - old_first + new_second - old_second


@helper
def follow(stretch: Stretch, move: Move) -> int:
    """Mend the offsets once the move is made. Returns how many units that had to touch."""
    a, b, c, d, _ = move
    if shifts_middle(move):
        b = c = d
    for first, end in ((a, b), (c, d)):
        mend(stretch, first, end)
    return b - a + d - c


@helper
def _price_of_reversal(stretch: Stretch, first: int, end: int) -> Lanes:
    """Reversing a block costs the same as leaving it, and exchanging what meets its two ends."""
    before, after = load(stretch.forward, first), load(stretch.backward, end)
    head, tail = load(stretch.backward, first), carry(stretch, after, first, end)
    new = spill(stretch, after + head) + spill(stretch, tail + before)
    return new - spill(stretch, before + head) - spill(stretch, tail + after)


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
