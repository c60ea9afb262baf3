"""Scans, which find a move that is likely to pass.

Offsets forget quickly, so two edits far apart hardly affect each other, and the sum of their own
prices is a close estimate that takes a few instructions. A scan fixes one edit, estimates a run
of places for the other, and proposes the first that would pass. Only that one is priced exactly.
An estimate has what the buffers spill and, with a ledger, the changes of colour.
"""

from typing import NamedTuple

import numpy as np

from simline.sequencing.search.buffers.stretch import Stretch, advance, push_at, spill
from simline.sequencing.search.lanes import Lanes, lesser, load, positive, total
from simline.sequencing.search.moves import NO_MOVE, Move
from simline.sequencing.search.rules.ledger import Ledger, colour_at, price_of_changes
from simline.support.compiling import helper

Places = tuple[int, int]  # the first, and the end
Proposal = tuple[Move, int]  # and how many moves were looked at


class Block(NamedTuple):
    first: int
    end: int
    turned: bool


@helper
def swaps(stretch: Stretch, ledger: Ledger | None, i: int, places: Places, most: int) -> Proposal:
    first, end = places
    room, push, kind = load(stretch.room, 0), push_at(stretch, i), stretch.kinds[i]
    hole = load(stretch.forward, i) + load(stretch.backward, i + 1) - room
    most += total(positive(hole + push))
    colours = _colours(ledger, i, i + 1)
    for j in range(first, end):
        other_hole = load(stretch.forward, j) + load(stretch.backward, j + 1) - room
        other = push_at(stretch, j)
        change = positive(hole + other) + positive(other_hole + push) - positive(other_hole + other)
        paint = price_of_changes(ledger, _more_changes(colours, _colours(ledger, j, j + 1), False))
        if (total(change) + paint <= most) & (stretch.kinds[np.uint64(j)] != kind):
            low, high = min(i, j), max(i, j)
            return Move(low, low + 1, high, high + 1, False), j + 1 - first
    return NO_MOVE, end - first


@helper
def reversals(
    stretch: Stretch, ledger: Ledger | None, i: int, places: Places, most: int
) -> Proposal:
    first, end = places
    before, after = load(stretch.forward, i), load(stretch.backward, i)
    most += total(spill(stretch, before + after))
    left, right = colour_at(ledger, i - 1), colour_at(ledger, i)
    for j in range(first, end):
        forward, backward = load(stretch.forward, j), load(stretch.backward, j)
        new = spill(stretch, before + forward) + spill(stretch, after + backward)
        behind, ahead = colour_at(ledger, j - 1), colour_at(ledger, j)
        more = (left != behind) + (right != ahead) - (left != right) - (behind != ahead)
        rise = total(new - spill(stretch, forward + backward)) + price_of_changes(ledger, more)
        if rise <= most and abs(i - j) > 1:
            low, high = min(i, j), max(i, j)
            return Move(low, high, high, high, True), j + 1 - first
    return NO_MOVE, end - first


@helper
def carries(
    stretch: Stretch, ledger: Ledger | None, block: Block, places: Places, most: int
) -> Proposal:
    (a, b, turned), (first, end) = block, places
    push, low, high, head = _as_one_unit(stretch, block)
    before, after = load(stretch.forward, a), load(stretch.backward, b)
    present = spill(stretch, before + (low if turned else head))
    present = present + spill(stretch, load(stretch.forward, b) + after)
    most += total(present - spill(stretch, before + after))
    left, front, back, right = _colours(ledger, a, b)
    saved = (left != front) + (back != right) - (left != right)
    front, back = (back, front) if turned else (front, back)
    for j in range(first, end):
        forward, backward = load(stretch.forward, j), load(stretch.backward, j)
        leaves = lesser(low + positive(forward + push - low), high)
        new = spill(stretch, forward + head) + spill(stretch, leaves + backward)
        behind, ahead = colour_at(ledger, j - 1), colour_at(ledger, j)
        more = (behind != front) + (back != ahead) - (behind != ahead) - saved
        rise = total(new - spill(stretch, forward + backward)) + price_of_changes(ledger, more)
        if rise <= most and not a <= j <= b:
            return Move(j, j, a, b, turned) if j < a else Move(a, b, j, j, turned), j + 1 - first
    return NO_MOVE, end - first


@helper
def trades(stretch: Stretch, ledger: Ledger, block: Block, places: Places, most: int) -> Proposal:
    """Blocks of one length leave all others in place. Each is taken to forget what precedes it."""
    (a, b, turned), (first, end) = block, places
    before, head = load(stretch.forward, a), load(stretch.backward, a)
    tail, after = load(stretch.forward, b), load(stretch.backward, b)
    most += total(spill(stretch, before + head) + spill(stretch, tail + after))
    head, tail = (tail, head) if turned else (head, tail)
    colours = _colours(ledger, a, b)
    for c in range(first, end):
        d = c + b - a
        forward, front = load(stretch.forward, c), load(stretch.backward, c)
        back, backward = load(stretch.forward, d), load(stretch.backward, d)
        old = spill(stretch, forward + front) + spill(stretch, back + backward)
        front, back = (back, front) if turned else (front, back)
        new = spill(stretch, before + front) + spill(stretch, back + after)
        new = new + spill(stretch, forward + head) + spill(stretch, tail + backward)
        paint = price_of_changes(ledger, _more_changes(colours, _colours(ledger, c, d), turned))
        if total(new - old) + paint <= most and (d <= a or b <= c):
            return Move(c, d, a, b, turned) if c < a else Move(a, b, c, d, turned), c + 1 - first
    return NO_MOVE, end - first


@helper
def _as_one_unit(stretch: Stretch, block: Block) -> tuple[Lanes, Lanes, Lanes, Lanes]:
    """A block adds a push, and leaves an offset from low to high. Last, its backward offset."""
    a, b, turned = block
    room = high = load(stretch.room, 0)
    push = low = head = high - high
    for step in range(b - a):
        unit = push_at(stretch, b - 1 - step if turned else a + step)
        push = lesser(positive(push + unit + room) - room, room)  # beyond that, low is high
        low, high = advance(stretch, low, unit), advance(stretch, high, unit)
        head = advance(stretch, head, push_at(stretch, a + step if turned else b - 1 - step))
    return push, low, high, head


@helper
def _colours(ledger: Ledger | None, first: int, end: int) -> tuple[int, int, int, int]:
    """Left of a block, at its front, at its back, and right of it."""
    left, front = colour_at(ledger, first - 1), colour_at(ledger, first)
    return left, front, colour_at(ledger, end - 1), colour_at(ledger, end)


@helper
def _more_changes(one: tuple[int, ...], other: tuple[int, ...], turned: bool) -> int:
    """If two blocks with these `_colours` traded places."""
    (left, front, back, right), (behind, head, tail, ahead) = one, other
    old = (left != front) + (back != right) + (behind != head) + (tail != ahead)
    if turned:
        front, back, head, tail = back, front, tail, head
    return (left != head) + (tail != right) + (behind != front) + (back != ahead) - old
