"""Which move to try next: where to aim it, and which scan is to find its other end."""

from typing import NamedTuple

from simline.sequencing.search import scans
from simline.sequencing.search.lanes import lesser, load, same, total
from simline.sequencing.search.line.pricing import LineState, is_costly
from simline.sequencing.search.moves import NO_MOVE, Move
from simline.sequencing.search.rng import Rng, below
from simline.sequencing.search.rules.state import RuleState, colour_at
from simline.sequencing.search.scans import Block, Proposal
from simline.sequencing.search.stations.offsets import Offsets, excess_at, overload
from simline.support.compiling import helper

_SCAN = 64  # places that one scan estimates
_NEARBY = 8
_AIM_TRIES = 8
_LONGEST_BATCH = 60


class MoveMix(NamedTuple):
    """Per cent of all proposals; the rest are nearby moves."""

    swaps: int
    reversals: int
    insertions: int
    block_swaps: int = 0  # of two blocks of one length
    at_batches: int = 0  # per cent of those, which are cut where the colour changes
    longest_block: int = 4
    reach: int = 1000  # how far a block is carried or a reversal extends: all between is mended


@helper
def propose(
    offsets: Offsets,
    rules: RuleState | None,
    line: LineState | None,
    rng: Rng,
    mix: MoveMix,
    allowed: int,
) -> Proposal:
    """A move that is likely to cost no more than `allowed`, or `NO_MOVE`."""
    units = len(offsets.kinds)
    position, choice = _aim(offsets, line, rng), below(rng, 100)
    # An operator who starts beyond the room breaks the identity at gap 0, except for swaps.
    start = load(offsets.forward, 0)
    lowest = 0 if same(start, lesser(start, load(offsets.slack, 0))) else 1
    if choice < mix.swaps or position < lowest:
        return scans.swaps(offsets, rules, position, _places(rng, 0, units), allowed)
    choice -= mix.swaps
    if choice >= mix.reversals + mix.insertions + mix.block_swaps:
        return _nearby(rng, position, lowest, units), 1

    block = _block(rules, rng, mix, position, lowest, units)
    if rules is not None and choice >= mix.reversals + mix.insertions:
        places = _places(rng, lowest, units + 1 - (block.end - block.first))
        return scans.block_swaps(offsets, rules, block, places, allowed)
    places = _places(rng, max(lowest, position - mix.reach), min(units + 1, position + mix.reach))
    if choice < mix.reversals:
        cut = block.first if block.flipped else block.end
        return scans.reversals(offsets, rules, cut, places, allowed)
    return scans.insertions(offsets, rules, block, places, allowed)


@helper
def _aim(offsets: Offsets, line: LineState | None, rng: Rng) -> int:
    """Any position or, one time in three, one that has a part in a cost, if one is met."""
    position = 0
    for _ in range(_AIM_TRIES if below(rng, 3) == 0 else 1):
        position = below(rng, len(offsets.kinds))
        around = load(offsets.forward, position) + load(offsets.backward, position + 1)
        if total(overload(offsets, around + excess_at(offsets, position))) or is_costly(
            line, position
        ):
            break
    return position


@helper
def _block(
    rules: RuleState | None, rng: Rng, mix: MoveMix, position: int, lowest: int, units: int
) -> Block:
    """A few units from the position on, or its batch up to one end or both."""
    shape = below(rng, 4 * mix.longest_block)
    first, end = position, min(units, position + 1 + (shape >> 1 & 1) * (shape >> 2))
    if rules is not None and below(rng, 100) < mix.at_batches:
        colour, ends = colour_at(rules, position), 1 + below(rng, 3)
        lowest, end = max(lowest, position - _LONGEST_BATCH), position + 1
        while ends & 1 and first > lowest and colour_at(rules, first - 1) == colour:
            first -= 1
        units = min(units, position + _LONGEST_BATCH)
        while ends & 2 and end < units and colour_at(rules, end) == colour:
            end += 1
    return Block(first, end, shape & 1 == 1)


@helper
def _places(rng: Rng, lowest: int, end: int) -> tuple[int, int]:
    first = lowest + below(rng, end - lowest)
    return first, min(end, first + _SCAN)


@helper
def _nearby(rng: Rng, position: int, lowest: int, units: int) -> Move:
    """Any move within a few units of the position, where estimates are poor."""
    span = 2 + below(rng, _NEARBY - 1)
    a = position - below(rng, 2) * (span - 1)
    d = a + span
    if a < lowest or d > units:
        return NO_MOVE
    shape = below(rng, 4)  # swap the ends, carry either end across, or reverse
    return Move(a, d if shape == 3 else a + (shape != 1), d - (shape < 2), d, shape == 3)
