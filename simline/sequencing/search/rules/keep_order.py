"""The family of `keep order`: how many units must be taken out and put back to restore an order.

A unit's label is its old position. Its second label *marks* it as one of a chain of units whose
old positions ascend, and the count is the number of labelled units outside that chain. Counting
from scratch finds a longest chain. A move only patches the chain, so between two counts from
scratch the count can be too high, but never too low.
"""

import numpy as np

from simline.sequencing.search.moves import source
from simline.sequencing.search.rules.state import (
    ACCEPTED,
    AFTER,
    ANY,
    FROM_SCRATCH,
    Constraint,
    RuleState,
    Scope,
    charge,
    kind_at,
    label,
)
from simline.support.compiling import helper, subroutine

_SHORT = 8  # units; in a longer piece the marked ones are not counted


@subroutine
def keep_order(rules: RuleState, rule: Constraint, scope: Scope) -> int:
    """Count the units outside the chain. One piece keeps its marks, and the others are refitted."""
    if scope.purpose == FROM_SCRATCH:
        return _mark_longest_chain(rules, rule)
    view = scope.pieces
    first, end = _piece_that_stays(rules, rule, scope)
    low = _nearest(rules, rule, scope, view.a - 1, rule.first - 1, -1)
    beyond = _nearest(rules, rule, scope, view.d, rule.end, ANY)
    high = _nearest(rules, rule, scope, first, end, beyond)
    found, position = 0, view.a
    while position < view.d and found <= scope.limit:
        if position == first:
            low, high = _nearest(rules, rule, scope, end - 1, first - 1, low), beyond
            position = end
            continue
        kind = kind_at(rules, source(view, position))
        old, fits = rules.labels[rule.row, kind], rules.labels[rule.row + 1, kind] > 0
        if scope.purpose >= AFTER:
            fits = low < old < high
            low = old if fits else low
        if scope.purpose == ACCEPTED:
            rules.labels[rule.row + 1, kind] = fits
        found += charge(
            rules, rule, scope, int(old >= 0 and not fits), kind, position, position + 1
        )
        position += 1
    return found


@helper
def _piece_that_stays(rules: RuleState, rule: Constraint, scope: Scope) -> tuple[int, int]:
    """Return the piece with the most marked units. It is the same before and after a move."""
    view = scope.pieces
    left, middle, right = (view.a, view.b), (view.b, view.c), (view.c, view.d)
    best, most = (view.d, view.d), 0
    for piece in (middle, left, right) if scope.purpose < AFTER else (middle, right, left):
        marked = piece[1] - piece[0]
        if marked <= _SHORT:
            marked = 0
            for position in range(piece[0], piece[1]):
                marked += label(rules, rule.row + 1, view, position) > 0
        if marked > most and not scope.whole_pieces:
            best, most = piece, marked
        if scope.flips:
            break
    return best


@helper
def _nearest(
    rules: RuleState, rule: Constraint, scope: Scope, position: int, stop: int, default: int
) -> int:
    """Return the old position of the first marked unit on the way from `position` to `stop`."""
    step = 1 if position < stop else -1
    while position != stop:
        if label(rules, rule.row + 1, scope.pieces, position) > 0:
            return label(rules, rule.row, scope.pieces, position)
        position += step
    return default


@helper
def _mark_longest_chain(rules: RuleState, rule: Constraint) -> int:
    """Mark a longest increasing subsequence, by patience sorting. Return the units outside it."""
    size, longest, labelled = len(rules.kinds), 0, 0
    ends = rules.scratch  # the least last label of a chain of each length; then each unit's length
    for position in range(rule.first, rule.end):
        old, low, high = rules.labels[rule.row, kind_at(rules, position)], 0, longest
        ends[size + position] = -1
        if old >= 0:
            while low < high:
                middle = (low + high) >> 1
                low, high = (middle + 1, high) if ends[middle] < old else (low, middle)
            ends[low], ends[size + position] = old, low + 1
            longest, labelled = max(longest, low + 1), labelled + 1
    wanted = longest
    for position in range(rule.end - 1, rule.first - 1, -1):
        is_marked = ends[size + position] == wanted
        rules.labels[np.uint64(rule.row + 1), kind_at(rules, position)] = is_marked
        wanted -= is_marked
    return labelled - longest
