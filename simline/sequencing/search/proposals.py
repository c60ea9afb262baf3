"""Which move to try next: where it begins, and which scan is to find its other end."""

from typing import NamedTuple

from simline.sequencing.search import scans
from simline.sequencing.search.lanes import lesser, load, same, total
from simline.sequencing.search.line.pricing import LineLink, is_costly
from simline.sequencing.search.moves import NO_MOVE, Move
from simline.sequencing.search.rng import Rng, below
from simline.sequencing.search.rules.state import ANY, kind_at
from simline.sequencing.search.scans import Block, Places, Proposal, Rules
from simline.sequencing.search.screening import Screen, colour_at, range_of
from simline.sequencing.search.stations.offsets import Offsets, excess_at, overload
from simline.support.compiling import helper, subroutine


class MoveMix(NamedTuple):
    """How moves are drawn. Shares are in per cent."""

    # The kinds of move. What these four shares leave is for small moves of any kind.
    swaps: int
    reversals: int
    insertions: int
    block_swaps: int = 0
    at_batches: int = 0  # share of blocks that are cut where the colour changes
    longest_block: int = 4  # units, as are the next five
    longest_batch: int = 60
    longest_small_move: int = 8
    scan_length: int = 64
    reach: int = 1000  # of an insertion or a reversal, as all units between must be updated
    local_reach: int = 16
    local: int = 0  # share of scans that stay within `local_reach`

    # Where a move begins
    cost_tries: int = 8  # one move in three looks this often for a unit that has a cost
    at_violations: int = 0  # share of moves that begin at a violation
    near_violations: int = 40  # share of those that begin up to `local_reach` away instead

    # What a scan lets pass
    like_for_like: int = 0  # share of swaps that keep the rigid traits
    unlike: int = 60  # share of swaps at a violation whose units must differ for the broken rule
    credit: int = 35  # share of moves at a violation that are taken to mend it, if scans cannot see
    keep_batches: int = 70  # share of scans that avoid new batches, under a shortest run
    lenient: int = 6  # share of moves that get a margin for all that scans cannot see
    hope: int = 2  # steps that the constraints yet to be priced are expected to save, at most


@helper
def pick_position(offsets: Offsets, rules: Rules, line: LineLink, rng: Rng, mix: MoveMix) -> int:
    """Return any position, with a preference for units that have a cost or may move for free."""
    position = 0
    if rules is not None and rules.hints.chain_row >= 0 and below(rng, 4):
        for _ in range(mix.scan_length):
            position = below(rng, len(offsets.kinds))
            if rules.labels[rules.hints.chain_row, kind_at(rules, rules.origin + position)] <= 0:
                return position
    for _ in range(mix.cost_tries if below(rng, 3) == 0 else 1):
        position = below(rng, len(offsets.kinds))
        around = load(offsets.forward, position) + load(offsets.backward, position + 1)
        lost = total(overload(offsets, around + excess_at(offsets, position)))
        if lost or is_costly(line, position):
            break
    return position


@helper
def draw_screen(rules: Rules, rng: Rng, mix: MoveMix, most: int, broken: int) -> Screen:
    """Return the screen for one move. It suits the constraint `broken`, unless that is -1."""
    if rules is None:
        return Screen(most, 0, ANY, 0, 0)
    hints, changes_over, other_traits = rules.hints, ANY, 0
    change_price = hints.change_price
    if hints.changes >= 0:
        changes = rules.constraints[hints.changes]
        changes_over, change_price = changes.count - changes.free, changes.price
    elif below(rng, 100) >= mix.keep_batches:
        change_price = 0
    if broken >= 0:
        rule = rules.constraints[broken]
        other_traits = rule.trait_bits * (below(rng, 100) < mix.unlike)
        if not rule.is_estimated and below(rng, 100) < mix.credit:
            most += rule.price
    same_traits = hints.rigid_bits & ~other_traits if below(rng, 100) < mix.like_for_like else 0
    return Screen(most, change_price, changes_over, same_traits, other_traits)


@subroutine
def propose(
    offsets: Offsets, rules: Rules, rng: Rng, mix: MoveMix, position: int, screen: Screen
) -> Proposal:
    """Return a move of the unit at this position that passes the screen, or `NO_MOVE`."""
    units, choice = len(offsets.kinds), below(rng, 100)
    # An operator who starts beyond the slack breaks the two-sided pricing at cut 0, but for swaps.
    start = load(offsets.forward, 0)
    lowest = 0 if same(start, lesser(start, load(offsets.slack, 0))) else 1
    if choice < mix.swaps or position < lowest:
        places = _places(rules, rng, mix, position, 0, units)
        return scans.swaps(offsets, rules, position, places, screen)
    choice -= mix.swaps
    if choice >= mix.reversals + mix.insertions + mix.block_swaps:
        return _small_move(rng, mix, position, lowest, units), 1

    block = _block(rules, rng, mix, position, lowest, units)
    if rules is not None and choice >= mix.reversals + mix.insertions:
        places = _places(rules, rng, mix, block.first, lowest, units + 1 - block.end + block.first)
        return scans.block_swaps(offsets, rules, block, places, screen)
    first, end = max(lowest, position - mix.reach), min(units + 1, position + mix.reach)
    places = _places(rules, rng, mix, position, first, end)
    if choice < mix.reversals:
        cut = block.first if block.flipped else block.end
        return scans.reversals(offsets, rules, cut, places, screen)
    return scans.insertions(offsets, rules, block, places, screen)


@helper
def _block(rules: Rules, rng: Rng, mix: MoveMix, position: int, lowest: int, units: int) -> Block:
    """Return a few units from the position on, or its batch up to one end or both."""
    shape = below(rng, 4 * mix.longest_block)
    first, end = position, min(units, position + 1 + (shape >> 1 & 1) * (shape >> 2))
    if rules is not None and below(rng, 100) < mix.at_batches:
        colour, ends = colour_at(rules, position), 1 + below(rng, 3)
        lowest, end = max(lowest, position - mix.longest_batch), position + 1
        while ends & 1 and first > lowest and colour_at(rules, first - 1) == colour:
            first -= 1
        units = min(units, position + mix.longest_batch)
        while ends & 2 and end < units and colour_at(rules, end) == colour:
            end += 1
    return Block(first, end, shape & 1 == 1)


@helper
def _places(rules: Rules, rng: Rng, mix: MoveMix, position: int, first: int, end: int) -> Places:
    """Return a run of places from first to end - 1, in or next to the unit's range if possible."""
    if rules is not None:
        earliest, latest = range_of(rules, position)
        earliest, latest = earliest - 1, latest + 1
        if not earliest <= position <= latest:
            if below(rng, 2):  # any step toward its range helps
                earliest, latest = min(earliest, position), max(latest, position)
        elif below(rng, 100) < mix.local:
            earliest = max(earliest, position - mix.local_reach)
            latest = min(latest, position + mix.local_reach)
        first = min(max(first, earliest), end - 1)
        end = max(min(end, latest + 1), first + 1)
    first += below(rng, end - first)
    return first, min(end, first + mix.scan_length)


@helper
def _small_move(rng: Rng, mix: MoveMix, position: int, lowest: int, units: int) -> Move:
    """Return any move within a few units of the position, where estimates are poor."""
    span = 2 + below(rng, mix.longest_small_move - 1)
    a = position - below(rng, 2) * (span - 1)
    d = a + span
    if a < lowest or d > units:
        return NO_MOVE
    shape = below(rng, 4)  # swap the ends, insert either end at the other, or reverse
    return Move(a, d if shape == 3 else a + (shape != 1), d - (shape < 2), d, shape == 3)
