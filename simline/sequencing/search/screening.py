"""The rules' part in the estimate of a move: changes of colour, ranges of positions, and traits.

Without rules every function here is a constant, and is compiled away.
"""

from typing import NamedTuple

import numpy as np

from simline.sequencing.search.moves import Move
from simline.sequencing.search.rules.state import ANY, RuleState, kind_at
from simline.support.compiling import helper


class Screen(NamedTuple):
    """What a move must meet for a scan to propose it."""

    most: int  # its estimate
    change_price: int = 0
    changes_over: int = ANY  # how many changes of colour are charged now; below 0, how many free
    same_traits: int = 0  # bits in which two swapped units must agree
    other_traits: int = 0  # bits in one of which they must differ, if there are any


@helper
def colour_at(rules: RuleState | None, position: int) -> int:
    """Return the colour of the unit at a position of the segment, or just outside it."""
    if rules is None:
        return 0
    return rules.hints.colours[kind_at(rules, rules.origin + position)]


@helper
def price_of_changes(screen: Screen, more: int) -> int:
    return screen.change_price * (max(0, screen.changes_over + more) - max(0, screen.changes_over))


@helper
def more_changes(rules: RuleState, move: Move) -> int:
    """Return how many more changes of colour there would be after the move."""
    a, b, c, d, flipped = move
    old = new = 0
    left = colour_at(rules, a - 1)
    for first, end in ((a, b), (b, c), (c, d)):
        if first < end:
            old += colour_at(rules, first - 1) != colour_at(rules, first)
    for first, end, flips in ((c, d, flipped), (b, c, False), (a, b, flipped)):
        if first < end:
            new += left != colour_at(rules, end - 1 if flips else first)
            left = colour_at(rules, first if flips else end - 1)
    right = colour_at(rules, d)
    return new + (left != right) - old - (colour_at(rules, d - 1) != right)


@helper
def range_of(rules: RuleState | None, position: int) -> tuple[int, int]:
    """Return the first and the last position of the segment that the rules allow this unit."""
    if rules is None:
        return -ANY, ANY
    kind, hints = kind_at(rules, rules.origin + position), rules.hints
    return hints.earliest[kind] - rules.origin, hints.latest[kind] - rules.origin


@helper
def price_of_range(rules: RuleState | None, position: int, place: int) -> int:
    """Return what the range rules would charge for the unit at `position` if it were at `place`."""
    if rules is None:
        return 0
    earliest, latest = range_of(rules, position)
    return rules.hints.range_price * max(0, max(earliest - place, place - latest))


@helper
def may_swap(rules: RuleState | None, screen: Screen, kind: int, other: int) -> bool:
    if rules is None:
        return kind != other
    apart = rules.hints.traits[np.uint64(kind)] ^ rules.hints.traits[np.uint64(other)]
    differs = (apart & screen.other_traits != 0) | (screen.other_traits == 0)
    return (kind != other) & differs & (apart & screen.same_traits == 0)
