"""Each family's violations around the cuts of a view.

What lies inside a piece is the same before and after a move, so a tally looks only at the cuts,
and the price is the difference of two tallies. Where a piece's inside does change, as when it
leaves a rule's range, the walk goes through the piece. A tally may stop once it exceeds `limit`.
"""

from typing import NamedTuple

from simline.sequencing.search.moves import View
from simline.sequencing.search.rules.state import (
    BLOCKS,
    CHANGES,
    ORDER,
    PAIRS,
    PLACES,
    RUNS,
    WINDOWS,
    Constraint,
    RuleState,
    count_in,
    label_in,
)
from simline.support.compiling import helper


class Walk(NamedTuple):
    """Which pieces of a view change on the inside, if a rule cares where or which way they are."""

    pieces: View
    leaves_range: bool
    turns: bool
    shifts_middle: bool
    limit: int


@helper
def tally(rules: RuleState, constraint: Constraint, walk: Walk) -> int:
    family = constraint.family
    if family in (CHANGES, PAIRS):
        return _pairs(rules, constraint, walk)
    if family == ORDER:
        return _order(rules, constraint, walk.pieces)
    if family == BLOCKS:
        return _blocks(rules, constraint, walk)
    if family == RUNS:
        return _runs(rules, constraint, walk)
    if family == PLACES:
        return _places(rules, constraint, walk)
    if family == WINDOWS:
        return _windows(rules, constraint, walk)
    return _spread(rules, constraint, walk)


@helper
def _next_cut(walk: Walk, cut: int, through_pieces: bool) -> int:
    """The next gap to look at. After the last, it is beyond d."""
    view = walk.pieces
    if view.b <= cut < view.c:
        return cut + 1 if through_pieces and walk.shifts_middle else view.c
    if through_pieces or cut >= view.d:
        return cut + 1
    return view.b if cut < view.b else view.d


@helper
def _outside(constraint: Constraint, count: int) -> int:
    return max(0, count - constraint.most) + max(0, constraint.least - count)


@helper
def _pairs(rules: RuleState, constraint: Constraint, walk: Walk) -> int:
    """Neighbours whose marks differ or, for PAIRS, a selected unit after one of the next row."""
    found, cut, is_directed = 0, walk.pieces.a, constraint.family == PAIRS
    while cut <= walk.pieces.d and found <= walk.limit:
        if constraint.first < cut < constraint.end:
            left = label_in(rules, constraint.row + is_directed, walk.pieces, cut - 1)
            right = label_in(rules, constraint.row, walk.pieces, cut)
            found += min(left, right) >= 0 if is_directed else left != right
        cut = _next_cut(walk, cut, walk.leaves_range or (is_directed and walk.turns))
    return found


@helper
def _runs(rules: RuleState, constraint: Constraint, walk: Walk) -> int:
    """The units that each run of a selected mark has too many or too few."""
    view = walk.pieces
    found, cut, done = 0, view.a, constraint.first
    while cut <= view.d and found <= walk.limit:
        for position in range(max(done, cut - 1), min(cut + 1, constraint.end)):
            value = label_in(rules, constraint.row, view, position)
            if value >= 0 and position >= done:
                first, done = position, position + 1
                while (
                    first > constraint.first
                    and label_in(rules, constraint.row, view, first - 1) == value
                ):
                    first -= 1
                while (
                    done < constraint.end and label_in(rules, constraint.row, view, done) == value
                ):
                    done += 1
                found += _outside(constraint, done - first) * (done > rules.today)
        cut = _next_cut(walk, cut, walk.leaves_range)
    return found


@helper
def _windows(rules: RuleState, constraint: Constraint, walk: Walk) -> int:
    """Sliding windows, which may reach past the last unit as far as `end`."""
    view, span, blank = walk.pieces, constraint.span, len(rules.kinds) - 1
    found, cut = 0, view.a
    tail = head = held = 0  # `held` counts the units from `tail` up to `head`
    start = max(constraint.first, rules.today - span + 1)
    while cut <= view.d and found <= walk.limit:
        start = max(start, cut - span)
        if start >= head:
            tail, head, held = start, start, 0
        while start <= min(cut, constraint.end - span):
            while head < start + span:
                held += label_in(rules, constraint.row, view, min(head, blank)) == constraint.group
                head += 1
            while tail < start:
                held -= label_in(rules, constraint.row, view, tail) == constraint.group
                tail += 1
            found += _outside(constraint, held)
            start += 1
        cut = _next_cut(walk, cut, walk.leaves_range)
    return found


@helper
def _blocks(rules: RuleState, constraint: Constraint, walk: Walk) -> int:
    view, span = walk.pieces, constraint.span
    found, start = 0, constraint.first + max(0, view.a - constraint.first) // span * span
    while start < view.d and start + span <= constraint.end and found <= walk.limit:
        if not walk.shifts_middle and view.b <= start <= view.c - span:
            start += (view.c - start) // span * span
            continue
        held = count_in(rules, constraint.track, view, start + span)
        found += _outside(constraint, held - count_in(rules, constraint.track, view, start))
        start += span
    return found


@helper
def _spread(rules: RuleState, constraint: Constraint, walk: Walk) -> int:
    """`span` units of the day are selected, and `most` is the leeway around their even share."""
    view, units, found = walk.pieces, len(rules.kinds) - 1 - rules.today, 0
    for cut in range(max(view.a, constraint.first) + 1, min(view.d, constraint.end) + 1):
        # Both in parts of a unit, so that only a violation costs a division.
        due = (cut - rules.today) * constraint.span
        held = count_in(rules, constraint.track, view, cut) * units
        if abs(held - due) >= (constraint.most + 1) * units:
            found += abs(held - due) // units - constraint.most
            if found > walk.limit:
                break
    return found


@helper
def _order(rules: RuleState, constraint: Constraint, view: View) -> int:
    """The units of its track that come after the first of the next track."""
    before = count_in(rules, constraint.track + 1, view, constraint.first)
    low, high = constraint.first, constraint.end
    while low < high:
        middle = (low + high) >> 1
        if count_in(rules, constraint.track + 1, view, middle + 1) > before:
            high = middle
        else:
            low = middle + 1
    return count_in(rules, constraint.track, view, constraint.end) - count_in(
        rules, constraint.track, view, low
    )


@helper
def _places(rules: RuleState, constraint: Constraint, walk: Walk) -> int:
    """Its two rows hold each unit's earliest and latest position."""
    found, position = 0, walk.pieces.a
    while position < walk.pieces.d and found <= walk.limit:
        found += max(0, label_in(rules, constraint.row, walk.pieces, position) - position)
        found += max(0, position - label_in(rules, constraint.row + 1, walk.pieces, position))
        position = _next_cut(walk, position, True)
    return found
