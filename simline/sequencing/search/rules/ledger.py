"""The ledger: the rules as entries of a few families, with the violations that each has now."""

from typing import Any, NamedTuple

import numpy as np

from simline.sequencing.search.lanes import load, store
from simline.sequencing.search.moves import View, source
from simline.support.compiling import helper
from simline.support.ticks import Ints

# The families, from the quickest to price to the slowest.
CHANGES, PAIRS, ORDER, BLOCKS, RUNS, PLACES, WINDOWS, SPREAD = range(8)

NOBODY = -2  # the mark of a unit that a rule does not see; -1 is one that it does not select
TRACKS_A_ROW = 8

Entry = Any  # a record of ENTRY, inside a kernel
ENTRY = np.dtype(
    [
        (field, np.int64)
        for field in (
            "rule",  # its number among the rules of the ledger
            "family",
            "row",  # of `marks`; some families also read the next
            "group",  # the mark that it counts
            "track",  # of `counts`; ORDER also reads the next
            "first",  # the positions that it sees
            "end",
            "span",
            "least",
            "most",
            "free",  # how many of its tally are no violations
            "lane",  # of a buffer that spills `lane_weight` for each of its violations
            "lane_weight",
            "sure_from",  # for moves between these gaps, that buffer is exact
            "sure_to",
            "weight",  # within its level
            "is_earlier",  # whether its level comes before the one that is sought
            "price",  # of a violation, in this round
            "tally",
            "rise",  # of the tally, by the move last priced
        )
    ]
)


class Ledger(NamedTuple):
    """Positions count along `kinds`: a blank, the day before, today, and another blank.

    The first entry counts the colour changes that proposals look out for.
    """

    entries: np.ndarray
    kinds: Ints
    marks: np.ndarray  # rows by kinds
    counts: np.ndarray  # gaps by tracks: how many units before the gap a track counts
    count_rows: np.ndarray  # the same memory, as rows of lanes
    step_rows: np.ndarray  # what each kind adds to them
    lane_rises: Ints  # by the move last priced
    today: int  # the position of today's first unit
    origin: int  # and of the first that may move


@helper
def mark(ledger: Ledger, row: int, position: int) -> int:
    return ledger.marks[np.uint64(row), np.uint64(ledger.kinds[np.uint64(position)])]


@helper
def mark_in(ledger: Ledger, row: int, view: View, position: int) -> int:
    return mark(ledger, row, source(view, position))


@helper
def count_in(ledger: Ledger, track: int, view: View, gap: int) -> int:
    """How many units before this gap the track would count."""
    if (gap <= view.a) | (gap >= view.d):
        return _count(ledger, track, gap)
    turn = view.step < 0  # a turned piece begins at the gap after its first unit's source
    if gap >= view.c:
        here, end = view.last_source + turn + view.step * gap, view.step * view.d
        rest = _count(ledger, track, view.last_source + turn + end) - _count(ledger, track, here)
        return _count(ledger, track, view.d) - view.step * rest
    begin, end = view.step * view.a, view.step * min(gap, view.b)
    first = _count(ledger, track, view.first_source + turn + end)
    first -= _count(ledger, track, view.first_source + turn + begin)
    middle = _count(ledger, track, view.middle_source + max(gap, view.b))
    middle -= _count(ledger, track, view.middle_source + view.b)
    return _count(ledger, track, view.a) + view.step * first + middle


@helper
def _count(ledger: Ledger, track: int, gap: int) -> int:
    return ledger.counts[np.uint64(gap), np.uint64(track)]


@helper
def recount(ledger: Ledger, first: int, end: int) -> None:
    """Restore `counts` after the units first to end - 1 changed places."""
    rows = ledger.counts.shape[1] // TRACKS_A_ROW
    for row in range(rows):
        counts = load(ledger.count_rows, first * rows + row)
        for position in range(first, end):
            kind = ledger.kinds[np.uint64(position)]
            counts = counts + load(ledger.step_rows, kind * rows + row)
            store(ledger.count_rows, (position + 1) * rows + row, counts)


@helper
def violations(entry: Entry, tally: int) -> int:
    return max(0, tally - entry.free)


@helper
def colour_at(ledger: Ledger | None, position: int) -> int:
    """Of the unit at a position of the stretch, or just outside it."""
    if ledger is None:
        return 0
    return mark(ledger, ledger.entries[0].row, ledger.origin + position)


@helper
def price_of_changes(ledger: Ledger | None, more: int) -> int:
    if ledger is None:
        return 0
    paint = ledger.entries[0]
    return paint.price * (violations(paint, paint.tally + more) - violations(paint, paint.tally))
