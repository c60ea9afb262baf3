"""Which move to try next: where it begins, and which scan is to find its other end."""

from simline.sequencing.search import scans
from simline.sequencing.search.lanes import lesser, load, same, total
from simline.sequencing.search.line.pricing import ModelLink, is_costly
from simline.sequencing.search.moves import NO_MOVE, Move
from simline.sequencing.search.parameters import MoveMix
from simline.sequencing.search.rng import Rng, below, chance
from simline.sequencing.search.rules.state import ANY, NONE, kind_at
from simline.sequencing.search.scans import Piece, Places, Proposal, Rules
from simline.sequencing.search.screening import Screen, colour_at, range_of
from simline.sequencing.search.stations.offsets import Offsets, excess_at, overload
from simline.support.compiling import helper, subroutine

_FRONT, _BACK, _WHOLE = range(3)  # the parts of a batch that a piece can be


@helper
def pick_position(offsets: Offsets, rules: Rules, line: ModelLink, rng: Rng, mix: MoveMix) -> int:
    """Return any position, with a preference for units that have a cost or may move for free."""
    units = len(offsets.kinds)
    position = 0
    if rules is not None and rules.hints.chain_row != NONE and chance(rng, mix.at_moved_units):
        for _ in range(mix.scan_length):
            position = below(rng, units)
            if rules.labels[rules.hints.chain_row, kind_at(rules, rules.origin + position)] <= 0:
                return position
    for _ in range(mix.costly_tries if chance(rng, mix.at_costly_units) else 1):
        position = below(rng, units)
        around = load(offsets.forward, position) + load(offsets.backward, position + 1)
        lost = total(overload(offsets, around + excess_at(offsets, position)))
        if lost or is_costly(line, position):
            break
    return position


@helper
def draw_screen(rules: Rules, rng: Rng, mix: MoveMix, most: int, broken: int) -> Screen:
    """Return the screen for one move. It suits the constraint `broken`, unless that is NONE."""
    if rules is None:
        return Screen(most, change_price=0, changes_over=ANY, like_for_like=False)
    hints = rules.hints
    change_price = hints.change_price
    changes_over = ANY
    if hints.changes != NONE:
        changes = rules.constraints[hints.changes]
        changes_over = changes.count - changes.free
    elif not chance(rng, mix.keep_batches):
        change_price = 0
    if broken != NONE:
        rule = rules.constraints[broken]
        if not rule.is_estimated and chance(rng, mix.credit):
            most += rule.weight
    return Screen(most, change_price, changes_over, chance(rng, mix.like_for_like))


@subroutine
def propose(
    offsets: Offsets, rules: Rules, rng: Rng, mix: MoveMix, position: int, screen: Screen
) -> Proposal:
    """Return a move of the unit at this position that passes the screen, or `NO_MOVE`."""
    units = len(offsets.kinds)
    # An operator who starts beyond the slack breaks the two-sided pricing at cut 0, but for swaps.
    start = load(offsets.forward, 0)
    lowest = 0 if same(start, lesser(start, load(offsets.slack, 0))) else 1

    choice = below(rng, 100)
    if choice < mix.swaps or position < lowest:
        places = _places(rules, rng, mix, position, 0, units)
        return scans.swaps(offsets, rules, position, places, screen)
    choice -= mix.swaps
    if choice >= mix.reversals + mix.insertions + mix.piece_swaps:
        return _small_move(rng, mix, position, lowest, units), 1

    piece = _piece(rules, rng, mix, position, lowest, units)
    if rules is not None and choice >= mix.reversals + mix.insertions:
        length = piece.end - piece.first
        places = _places(rules, rng, mix, piece.first, lowest, units + 1 - length)
        return scans.piece_swaps(offsets, rules, piece, places, screen)
    first = max(lowest, position - mix.reach)
    end = min(units + 1, position + mix.reach)
    places = _places(rules, rng, mix, position, first, end)
    if choice < mix.reversals:
        cut = piece.first if piece.flipped else piece.end
        return scans.reversals(offsets, rules, cut, places, screen)
    return scans.insertions(offsets, rules, piece, places, screen)


@helper
def _piece(rules: Rules, rng: Rng, mix: MoveMix, position: int, lowest: int, units: int) -> Piece:
    """Return a few units from the position on, or its batch up to one end or both."""
    first = position
    end = position + 1
    if rules is not None and chance(rng, mix.at_batches):
        colour = colour_at(rules, position)
        part = below(rng, 3)
        if part != _BACK:
            limit = max(lowest, position - mix.longest_batch)
            while first > limit and colour_at(rules, first - 1) == colour:
                first -= 1
        if part != _FRONT:
            limit = min(units, position + mix.longest_batch)
            while end < limit and colour_at(rules, end) == colour:
                end += 1
    else:
        more_units = below(rng, 2 * mix.longest_piece) - mix.longest_piece  # in half, below 0
        end = min(units, end + max(0, more_units))
    return Piece(first, end, flipped=chance(rng, 50))


@helper
def _places(rules: Rules, rng: Rng, mix: MoveMix, position: int, first: int, end: int) -> Places:
    """Return a run of places from first to end - 1, in or next to the unit's range if possible."""
    if rules is not None:
        earliest, latest = range_of(rules, position)
        earliest -= 1
        latest += 1
        if not earliest <= position <= latest:
            if chance(rng, 50):  # any step toward its range helps
                earliest = min(earliest, position)
                latest = max(latest, position)
        elif chance(rng, mix.local):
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
    swap_the_ends = Move(a, a + 1, d - 1, d, False)
    last_to_the_front = Move(a, a, d - 1, d, False)
    first_to_the_back = Move(a, a + 1, d, d, False)
    reversal = Move(a, d, d, d, True)
    return (swap_the_ends, last_to_the_front, first_to_the_back, reversal)[below(rng, 4)]
