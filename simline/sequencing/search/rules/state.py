"""The ledger: the rules as entries of a few families, with the violations that each has now."""

from typing import Any, NamedTuple

import numpy as np

from simline.sequencing.search.lanes import load, store
from simline.sequencing.search.moves import View, source
from simline.support.compiling import helper
from simline.support.ticks import Ints

# The families, from the quickest to price to the slowest.
CHANGES, PAIRS, ORDER, BLOCKS, RUNS, PLACES, WINDOWS, SPREAD = range(8)

UNSEEN = -2  # the mark of a unit that a rule does not see; -1 is one that it does not select
TRACKS_A_ROW = 8

Constraint = Any  # a record of ENTRY, inside a kernel
CONSTRAINT = np.dtype(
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


class RuleState(NamedTuple):
    """Positions count along `kinds`: a blank, the day before, today, and another blank.

    The first entry counts the colour changes that proposals look out for.
    """

    constraints: np.ndarray
    kinds: Ints
    labels: np.ndarray  # rows by kinds
    counts: np.ndarray  # gaps by tracks: how many units before the gap a track counts
    count_rows: np.ndarray  # the same memory, as rows of lanes
    step_rows: np.ndarray  # what each kind adds to them
    lane_rises: Ints  # by the move last priced
    today: int  # the position of today's first unit
    origin: int  # and of the first that may move


@helper
def label(rules: RuleState, row: int, position: int) -> int:
    return rules.labels[np.uint64(row), np.uint64(rules.kinds[np.uint64(position)])]


@helper
def label_in(rules: RuleState, row: int, view: View, position: int) -> int:
    return label(rules, row, source(view, position))


@helper
def count_in(rules: RuleState, track: int, view: View, cut: int) -> int:
    """How many units before this gap the track would count."""
    if (cut <= view.a) | (cut >= view.d):
        return _count(rules, track, cut)
    turn = view.step < 0  # a turned piece begins at the gap after its first unit's source
    if cut >= view.c:
        here, end = view.last_source + turn + view.step * cut, view.step * view.d
        rest = _count(rules, track, view.last_source + turn + end) - _count(rules, track, here)
        return _count(rules, track, view.d) - view.step * rest
    begin, end = view.step * view.a, view.step * min(cut, view.b)
    first = _count(rules, track, view.first_source + turn + end)
    first -= _count(rules, track, view.first_source + turn + begin)
    middle = _count(rules, track, view.middle_source + max(cut, view.b))
    middle -= _count(rules, track, view.middle_source + view.b)
    return _count(rules, track, view.a) + view.step * first + middle


@helper
def _count(rules: RuleState, track: int, cut: int) -> int:
    return rules.counts[np.uint64(cut), np.uint64(track)]


@helper
def recount(rules: RuleState, first: int, end: int) -> None:
    """Restore `counts` after the units first to end - 1 changed places."""
    rows = rules.counts.shape[1] // TRACKS_A_ROW
    for row in range(rows):
        counts = load(rules.count_rows, first * rows + row)
        for position in range(first, end):
            kind = rules.kinds[np.uint64(position)]
            counts = counts + load(rules.step_rows, kind * rows + row)
            store(rules.count_rows, (position + 1) * rows + row, counts)


@helper
def violations(constraint: Constraint, tally: int) -> int:
    return max(0, tally - constraint.free)


@helper
def colour_at(rules: RuleState | None, position: int) -> int:
    """Of the unit at a position of the stretch, or just outside it."""
    if rules is None:
        return 0
    return label(rules, rules.constraints[0].row, rules.origin + position)


@helper
def price_of_changes(rules: RuleState | None, more: int) -> int:
    if rules is None:
        return 0
    paint = rules.constraints[0]
    return paint.price * (violations(paint, paint.tally + more) - violations(paint, paint.tally))
