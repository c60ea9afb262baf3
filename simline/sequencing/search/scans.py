"""Scans, which find a move that is likely to pass.

Offsets forget quickly, so two edits far apart hardly affect each other, and the sum of their own
prices is a close estimate that takes a few instructions. A scan fixes one edit, estimates a run
of places for the other, and proposes the first that would pass. Only that one is priced exactly.
An estimate has what the buffers spill and, with a ledger, the changes of colour.
"""

from typing import NamedTuple

import numpy as np

from simline.sequencing.search.lanes import Lanes, lesser, load, positive, total
from simline.sequencing.search.moves import NO_MOVE, Move
from simline.sequencing.search.rules.state import RuleState, colour_at, price_of_changes
from simline.sequencing.search.stations.offsets import Offsets, advance, excess_at, overload
from simline.support.compiling import helper

Places = tuple[int, int]  # the first, and the end
Proposal = tuple[Move, int]  # and how many moves were looked at


class Block(NamedTuple):
    first: int
    end: int
    flipped: bool


@helper
def swaps(offsets: Offsets, rules: RuleState | None, i: int, places: Places, most: int) -> Proposal:
    first, end = places
    slack, excess, kind = load(offsets.slack, 0), excess_at(offsets, i), offsets.kinds[i]
    hole = load(offsets.forward, i) + load(offsets.backward, i + 1) - slack
    most += total(positive(hole + excess))
    colours = _colours(rules, i, i + 1)
    for j in range(first, end):
        other_hole = load(offsets.forward, j) + load(offsets.backward, j + 1) - slack
        other = excess_at(offsets, j)
        change = (
            positive(hole + other) + positive(other_hole + excess) - positive(other_hole + other)
        )
        paint = price_of_changes(rules, _more_changes(colours, _colours(rules, j, j + 1), False))
        if (total(change) + paint <= most) & (offsets.kinds[np.uint64(j)] != kind):
            low, high = min(i, j), max(i, j)
            return Move(low, low + 1, high, high + 1, False), j + 1 - first
    return NO_MOVE, end - first


@helper
def reversals(
    offsets: Offsets, rules: RuleState | None, i: int, places: Places, most: int
) -> Proposal:
    first, end = places
    before, after = load(offsets.forward, i), load(offsets.backward, i)
    most += total(overload(offsets, before + after))
    left, right = colour_at(rules, i - 1), colour_at(rules, i)
    for j in range(first, end):
        forward, backward = load(offsets.forward, j), load(offsets.backward, j)
        new = overload(offsets, before + forward) + overload(offsets, after + backward)
        behind, ahead = colour_at(rules, j - 1), colour_at(rules, j)
        more = (left != behind) + (right != ahead) - (left != right) - (behind != ahead)
        rise = total(new - overload(offsets, forward + backward)) + price_of_changes(rules, more)
        if rise <= most and abs(i - j) > 1:
            low, high = min(i, j), max(i, j)
            return Move(low, high, high, high, True), j + 1 - first
    return NO_MOVE, end - first


@helper
def insertions(
    offsets: Offsets, rules: RuleState | None, block: Block, places: Places, most: int
) -> Proposal:
    (a, b, flipped), (first, end) = block, places
    excess, low, high, head = _as_one_unit(offsets, block)
    before, after = load(offsets.forward, a), load(offsets.backward, b)
    present = overload(offsets, before + (low if flipped else head))
    present = present + overload(offsets, load(offsets.forward, b) + after)
    most += total(present - overload(offsets, before + after))
    left, front, back, right = _colours(rules, a, b)
    saved = (left != front) + (back != right) - (left != right)
    front, back = (back, front) if flipped else (front, back)
    for j in range(first, end):
        forward, backward = load(offsets.forward, j), load(offsets.backward, j)
        leaves = lesser(low + positive(forward + excess - low), high)
        new = overload(offsets, forward + head) + overload(offsets, leaves + backward)
        behind, ahead = colour_at(rules, j - 1), colour_at(rules, j)
        more = (behind != front) + (back != ahead) - (behind != ahead) - saved
        rise = total(new - overload(offsets, forward + backward)) + price_of_changes(rules, more)
        if rise <= most and not a <= j <= b:
            return Move(j, j, a, b, flipped) if j < a else Move(a, b, j, j, flipped), j + 1 - first
    return NO_MOVE, end - first


@helper
def block_swaps(
    offsets: Offsets, rules: RuleState, block: Block, places: Places, most: int
) -> Proposal:
    """Blocks of one length leave all others in place. Each is taken to forget what precedes it."""
    (a, b, flipped), (first, end) = block, places
    before, head = load(offsets.forward, a), load(offsets.backward, a)
    tail, after = load(offsets.forward, b), load(offsets.backward, b)
    most += total(overload(offsets, before + head) + overload(offsets, tail + after))
    head, tail = (tail, head) if flipped else (head, tail)
    colours = _colours(rules, a, b)
    for c in range(first, end):
        d = c + b - a
        forward, front = load(offsets.forward, c), load(offsets.backward, c)
        back, backward = load(offsets.forward, d), load(offsets.backward, d)
        old = overload(offsets, forward + front) + overload(offsets, back + backward)
        front, back = (back, front) if flipped else (front, back)
        new = overload(offsets, before + front) + overload(offsets, back + after)
        new = new + overload(offsets, forward + head) + overload(offsets, tail + backward)
        paint = price_of_changes(rules, _more_changes(colours, _colours(rules, c, d), flipped))
        if total(new - old) + paint <= most and (d <= a or b <= c):
            return Move(c, d, a, b, flipped) if c < a else Move(a, b, c, d, flipped), c + 1 - first
    return NO_MOVE, end - first


@helper
def _as_one_unit(offsets: Offsets, block: Block) -> tuple[Lanes, Lanes, Lanes, Lanes]:
    """A block adds a push, and leaves an offset from low to high. Last, its backward offset."""
    a, b, flipped = block
    slack = high = load(offsets.slack, 0)
    excess = low = head = high - high
    for step in range(b - a):
        unit = excess_at(offsets, b - 1 - step if flipped else a + step)
        excess = lesser(positive(excess + unit + slack) - slack, slack)  # beyond that, low is high
        low, high = advance(offsets, low, unit), advance(offsets, high, unit)
        head = advance(offsets, head, excess_at(offsets, a + step if flipped else b - 1 - step))
    return excess, low, high, head


@helper
def _colours(rules: RuleState | None, first: int, end: int) -> tuple[int, int, int, int]:
    """Left of a block, at its front, at its back, and right of it."""
    left, front = colour_at(rules, first - 1), colour_at(rules, first)
    return left, front, colour_at(rules, end - 1), colour_at(rules, end)


@helper
def _more_changes(one: tuple[int, ...], other: tuple[int, ...], flipped: bool) -> int:
    """If two blocks with these `_colours` traded places."""
    (left, front, back, right), (behind, head, tail, ahead) = one, other
    old = (left != front) + (back != right) + (behind != head) + (tail != ahead)
    if flipped:
        front, back, head, tail = back, front, tail, head
    return (left != head) + (tail != right) + (behind != front) + (back != ahead) - old
