"""The inner loop: simulated annealing on one segment of the sequence, for one round.

No one temperature suits all lines, but one rate of accepted uphill moves nearly does. So the
caller names a rate and a ceiling, and the temperature follows: up as moves are tried, and down as
they go uphill.

A move is priced by up to three parts, the quickest first: the stations' offsets, the rules, and a
model of the line. Without rules, all that concerns them is compiled away.
"""

import math
from contextlib import nullcontext
from typing import NamedTuple

import numpy as np

from simline.sequencing.search.lanes import store, total
from simline.sequencing.search.line import pricing as line_pricing
from simline.sequencing.search.line.pricing import NO_LINE, LineLink, LineState
from simline.sequencing.search.linking import (
    address_of,
    by_reference,
    call,
    reference_to,
    signature_of,
)
from simline.sequencing.search.moves import NO_MOVE, TOO_COSTLY, Move, rearrange
from simline.sequencing.search.proposals import MoveMix, draw_screen, pick_position, propose
from simline.sequencing.search.rng import Rng, below, exponential
from simline.sequencing.search.rules import pricing as rule_pricing
from simline.sequencing.search.rules.focus import Penalties, list_violations, listed, pick_violation
from simline.sequencing.search.scans import Rules
from simline.sequencing.search.screening import (
    Screen,
    more_changes,
    price_of_changes,
    price_of_range,
)
from simline.sequencing.search.stations import pricing as station_pricing
from simline.sequencing.search.stations.offsets import Offsets, lost_work
from simline.support.compiling import compiled_meanwhile, helper, lean_kernel
from simline.support.ticks import Ints

_RESPONSE = 0.005  # the share by which one uphill move cools
_OVERHEAD = 8  # effort is counted in estimates; proposing or pricing a move takes about so many


class PhaseCost(NamedTuple):
    """The cost of a sequence in one phase, or a change of it. The lesser tuple is the better."""

    earlier: int  # at the priorities before the phase's target, weighted together
    target: int


class RoundSettings(NamedTuple):
    mix: MoveMix
    loss_is_earlier: bool = False
    step: int = 0  # the most by which one move usually changes the target
    loss_step: int = 0  # the same for the line's loss
    propose_at: int = 0  # what `prepare` returns
    effort: int = 0
    temperature: float = 0.0
    hottest: float = 0.0
    uphill_rate: float = 0.0  # per unit of effort
    enough: PhaseCost = PhaseCost(0, 0)  # the round ends once both costs have changed by this much
    penalties: Penalties = Penalties(0)


class RoundResult(NamedTuple):
    change: PhaseCost
    best_change: PhaseCost
    temperature: float
    effort: int


class SearchState(NamedTuple):
    """The parts that price moves on one sequence. They share its array of kinds."""

    offsets: Offsets
    rules: Rules
    line: LineState | None


def prepare(state: SearchState, mix: MoveMix, use_two_cores: bool) -> int:
    """Compile or load the annealer for states like this one. Return the address of `propose`."""
    rng, parts = np.zeros(2, np.uint64), (reference_to(state.offsets), reference_to(state.rules))
    signature = signature_of((NO_MOVE, 0), *parts, rng, reference_to(mix), 0, Screen(0))
    with compiled_meanwhile(propose, signature) if use_two_cores else nullcontext():
        anneal(state, rng, RoundSettings(mix), state.offsets.kinds.copy())
    return address_of(propose, signature)


def anneal(state: SearchState, rng: Rng, settings: RoundSettings, best: Ints) -> RoundResult:
    """Change the sequence in place, and leave the best order that it went through in `best`."""
    line = NO_LINE if state.line is None else state.line.link()
    found = _anneal(state.offsets, state.rules, line, rng, settings, best)
    return RoundResult(PhaseCost(*found[0]), PhaseCost(*found[1]), *found[2:])


@lean_kernel
def _anneal(
    offsets: Offsets, rules: Rules, line: LineLink, rng: Rng, settings: RoundSettings, best: Ints
) -> tuple[tuple[int, int], tuple[int, int], float, int]:
    parts = by_reference(offsets), by_reference(rules), by_reference(line)
    return _loop(parts[0], parts[1], parts[2], rng, by_reference(settings), best)


@helper
def _loop(
    offsets: Offsets, rules: Rules, line: LineLink, rng: Rng, settings: RoundSettings, best: Ints
) -> tuple[tuple[int, int], tuple[int, int], float, int]:
    temperature, mix, enough = settings.temperature, settings.mix, settings.enough
    change = best_change = (0, 0)
    is_saved = False  # whether `best` has an order at `best_change`; if not, the sequence is one
    units, spent, list_at = len(offsets.kinds), 0, 0
    while spent < settings.effort and (change[0] > enough.earlier or change[1] > enough.target):
        effort, position, broken, penalty = _OVERHEAD, -1, -1, 0.0
        if rules is not None and below(rng, 100) < mix.at_violations:
            if spent >= list_at:
                listing, lasts = list_violations(
                    rules, units, settings.penalties, settings.effort - spent
                )
                effort, list_at = effort + listing, spent + lasts
            if listed(rules):
                broken, position, penalty = pick_violation(rules, rng, units)
                if below(rng, 100) < mix.near_violations:
                    position += below(rng, 2 * mix.local_reach + 1) - mix.local_reach
                    broken, position = -1, min(max(0, position), units - 1)
            elif mix.at_violations == 100:  # nothing in this segment may be moved
                spent = settings.effort
                break
        if position < 0:
            position = pick_position(offsets, rules, line, rng, mix)

        allowed = temperature * exponential(rng)
        most, hope = allowed, mix.hope * settings.step + 2 * penalty
        if broken >= 0:
            most += penalty * below(rng, 60) / 100
        if (rules is not None or line.price_at) and below(rng, 100) < mix.lenient:
            most, hope = most + settings.step * exponential(rng), TOO_COSTLY / 2
        screen = draw_screen(rules, rng, mix, int(most), broken)
        move, scanned = call(
            settings.propose_at, (offsets, rules, rng, mix, position, screen), (NO_MOVE, 0)
        )
        effort += scanned
        if move.d:
            limits = allowed, hope, most - allowed + settings.loss_step
            rise, loss, pricing = _price(offsets, rules, line, move, screen, broken, limits)
            effort += pricing
            if rise <= allowed:
                earlier, target = (loss, 0) if settings.loss_is_earlier else (0, loss)
                if rules is not None:
                    of_rules = rule_pricing.accept(rules, move)
                    earlier, target = earlier + of_rules[0], target + of_rules[1]
                if _is_less((0, 0), (earlier, target)) and not is_saved:
                    is_saved = _copy(offsets.kinds, best)
                effort += _make(offsets, rules, line, move)
                change = (change[0] + earlier, change[1] + target)
                if _is_less(change, best_change):
                    best_change, is_saved = change, False
                if rise > temperature:
                    temperature *= 1 - _RESPONSE
        spent += effort
        warmer = temperature * (1 + _RESPONSE * settings.uphill_rate * effort)
        temperature = min(settings.hottest, warmer)
    if not is_saved:
        _copy(offsets.kinds, best)
    return change, best_change, temperature, spent


@helper
def _price(
    offsets: Offsets,
    rules: Rules,
    line: LineLink,
    move: Move,
    screen: Screen,
    broken: int,
    limits: tuple[float, float, float],
) -> tuple[float, int, int]:
    """Return the whole rise, the line's part of it, and the effort. Only allowed rises are exact.

    The limits are the allowed rise, and what the rules and a line model might yet save.
    """
    allowed, rules_hope, line_hope = limits
    overloads = station_pricing.price(offsets, move)
    estimate = total(overloads)
    if rules is None and not line.price_at:
        return estimate, estimate, _OVERHEAD
    if rules is not None:
        estimate += price_of_changes(screen, more_changes(rules, move))
        estimate -= price_of_range(rules, move.a, move.a) + price_of_range(
            rules, move.d - 1, move.d - 1
        )
    if estimate > screen.most:
        return TOO_COSTLY, 0, _OVERHEAD

    loss, of_rules, effort = lost_work(offsets, overloads), 0.0, _OVERHEAD
    if rules is not None:
        store(offsets.spare, 0, overloads)
        for lane in range(len(rules.lane_rises)):
            rules.lane_rises[lane] = offsets.spare[0].lanes[lane]
        spare = allowed - loss + (line_hope if line.price_at else 0)
        first = broken if broken >= 0 else max(0, rules.hints.changes)
        of_rules = rule_pricing.price(rules, move, spare, first, rules_hope)
        effort += _OVERHEAD + 2 * len(rules.constraints)
        if of_rules > spare:
            return TOO_COSTLY, 0, effort
    if line.price_at:
        loss, stepping = line_pricing.price(line, move, math.floor(allowed - of_rules))
        effort += stepping
    return loss + of_rules, loss, effort


@helper
def _make(offsets: Offsets, rules: Rules, line: LineLink, move: Move) -> int:
    """Carry out a move that the rules have accepted, and return the effort."""
    rearrange(offsets.kinds, move)
    effort = _OVERHEAD + station_pricing.follow(offsets, move)
    if rules is not None:
        rule_pricing.follow(rules, move)
    if line.price_at:
        effort += line_pricing.follow(line, move)
    return effort


@helper
def _is_less(one: tuple[int, int], other: tuple[int, int]) -> bool:
    return one[0] < other[0] or (one[0] == other[0] and one[1] < other[1])


@helper
def _copy(kinds: Ints, to: Ints) -> bool:
    for position in range(len(kinds)):
        to[position] = kinds[position]
    return True
