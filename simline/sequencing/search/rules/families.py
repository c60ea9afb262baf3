"""The families of constraints. Each is a function that counts violations near the cuts of a view.

What lies inside a piece is the same before and after a move, so a family looks only at the cuts,
and a move's price is the difference of two counts. Where a piece's inside does change, as when it
leaves a rule's range, the family goes through the piece. It may stop once it exceeds the limit.
"""

from simline.sequencing.search.moves import source
from simline.sequencing.search.rules.keep_order import keep_order
from simline.sequencing.search.rules.state import (
    Constraint,
    RuleState,
    Scope,
    charge,
    kind_at,
    label,
    total_before,
)
from simline.support.compiling import helper, subroutine


@subroutine
def changes(rules: RuleState, rule: Constraint, scope: Scope) -> int:
    """Count neighbours whose labels differ."""
    view, found, cut = scope.pieces, 0, scope.pieces.a
    while cut <= view.d and found <= scope.limit:
        if rule.first < cut < rule.end:
            differ = label(rules, rule.row, view, cut - 1) != label(rules, rule.row, view, cut)
            found += charge(rules, rule, scope, int(differ), cut, cut - 1, cut + 1)
        cut = _next_cut(scope, cut, scope.whole_pieces)
    return found


@subroutine
def pairs(rules: RuleState, rule: Constraint, scope: Scope) -> int:
    """Count selected units that directly follow a unit selected in the next row of labels."""
    view, found, cut = scope.pieces, 0, scope.pieces.a
    while cut <= view.d and found <= scope.limit:
        if rule.first < cut < rule.end and label(rules, rule.row, view, cut) >= 0:
            follows = label(rules, rule.row + 1, view, cut - 1) >= 0
            found += charge(rules, rule, scope, int(follows), cut, cut - 1, cut + 1)
        cut = _next_cut(scope, cut, scope.whole_pieces or scope.flips)
    return found


@subroutine
def runs(rules: RuleState, rule: Constraint, scope: Scope) -> int:
    """Count the units that each run of one selected label has too many or too few."""
    view, row = scope.pieces, rule.row
    found, cut, done = 0, view.a, rule.first
    while cut <= view.d and found <= scope.limit:
        for position in range(max(done, cut - 1), min(cut + 1, rule.end)):
            value = label(rules, row, view, position)
            if value >= 0 and position >= done:
                first, done = position, position + 1
                while first > rule.first and label(rules, row, view, first - 1) == value:
                    first -= 1
                while done < rule.end and label(rules, row, view, done) == value:
                    done += 1
                amount = _outside(rule, done - first) * (done > rules.today)
                found += charge(rules, rule, scope, amount, first, first - 1, done + 1)
        cut = _next_cut(scope, cut, scope.whole_pieces)
    return found


@subroutine
def gaps(rules: RuleState, rule: Constraint, scope: Scope) -> int:
    """Count the units missing between two runs of one label, if fewer than `least` lie between."""
    view, row = scope.pieces, rule.row
    found, cut, done = 0, view.a, rule.first
    while cut <= view.d and found <= scope.limit:
        for left in range(max(done, cut - rule.least), min(cut, rule.end)):
            value = label(rules, row, view, left)
            if value >= 0:
                right, end = left + 1, min(rule.end, left + 1 + rule.least)
                while right < end and label(rules, row, view, right) != value:
                    right += 1
                if max(cut, left + 2) <= right < end:
                    missing = rule.least - (right - left - 1)
                    found += charge(rules, rule, scope, missing, left, left, right + 1)
        done, cut = max(done, cut), _next_cut(scope, cut, scope.whole_pieces)
    return found


@subroutine
def windows(rules: RuleState, rule: Constraint, scope: Scope) -> int:
    """Count the excess or shortfall of sliding windows, which may reach past the last unit."""
    view, span, blank = scope.pieces, rule.span, len(rules.kinds) - 1
    found, cut = 0, view.a
    tail = head = held = 0  # `held` counts the units from `tail` up to `head`
    start = max(rule.first, rules.today - span + 1)
    while cut <= view.d and found <= scope.limit:
        start = max(start, cut - span)
        if start >= head:
            tail, head, held = start, start, 0
        while start <= min(cut, rule.end - span):
            while head < start + span:
                held += label(rules, rule.row, view, min(head, blank)) == rule.group
                head += 1
            while tail < start:
                held -= label(rules, rule.row, view, tail) == rule.group
                tail += 1
            found += charge(rules, rule, scope, _outside(rule, held), start, start, head)
            start += 1
        cut = _next_cut(scope, cut, scope.whole_pieces)
    return found


@subroutine
def blocks(rules: RuleState, rule: Constraint, scope: Scope) -> int:
    """Count the excess or shortfall of fixed blocks, such as shifts."""
    view, starts, found = scope.pieces, rules.block_starts, 0
    start, after_middle = starts[rule.table, view.a], starts[rule.table, view.c]
    before = total_before(rules, rule.column, view, start)
    while start < min(view.d, rule.end) and found <= scope.limit:
        is_unchanged = not scope.shifts_middle and view.b <= start < after_middle
        end = after_middle if is_unchanged else starts[rule.table + 1, start]
        total = total_before(rules, rule.column, view, end)
        if not is_unchanged:
            found += charge(rules, rule, scope, _outside(rule, total - before), start, start, end)
        start, before = end, total
    return found


@subroutine
def spread(rules: RuleState, rule: Constraint, scope: Scope) -> int:
    """Count how far the running total strays, beyond `most`, from an even share of `span` units."""
    view, units, found = scope.pieces, len(rules.kinds) - 1 - rules.today, 0
    for cut in range(max(view.a, rule.first) + 1, min(view.d, rule.end) + 1):
        # Both in parts of a unit, so that only a violation costs a division.
        due = (cut - rules.today) * rule.span
        held = total_before(rules, rule.column, view, cut) * units
        if abs(held - due) >= (rule.most + 1) * units:
            amount = abs(held - due) // units - rule.most
            found += charge(rules, rule, scope, amount, cut, cut - 1, cut + 1)
            if found > scope.limit:
                break
    return found


@subroutine
def order(rules: RuleState, rule: Constraint, scope: Scope) -> int:
    """Count the units of its column that come after the first unit of the next column."""
    view, column = scope.pieces, rule.column
    before = total_before(rules, column + 1, view, rule.first)
    low, high = rule.first, rule.end
    while low < high:
        middle = (low + high) >> 1
        if total_before(rules, column + 1, view, middle + 1) > before:
            high = middle
        else:
            low = middle + 1
    late = total_before(rules, column, view, rule.end) - total_before(rules, column, view, low)
    return charge(rules, rule, scope, late, 0, low, rule.end)


@subroutine
def ranges(rules: RuleState, rule: Constraint, scope: Scope) -> int:
    """Count how far units lie outside the earliest and latest positions in their two labels."""
    view, found, position = scope.pieces, 0, scope.pieces.a
    while position < view.d and found <= scope.limit:
        kind = kind_at(rules, source(view, position))
        early, late = (
            rules.labels[rule.row, kind] - position,
            position - rules.labels[rule.row + 1, kind],
        )
        amount = max(0, early) + max(0, late)
        found += charge(rules, rule, scope, amount, kind, position, position + 1)
        position = _next_cut(scope, position, True)
    return found


# In the order of pricing, from the quickest to the slowest.
FAMILIES = (changes, pairs, order, blocks, runs, gaps, ranges, keep_order, windows, spread)


@helper
def _next_cut(scope: Scope, cut: int, through_pieces: bool) -> int:
    """Return the next cut to look at. After the last, it is beyond d."""
    view = scope.pieces
    if view.b <= cut < view.c:
        return cut + 1 if through_pieces and scope.shifts_middle else view.c
    if through_pieces or cut >= view.d:
        return cut + 1
    return view.b if cut < view.b else view.d


@helper
def _outside(rule: Constraint, count: int) -> int:
    return max(0, count - rule.most) + max(0, rule.least - count)
