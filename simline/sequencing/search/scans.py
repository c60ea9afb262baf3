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
    change,
    colour_at,
    may_swap,
    price_of_changes,
    price_of_range,
)
from simline.sequencing.search.stations.offsets import Offsets, advance, excess_at, overload
from simline.support.compiling import helper

Rules = RuleState | None
Places = tuple[int, int]  # the first place to estimate, and one past the last
Proposal = tuple[Move, int]  # a move, and how many places were estimated to find it


class Piece(NamedTuple):
    """The units first to end - 1, and whether they are to be reversed as they move."""

    first: int
    end: int
    flipped: bool


class _Colours(NamedTuple):
    """The colours at the two cuts of a piece."""

    left: int  # of the unit before it
    front: int  # of its first unit
    back: int  # of its last unit
    right: int  # of the unit after it


@helper
def swaps(offsets: Offsets, rules: Rules, i: int, places: Places, screen: Screen) -> Proposal:
    """Find a unit to swap with the one at i."""
    first, end = places
    kind = offsets.kinds[i]
    excess = excess_at(offsets, i)
    slack = load(offsets.slack, 0)
    # A unit in a hole loses whatever of hole + excess is above 0.
    hole = load(offsets.forward, i) + load(offsets.backward, i + 1) - slack
    most = screen.most + total(positive(hole + excess)) + price_of_range(rules, i, i)
    colours = _colours(rules, i, i + 1)
    for j in range(first, end):
        more = _more_changes(colours, _colours(rules, j, j + 1), False)
        for_changes = price_of_changes(screen, more)
        if _fails_by_colour(rules, for_changes, most):
            continue
        its_hole = load(offsets.forward, j) + load(offsets.backward, j + 1) - slack
        its_excess = excess_at(offsets, j)
        new = positive(hole + its_excess) + positive(its_hole + excess)
        rise = total(new - positive(its_hole + its_excess)) + for_changes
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
    before = load(offsets.forward, i)
    after = load(offsets.backward, i)
    most = screen.most + total(overload(offsets, before + after))
    left = colour_at(rules, i - 1)
    right = colour_at(rules, i)
    for j in range(first, end):
        its_left = colour_at(rules, j - 1)
        its_right = colour_at(rules, j)
        more = change(left, its_left) + change(right, its_right)
        more -= change(left, right) + change(its_left, its_right)
        for_changes = price_of_changes(screen, more)
        if _fails_by_colour(rules, for_changes, most):
            continue
        forward = load(offsets.forward, j)
        backward = load(offsets.backward, j)
        new = overload(offsets, before + forward) + overload(offsets, after + backward)
        rise = total(new - overload(offsets, forward + backward)) + for_changes
        if rise <= most and abs(i - j) > 1:
            low, high = min(i, j), max(i, j)
            return Move(low, high, high, high, True), j + 1 - first
    return NO_MOVE, end - first


@helper
def insertions(
    offsets: Offsets, rules: Rules, piece: Piece, places: Places, screen: Screen
) -> Proposal:
    """Find a cut at which to insert the piece."""
    a, b, flipped = piece
    first, end = places
    excess, low, high, head = _as_one_unit(offsets, piece)
    before = load(offsets.forward, a)
    after = load(offsets.backward, b)
    present = overload(offsets, before + (low if flipped else head))
    present = present + overload(offsets, load(offsets.forward, b) + after)
    most = screen.most + total(present - overload(offsets, before + after))
    most += price_of_range(rules, a, a)
    left, front, back, right = _colours(rules, a, b)
    saved = change(left, front) + change(back, right) - change(left, right)
    if flipped:
        front, back = back, front
    for j in range(first, end):
        its_left = colour_at(rules, j - 1)
        its_right = colour_at(rules, j)
        added = change(its_left, front) + change(back, its_right) - change(its_left, its_right)
        for_changes = price_of_changes(screen, added - saved)
        if _fails_by_colour(rules, for_changes, most):
            continue
        forward = load(offsets.forward, j)
        backward = load(offsets.backward, j)
        leaves = lesser(low + positive(forward + excess - low), high)
        new = overload(offsets, forward + head) + overload(offsets, leaves + backward)
        rise = total(new - overload(offsets, forward + backward)) + for_changes
        if rise <= most and not a <= j <= b:
            return Move(j, j, a, b, flipped) if j < a else Move(a, b, j, j, flipped), j + 1 - first
    return NO_MOVE, end - first


@helper
def piece_swaps(
    offsets: Offsets, rules: RuleState, piece: Piece, places: Places, screen: Screen
) -> Proposal:
    """Find a piece of the same length to swap with this one, so that no other unit shifts."""
    a, b, flipped = piece
    first, end = places
    before, head, tail, after = _offsets_at_ends(offsets, a, b)
    most = screen.most + total(overload(offsets, before + head) + overload(offsets, tail + after))
    most += price_of_range(rules, a, a)
    if flipped:
        head, tail = tail, head
    colours = _colours(rules, a, b)
    for c in range(first, end):
        d = c + b - a
        more = _more_changes(colours, _colours(rules, c, d), flipped)
        for_changes = price_of_changes(screen, more)
        if _fails_by_colour(rules, for_changes, most):
            continue
        forward, its_head, its_tail, backward = _offsets_at_ends(offsets, c, d)
        old = overload(offsets, forward + its_head) + overload(offsets, its_tail + backward)
        if flipped:
            its_head, its_tail = its_tail, its_head
        new = overload(offsets, before + its_head) + overload(offsets, its_tail + after)
        new = new + overload(offsets, forward + head) + overload(offsets, tail + backward)
        if total(new - old) + for_changes <= most and (d <= a or b <= c):
            return Move(c, d, a, b, flipped) if c < a else Move(a, b, c, d, flipped), c + 1 - first
    return NO_MOVE, end - first


@helper
def _fails_by_colour(rules: Rules, for_changes: int, most: int) -> bool:
    """Return whether new changes of colour alone rule a place out. Among batches, most fail so."""
    return rules is not None and for_changes > max(0, most)


@helper
def _offsets_at_ends(offsets: Offsets, first: int, end: int) -> tuple[Lanes, Lanes, Lanes, Lanes]:
    """Return the forward and the backward offset at a piece's first cut, and then at its last."""
    return (
        load(offsets.forward, first),
        load(offsets.backward, first),
        load(offsets.forward, end),
        load(offsets.backward, end),
    )


@helper
def _as_one_unit(offsets: Offsets, piece: Piece) -> tuple[Lanes, Lanes, Lanes, Lanes]:
    """Return a piece's excess, the least and greatest offset it leaves, and its backward offset."""
    a, b, flipped = piece
    slack = high = load(offsets.slack, 0)
    excess = low = head = slack - slack
    for step in range(b - a):
        unit = excess_at(offsets, b - 1 - step if flipped else a + step)
        excess = lesser(positive(excess + unit + slack) - slack, slack)  # beyond that, low is high
        low = advance(offsets, low, unit)
        high = advance(offsets, high, unit)
        head = advance(offsets, head, excess_at(offsets, a + step if flipped else b - 1 - step))
    return excess, low, high, head


@helper
def _colours(rules: Rules, first: int, end: int) -> _Colours:
    return _Colours(
        left=colour_at(rules, first - 1),
        front=colour_at(rules, first),
        back=colour_at(rules, end - 1),
        right=colour_at(rules, end),
    )


@helper
def _more_changes(one: _Colours, other: _Colours, flipped: bool) -> int:
    """Return how many more changes there would be if pieces with these colours were swapped."""
    old = _changes_around(one, one, False) + _changes_around(other, other, False)
    return _changes_around(one, other, flipped) + _changes_around(other, one, flipped) - old


@helper
def _changes_around(place: _Colours, piece: _Colours, flipped: bool) -> int:
    """Return the changes at the two ends of a piece, if it stood in this place."""
    if flipped:
        return change(place.left, piece.back) + change(piece.front, place.right)
    return change(place.left, piece.front) + change(piece.back, place.right)
