"""The family of `keep order`: how many units must be taken out and put back to restore an order.

A unit's label is its old position. Its second label *marks* it as one of a chain of units whose
old positions ascend, and the count is the number of labelled units outside that chain. Counting
from scratch finds a longest chain. A move only patches the chain, so between two counts from
scratch the count can be too high, but never too low.
"""

import numpy as np

from simline.sequencing.search.moves import source
from simline.sequencing.search.parameters import LONGEST_COUNTED_PIECE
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


@subroutine
def keep_order(rules: RuleState, rule: Constraint, scope: Scope) -> int:
    """Count the units outside the chain. One piece keeps its marks, and the others are refitted."""
    if scope.purpose == FROM_SCRATCH:
        return _mark_longest_chain(rules, rule)
    view = scope.pieces
    first, end = _piece_that_stays(rules, rule, scope)
    beyond = _nearest_mark(rules, rule, scope, view.d, rule.end, ANY)
    # A unit fits into the chain if its old position lies between these two.
    low = _nearest_mark(rules, rule, scope, view.a - 1, rule.first - 1, -1)
    high = _nearest_mark(rules, rule, scope, first, end, beyond)
    found = 0
    position = view.a
    while position < view.d and found <= scope.limit:
        if position == first:
            low = _nearest_mark(rules, rule, scope, end - 1, first - 1, low)
            high = beyond
            position = end
            continue
        kind = kind_at(rules, source(view, position))
        old = rules.labels[rule.row, kind]
        is_in_chain = rules.labels[rule.row + 1, kind] > 0
        if scope.purpose >= AFTER:
            is_in_chain = low < old < high
            if is_in_chain:
                low = old
        if scope.purpose == ACCEPTED:
            rules.labels[rule.row + 1, kind] = is_in_chain
        if old >= 0 and not is_in_chain:
            found += charge(rules, rule, scope, 1, kind, position, position + 1)
        position += 1
    return found


@helper
def _piece_that_stays(rules: RuleState, rule: Constraint, scope: Scope) -> tuple[int, int]:
    """Return the piece with the most marked units. It is the same before and after a move."""
    view = scope.pieces
    left = (view.a, view.b)
    middle = (view.b, view.c)
    right = (view.c, view.d)
    best = (view.d, view.d)
    most_marked = 0
    for piece in (middle, left, right) if scope.purpose < AFTER else (middle, right, left):
        marked = piece[1] - piece[0]
        if marked <= LONGEST_COUNTED_PIECE:
            marked = 0
            for position in range(piece[0], piece[1]):
                if label(rules, rule.row + 1, view, position) > 0:
                    marked += 1
        if marked > most_marked and not scope.whole_pieces:
            best = piece
            most_marked = marked
        if scope.flips:  # then only the middle keeps its order
            break
    return best


@helper
def _nearest_mark(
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
    least_ends = rules.scratch[: len(rules.kinds)]  # the least last label of a chain, by its length
    lengths = rules.scratch[len(rules.kinds) :]  # of the longest chain that ends at each position
    longest = labelled = 0
    for position in range(rule.first, rule.end):
        old = rules.labels[rule.row, kind_at(rules, position)]
        lengths[position] = -1
        if old >= 0:
            low, high = 0, longest
            while low < high:
                middle = (low + high) // 2
                if least_ends[middle] < old:
                    low = middle + 1
                else:
                    high = middle
            least_ends[low] = old
            lengths[position] = low + 1
            longest = max(longest, low + 1)
            labelled += 1
    wanted = longest
    for position in range(rule.end - 1, rule.first - 1, -1):
        is_marked = lengths[position] == wanted
        rules.labels[np.uint64(rule.row + 1), kind_at(rules, position)] = is_marked
        if is_marked:
            wanted -= 1
    return labelled - longest
