"""Scans, which find a move that is likely to be accepted.

An offset depends little on distant units, so two edits far apart hardly affect each other, and the
sum of their own prices is a close estimate that takes a few instructions. A scan fixes one edit,
estimates a run of places for the other, and proposes the first that passes the screen. Only that
move is priced exactly.
"""

from typing import NamedTuple

import numpy as np

from simline.sequencing.search.lanes import Lanes, lesser, load, positive, total
from simline.sequencing.search.moves import NO_MOVE, Move
from simline.sequencing.search.rules.state import RuleState
from simline.sequencing.search.screening import (
    Screen,
    colour_at,
    may_swap,
    price_of_changes,
    price_of_range,
)
from simline.sequencing.search.stations.offsets import Offsets, advance, excess_at, overload
from simline.support.compiling import helper

Rules = RuleState | None
Places = tuple[int, int]  # the first, and the end
Proposal = tuple[Move, int]  # and how many moves were estimated


class Block(NamedTuple):
    first: int
    end: int
    flipped: bool


@helper
def swaps(offsets: Offsets, rules: Rules, i: int, places: Places, screen: Screen) -> Proposal:
    """Find a unit to swap with the one at i."""
    first, end = places
    slack, excess, kind = load(offsets.slack, 0), excess_at(offsets, i), offsets.kinds[i]
    hole = load(offsets.forward, i) + load(offsets.backward, i + 1) - slack
    most = screen.most + total(positive(hole + excess)) + price_of_range(rules, i, i)
    colours = _colours(rules, i, i + 1)
    for j in range(first, end):
        its_hole = load(offsets.forward, j) + load(offsets.backward, j + 1) - slack
        other = excess_at(offsets, j)
        change = positive(hole + other) + positive(its_hole + excess) - positive(its_hole + other)
        more = _more_changes(colours, _colours(rules, j, j + 1), False)
        rise = total(change) + price_of_changes(screen, more)
        if (rise <= most) & may_swap(rules, screen, kind, offsets.kinds[np.uint64(j)]):
            rise += price_of_range(rules, i, j) + price_of_range(rules, j, i)
            if rise - price_of_range(rules, j, j) <= most:
                low, high = min(i, j), max(i, j)
                return Move(low, low + 1, high, high + 1, False), j + 1 - first
    return NO_MOVE, end - first


@helper
def reversals(offsets: Offsets, rules: Rules, i: int, places: Places, screen: Screen) -> Proposal:
    """Find the other end for a reversal that has one end at the cut i."""
    first, end = places
    before, after = load(offsets.forward, i), load(offsets.backward, i)
    most = screen.most + total(overload(offsets, before + after))
    left, right = colour_at(rules, i - 1), colour_at(rules, i)
    for j in range(first, end):
        forward, backward = load(offsets.forward, j), load(offsets.backward, j)
        new = overload(offsets, before + forward) + overload(offsets, after + backward)
        behind, ahead = colour_at(rules, j - 1), colour_at(rules, j)
        more = (left != behind) + (right != ahead) - (left != right) - (behind != ahead)
        rise = total(new - overload(offsets, forward + backward)) + price_of_changes(screen, more)
        if rise <= most and abs(i - j) > 1:
            low, high = min(i, j), max(i, j)
            return Move(low, high, high, high, True), j + 1 - first
    return NO_MOVE, end - first


@helper
def insertions(
    offsets: Offsets, rules: Rules, block: Block, places: Places, screen: Screen
) -> Proposal:
    """Find a cut at which to insert the block."""
    (a, b, flipped), (first, end) = block, places
    excess, low, high, head = _as_one_unit(offsets, block)
    before, after = load(offsets.forward, a), load(offsets.backward, b)
    present = overload(offsets, before + (low if flipped else head))
    present = present + overload(offsets, load(offsets.forward, b) + after)
    most = screen.most + total(present - overload(offsets, before + after))
    most += price_of_range(rules, a, a)
    left, front, back, right = _colours(rules, a, b)
    saved = (left != front) + (back != right) - (left != right)
    front, back = (back, front) if flipped else (front, back)
    for j in range(first, end):
        forward, backward = load(offsets.forward, j), load(offsets.backward, j)
        leaves = lesser(low + positive(forward + excess - low), high)
        new = overload(offsets, forward + head) + overload(offsets, leaves + backward)
        behind, ahead = colour_at(rules, j - 1), colour_at(rules, j)
        more = (behind != front) + (back != ahead) - (behind != ahead) - saved
        rise = total(new - overload(offsets, forward + backward)) + price_of_changes(screen, more)
        if rise <= most and not a <= j <= b:
            return Move(j, j, a, b, flipped) if j < a else Move(a, b, j, j, flipped), j + 1 - first
    return NO_MOVE, end - first


@helper
def block_swaps(
    offsets: Offsets, rules: RuleState, block: Block, places: Places, screen: Screen
) -> Proposal:
    """Find a block of the same length to swap with this one, so that no other unit shifts."""
    (a, b, flipped), (first, end) = block, places
    before, head = load(offsets.forward, a), load(offsets.backward, a)
    tail, after = load(offsets.forward, b), load(offsets.backward, b)
    most = screen.most + total(overload(offsets, before + head) + overload(offsets, tail + after))
    most += price_of_range(rules, a, a)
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
        more = _more_changes(colours, _colours(rules, c, d), flipped)
        if total(new - old) + price_of_changes(screen, more) <= most and (d <= a or b <= c):
            return Move(c, d, a, b, flipped) if c < a else Move(a, b, c, d, flipped), c + 1 - first
    return NO_MOVE, end - first


@helper
def _as_one_unit(offsets: Offsets, block: Block) -> tuple[Lanes, Lanes, Lanes, Lanes]:
    """Return a block's excess, the least and greatest offset it leaves, and its backward offset."""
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
def _colours(rules: Rules, first: int, end: int) -> tuple[int, int, int, int]:
    """Return the colours left of a block, at its front, at its back, and right of it."""
    left, front = colour_at(rules, first - 1), colour_at(rules, first)
    return left, front, colour_at(rules, end - 1), colour_at(rules, end)


@helper
def _more_changes(one: tuple[int, ...], other: tuple[int, ...], flipped: bool) -> int:
    """Return how many more changes there would be if blocks with these `_colours` were swapped."""
    (left, front, back, right), (behind, head, tail, ahead) = one, other
    old = (left != front) + (back != right) + (behind != head) + (tail != ahead)
    if flipped:
        front, back, head, tail = back, front, tail, head
    return (left != head) + (tail != right) + (behind != front) + (back != ahead) - old
