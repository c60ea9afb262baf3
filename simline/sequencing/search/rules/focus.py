"""Listing the violations, so that moves can begin there, and penalising those that persist.

Each time that a violation is listed, its penalty rises, and all penalties fade. A place that stays
broken thus grows dearer, until a move that mends it may break others. Penalties only decide which
moves are accepted. They are no part of any cost.
"""

from simline.sequencing.search.moves import TOO_COSTLY, Move
from simline.sequencing.search.parameters import Penalties
from simline.sequencing.search.rng import Rng, below
from simline.sequencing.search.rules.pricing import count
from simline.sequencing.search.rules.state import TO_LIST, RuleState
from simline.support.compiling import helper

_NEGLIGIBLE = 1e-3  # a penalty below this becomes 0, as processors are slow on tiny numbers


@helper
def list_violations(
    rules: RuleState, units: int, penalties: Penalties, effort_left: int
) -> tuple[int, int]:
    """List the segment's violations anew. Return the effort, and for how much more the list lasts.

    A list that the end of the round cuts short changes the penalties by that much less.
    """
    rules.listed_so_far[0] = 0
    effort = 0
    for number in range(len(rules.constraints)):
        rule = rules.constraints[number]
        if rule.is_focused and rule.count > rule.free:
            count(rules, rule, Move(0, units, units, units, False), TO_LIST, True, TOO_COSTLY)
            effort += units
    lasts = penalties.patience * listed(rules) + penalties.least_patience
    lasts = max(lasts, penalties.listing_ratio * effort)
    share = min(1.0, effort_left / lasts)
    # Among many violations, old penalties hide the true cost. The last few need them for longer.
    fading = share * penalties.fading * min(1.0, (1 + listed(rules)) / penalties.many)

    table = rules.penalties
    for row in range(1, len(table)):
        for key in range(table.shape[1]):
            faded = table[row, key] * (1 - fading)
            table[row, key] = faded if faded > _NEGLIGIBLE else 0
    for place in range(listed(rules)):
        violation = rules.listed[place]
        row = rules.constraints[violation.constraint].penalty_row
        if row:
            table[row, violation.key] += share * penalties.rise
    return effort, lasts


@helper
def listed(rules: RuleState) -> int:
    """Return how many violations are in the list."""
    return min(rules.listed_so_far[0], len(rules.listed))


@helper
def pick_violation(rules: RuleState, rng: Rng) -> tuple[int, int, float]:
    """Return a listed violation's constraint, a position in it, and the price of its penalty."""
    violation = rules.listed[below(rng, listed(rules))]
    rule = rules.constraints[violation.constraint]
    position = violation.first + below(rng, violation.end - violation.first) - rules.origin
    return rule.number, position, rule.weight * rules.penalties[rule.penalty_row, violation.key]
