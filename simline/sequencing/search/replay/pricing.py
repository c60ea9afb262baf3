"""Replaying a change until the line is back in a state that it was in before.

A line is a named tuple with a `step`, which takes it through one cycle from one of its states to
another and returns what that cost, and a `rejoins`, which compares two states.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numba.extending import overload

from simline.sequencing.search.lanes import blank_rows
from simline.sequencing.search.moves import TOO_DEAR, Move, View, shifts_middle, source, view_of
from simline.sequencing.search.replay import halting, pooled, smooth, steady
from simline.support.compiling import helper, lean_kernel
from simline.support.ticks import Ints

_LINES = {
    steady.Steady: steady,
    smooth.Smooth: smooth,
    halting.Halting: halting,
    pooled.Pooled: pooled,
}
_SPARE_STATES = 2
_FELT_FOR = 3  # steps after a cut, in which a move is expected to save anything


class Replay(NamedTuple):
    """Invariant: the state before each step, and the cost of each step, are right."""

    line: Any
    kinds: Ints  # of the whole day
    states: np.ndarray
    costs: Ints
    origin: int  # the position of the first unit that may move
    lag: int  # a step sees its own unit, and this many before it
    settled: int  # from this step on, a step does not depend on its number
    weight: int
    effort: int  # of a step
    usual_gain: int  # the most that one move is expected to save
    horizon: int

    @classmethod
    def of(cls, line: Any, kinds: Ints, kept: int, weight: int, usual_gain: int) -> "Replay":
        first, lag, settled, effort = line.opening()
        states = blank_rows(len(first) * (len(kinds) + lag + 1 + _SPARE_STATES), first.dtype)
        states[: len(first)] = first
        costs = np.zeros(len(kinds) + lag, np.int64)
        horizon = lag + _FELT_FOR
        return cls(
            line, kinds, states, costs, kept, lag, settled, weight, effort, usual_gain, horizon
        )


def copy_of(replay: Replay) -> Replay:
    states = blank_rows(len(replay.states), replay.states.dtype)
    states.view(np.uint8)[:] = replay.states.view(np.uint8)
    return replay._replace(states=states, costs=replay.costs.copy())


def _of_the_line(name: str) -> Callable[..., Any]:
    """Inside a kernel, the function of that name in the module of its first argument."""

    def method(line: Any, *arguments: Any) -> Any:
        return getattr(_LINES[type(line)], name)(line, *arguments)

    @overload(method, jit_options={"forceinline": True})
    def _(line: Any, *arguments: Any) -> Any:
        own = getattr(_LINES[line.instance_class], name)

        def call(line: Any, *arguments: Any) -> Any:
            return own(line, *arguments)

        return call

    return method


take_step, _rejoins = _of_the_line("step"), _of_the_line("rejoins")


@lean_kernel
def price(replay: Replay, move: Move, allowed: int) -> tuple[int, int]:
    """By how much the move would raise the cost, and how many steps it took to know.

    Each step stands for the one that its unit had before the move. Once a piece is back in its
    old state, the rest of it costs what it did. A move is given up as `TOO_DEAR` once it would
    fail even if it saved all that is at stake near the cuts still to come.
    """
    view, spare = view_of(move, replay.origin, True), len(replay.costs) + 1
    ends = (view.b, view.c, view.d, len(replay.costs))
    stakes = (
        _at_stake(replay, view, view.a, view.b, view.step < 0),
        _at_stake(replay, view, view.b, view.c, False),
        _at_stake(replay, view, view.c, view.d, view.step < 0),
        _at_stake(replay, view, view.d, len(replay.costs), False),
    )
    state, step, later = view.a, view.a, sum(stakes)
    rise = taken = 0
    for piece, end in enumerate(ends):
        may_rejoin = step + replay.lag if piece & 1 or view.step > 0 else end
        stake, later = stakes[piece], later - stakes[piece]
        while step < end:
            old = source(view, step)
            is_due = step >= may_rejoin and min(step, old) >= replay.settled
            if is_due and _rejoins(replay.line, replay.states, state, old):
                state, step = old + end - step, end
            elif (rise - stake - later) * replay.weight > allowed:
                return TOO_DEAR, taken
            else:
                after = spare + (state == spare)
                cost = take_step(replay.line, replay.states, state, after, replay.kinds, view, step)
                rise, stake = rise + cost - replay.costs[old], max(0, stake - replay.costs[old])
                state, step, taken = after, step + 1, taken + 1
    return rise * replay.weight, taken


@helper
def _at_stake(replay: Replay, view: View, first: int, end: int, turned: bool) -> int:
    """What a piece costs now, as far as a move is felt in it."""
    length = end - first if turned else min(end - first, replay.horizon)
    old, stake = source(view, end - 1 if turned else first), 0
    for step in range(length):
        stake += replay.costs[np.uint64(old + step)]
    return stake


@helper
def follow(replay: Replay, move: Move) -> int:
    """Restore the invariant once the move is made. Returns the steps that it took."""
    a, b, c, d = (
        replay.origin + move.a,
        replay.origin + move.b,
        replay.origin + move.c,
        replay.origin + move.d,
    )
    done = _mend(replay, a, d if shifts_middle(move) else b)
    if done >= d + replay.lag:
        return done - a
    return done - a + _mend(replay, min(done, c), d) - c


@helper
def is_costly(replay: Replay | None, position: int) -> bool:
    """Whether the unit, or the one after it, has a cost."""
    if replay is None:
        return False
    step = replay.origin + position
    return replay.costs[step] + replay.costs[min(step + 1, len(replay.costs) - 1)] > 0


def survey(replay: Replay) -> int:
    _mend(replay, 0, len(replay.costs))
    return int(replay.costs.sum()) * replay.weight


@lean_kernel
def _mend(replay: Replay, first: int, end: int) -> int:
    """Replay the changed units first to end - 1, and on. Returns the step at which it rejoined."""
    as_it_is, spare = View(0, 0, 0, 0, 0, 0, 0, 1), len(replay.costs) + 1
    size = len(replay.states) // (spare + _SPARE_STATES)
    for step in range(first, len(replay.costs)):
        cost = take_step(replay.line, replay.states, step, spare, replay.kinds, as_it_is, step)
        replay.costs[step] = cost
        if step + 1 >= end + replay.lag and _rejoins(replay.line, replay.states, spare, step + 1):
            return step + 1
        for row in range(size):
            replay.states[(step + 1) * size + row] = replay.states[spare * size + row]
    return len(replay.costs)
