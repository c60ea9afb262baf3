"""Finding a violation, so that moves can begin where a rule is broken."""

from typing import NamedTuple

from simline.sequencing.search.moves import Move
from simline.sequencing.search.rng import Rng, below
from simline.sequencing.search.rules.pricing import count
from simline.sequencing.search.rules.state import BEFORE, RuleState
from simline.support.compiling import helper

_WIDEST = 12  # positions


class Focus(NamedTuple):
    """A constraint that is broken at the positions first to end - 1 of a segment."""

    constraint: int  # -1 if none was found
    first: int
    end: int


NO_FOCUS = Focus(-1, 0, 0)


@helper
def find_violation(rules: RuleState, rng: Rng, units: int) -> tuple[Focus, int]:
    """Return the first violation after a random position, and how many positions were probed."""
    chosen, broken = -1, 0
    for number in range(len(rules.constraints)):
        if rules.constraints[number].count > rules.constraints[number].focus_above:
            broken += 1
            chosen = number if below(rng, broken) == 0 else chosen
    if chosen < 0:
        return NO_FOCUS, 1
    position, width = below(rng, units), 0
    for probed in range(units + _WIDEST):
        unit = Move(position, position + 1, position + 1, position + 1, False)
        is_broken = count(rules, rules.constraints[chosen], unit, BEFORE, True, 0) > 0
        width, position = width + is_broken, position + 1
        if width and (not is_broken or width == _WIDEST or position == units):
            end = position - (not is_broken)
            return Focus(chosen, end - width, end), probed
        position = position if position < units else 0
    return NO_FOCUS, units
