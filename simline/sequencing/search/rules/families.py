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
    view = scope.pieces
    found = 0
    cut = view.a
    while cut <= view.d and found <= scope.limit:
        if rule.first < cut < rule.end:
            left = label(rules, rule.row, view, cut - 1)
            if left != label(rules, rule.row, view, cut):
                found += charge(rules, rule, scope, 1, cut, cut - 1, cut + 1)
        cut = _next_cut(scope, cut, scope.whole_pieces)
    return found


@subroutine
def pairs(rules: RuleState, rule: Constraint, scope: Scope) -> int:
    """Count selected units that directly follow a unit selected in the next row of labels."""
    view = scope.pieces
    found = 0
    cut = view.a
    while cut <= view.d and found <= scope.limit:
        is_selected = rule.first < cut < rule.end and label(rules, rule.row, view, cut) >= 0
        if is_selected and label(rules, rule.row + 1, view, cut - 1) >= 0:
            found += charge(rules, rule, scope, 1, cut, cut - 1, cut + 1)
        cut = _next_cut(scope, cut, scope.whole_pieces or scope.flips)
    return found


@subroutine
def runs(rules: RuleState, rule: Constraint, scope: Scope) -> int:
    """Count the units that each run of one selected label has too many or too few."""
    view = scope.pieces
    found = 0
    end = rule.first  # of the last run that was counted
    cut = view.a
    while cut <= view.d and found <= scope.limit:
        for position in range(max(end, cut - 1), min(cut + 1, rule.end)):
            value = label(rules, rule.row, view, position)
            if value < 0 or position < end:
                continue
            first = position
            while first > rule.first and label(rules, rule.row, view, first - 1) == value:
                first -= 1
            end = position + 1
            while end < rule.end and label(rules, rule.row, view, end) == value:
                end += 1
            if end > rules.today:  # one that ended the day before does not count
                amount = _outside(rule, end - first)
                found += charge(rules, rule, scope, amount, first, first - 1, end + 1)
        cut = _next_cut(scope, cut, scope.whole_pieces)
    return found


@subroutine
def gaps(rules: RuleState, rule: Constraint, scope: Scope) -> int:
    """Count the units missing between two runs of one label, if fewer than `least` lie between."""
    view = scope.pieces
    found = 0
    done = rule.first  # gaps that begin before this position have been counted
    cut = view.a
    while cut <= view.d and found <= scope.limit:
        for left in range(max(done, cut - rule.least), min(cut, rule.end)):
            value = label(rules, rule.row, view, left)
            if value >= 0:
                end = min(rule.end, left + 1 + rule.least)
                right = left + 1
                while right < end and label(rules, rule.row, view, right) != value:
                    right += 1
                if max(cut, left + 2) <= right < end:
                    missing = rule.least - (right - left - 1)
                    found += charge(rules, rule, scope, missing, left, left, right + 1)
        done = max(done, cut)
        cut = _next_cut(scope, cut, scope.whole_pieces)
    return found


@subroutine
def windows(rules: RuleState, rule: Constraint, scope: Scope) -> int:
    """Count the excess or shortfall of sliding windows, which may reach past the last unit."""
    view = scope.pieces
    span = rule.span
    blank = len(rules.kinds) - 1
    found = 0
    tail = head = held = 0  # `held` counts the selected units from `tail` up to `head`
    start = max(rule.first, rules.today - span + 1)
    cut = view.a
    while cut <= view.d and found <= scope.limit:
        start = max(start, cut - span)
        if start >= head:
            tail = head = start
            held = 0
        while start <= min(cut, rule.end - span):
            while head < start + span:
                if label(rules, rule.row, view, min(head, blank)) == rule.group:
                    held += 1
                head += 1
            while tail < start:
                if label(rules, rule.row, view, tail) == rule.group:
                    held -= 1
                tail += 1
            found += charge(rules, rule, scope, _outside(rule, held), start, start, head)
            start += 1
        cut = _next_cut(scope, cut, scope.whole_pieces)
    return found


@subroutine
def blocks(rules: RuleState, rule: Constraint, scope: Scope) -> int:
    """Count the excess or shortfall of fixed blocks, such as shifts."""
    view = scope.pieces
    found = 0
    after_middle = rules.block_starts[rule.table, view.c]
    start = rules.block_starts[rule.table, view.a]
    before = total_before(rules, rule.column, view, start)
    while start < min(view.d, rule.end) and found <= scope.limit:
        is_unchanged = not scope.shifts_middle and view.b <= start < after_middle
        end = after_middle if is_unchanged else rules.block_starts[rule.table + 1, start]
        total = total_before(rules, rule.column, view, end)
        if not is_unchanged:
            found += charge(rules, rule, scope, _outside(rule, total - before), start, start, end)
        start = end
        before = total
    return found


@subroutine
def spread(rules: RuleState, rule: Constraint, scope: Scope) -> int:
    """Count how far the running total strays, beyond `most`, from an even share of `span` units."""
    view = scope.pieces
    units = len(rules.kinds) - 1 - rules.today
    found = 0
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
    view = scope.pieces
    others_before = total_before(rules, rule.column + 1, view, rule.first)
    low, high = rule.first, rule.end
    while low < high:  # a binary search for that first unit
        middle = (low + high) // 2
        if total_before(rules, rule.column + 1, view, middle + 1) > others_before:
            high = middle
        else:
            low = middle + 1
    in_time = total_before(rules, rule.column, view, low)
    late = total_before(rules, rule.column, view, rule.end) - in_time
    return charge(rules, rule, scope, late, 0, low, rule.end)


@subroutine
def ranges(rules: RuleState, rule: Constraint, scope: Scope) -> int:
    """Count how far units lie outside the earliest and latest positions in their two labels."""
    view = scope.pieces
    found = 0
    position = view.a
    while position < view.d and found <= scope.limit:
        kind = kind_at(rules, source(view, position))
        early = max(0, rules.labels[rule.row, kind] - position)
        late = max(0, position - rules.labels[rule.row + 1, kind])
        found += charge(rules, rule, scope, early + late, kind, position, position + 1)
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
    """Return by how much a count is above the constraint's `most`, or below its `least`."""
    return max(0, count - rule.most) + max(0, rule.least - count)
