"""Simulated annealing on one stretch, with a thermostat in place of a cooling schedule.

No one temperature suits all lines, but one rate of accepted uphill moves nearly does. So the
caller names a rate, and the temperature follows: up as moves are tried, down as they go uphill.

A move is priced by up to three parts, the quickest first: the buffers, a ledger of rules, and a
replay of the line. A part that is `None` is compiled away.
"""

from typing import NamedTuple

from simline.sequencing.search.buffers import pricing as buffers
from simline.sequencing.search.buffers.stretch import Stretch, counted
from simline.sequencing.search.dice import Dice, below, exponential
from simline.sequencing.search.lanes import Lanes, store, total
from simline.sequencing.search.moves import TOO_DEAR, Move, rearrange
from simline.sequencing.search.proposals import Mix, propose
from simline.sequencing.search.replay import pricing as line
from simline.sequencing.search.replay.pricing import Replay
from simline.sequencing.search.rules import pricing as rules
from simline.sequencing.search.rules.ledger import Ledger
from simline.support.compiling import helper, lean_kernel
from simline.support.ticks import Ints

_RESPONSE = 0.005  # the share by which one uphill move cools
_OVERHEAD = 8  # proposing or pricing a move takes about as long as this many estimates
_LEEWAY_ONE_IN = 16


class Standing(NamedTuple):
    """How a sequence does, or by how much that changed. The lesser tuple is the better."""

    earlier: int  # at the levels that come before the one that is sought, weighted together
    sought: int


class Round(NamedTuple):
    """What one call may do. Effort is counted in moves looked at."""

    effort: int
    temperature: float
    hottest: float
    uphill_rate: float  # per unit of effort
    enough: Standing  # stop once both parts of the standing have changed by this much
    mix: Mix
    loss_is_earlier: bool
    leeway: float  # what a move might gain that the scans cannot see


class Outcome(NamedTuple):
    change: Standing
    best_change: Standing
    temperature: float
    effort: int


class Bench(NamedTuple):
    """The parts that follow one sequence. They see the same array of kinds."""

    stretch: Stretch
    ledger: Ledger | None
    replay: Replay | None


def anneal(bench: Bench, dice: Dice, orders: Round, best: Ints) -> Outcome:
    """Change the stretch in place, and leave the best order that it went through in `best`."""
    change, best_change, temperature, effort = _anneal(*bench, dice, orders, best)
    return Outcome(Standing(*change), Standing(*best_change), temperature, effort)


@lean_kernel
def _anneal(
    stretch: Stretch,
    ledger: Ledger | None,
    replay: Replay | None,
    dice: Dice,
    orders: Round,
    best: Ints,
) -> tuple[tuple[int, int], tuple[int, int], float, int]:
    temperature, spent = orders.temperature, 0
    change = best_change = (0, 0)
    saved = False  # whether `best` holds an order at `best_change`; if not, the stretch is one
    while spent < orders.effort and (change[0] > orders.enough[0] or change[1] > orders.enough[1]):
        allowed = hoped = int(temperature * exponential(dice))
        if (ledger is not None or replay is not None) and below(dice, _LEEWAY_ONE_IN) == 0:
            hoped += int(orders.leeway * exponential(dice))
        move, effort = propose(stretch, ledger, replay, dice, orders.mix, hoped)
        effort += _OVERHEAD
        if move.d:
            rise, loss, spent_pricing = price(stretch, ledger, replay, move, allowed, hoped)
            effort += spent_pricing
            if rise <= allowed:
                earlier, sought = (loss, 0) if orders.loss_is_earlier else (0, loss)
                if ledger is not None:
                    earlier, sought = rules.book(ledger, earlier, sought)
                if _is_less((0, 0), (earlier, sought)) and not saved:
                    saved = _copy(stretch.kinds, best)
                effort += make(stretch, ledger, replay, move)
                change = (change[0] + earlier, change[1] + sought)
                if _is_less(change, best_change):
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
def price(
    stretch: Stretch,
    ledger: Ledger | None,
    replay: Replay | None,
    move: Move,
    allowed: int,
    hoped: int,
) -> tuple[int, int, int]:
    """The rise in all, the line's part of it, and the effort. Above `allowed` they may be off."""
    spills = buffers.price(stretch, move)
    estimate = total(spills)
    if ledger is None and replay is None:
        return estimate, estimate, _OVERHEAD
    if ledger is not None:
        estimate += rules.price_of_paint(ledger, move)
    if estimate > hoped:
        return TOO_DEAR, 0, _OVERHEAD

    loss, broken, effort = counted(stretch, spills), 0, _OVERHEAD
    if ledger is not None:
        _hand_over(stretch, spills, ledger)
        spare = allowed - loss + (0 if replay is None else hoped - allowed + replay.usual_gain)
        broken = rules.price(ledger, move, spare)
        effort += _OVERHEAD + 2 * len(ledger.entries)
        if broken > spare:
            return TOO_DEAR, 0, effort
    if replay is not None:
        loss, steps = line.price(replay, move, allowed - broken)
        effort += steps * replay.effort
    return loss + broken, loss, effort


@helper
def make(stretch: Stretch, ledger: Ledger | None, replay: Replay | None, move: Move) -> int:
    """Carry out a move that the ledger has booked. Returns the effort."""
    rearrange(stretch.kinds, move)
    effort = _OVERHEAD + buffers.follow(stretch, move)
    if ledger is not None:
        rules.follow(ledger, move)
    if replay is not None:
        effort += line.follow(replay, move) * replay.effort
    return effort


@helper
def _hand_over(stretch: Stretch, spills: Lanes, ledger: Ledger) -> None:
    store(stretch.spare, 0, spills)
    for lane in range(len(ledger.lane_rises)):
        ledger.lane_rises[lane] = stretch.spare[0].lanes[lane]


@helper
def _is_less(one: tuple[int, int], other: tuple[int, int]) -> bool:
    return one[0] < other[0] or (one[0] == other[0] and one[1] < other[1])


@helper
def _copy(kinds: Ints, to: Ints) -> bool:
    for position, kind in enumerate(kinds):
        to[position] = kind
    return True
