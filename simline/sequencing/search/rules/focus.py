"""Listing the violations, so that moves can begin there, and penalising those that persist.

Each time that a violation is listed, its penalty rises, and all penalties fade a little. A place
that stays broken thus grows dearer, until a move that mends it may break others. Penalties only
decide which moves are accepted. They are no part of any cost.
"""

from typing import NamedTuple

from simline.sequencing.search.moves import TOO_COSTLY, Move
from simline.sequencing.search.rng import Rng, below
from simline.sequencing.search.rules.pricing import count
from simline.sequencing.search.rules.state import TO_LIST, RuleState
from simline.support.compiling import helper

_FEWEST = 5  # a list lasts as long as if it had this many more violations


class Penalties(NamedTuple):
    """How often violations are listed, and what that does to their penalties."""

    patience: int  # effort per violation, until the next list
    rise: float = 0.0  # as a share of the constraint's price
    fading: float = 0.0


@helper
def list_violations(
    rules: RuleState, units: int, penalties: Penalties, left: int
) -> tuple[int, int]:
    """List those of the segment anew. Return the effort, and for how much more the list lasts.

    `left` is the effort that remains in the round. A list cut short by that has less effect.
    """
    rules.listed[0, 0], effort = 0, 0
    for number in range(len(rules.constraints)):
        rule = rules.constraints[number]
        if rule.is_focused and rule.count > rule.free:
            count(rules, rule, Move(0, units, units, units, False), TO_LIST, True, TOO_COSTLY)
            effort += units
    lasts = max(penalties.patience * (listed(rules) + _FEWEST), 8 * effort)
    share, table = min(1.0, left / lasts), rules.penalties
    for row in range(1, len(table)):
        for key in range(table.shape[1]):
            table[row, key] *= (1 - share * penalties.fading) * (table[row, key] > 1e-3)
    for place in range(1, 1 + listed(rules)):
        row = rules.constraints[rules.listed[place, 0]].penalty_row
        table[row, rules.listed[place, 1]] += share * penalties.rise * (row > 0)
    return effort, lasts


@helper
def listed(rules: RuleState) -> int:
    return min(rules.listed[0, 0], len(rules.listed) - 1)


@helper
def pick_violation(rules: RuleState, rng: Rng, units: int) -> tuple[int, int, float]:
    """Return a listed violation's constraint, a position in it, and the price of its penalty."""
    place = 1 + below(rng, listed(rules))
    rule, first = rules.constraints[rules.listed[place, 0]], rules.listed[place, 2]
    position = first + below(rng, rules.listed[place, 3] - first) - rules.origin
    penalty = rule.price * rules.penalties[rule.penalty_row, rules.listed[place, 1]]
    return rule.number, min(max(0, position), units - 1), penalty
