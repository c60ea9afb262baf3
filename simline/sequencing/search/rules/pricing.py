"""What a move does to the counts of the constraints."""

import numpy as np

from simline.sequencing.search.linking import by_reference, call
from simline.sequencing.search.moves import TOO_COSTLY, Move, shifts_middle, view_of
from simline.sequencing.search.rules.state import (
    ACCEPTED,
    AFTER,
    BEFORE,
    FROM_SCRATCH,
    Constraint,
    RuleState,
    Scope,
    kind_at,
    total_at,
    update_totals,
)
from simline.support.compiling import helper, lean_kernel
from simline.support.ticks import Ints


@helper
def price(rules: RuleState, move: Move, allowed: float, first: int, most_hope: float) -> float:
    """Return by how much the move would raise the price of all violations, or `TOO_COSTLY`.

    The constraint `first` is priced first. After it, the move is given up once it would fail even
    if the broken constraints still to be priced saved `most_hope` together.
    """
    a, d = move.a + rules.origin, move.d + rules.origin
    rise, hopeful = 0.0, 0  # the number of constraints still to be priced that have violations
    for number in range(len(rules.constraints)):
        rule = rules.constraints[number]
        if rule.exact_from <= a and d <= rule.exact_to:
            lost = 0
            for lane in range(rule.lane, rule.lane_end):
                lost += rules.lane_rises[np.uint64(lane)]
            rule.rise = lost and lost // rule.lane_weight
            rise += rule.price * rule.rise
        else:
            hopeful += rule.count > rule.free

    for turn in range(len(rules.constraints)):
        rule = rules.constraints[first if turn == 0 else turn - (turn <= first)]
        if not (rule.exact_from <= a and d <= rule.exact_to):
            now, hopeful = _violations(rule, 0), hopeful - (rule.count > rule.free)
            spare = allowed - rise + (most_hope if hopeful else 0)
            if spare < 0 and not now and not rule.free_price:
                return TOO_COSTLY
            if _leaves_alone(rules, rule, move):
                rule.rise = 0
                continue
            limit = (spare + (most_hope if now and rule.penalty_row else 0)) / rule.price
            rule.rise = _rise(rules, rule, move, rule.free + now + int(min(limit, TOO_COSTLY)))
            own = rule.price * (_violations(rule, rule.rise) - now + rule.penalty)
            own += rule.free_price * rule.rise
            if own > spare:
                return TOO_COSTLY
            rise += own
    return rise


@helper
def accept(rules: RuleState, move: Move) -> tuple[int, int]:
    """Book the move last priced. Return the rises at the earlier priorities and at the target."""
    earlier = target = 0
    for number in range(len(rules.constraints)):
        rule = rules.constraints[number]
        if rule.remembers and not _leaves_alone(rules, rule, move):
            count(rules, rule, move, ACCEPTED, False, TOO_COSTLY)
        rise = rule.weight * (_violations(rule, rule.rise) - _violations(rule, 0))
        rule.count += rule.rise
        earlier, target = earlier + rise * rule.is_earlier, target + rise * (1 - rule.is_earlier)
    return earlier, target


@helper
def follow(rules: RuleState, move: Move) -> None:
    """Update the running totals once the move is made."""
    a, b, c, d, _, _, _, _ = view_of(move, rules.origin, False)
    if shifts_middle(move):
        b = c = d
    for first, end, until in ((a, b, c), (c, d, d)):
        update_totals(rules, first, end, until)


@helper
def count(
    rules: RuleState, rule: Constraint, move: Move, purpose: int, whole_pieces: bool, limit: int
) -> int:
    """Return what the constraint's family counts near the move."""
    view = view_of(move, rules.origin, purpose >= AFTER)
    scope = Scope(view, purpose, whole_pieces, move.flipped, shifts_middle(move), limit)
    return call(rule.count_at, (rules, rule, scope), 0)


@lean_kernel
def recompute(state: RuleState, days: Ints, found: Ints) -> None:
    """Count each day of kinds from scratch, into days by rules. The state keeps the last day."""
    rules, units = by_reference(state), days.shape[1]
    first = rules.today - rules.origin
    whole_day = Move(first, first + units, first + units, first + units, False)
    for day in range(len(days)):
        for position in range(units):
            rules.kinds[rules.today + position] = days[day, position]
        update_totals(rules, 0, len(rules.kinds) - 1, 0)
        for number in range(len(rules.constraints)):
            rule = rules.constraints[number]
            rule.count = count(rules, rule, whole_day, FROM_SCRATCH, True, TOO_COSTLY)
            found[day, rule.rule] += _violations(rule, 0)


@helper
def _violations(rule: Constraint, rise: int) -> int:
    return max(0, rule.count + rise - rule.free)


@helper
def _rise(rules: RuleState, rule: Constraint, move: Move, limit: int) -> int:
    """Return the rise of a count, and leave that of its penalties in `rule.penalty`.

    It is exact unless the count would then be over the limit.
    """
    rule.penalty = 0
    leaves_range = move.a + rules.origin < rule.first or move.d + rules.origin > rule.end
    after = count(rules, rule, move, AFTER, leaves_range, limit)
    if after > limit:
        rule.penalty = TOO_COSTLY
    if after > limit or not rule.count:
        return after
    rule.penalty = -rule.penalty
    before = count(rules, rule, move, BEFORE, leaves_range, TOO_COSTLY)
    rule.penalty = -rule.penalty
    return after - before


@helper
def _leaves_alone(rules: RuleState, rule: Constraint, move: Move) -> bool:
    """Return whether the move plainly cannot change the constraint's count."""
    a, d = move.a + rules.origin, move.d + rules.origin
    if d < rule.first or a > rule.end:
        return True
    if rule.table >= 0:  # it stays within one block, or moves no selected unit
        if d <= rules.block_starts[np.uint64(rule.table + 1), np.uint64(a)]:
            return True
        selected = total_at(rules, rule.column, d) - total_at(rules, rule.column, a)
        if not shifts_middle(move):
            selected -= total_at(rules, rule.column, move.c + rules.origin)
            selected += total_at(rules, rule.column, move.b + rules.origin)
        if not selected:
            return True
    if move.b - move.a != 1 or move.d - move.c != 1:
        return False
    labels, row, one, other = rules.labels, rule.row, kind_at(rules, a), kind_at(rules, d - 1)
    if rule.group >= 0:
        return (labels[row, one] == rule.group) == (labels[row, other] == rule.group)
    return labels[row, one] == labels[row, other] and labels[row + 1, one] == labels[row + 1, other]
