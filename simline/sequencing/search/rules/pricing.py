"""What a move does to the ledger."""

from simline.sequencing.search.moves import TOO_DEAR, Move, shifts_middle, view_of
from simline.sequencing.search.rules.ledger import (
    CHANGES,
    Entry,
    Ledger,
    colour_at,
    mark,
    price_of_changes,
    recount,
    violations,
)
from simline.sequencing.search.rules.tallies import Walk, tally
from simline.support.compiling import helper, lean_kernel
from simline.support.ticks import Ints


@helper
def price_of_paint(ledger: Ledger, move: Move) -> int:
    """What the first entry would charge. It is quick, and turns most moves down."""
    a, b, c, d, turned = move
    old = new = 0
    left = colour_at(ledger, a - 1)
    for first, end in ((a, b), (b, c), (c, d)):
        if first < end:
            old += colour_at(ledger, first - 1) != colour_at(ledger, first)
    for first, end, turns in ((c, d, turned), (b, c, False), (a, b, turned)):
        if first < end:
            new += left != colour_at(ledger, end - 1 if turns else first)
            left = colour_at(ledger, first if turns else end - 1)
    right = colour_at(ledger, d)
    more = new + (left != right) - old - (colour_at(ledger, d - 1) != right)
    return price_of_changes(ledger, more)


@lean_kernel
def price(ledger: Ledger, move: Move, allowed: int) -> int:
    """By how much the move would raise the price of all violations, or `TOO_DEAR`."""
    a, d = move.a + ledger.origin, move.d + ledger.origin
    rise = hope = 0  # `hope` is what the entries still to be priced could save
    for entry in ledger.entries:
        if entry.sure_from <= a and d <= entry.sure_to:
            entry.rise = ledger.lane_rises[entry.lane] // entry.lane_weight
            rise += entry.price * entry.rise
        else:
            hope += entry.price * violations(entry, entry.tally)

    for entry in ledger.entries:
        if rise - hope > allowed:
            return TOO_DEAR
        if not (entry.sure_from <= a and d <= entry.sure_to):
            now = entry.price * violations(entry, entry.tally)
            limit = entry.free + (allowed - rise + hope) // max(1, entry.price)
            entry.rise = _rise(ledger, entry, move, limit)
            rise += entry.price * violations(entry, entry.tally + entry.rise) - now
            hope -= now
    return rise


@helper
def _rise(ledger: Ledger, entry: Entry, move: Move, limit: int) -> int:
    """Of the entry's tally. It is exact unless the tally would then be over the limit."""
    a, d = move.a + ledger.origin, move.d + ledger.origin
    if d < entry.first or a > entry.end:
        return 0
    if move.b - move.a == 1 == move.d - move.c and _are_alike(ledger, entry, a, d - 1):
        return 0
    leaves_range = a < entry.first or d > entry.end
    rise = 0
    for is_made in (True, False):
        view = view_of(move, ledger.origin, is_made)
        walk = Walk(view, leaves_range, move.turned, shifts_middle(move), limit)
        found = tally(ledger, entry, walk)
        rise += found if is_made else -found
        if entry.tally == 0 or (is_made and found > limit):
            break
        limit = TOO_DEAR
    return rise


@helper
def _are_alike(ledger: Ledger, entry: Entry, one: int, other: int) -> bool:
    row = entry.row
    return mark(ledger, row, one) == mark(ledger, row, other) and (
        entry.family == CHANGES or mark(ledger, row + 1, one) == mark(ledger, row + 1, other)
    )


@helper
def follow(ledger: Ledger, move: Move) -> None:
    recount(ledger, move.a + ledger.origin, move.d + ledger.origin)


@helper
def book(ledger: Ledger, earlier: int, sought: int) -> tuple[int, int]:
    """Take on the move last priced, and add its rises to these two of a `Standing`."""
    for entry in ledger.entries:
        rise = violations(entry, entry.tally + entry.rise) - violations(entry, entry.tally)
        entry.tally += entry.rise
        earlier += entry.weight * rise * entry.is_earlier
        sought += entry.weight * rise * (1 - entry.is_earlier)
    return earlier, sought


@lean_kernel
def survey(ledger: Ledger, days: Ints, found: Ints) -> None:
    """Count from scratch for each day of kinds, into days by rules. The ledger keeps the last."""
    count, units = days.shape
    view = view_of(Move(0, units, units, units, False), ledger.today, False)
    for day in range(count):
        for position in range(units):
            ledger.kinds[ledger.today + position] = days[day, position]
        recount(ledger, 0, len(ledger.kinds) - 1)
        for entry in ledger.entries:
            entry.tally = tally(ledger, entry, Walk(view, True, True, True, TOO_DEAR))
            found[day, entry.rule] += violations(entry, entry.tally)
