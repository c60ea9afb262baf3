"""The rules' part in the estimate of a move: changes of colour, ranges, and like for like.

*Colour* stands for whatever the day's batches are of. Without rules every function here is a
constant, and is compiled away.
"""

from typing import NamedTuple

import numpy as np

from simline.sequencing.search.moves import Move
from simline.sequencing.search.rules.state import ANY, RuleState, kind_at
from simline.support.compiling import helper


class Screen(NamedTuple):
    """What a move must meet for a scan to propose it."""

    most: int  # the highest estimate that passes
    change_price: int = 0  # of each change of colour
    changes_over: int = ANY  # how many changes are charged now; below 0, how many more are free
    like_for_like: bool = False  # whether two swapped units must be alike for the rigid rules


@helper
def colour_at(rules: RuleState | None, position: int) -> int:
    """Return the colour of the unit at a position of the segment, or just outside it."""
    if rules is None:
        return 0
    return rules.hints.colours[kind_at(rules, rules.origin + position)]


@helper
def change(left: int, right: int) -> int:
    """Return the number of changes between two neighbours of these colours."""
    return 0 if left == right else 1


@helper
def price_of_changes(screen: Screen, more: int) -> int:
    """Return what so many more changes of colour would cost."""
    return screen.change_price * (max(0, screen.changes_over + more) - max(0, screen.changes_over))


@helper
def more_changes(rules: RuleState, move: Move) -> int:
    """Return how many more changes of colour there would be after the move."""
    a, b, c, d, flipped = move
    old = change(colour_at(rules, d - 1), colour_at(rules, d))
    for first, end in ((a, b), (b, c), (c, d)):
        if first < end:
            old += change(colour_at(rules, first - 1), colour_at(rules, first))
    new = 0
    left = colour_at(rules, a - 1)
    for first, end, flips in ((c, d, flipped), (b, c, False), (a, b, flipped)):
        if first < end:
            new += change(left, colour_at(rules, end - 1 if flips else first))
            left = colour_at(rules, first if flips else end - 1)
    return new + change(left, colour_at(rules, d)) - old


@helper
def range_of(rules: RuleState | None, position: int) -> tuple[int, int]:
    """Return the first and the last position of the segment that the rules allow this unit."""
    if rules is None:
        return -ANY, ANY
    kind = kind_at(rules, rules.origin + position)
    return rules.hints.earliest[kind] - rules.origin, rules.hints.latest[kind] - rules.origin


@helper
def price_of_range(rules: RuleState | None, position: int, place: int) -> int:
    """Return what the range rules would charge for the unit at `position` if it were at `place`."""
    if rules is None:
        return 0
    earliest, latest = range_of(rules, position)
    return rules.hints.range_price * max(0, max(earliest - place, place - latest))


@helper
def may_swap(rules: RuleState | None, screen: Screen, kind: int, other: int) -> bool:
    """Return whether two kinds differ, and are as alike as the screen asks."""
    if rules is None:
        return kind != other
    are_alike = rules.hints.likeness[np.uint64(kind)] == rules.hints.likeness[np.uint64(other)]
    return (kind != other) & (are_alike | (not screen.like_for_like))
