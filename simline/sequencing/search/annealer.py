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
from simline.sequencing.search.line.pricing import NO_MODEL, ModelLink, ModelState
from simline.sequencing.search.linking import (
    address_of,
    by_reference,
    call,
    reference_to,
    signature_of,
)
from simline.sequencing.search.moves import NO_MOVE, TOO_COSTLY, Move, rearrange
from simline.sequencing.search.parameters import (
    CONSTRAINT_EFFORT,
    MOVE_EFFORT,
    UPHILL_COOLING,
    MoveMix,
    Penalties,
)
from simline.sequencing.search.proposals import draw_screen, pick_position, propose
from simline.sequencing.search.rng import Rng, below, chance, exponential
from simline.sequencing.search.rules import pricing as rule_pricing
from simline.sequencing.search.rules.focus import list_violations, listed, pick_violation
from simline.sequencing.search.rules.state import NONE, RuleState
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


class PhaseCost(NamedTuple):
    """The cost of a sequence in one phase, or a change of it. The lesser tuple is the better."""

    earlier: int  # at the priorities before the phase's target, weighted together
    target: int


class RoundSettings(NamedTuple):
    """What the annealer is to do in one round."""

    # The same in every round of a phase
    mix: MoveMix
    loss_is_earlier: bool = False  # the line's loss belongs to a priority before the target
    step: int = 0  # the most by which one move usually changes the target
    loss_step: int = 0  # the same for the line's loss
    propose_at: int = 0  # the address that `prepare` returns
    # Set for each round
    effort: int = 0  # after which the round ends
    temperature: float = 0.0  # at its start
    hottest: float = 0.0
    uphill_rate: float = 0.0  # per unit of effort
    enough: PhaseCost = PhaseCost(0, 0)  # it ends early once both costs have changed by this much
    penalties: Penalties = Penalties()


class RoundResult(NamedTuple):
    """What one round did to its segment."""

    change: PhaseCost  # at its end
    best_change: PhaseCost  # at the best order that it went through
    temperature: float  # at its end
    effort: int


class SearchState(NamedTuple):
    """The parts that price moves on one sequence. They share its array of kinds."""

    offsets: Offsets
    rules: Rules
    line: ModelState | None


class _Start(NamedTuple):
    """Where a move begins."""

    position: int
    broken: int  # the constraint that is violated there, or NONE
    penalty: float  # the price of that violation's penalty


class _Limits(NamedTuple):
    """When a move is accepted, and when its pricing may be given up."""

    allowed_rise: float
    possible_rule_saving: float  # by the constraints that are still to be counted
    possible_line_saving: float  # by a model of the line, which is priced last


def prepare(state: SearchState, mix: MoveMix, use_two_cores: bool) -> int:
    """Compile or load the annealer for states like this one. Return the address of `propose`."""
    rng = np.zeros(2, np.uint64)
    parts = reference_to(state.offsets), reference_to(state.rules)
    signature = signature_of((NO_MOVE, 0), *parts, rng, reference_to(mix), 0, Screen(0))
    with compiled_meanwhile(propose, signature) if use_two_cores else nullcontext():
        anneal(state, rng, RoundSettings(mix), state.offsets.kinds.copy())
    return address_of(propose, signature)


def anneal(state: SearchState, rng: Rng, settings: RoundSettings, best: Ints) -> RoundResult:
    """Change the sequence in place, and leave the best order that it went through in `best`."""
    line = NO_MODEL if state.line is None else state.line.link()
    change, best_change, temperature, effort = _anneal(
        state.offsets, state.rules, line, rng, settings, best
    )
    return RoundResult(PhaseCost(*change), PhaseCost(*best_change), temperature, effort)


@lean_kernel
def _anneal(
    offsets: Offsets, rules: Rules, line: ModelLink, rng: Rng, settings: RoundSettings, best: Ints
) -> tuple[tuple[int, int], tuple[int, int], float, int]:
    """Return the fields of a `RoundResult`, since a kernel hands back only plain numbers."""
    return _loop(
        by_reference(offsets),
        by_reference(rules),
        by_reference(line),
        rng,
        by_reference(settings),
        best,
    )


@helper
def _loop(
    offsets: Offsets, rules: Rules, line: ModelLink, rng: Rng, settings: RoundSettings, best: Ints
) -> tuple[tuple[int, int], tuple[int, int], float, int]:
    mix = settings.mix
    enough = settings.enough
    units = len(offsets.kinds)
    temperature = settings.temperature
    change = best_change = (0, 0)  # at the earlier priorities, and at the target
    is_saved = False  # whether `best` has an order at `best_change`; if not, the sequence is one
    spent = list_again_at = 0
    while spent < settings.effort and (change[0] > enough.earlier or change[1] > enough.target):
        effort = MOVE_EFFORT

        # Choose where the move begins.
        start = _Start(NONE, NONE, 0.0)
        if rules is not None and chance(rng, mix.at_violations):
            if spent >= list_again_at:
                effort_left = settings.effort - spent
                listing, lasts = list_violations(rules, units, settings.penalties, effort_left)
                effort += listing
                list_again_at = spent + lasts
            if listed(rules):
                start = _at_a_violation(rules, rng, mix, units)
            elif mix.at_violations == 100:  # nothing in this segment may be moved
                spent = settings.effort
                break
        if start.position == NONE:
            start = _Start(pick_position(offsets, rules, line, rng, mix), NONE, 0.0)

        # Draw how far uphill it may go, and scan for its other end.
        limits, most = _draw_limits(rng, settings, temperature, start)
        screen = draw_screen(rules, rng, mix, most, start.broken)
        arguments = (offsets, rules, rng, mix, start.position, screen)
        move, scanning = call(settings.propose_at, arguments, (NO_MOVE, 0))
        effort += scanning

        # Price it, and make it if it is cheap enough.
        if move.d != NO_MOVE.d:
            rise, loss, pricing = _price(offsets, rules, line, move, screen, start.broken, limits)
            effort += pricing
            if rise <= limits.allowed_rise:
                earlier, target = _book(rules, settings, move, loss)
                if _is_less((0, 0), (earlier, target)) and not is_saved:
                    _copy(offsets.kinds, best)
                    is_saved = True
                effort += _make(offsets, rules, line, move)
                change = (change[0] + earlier, change[1] + target)
                if _is_less(change, best_change):
                    best_change = change
                    is_saved = False
                if rise > temperature:
                    temperature *= 1 - UPHILL_COOLING

        spent += effort
        warmer = temperature * (1 + UPHILL_COOLING * settings.uphill_rate * effort)
        temperature = min(settings.hottest, warmer)
    if not is_saved:
        _copy(offsets.kinds, best)
    return change, best_change, temperature, spent


@helper
def _at_a_violation(rules: RuleState, rng: Rng, mix: MoveMix, units: int) -> _Start:
    """Return a start at a listed violation, or near it."""
    broken, position, penalty = pick_violation(rules, rng)
    if chance(rng, mix.near_violations):
        position += below(rng, 2 * mix.local_reach + 1) - mix.local_reach
        broken = NONE
    return _Start(min(max(0, position), units - 1), broken, penalty)


@helper
def _draw_limits(
    rng: Rng, settings: RoundSettings, temperature: float, start: _Start
) -> tuple[_Limits, int]:
    """Return the limits for one move, and the highest estimate that its scan may let pass."""
    mix = settings.mix
    allowed_rise = temperature * exponential(rng)  # the Metropolis rule, drawn in advance
    margin = 0.0  # for savings that a scan cannot see
    if start.broken != NONE:
        margin += start.penalty * below(rng, mix.penalty_credit) / 100
    if mix.lenient and chance(rng, mix.lenient):
        margin += settings.step * exponential(rng)
    rule_saving = mix.steps_to_save * settings.step + mix.penalties_to_save * start.penalty
    limits = _Limits(allowed_rise, rule_saving, possible_line_saving=margin + settings.loss_step)
    return limits, int(allowed_rise / mix.strictness + margin)


@helper
def _price(
    offsets: Offsets,
    rules: Rules,
    line: ModelLink,
    move: Move,
    screen: Screen,
    broken: int,
    limits: _Limits,
) -> tuple[float, int, int]:
    """Return the whole rise, the line's part of it, and the effort. An allowed rise is exact."""
    effort = MOVE_EFFORT
    overloads = station_pricing.price(offsets, move)
    estimate = total(overloads)
    if rules is None and not line.price_at:
        return estimate, estimate, effort
    if rules is not None:
        estimate += price_of_changes(screen, more_changes(rules, move))
        estimate -= price_of_range(rules, move.a, move.a)
        estimate -= price_of_range(rules, move.d - 1, move.d - 1)
    if estimate > screen.most:
        return TOO_COSTLY, 0, effort

    loss = lost_work(offsets, overloads)
    of_rules = 0.0
    if rules is not None:
        store(offsets.spare, 0, overloads)
        for lane in range(len(rules.lane_rises)):
            rules.lane_rises[lane] = offsets.spare[0].lanes[lane]
        spare = limits.allowed_rise - loss
        if line.price_at:
            spare += limits.possible_line_saving
        likeliest_saver = broken if broken != NONE else max(0, rules.hints.changes)
        of_rules = rule_pricing.price(
            rules, move, spare, likeliest_saver, limits.possible_rule_saving
        )
        effort += MOVE_EFFORT + CONSTRAINT_EFFORT * len(rules.constraints)
        if of_rules > spare:
            return TOO_COSTLY, 0, effort
    if line.price_at:
        loss, stepping = line_pricing.price(line, move, math.floor(limits.allowed_rise - of_rules))
        effort += stepping
    return loss + of_rules, loss, effort


@helper
def _book(rules: Rules, settings: RoundSettings, move: Move, loss: int) -> tuple[int, int]:
    """Accept the move last priced. Return the rises at the earlier priorities and at the target."""
    earlier = target = 0
    if rules is not None:
        earlier, target = rule_pricing.accept(rules, move)
    if settings.loss_is_earlier:
        return earlier + loss, target
    return earlier, target + loss


@helper
def _make(offsets: Offsets, rules: Rules, line: ModelLink, move: Move) -> int:
    """Carry out a move that has been booked, and return the effort."""
    rearrange(offsets.kinds, move)
    effort = MOVE_EFFORT + station_pricing.follow(offsets, move)
    if rules is not None:
        rule_pricing.follow(rules, move)
    if line.price_at:
        effort += line_pricing.follow(line, move)
    return effort


@helper
def _is_less(one: tuple[int, int], other: tuple[int, int]) -> bool:
    return one[0] < other[0] or (one[0] == other[0] and one[1] < other[1])


@helper
def _copy(kinds: Ints, to: Ints) -> None:
    for position in range(len(kinds)):
        to[position] = kinds[position]
