"""What a move does to the ledger."""

from simline.sequencing.search.moves import TOO_COSTLY, Move, shifts_middle, view_of
from simline.sequencing.search.rules.families import Walk, tally
from simline.sequencing.search.rules.state import (
    CHANGES,
    Constraint,
    RuleState,
    colour_at,
    label,
    price_of_changes,
    recount,
    violations,
)
from simline.support.compiling import helper, lean_kernel
from simline.support.ticks import Ints


@helper
def price_of_paint(rules: RuleState, move: Move) -> int:
    """What the first entry would charge. It is quick, and turns most moves down."""
    a, b, c, d, flipped = move
    old = new = 0
    left = colour_at(rules, a - 1)
    for first, end in ((a, b), (b, c), (c, d)):
        if first < end:
            old += colour_at(rules, first - 1) != colour_at(rules, first)
    for first, end, turns in ((c, d, flipped), (b, c, False), (a, b, flipped)):
        if first < end:
            new += left != colour_at(rules, end - 1 if turns else first)
            left = colour_at(rules, first if turns else end - 1)
    right = colour_at(rules, d)
    more = new + (left != right) - old - (colour_at(rules, d - 1) != right)
    return price_of_changes(rules, more)


@lean_kernel
def price(rules: RuleState, move: Move, allowed: int) -> int:
    """By how much the move would raise the price of all violations, or `TOO_DEAR`."""
    a, d = move.a + rules.origin, move.d + rules.origin
    rise = hope = 0  # `hope` is what the entries still to be priced could save
    for constraint in rules.constraints:
        if constraint.sure_from <= a and d <= constraint.sure_to:
            constraint.rise = rules.lane_rises[constraint.lane] // constraint.lane_weight
            rise += constraint.price * constraint.rise
        else:
            hope += constraint.price * violations(constraint, constraint.tally)

    for constraint in rules.constraints:
        if rise - hope > allowed:
            return TOO_COSTLY
        if not (constraint.sure_from <= a and d <= constraint.sure_to):
            now = constraint.price * violations(constraint, constraint.tally)
            limit = constraint.free + (allowed - rise + hope) // max(1, constraint.price)
            constraint.rise = _rise(rules, constraint, move, limit)
            rise += (
                constraint.price * violations(constraint, constraint.tally + constraint.rise) - now
            )
            hope -= now
    return rise


@helper
def _rise(rules: RuleState, constraint: Constraint, move: Move, limit: int) -> int:
    """Of the entry's tally. It is exact unless the tally would then be over the limit."""
    a, d = move.a + rules.origin, move.d + rules.origin
    if d < constraint.first or a > constraint.end:
        return 0
    if move.b - move.a == 1 == move.d - move.c and _are_alike(rules, constraint, a, d - 1):
        return 0
    leaves_range = a < constraint.first or d > constraint.end
    rise = 0
    for is_made in (True, False):
        view = view_of(move, rules.origin, is_made)
        walk = Walk(view, leaves_range, move.flipped, shifts_middle(move), limit)
        found = tally(rules, constraint, walk)
        rise += found if is_made else -found
        if constraint.tally == 0 or (is_made and found > limit):
            break
        limit = TOO_COSTLY
    return rise


@helper
def _are_alike(rules: RuleState, constraint: Constraint, one: int, other: int) -> bool:
    row = constraint.row
    return label(rules, row, one) == label(rules, row, other) and (
        constraint.family == CHANGES or label(rules, row + 1, one) == label(rules, row + 1, other)
    )


@helper
def follow(rules: RuleState, move: Move) -> None:
    recount(rules, move.a + rules.origin, move.d + rules.origin)


@helper
def accept(rules: RuleState, earlier: int, target: int) -> tuple[int, int]:
    """Take on the move last priced, and add its rises to these two of a `Standing`."""
    for constraint in rules.constraints:
        rise = violations(constraint, constraint.tally + constraint.rise) - violations(
            constraint, constraint.tally
        )
        constraint.tally += constraint.rise
        earlier += constraint.weight * rise * constraint.is_earlier
        target += constraint.weight * rise * (1 - constraint.is_earlier)
    return earlier, target


@lean_kernel
def recompute(rules: RuleState, days: Ints, found: Ints) -> None:
    """Count from scratch for each day of kinds, into days by rules. The ledger keeps the last."""
    count, units = days.shape
    view = view_of(Move(0, units, units, units, False), rules.today, False)
    for day in range(count):
        for position in range(units):
            rules.kinds[rules.today + position] = days[day, position]
        recount(rules, 0, len(rules.kinds) - 1)
        for constraint in rules.constraints:
            constraint.tally = tally(rules, constraint, Walk(view, True, True, True, TOO_COSTLY))
            found[day, constraint.rule] += violations(constraint, constraint.tally)
