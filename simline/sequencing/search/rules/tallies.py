"""Each family's violations around the cuts of a view.

What lies inside a piece is the same before and after a move, so a tally looks only at the cuts,
and the price is the difference of two tallies. Where a piece's inside does change, as when it
leaves a rule's range, the walk goes through the piece. A tally may stop once it exceeds `limit`.
"""

from typing import NamedTuple

from simline.sequencing.search.moves import View
from simline.sequencing.search.rules.ledger import (
    BLOCKS,
    CHANGES,
    ORDER,
    PAIRS,
    PLACES,
    RUNS,
    WINDOWS,
    Entry,
    Ledger,
    count_in,
    mark_in,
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
def tally(ledger: Ledger, entry: Entry, walk: Walk) -> int:
    family = entry.family
    if family in (CHANGES, PAIRS):
        return _pairs(ledger, entry, walk)
    if family == ORDER:
        return _order(ledger, entry, walk.pieces)
    if family == BLOCKS:
        return _blocks(ledger, entry, walk)
    if family == RUNS:
        return _runs(ledger, entry, walk)
    if family == PLACES:
        return _places(ledger, entry, walk)
    if family == WINDOWS:
        return _windows(ledger, entry, walk)
    return _spread(ledger, entry, walk)


@helper
def _next_gap(walk: Walk, gap: int, through_pieces: bool) -> int:
    """The next gap to look at. After the last, it is beyond d."""
    view = walk.pieces
    if view.b <= gap < view.c:
        return gap + 1 if through_pieces and walk.shifts_middle else view.c
    if through_pieces or gap >= view.d:
        return gap + 1
    return view.b if gap < view.b else view.d


@helper
def _outside(entry: Entry, count: int) -> int:
    return max(0, count - entry.most) + max(0, entry.least - count)


@helper
def _pairs(ledger: Ledger, entry: Entry, walk: Walk) -> int:
    """Neighbours whose marks differ or, for PAIRS, a selected unit after one of the next row."""
    found, gap, is_directed = 0, walk.pieces.a, entry.family == PAIRS
    while gap <= walk.pieces.d and found <= walk.limit:
        if entry.first < gap < entry.end:
            left = mark_in(ledger, entry.row + is_directed, walk.pieces, gap - 1)
            right = mark_in(ledger, entry.row, walk.pieces, gap)
            found += min(left, right) >= 0 if is_directed else left != right
        gap = _next_gap(walk, gap, walk.leaves_range or (is_directed and walk.turns))
    return found


@helper
def _runs(ledger: Ledger, entry: Entry, walk: Walk) -> int:
    """The units that each run of a selected mark has too many or too few."""
    view = walk.pieces
    found, gap, done = 0, view.a, entry.first
    while gap <= view.d and found <= walk.limit:
        for position in range(max(done, gap - 1), min(gap + 1, entry.end)):
            value = mark_in(ledger, entry.row, view, position)
            if value >= 0 and position >= done:
                first, done = position, position + 1
                while first > entry.first and mark_in(ledger, entry.row, view, first - 1) == value:
                    first -= 1
                while done < entry.end and mark_in(ledger, entry.row, view, done) == value:
                    done += 1
                found += _outside(entry, done - first) * (done > ledger.today)
        gap = _next_gap(walk, gap, walk.leaves_range)
    return found


@helper
def _windows(ledger: Ledger, entry: Entry, walk: Walk) -> int:
    """Sliding windows, which may reach past the last unit as far as `end`."""
    view, span, blank = walk.pieces, entry.span, len(ledger.kinds) - 1
    found, gap = 0, view.a
    tail = head = held = 0  # `held` counts the units from `tail` up to `head`
    start = max(entry.first, ledger.today - span + 1)
    while gap <= view.d and found <= walk.limit:
        start = max(start, gap - span)
        if start >= head:
            tail, head, held = start, start, 0
        while start <= min(gap, entry.end - span):
            while head < start + span:
                held += mark_in(ledger, entry.row, view, min(head, blank)) == entry.group
                head += 1
            while tail < start:
                held -= mark_in(ledger, entry.row, view, tail) == entry.group
                tail += 1
            found += _outside(entry, held)
            start += 1
        gap = _next_gap(walk, gap, walk.leaves_range)
    return found


@helper
def _blocks(ledger: Ledger, entry: Entry, walk: Walk) -> int:
    view, span = walk.pieces, entry.span
    found, start = 0, entry.first + max(0, view.a - entry.first) // span * span
    while start < view.d and start + span <= entry.end and found <= walk.limit:
        if not walk.shifts_middle and view.b <= start <= view.c - span:
            start += (view.c - start) // span * span
            continue
        held = count_in(ledger, entry.track, view, start + span)
        found += _outside(entry, held - count_in(ledger, entry.track, view, start))
        start += span
    return found


@helper
def _spread(ledger: Ledger, entry: Entry, walk: Walk) -> int:
    """`span` units of the day are selected, and `most` is the leeway around their even share."""
    view, units, found = walk.pieces, len(ledger.kinds) - 1 - ledger.today, 0
    for gap in range(max(view.a, entry.first) + 1, min(view.d, entry.end) + 1):
        # Both in parts of a unit, so that only a violation costs a division.
        due = (gap - ledger.today) * entry.span
        held = count_in(ledger, entry.track, view, gap) * units
        if abs(held - due) >= (entry.most + 1) * units:
            found += abs(held - due) // units - entry.most
            if found > walk.limit:
                break
    return found


@helper
def _order(ledger: Ledger, entry: Entry, view: View) -> int:
    """The units of its track that come after the first of the next track."""
    before = count_in(ledger, entry.track + 1, view, entry.first)
    low, high = entry.first, entry.end
    while low < high:
        middle = (low + high) >> 1
        if count_in(ledger, entry.track + 1, view, middle + 1) > before:
            high = middle
        else:
            low = middle + 1
    return count_in(ledger, entry.track, view, entry.end) - count_in(ledger, entry.track, view, low)


@helper
def _places(ledger: Ledger, entry: Entry, walk: Walk) -> int:
    """Its two rows hold each unit's earliest and latest position."""
    found, position = 0, walk.pieces.a
    while position < walk.pieces.d and found <= walk.limit:
        found += max(0, mark_in(ledger, entry.row, walk.pieces, position) - position)
        found += max(0, position - mark_in(ledger, entry.row + 1, walk.pieces, position))
        position = _next_gap(walk, position, True)
    return found
