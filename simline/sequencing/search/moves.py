"""The one kind of move that the search makes, and views of the sequence before and after it.

A cut is a place between two units. Cut i lies just before unit i.
"""

from typing import NamedTuple

import numpy as np

from simline.support.compiling import helper
from simline.support.ticks import Ints


class Move(NamedTuple):
    """The blocks of units a:b and c:d trade places, and if `flipped`, each is also reversed.

    a ≤ b ≤ c ≤ d, and a block may be empty. So a move can swap two units, insert a block
    elsewhere or, with b = c and flipped, reverse all of a:d.
    """

    a: int
    b: int
    c: int
    d: int
    flipped: bool


NO_MOVE = Move(0, 0, 0, 0, False)
TOO_COSTLY = 2**61  # the price of a move that was seen to fail before it was priced in full


class View(NamedTuple):
    """The sequence as three pieces between the cuts a, b, c and d, and all else as it is.

    The unit at position t of a piece comes from the piece's `source + step × t`.
    """

    a: int
    b: int
    c: int
    d: int
    first_source: int
    middle_source: int  # the middle piece is never flipped
    last_source: int
    step: int


@helper
def view_of(move: Move, origin: int, is_made: bool) -> View:
    """Return the view before or after a move whose positions count from `origin`."""
    a, b, c, d = move.a + origin, move.b + origin, move.c + origin, move.d + origin
    if not is_made:
        return View(a, b, c, d, 0, 0, 0, 1)
    left, right = a + d - c, a + d - b
    if move.flipped:
        return View(a, left, right, d, a + d - 1, b - left, a + d - 1, -1)
    return View(a, left, right, d, c - a, b - left, a - right, 1)


@helper
def source(view: View, position: int) -> int:
    """Return where the unit that the view has at this position stands now."""
    if (position < view.a) | (position >= view.d):
        return position
    if (position >= view.b) & (position < view.c):
        return view.middle_source + position
    return (view.first_source if position < view.b else view.last_source) + view.step * position


@helper
def shifts_middle(move: Move) -> bool:
    return move.b - move.a != move.d - move.c


@helper
def rearrange(kinds: Ints, move: Move) -> None:
    a, b, c, d, flipped = move
    if not shifts_middle(move):
        for step in range(b - a):
            _swap(kinds, a + step, d - 1 - step if flipped else c + step)
        return
    _reverse(kinds, a, d)
    _reverse(kinds, a + d - c, a + d - b)
    if not flipped:
        _reverse(kinds, a, a + d - c)
        _reverse(kinds, a + d - b, d)


@helper
def _reverse(kinds: Ints, first: int, end: int) -> None:
    for step in range((end - first) >> 1):
        _swap(kinds, first + step, end - 1 - step)


@helper
def _swap(kinds: Ints, one: int, other: int) -> None:
    i, j = np.uint64(one), np.uint64(other)  # unsigned, so that numba adds no wrap-around
    kinds[i], kinds[j] = kinds[j], kinds[i]
