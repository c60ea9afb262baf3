"""Which move to try next.

Offsets forget quickly, so two edits far apart hardly affect each other, and the sum of their own
prices is a close estimate that takes a few instructions. A scan fixes one edit, estimates a run
of places for the other, and proposes the first that would pass. Only that one is priced exactly.
"""

from simline.sequencing.search.buffers.moves import Move
from simline.sequencing.search.buffers.stretch import Stretch, advance, push_at, spill
from simline.sequencing.search.dice import Dice, below
from simline.sequencing.search.lanes import lesser, load, positive, same, total
from simline.support.compiling import helper

_SWAPS, _REVERSALS, _CARRIES = 28, 38, 10  # per cent of proposals; the rest are nearby moves
_SCAN = 64  # places that one scan estimates
_REACH = 1000  # how far a block is carried or a reversal extends: all in between must be mended
_LONGEST_BLOCK = 4  # packing.py leaves headroom for this
_NEARBY = 8
_AIM_TRIES = 8

NO_MOVE = Move(0, 0, 0, 0, False)

Proposal = tuple[Move, int]  # and how many moves were looked at


@helper
def propose(stretch: Stretch, dice: Dice, allowed: int) -> Proposal:
    """A move that is likely to cost no more than `allowed`, or `NO_MOVE`."""
    units = len(stretch.kinds)
    position, choice = _aim(stretch, dice), below(dice, 100)
    # An operator who starts beyond the room breaks the identity at gap 0, except for swaps.
    start = load(stretch.forward, 0)
    lowest = 0 if same(start, lesser(start, load(stretch.room, 0))) else 1

    if choice < _SWAPS or position < lowest:
        return _scan_swaps(stretch, position, _places(dice, 0, units), allowed)
    places = _places(dice, max(lowest, position - _REACH), min(units + 1, position + _REACH))
    if choice < _SWAPS + _REVERSALS:
        return _scan_reversals(stretch, position + below(dice, 2), places, allowed)
    if choice < _SWAPS + _REVERSALS + _CARRIES:
        length = 1 + below(dice, 2) * below(dice, _LONGEST_BLOCK)
        block = position, min(units, position + length), below(dice, 2) == 1
        return _scan_carries(stretch, block, places, allowed)
    return _nearby(dice, position, lowest, units), 1


@helper
def _aim(stretch: Stretch, dice: Dice) -> int:
    """Any position or, one time in three, one that has a part in losing work, if one is met."""
    position = 0
    for _ in range(_AIM_TRIES if below(dice, 3) == 0 else 1):
        position = below(dice, len(stretch.kinds))
        around = load(stretch.forward, position) + load(stretch.backward, position + 1)
        if total(spill(stretch, around + push_at(stretch, position))):
            break
    return position


@helper
def _places(dice: Dice, lowest: int, end: int) -> tuple[int, int]:
    first = lowest + below(dice, end - lowest)
    return first, min(end, first + _SCAN)


@helper
def _scan_swaps(stretch: Stretch, i: int, places: tuple[int, int], allowed: int) -> Proposal:
    first, end = places
    room, push = load(stretch.room, 0), push_at(stretch, i)
    hole = load(stretch.forward, i) + load(stretch.backward, i + 1) - room
    allowed += total(positive(hole + push))
    for j in range(first, end):
        other_hole = load(stretch.forward, j) + load(stretch.backward, j + 1) - room
        other = push_at(stretch, j)
        change = positive(hole + other) + positive(other_hole + push) - positive(other_hole + other)
        if (total(change) <= allowed) & ~same(push, other):
            low, high = min(i, j), max(i, j)
            return Move(low, low + 1, high, high + 1, False), j + 1 - first
    return NO_MOVE, end - first


@helper
def _scan_reversals(stretch: Stretch, i: int, places: tuple[int, int], allowed: int) -> Proposal:
    first, end = places
    before, after = load(stretch.forward, i), load(stretch.backward, i)
    allowed += total(spill(stretch, before + after))
    for j in range(first, end):
        forward, backward = load(stretch.forward, j), load(stretch.backward, j)
        new = spill(stretch, before + forward) + spill(stretch, after + backward)
        if total(new - spill(stretch, forward + backward)) <= allowed and abs(i - j) > 1:
            low, high = min(i, j), max(i, j)
            return Move(low, high, high, high, True), j + 1 - first
    return NO_MOVE, end - first


@helper
def _scan_carries(
    stretch: Stretch, block: tuple[int, int, bool], places: tuple[int, int], allowed: int
) -> Proposal:
    """A block acts like one unit: it adds its `push`, and leaves an offset from `low` to `high`."""
    (a, b, turned), (first, end) = block, places
    high = load(stretch.room, 0)
    push = low = head = high - high
    for step in range(b - a):
        unit = push_at(stretch, b - 1 - step if turned else a + step)
        push, low, high = push + unit, advance(stretch, low, unit), advance(stretch, high, unit)
        head = advance(stretch, head, push_at(stretch, a + step if turned else b - 1 - step))

    before, after = load(stretch.forward, a), load(stretch.backward, b)
    present = spill(stretch, before + (low if turned else head))
    present = present + spill(stretch, load(stretch.forward, b) + after)
    allowed += total(present - spill(stretch, before + after))
    for j in range(first, end):
        forward, backward = load(stretch.forward, j), load(stretch.backward, j)
        leaves = lesser(low + positive(forward + push - low), high)
        new = spill(stretch, forward + head) + spill(stretch, leaves + backward)
        if total(new - spill(stretch, forward + backward)) <= allowed and not a <= j <= b:
            return Move(j, j, a, b, turned) if j < a else Move(a, b, j, j, turned), j + 1 - first
    return NO_MOVE, end - first


@helper
def _nearby(dice: Dice, position: int, lowest: int, units: int) -> Move:
    """Any move within a few units of the position, where estimates are poor."""
    span = 2 + below(dice, _NEARBY - 1)
    a = position - below(dice, 2) * (span - 1)
    d = a + span
    if a < lowest or d > units:
        return NO_MOVE
    shape = below(dice, 4)  # swap the ends, carry either end across, or reverse
    return Move(a, d if shape == 3 else a + (shape != 1), d - (shape < 2), d, shape == 3)
