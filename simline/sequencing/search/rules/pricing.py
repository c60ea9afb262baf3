"""What a move does to the counts of the constraints."""

import numpy as np

from simline.sequencing.search.linking import by_reference, call
from simline.sequencing.search.moves import TOO_COSTLY, Move, cuts_of, shifts_middle, view_of
from simline.sequencing.search.rules.state import (
    ACCEPTED,
    AFTER,
    BEFORE,
    FROM_SCRATCH,
    NONE,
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
def price(
    rules: RuleState, move: Move, allowed: float, first: int, possible_saving: float
) -> float:
    """Return by how much the move would raise the price of all violations, or `TOO_COSTLY`.

    The constraint `first` is counted first. The move is given up once it would fail even if the
    broken constraints that are still to be counted saved `possible_saving` together.
    """
    rise = 0.0
    broken_to_come = 0
    for number in range(len(rules.constraints)):
        rule = rules.constraints[number]
        if _has_exact_surrogates(rules, rule, move):
            rule.rise = _rise_at_surrogates(rules, rule)
            rise += rule.weight * rule.rise
        elif rule.count > rule.free:
            broken_to_come += 1

    for turn in range(len(rules.constraints)):
        rule = rules.constraints[_in_turn(turn, first)]
        if _has_exact_surrogates(rules, rule, move):
            continue
        now = _violations(rule, 0)
        if now:
            broken_to_come -= 1
        spare = allowed - rise + (possible_saving if broken_to_come else 0)
        if spare < 0 and not now and not rule.free_price:  # this one has nothing to save
            return TOO_COSTLY
        if _leaves_alone(rules, rule, move):
            rule.rise = 0
            continue
        penalty_saving = possible_saving if now and rule.penalty_row else 0
        affordable = int(min((spare + penalty_saving) / rule.weight, TOO_COSTLY))
        rule.rise = _rise(rules, rule, move, rule.free + now + affordable)
        own = rule.weight * (_violations(rule, rule.rise) - now + rule.penalty)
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
        if rule.is_earlier:
            earlier += rise
        else:
            target += rise
    return earlier, target


@helper
def follow(rules: RuleState, move: Move) -> None:
    """Update the running totals once the move is made."""
    a, b, c, d = cuts_of(move, rules.origin)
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
    """Count each day of kinds from scratch, into `found`. The state keeps the last day.

    `found` has a row for each day, and a column for each rule.
    """
    rules = by_reference(state)
    units = days.shape[1]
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
def _in_turn(turn: int, first: int) -> int:
    """Return the constraint whose turn it is, when `first` goes ahead of all others."""
    if turn == 0:
        return first
    return turn - 1 if turn <= first else turn


@helper
def _has_exact_surrogates(rules: RuleState, rule: Constraint, move: Move) -> bool:
    return rule.exact_from <= move.a + rules.origin and move.d + rules.origin <= rule.exact_to


@helper
def _rise_at_surrogates(rules: RuleState, rule: Constraint) -> int:
    """Return the rise of a count, from what its surrogate stations would lose more."""
    lost = 0
    for lane in range(rule.lane, rule.lane_end):
        lost += rules.lane_rises[np.uint64(lane)]
    return lost // rule.lane_weight if lost else 0  # a division is slow


@helper
def _violations(rule: Constraint, rise: int) -> int:
    """Return how many violations a constraint would have if its count rose by so much."""
    return max(0, rule.count + rise - rule.free)


@helper
def _rise(rules: RuleState, rule: Constraint, move: Move, limit: int) -> int:
    """Return the rise of a count, and leave that of its penalties in `rule.penalty`.

    It is exact unless the count would then be over the limit.
    """
    leaves_range = move.a + rules.origin < rule.first or move.d + rules.origin > rule.end
    rule.penalty = 0
    after = count(rules, rule, move, AFTER, leaves_range, limit)
    if after > limit:
        rule.penalty = TOO_COSTLY
    if after > limit or not rule.count:
        return after
    penalty_after = rule.penalty
    rule.penalty = 0
    before = count(rules, rule, move, BEFORE, leaves_range, TOO_COSTLY)
    rule.penalty = penalty_after - rule.penalty
    return after - before


@helper
def _leaves_alone(rules: RuleState, rule: Constraint, move: Move) -> bool:
    """Return whether the move plainly cannot change the constraint's count."""
    a, b, c, d = cuts_of(move, rules.origin)
    if d < rule.first or a > rule.end:
        return True
    if rule.table != NONE:
        block_end = rules.block_starts[np.uint64(rule.table + 1), np.uint64(a)]
        if d <= block_end:
            return True
        selected_that_move = total_at(rules, rule.column, d) - total_at(rules, rule.column, a)
        if not shifts_middle(move):
            selected_that_move -= total_at(rules, rule.column, c) - total_at(rules, rule.column, b)
        if not selected_that_move:
            return True
    swaps_two_units = b - a == 1 and d - c == 1
    return swaps_two_units and _look_alike(rules, rule, kind_at(rules, a), kind_at(rules, c))


@helper
def _look_alike(rules: RuleState, rule: Constraint, one: int, other: int) -> bool:
    """Return whether the constraint cannot tell two kinds apart."""
    labels, row = rules.labels, rule.row
    if rule.group != NONE:
        return (labels[row, one] == rule.group) == (labels[row, other] == rule.group)
    return labels[row, one] == labels[row, other] and labels[row + 1, one] == labels[row + 1, other]
