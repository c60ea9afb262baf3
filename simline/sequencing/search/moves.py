"""The one kind of move that the search makes, and views of the sequence before and after it.

A *cut* is a place between two units, and cut i lies just before unit i. A *piece* is the run of
units between two cuts.
"""

from typing import NamedTuple

import numpy as np

from simline.support.compiling import helper
from simline.support.ticks import Ints


class Move(NamedTuple):
    """The pieces a:b and c:d trade places, and if `flipped`, each is also reversed.

    a ≤ b ≤ c ≤ d, and a piece may be empty. So a move can swap two units, insert a piece
    elsewhere or, with b = c and flipped, reverse all of a:d.
    """

    a: int
    b: int
    c: int
    d: int
    flipped: bool


NO_MOVE = Move(0, 0, 0, 0, False)
TOO_COSTLY = 2**61  # the price of a move that was seen to fail before it was priced in full


class MoveView(NamedTuple):
    """A sequence as a move would leave it, which can be read without making the move.

    It has three pieces, between the cuts a, b, c and d. The unit at position t of a piece now
    stands at that piece's `source + step × t`. All other units stay where they are.
    """

    a: int
    b: int
    c: int
    d: int
    first_source: int
    middle_source: int  # the middle piece is never flipped, so its step is always 1
    last_source: int
    step: int  # -1 if the outer pieces are flipped, and else 1


AS_IT_IS = MoveView(a=0, b=0, c=0, d=0, first_source=0, middle_source=0, last_source=0, step=1)


@helper
def cuts_of(move: Move, origin: int) -> tuple[int, int, int, int]:
    """Return a move's cuts as positions of the day. Its own count from `origin`."""
    return move.a + origin, move.b + origin, move.c + origin, move.d + origin


@helper
def view_of(move: Move, origin: int, is_made: bool) -> MoveView:
    """Return the view before or after a move whose positions count from `origin`."""
    a, b, c, d = cuts_of(move, origin)
    if not is_made:
        return MoveView(a, b, c, d, 0, 0, 0, 1)
    new_b = a + d - c
    new_c = a + d - b
    if move.flipped:
        return MoveView(a, new_b, new_c, d, a + d - 1, b - new_b, a + d - 1, -1)
    return MoveView(a, new_b, new_c, d, c - a, b - new_b, a - new_c, 1)


@helper
def source(view: MoveView, position: int) -> int:
    """Return where the unit that the view has at this position stands now."""
    if (position < view.a) | (position >= view.d):
        return position
    if (position >= view.b) & (position < view.c):
        return view.middle_source + position
    return (view.first_source if position < view.b else view.last_source) + view.step * position


@helper
def shifts_middle(move: Move) -> bool:
    """Return whether the units between the two pieces change their positions."""
    return move.b - move.a != move.d - move.c


@helper
def rearrange(kinds: Ints, move: Move) -> None:
    """Make the move, in place."""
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
