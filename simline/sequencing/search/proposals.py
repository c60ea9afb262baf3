"""Which move to try next: where to aim it, and which scan is to find its other end."""

from typing import NamedTuple

from simline.sequencing.search import scans
from simline.sequencing.search.buffers.stretch import Stretch, push_at, spill
from simline.sequencing.search.dice import Dice, below
from simline.sequencing.search.lanes import lesser, load, same, total
from simline.sequencing.search.moves import NO_MOVE, Move
from simline.sequencing.search.replay.pricing import Replay, is_costly
from simline.sequencing.search.rules.ledger import Ledger, colour_at
from simline.sequencing.search.scans import Block, Proposal
from simline.support.compiling import helper

_SCAN = 64  # places that one scan estimates
_NEARBY = 8
_AIM_TRIES = 8
_LONGEST_BATCH = 60


class Mix(NamedTuple):
    """Per cent of all proposals; the rest are nearby moves."""

    swaps: int = 28
    reversals: int = 38
    carries: int = 10
    trades: int = 0  # of two blocks of one length
    at_batches: int = 0  # per cent of those, which are cut where the colour changes
    longest_block: int = 4
    reach: int = 1000  # how far a block is carried or a reversal extends: all between is mended


@helper
def propose(
    stretch: Stretch,
    ledger: Ledger | None,
    replay: Replay | None,
    dice: Dice,
    mix: Mix,
    allowed: int,
) -> Proposal:
    """A move that is likely to cost no more than `allowed`, or `NO_MOVE`."""
    units = len(stretch.kinds)
    position, choice = _aim(stretch, replay, dice), below(dice, 100)
    # An operator who starts beyond the room breaks the identity at gap 0, except for swaps.
    start = load(stretch.forward, 0)
    lowest = 0 if same(start, lesser(start, load(stretch.room, 0))) else 1
    if choice < mix.swaps or position < lowest:
        return scans.swaps(stretch, ledger, position, _places(dice, 0, units), allowed)
    choice -= mix.swaps
    if choice >= mix.reversals + mix.carries + mix.trades:
        return _nearby(dice, position, lowest, units), 1

    block = _block(ledger, dice, mix, position, lowest, units)
    if ledger is not None and choice >= mix.reversals + mix.carries:
        places = _places(dice, lowest, units + 1 - (block.end - block.first))
        return scans.trades(stretch, ledger, block, places, allowed)
    places = _places(dice, max(lowest, position - mix.reach), min(units + 1, position + mix.reach))
    if choice < mix.reversals:
        gap = block.first if block.turned else block.end
        return scans.reversals(stretch, ledger, gap, places, allowed)
    return scans.carries(stretch, ledger, block, places, allowed)


@helper
def _aim(stretch: Stretch, replay: Replay | None, dice: Dice) -> int:
    """Any position or, one time in three, one that has a part in a cost, if one is met."""
    position = 0
    for _ in range(_AIM_TRIES if below(dice, 3) == 0 else 1):
        position = below(dice, len(stretch.kinds))
        around = load(stretch.forward, position) + load(stretch.backward, position + 1)
        if total(spill(stretch, around + push_at(stretch, position))) or is_costly(
            replay, position
        ):
            break
    return position


@helper
def _block(
    ledger: Ledger | None, dice: Dice, mix: Mix, position: int, lowest: int, units: int
) -> Block:
    """A few units from the position on, or its batch up to one end or both."""
    shape = below(dice, 4 * mix.longest_block)
    first, end = position, min(units, position + 1 + (shape >> 1 & 1) * (shape >> 2))
    if ledger is not None and below(dice, 100) < mix.at_batches:
        colour, ends = colour_at(ledger, position), 1 + below(dice, 3)
        lowest, end = max(lowest, position - _LONGEST_BATCH), position + 1
        while ends & 1 and first > lowest and colour_at(ledger, first - 1) == colour:
            first -= 1
        units = min(units, position + _LONGEST_BATCH)
        while ends & 2 and end < units and colour_at(ledger, end) == colour:
            end += 1
    return Block(first, end, shape & 1 == 1)


@helper
def _places(dice: Dice, lowest: int, end: int) -> tuple[int, int]:
    first = lowest + below(dice, end - lowest)
    return first, min(end, first + _SCAN)


@helper
def _nearby(dice: Dice, position: int, lowest: int, units: int) -> Move:
    """Any move within a few units of the position, where estimates are poor."""
    span = 2 + below(dice, _NEARBY - 1)
    a = position - below(dice, 2) * (span - 1)
    d = a + span
    if a < lowest or d > units:
        return NO_MOVE
    shape = below(dice, 4)  # swap the ends, carry either end across, or reverse
    return Move(a, d if shape == 3 else a + (shape != 1), d - (shape < 2), d, shape == 3)
