"""Pricing a move by re-evaluating the line until it is back in a state that it had before.

A model of a line is a named tuple whose module has two functions. `step` takes it through one cycle
and returns what that cost, and `rejoins` says whether two states are equal.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numba.extending import overload

from simline.sequencing.search.lanes import blank_rows
from simline.sequencing.search.line import moving_belt, stopping_belt, utility_pool, varying_times
from simline.sequencing.search.linking import (
    address_of,
    by_reference,
    call,
    in_memory,
    reference_to,
    signature_of,
)
from simline.sequencing.search.moves import (
    AS_IT_IS,
    NO_MOVE,
    TOO_COSTLY,
    Move,
    MoveView,
    cuts_of,
    shifts_middle,
    source,
    view_of,
)
from simline.sequencing.search.parameters import SAVING_HORIZON
from simline.support.compiling import helper, lean_kernel, subroutine
from simline.support.ticks import Ints

_MODELS = {
    moving_belt.MovingBelt: moving_belt,
    varying_times.NormalOffsets: varying_times,
    stopping_belt.StoppingBelt: stopping_belt,
    utility_pool.UtilityPool: utility_pool,
}
_SPARE_STATES = 2  # in which a move's steps are tried, by turns


class ModelState(NamedTuple):
    """A model of the line, with its state before each step and each step's cost."""

    model: Any
    kinds: Ints  # of the whole day
    states: np.ndarray
    costs: Ints
    origin: int  # the position of the first unit that may move
    lag: int  # a step sees its own unit, and this many before it
    settled: int  # from this step on, a step does not depend on its number
    weight: int  # what each 1 of a step's cost counts in the phase
    effort: int  # of a step
    price_at: int = 0  # the addresses of `_price` and `_update` for this model
    update_at: int = 0

    @classmethod
    def of(cls, model: Any, kinds: Ints, kept: int, weight: int) -> "ModelState":
        """Return the state of a model on a day of these kinds, yet to be computed."""
        first, lag, settled, effort = model.model_start()
        states = blank_rows(len(first) * (len(kinds) + lag + 1 + _SPARE_STATES), first.dtype)
        states[: len(first)] = first
        costs = np.zeros(len(kinds) + lag, np.int64)
        line = cls(model, kinds.copy(), states, costs, kept, lag, settled, weight, effort)
        return line._replace(
            price_at=address_of(_price, signature_of((0, 0), reference_to(line), NO_MOVE, 0)),
            update_at=address_of(_update, signature_of(0, reference_to(line), 0, 0)),
        )

    def copy(self) -> "ModelState":
        """Return a state that shares only the model and the kinds with this one."""
        states = blank_rows(len(self.states), self.states.dtype)
        states.view(np.uint8)[:] = self.states.view(np.uint8)
        return self._replace(states=states, costs=self.costs.copy())

    def link(self) -> "ModelLink":
        """Return what the annealer needs to reach this state."""
        shared = (getattr(self, name) for name in ModelLink._fields[1:])
        return ModelLink(in_memory(self), *shared)

    def recompute(self) -> int:
        """Evaluate the whole day from scratch, and return its cost."""
        _update_from_python(self.link(), 0, len(self.costs))
        return int(self.costs.sum()) * self.weight


class ModelLink(NamedTuple):
    """A `ModelState` as the annealer sees it. Its type is the same for every model."""

    memory: Ints  # holds the `ModelState`
    costs: Ints
    origin: int = 0
    lag: int = 0
    effort: int = 0
    price_at: int = 0  # 0 if the day needs no model
    update_at: int = 0


NO_MODEL = ModelLink(np.zeros(0, np.int64), np.zeros(0, np.int64))


@helper
def price(line: ModelLink, move: Move, allowed: int) -> tuple[int, int]:
    """Return by how much the move would raise the cost, and the effort that it took to know."""
    rise, steps = call(line.price_at, (line.memory.ctypes.data, move, allowed), (0, 0))
    return rise, steps * line.effort


@helper
def follow(line: ModelLink, move: Move) -> int:
    """Update the states once the move is made, and return the effort."""
    a, b, c, d = cuts_of(move, line.origin)
    done = _call_update(line, a, d if shifts_middle(move) else b)
    if done < d + line.lag:
        done += _call_update(line, min(done, c), d) - c
    return (done - a) * line.effort


@helper
def is_costly(line: ModelLink, position: int) -> bool:
    """Return whether the unit, or the one after it, has a cost."""
    step = line.origin + position
    last = len(line.costs) - 1
    return last >= 0 and line.costs[step] + line.costs[min(step + 1, last)] > 0


@helper
def _call_update(line: ModelLink, first: int, end: int) -> int:
    return call(line.update_at, (line.memory.ctypes.data, first, end), 0)


@lean_kernel
def _update_from_python(line: ModelLink, first: int, end: int) -> None:
    _call_update(by_reference(line), first, end)


def _of_the_model(name: str) -> Callable[..., Any]:
    """Return a function that calls the one of this name in its first argument's module."""

    def method(model: Any, *arguments: Any) -> Any:
        return getattr(_MODELS[type(model)], name)(model, *arguments)

    @overload(method, jit_options={"forceinline": True})
    def _(model: Any, *arguments: Any) -> Any:
        own = getattr(_MODELS[model.instance_class], name)

        def call(model: Any, *arguments: Any) -> Any:
            return own(model, *arguments)

        return call

    return method


take_step = _of_the_model("step")
_rejoins = _of_the_model("rejoins")


@subroutine
def _price(line: ModelState, move: Move, allowed: int) -> tuple[int, int]:
    """Return by how much the move would raise the cost, and how many steps that took.

    Each step is compared with the one that its unit had before the move. Once a piece is back in
    its old state, the rest of it costs what it did. A move is given up as `TOO_COSTLY` once it
    would fail even if it saved all costs near the cuts still to come.
    """
    view = view_of(move, line.origin, True)
    spare = len(line.costs) + 1
    # The three pieces of the view, and the rest of the day
    ends = (view.b, view.c, view.d, len(line.costs))
    are_flipped = (move.flipped, False, move.flipped, False)
    savings = (
        _possible_saving(line, view, view.a, view.b, move.flipped),
        _possible_saving(line, view, view.b, view.c, False),
        _possible_saving(line, view, view.c, view.d, move.flipped),
        _possible_saving(line, view, view.d, len(line.costs), False),
    )
    later_savings = sum(savings)
    state = step = view.a
    rise = taken = 0
    for piece, end in enumerate(ends):
        may_rejoin = end if are_flipped[piece] else step + line.lag
        saving = savings[piece]
        later_savings -= saving
        while step < end:
            old = source(view, step)
            is_due = step >= may_rejoin and min(step, old) >= line.settled
            if is_due and _rejoins(line.model, line.states, state, old):
                state = old + end - step
                step = end
            elif (rise - saving - later_savings) * line.weight > allowed:
                return TOO_COSTLY, taken
            else:
                after = spare + 1 if state == spare else spare
                cost = take_step(line.model, line.states, state, after, line.kinds, view, step)
                rise += cost - line.costs[old]
                saving = max(0, saving - line.costs[old])
                state = after
                step += 1
                taken += 1
    return rise * line.weight, taken


@helper
def _possible_saving(line: ModelState, view: MoveView, first: int, end: int, flipped: bool) -> int:
    """Return what a piece costs now, as far into it as a move has an effect."""
    length = end - first if flipped else min(end - first, line.lag + SAVING_HORIZON)
    old = source(view, end - 1 if flipped else first)
    saving = 0
    for step in range(length):
        saving += line.costs[np.uint64(old + step)]
    return saving


@subroutine
def _update(line: ModelState, first: int, end: int) -> int:
    """Re-evaluate units first to end - 1 and onward. Return the step at which it rejoined."""
    spare = len(line.costs) + 1
    size = len(line.states) // (spare + _SPARE_STATES)
    for step in range(first, len(line.costs)):
        cost = take_step(line.model, line.states, step, spare, line.kinds, AS_IT_IS, step)
        line.costs[step] = cost
        if step + 1 >= end + line.lag and _rejoins(line.model, line.states, spare, step + 1):
            return step + 1
        for row in range(size):
            line.states[(step + 1) * size + row] = line.states[spare * size + row]
    return len(line.costs)
