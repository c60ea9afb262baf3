"""Simulated annealing on one stretch, with a thermostat in place of a cooling schedule.

No one temperature suits all lines, but one rate of accepted uphill moves nearly does. So the
caller names a rate, and the temperature follows: up as moves are tried, down as they go uphill.
"""

from typing import NamedTuple

from simline.sequencing.search.buffers.moves import make, price
from simline.sequencing.search.buffers.proposals import propose
from simline.sequencing.search.buffers.stretch import Stretch
from simline.sequencing.search.dice import Dice, exponential
from simline.support.compiling import helper, lean_kernel
from simline.support.ticks import Ints

_RESPONSE = 0.005  # the share by which one uphill move cools
_OVERHEAD = 8  # proposing or pricing a move takes about as long as this many estimates


class Round(NamedTuple):
    """What one call may do. Effort is counted in moves looked at."""

    effort: int
    temperature: float
    hottest: float
    uphill_rate: float  # per unit of effort
    enough: int  # stop once the cost has changed by this much, which is less than 0


class Outcome(NamedTuple):
    change: int  # of the cost
    best_change: int
    temperature: float
    effort: int


def anneal(stretch: Stretch, dice: Dice, orders: Round, best: Ints) -> Outcome:
    """Change the stretch in place, and leave the best order that it went through in `best`."""
    return Outcome(*_anneal(stretch, dice, orders, best))


@lean_kernel
def _anneal(stretch: Stretch, dice: Dice, orders: Round, best: Ints) -> tuple[int, int, float, int]:
    temperature = orders.temperature
    change = best_change = spent = 0
    saved = False  # whether `best` holds an order at `best_change`; if not, the stretch is one
    while spent < orders.effort and change > orders.enough:
        allowed = int(temperature * exponential(dice))
        move, effort = propose(stretch, dice, allowed)
        effort += _OVERHEAD
        if move.d:
            effort += _OVERHEAD
            rise = price(stretch, move)
            if rise <= allowed:
                if rise > 0 and not saved:
                    saved = _copy(stretch.kinds, best)
                effort += _OVERHEAD + make(stretch, move)
                change += rise
                if change < best_change:
                    best_change, saved = change, False
                if rise > temperature:
                    temperature *= 1 - _RESPONSE
        spent += effort
        warmer = temperature * (1 + _RESPONSE * orders.uphill_rate * effort)
        temperature = min(orders.hottest, warmer)
    if not saved:
        _copy(stretch.kinds, best)
    return change, best_change, temperature, spent


@helper
def _copy(kinds: Ints, to: Ints) -> bool:
    for position, kind in enumerate(kinds):
        to[position] = kind
    return True
