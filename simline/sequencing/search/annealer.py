"""Simulated annealing on one stretch, with a thermostat in place of a cooling schedule.

No one temperature suits all lines, but one rate of accepted uphill moves nearly does. So the
caller names a rate, and the temperature follows: up as moves are tried, down as they go uphill.

A move is priced by up to three parts, the quickest first: the buffers, a ledger of rules, and a
replay of the line. A part that is `None` is compiled away.
"""

from typing import NamedTuple

from simline.sequencing.search.lanes import Lanes, store, total
from simline.sequencing.search.line import pricing as line_pricing
from simline.sequencing.search.line.pricing import LineState
from simline.sequencing.search.moves import TOO_COSTLY, Move, rearrange
from simline.sequencing.search.proposals import MoveMix, propose
from simline.sequencing.search.rng import Rng, below, exponential
from simline.sequencing.search.rules import pricing as rule_pricing
from simline.sequencing.search.rules.state import RuleState
from simline.sequencing.search.stations import pricing as station_pricing
from simline.sequencing.search.stations.offsets import Offsets, lost_work
from simline.support.compiling import helper, lean_kernel
from simline.support.ticks import Ints

_RESPONSE = 0.005  # the share by which one uphill move cools
_OVERHEAD = 8  # proposing or pricing a move takes about as long as this many estimates
_LEEWAY_ONE_IN = 16


class PhaseCost(NamedTuple):
    """How a sequence does, or by how much that changed. The lesser tuple is the better."""

    earlier: int  # at the levels that come before the one that is sought, weighted together
    target: int


class RoundSettings(NamedTuple):
    """What one call may do. Effort is counted in moves looked at."""

    effort: int
    temperature: float
    hottest: float
    uphill_rate: float  # per unit of effort
    enough: PhaseCost  # stop once both parts of the standing have changed by this much
    mix: MoveMix
    loss_is_earlier: bool
    leeway: float  # what a move might gain that the scans cannot see


class RoundResult(NamedTuple):
    change: PhaseCost
    best_change: PhaseCost
    temperature: float
    effort: int


class SearchState(NamedTuple):
    """The parts that follow one sequence. They see the same array of kinds."""

    offsets: Offsets
    rules: RuleState | None
    line: LineState | None


def anneal(state: SearchState, rng: Rng, settings: RoundSettings, best: Ints) -> RoundResult:
    """Change the stretch in place, and leave the best order that it went through in `best`."""
    change, best_change, temperature, effort = _anneal(*state, rng, settings, best)
    return RoundResult(PhaseCost(*change), PhaseCost(*best_change), temperature, effort)


@lean_kernel
def _anneal(
    offsets: Offsets,
    rules: RuleState | None,
    line: LineState | None,
    rng: Rng,
    settings: RoundSettings,
    best: Ints,
) -> tuple[tuple[int, int], tuple[int, int], float, int]:
    temperature, spent = settings.temperature, 0
    change = best_change = (0, 0)
    saved = False  # whether `best` holds an order at `best_change`; if not, the stretch is one
    while spent < settings.effort and (
        change[0] > settings.enough[0] or change[1] > settings.enough[1]
    ):
        allowed = screen = int(temperature * exponential(rng))
        if (rules is not None or line is not None) and below(rng, _LEEWAY_ONE_IN) == 0:
            screen += int(settings.leeway * exponential(rng))
        move, effort = propose(offsets, rules, line, rng, settings.mix, screen)
        effort += _OVERHEAD
        if move.d:
            rise, loss, spent_pricing = price(offsets, rules, line, move, allowed, screen)
            effort += spent_pricing
            if rise <= allowed:
                earlier, target = (loss, 0) if settings.loss_is_earlier else (0, loss)
                if rules is not None:
                    earlier, target = rule_pricing.accept(rules, earlier, target)
                if _is_less((0, 0), (earlier, target)) and not saved:
                    saved = _copy(offsets.kinds, best)
                effort += make(offsets, rules, line, move)
                change = (change[0] + earlier, change[1] + target)
                if _is_less(change, best_change):
                    best_change, saved = change, False
                if rise > temperature:
                    temperature *= 1 - _RESPONSE
        spent += effort
        warmer = temperature * (1 + _RESPONSE * settings.uphill_rate * effort)
        temperature = min(settings.hottest, warmer)
    if not saved:
        _copy(offsets.kinds, best)
    return change, best_change, temperature, spent


@helper
def price(
    offsets: Offsets,
    rules: RuleState | None,
    line: LineState | None,
    move: Move,
    allowed: int,
    screen: int,
) -> tuple[int, int, int]:
    """The rise in all, the line's part of it, and the effort. Above `allowed` they may be off."""
    overloads = station_pricing.price(offsets, move)
    estimate = total(overloads)
    if rules is None and line is None:
        return estimate, estimate, _OVERHEAD
    if rules is not None:
        estimate += rule_pricing.price_of_paint(rules, move)
    if estimate > screen:
        return TOO_COSTLY, 0, _OVERHEAD

    loss, broken, effort = lost_work(offsets, overloads), 0, _OVERHEAD
    if rules is not None:
        _hand_over(offsets, overloads, rules)
        spare = allowed - loss + (0 if line is None else screen - allowed + line.usual_gain)
        broken = rule_pricing.price(rules, move, spare)
        effort += _OVERHEAD + 2 * len(rules.constraints)
        if broken > spare:
            return TOO_COSTLY, 0, effort
    if line is not None:
        loss, steps = line_pricing.price(line, move, allowed - broken)
        effort += steps * line.effort
    return loss + broken, loss, effort


@helper
def make(offsets: Offsets, rules: RuleState | None, line: LineState | None, move: Move) -> int:
    """Carry out a move that the ledger has booked. Returns the effort."""
    rearrange(offsets.kinds, move)
    effort = _OVERHEAD + station_pricing.follow(offsets, move)
    if rules is not None:
        rule_pricing.follow(rules, move)
    if line is not None:
        effort += line_pricing.follow(line, move) * line.effort
    return effort


@helper
def _hand_over(offsets: Offsets, overloads: Lanes, rules: RuleState) -> None:
    store(offsets.spare, 0, overloads)
    for lane in range(len(rules.lane_rises)):
        rules.lane_rises[lane] = offsets.spare[0].lanes[lane]


@helper
def _is_less(one: tuple[int, int], other: tuple[int, int]) -> bool:
    return one[0] < other[0] or (one[0] == other[0] and one[1] < other[1])


@helper
def _copy(kinds: Ints, to: Ints) -> bool:
    for position, kind in enumerate(kinds):
        to[position] = kind
    return True
