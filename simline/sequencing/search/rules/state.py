"""The state of the rules on one sequence: the constraints, and the count that each has now."""

from typing import Any, NamedTuple

import numpy as np

from simline.sequencing.search.lanes import blank_rows, load, row_type, same, store
from simline.sequencing.search.moves import View, source
from simline.support.compiling import helper
from simline.support.ticks import Ints

ANY = 2**30  # more than any count or position
UNSEEN = -2  # the label of a unit that a rule does not see; -1 is one that it does not select
COLUMNS_A_ROW = 16

_FIELDS = (
    # What the rule asks for
    "number",  # its own, in the order of pricing
    "rule",  # the number of its rule, among those of this state
    "family",  # its number in `FAMILIES`
    "count_at",  # the address of that function
    "row",  # of `labels`; some families also read the next
    "group",  # the one label that it counts, or -1
    "column",  # of `totals`; `order` also reads the next
    "table",  # its row of `block_starts`, or -1; the next has the blocks' ends
    "first",  # the positions that it sees
    "end",
    "span",
    "least",
    "most",
    "free",  # so much of its count is no violation
    "remembers",  # whether its family must be told of accepted moves
    # Its surrogate stations, which lose `lane_weight` for each violation
    "lane",
    "lane_end",
    "lane_weight",
    "exact_from",  # for moves between these cuts, they are exact
    "exact_to",
    # Its part in a phase
    "weight",  # of a violation in the cost
    "is_earlier",  # whether its priority comes before the phase's target
    "price",  # of a violation when a move is accepted or rejected
    "is_focused",  # whether moves begin at its violations
    "penalty_row",  # of `penalties`, or 0 if it has none
    "is_estimated",  # whether the scans see it
    "trait_bits",  # its part of `Hints.traits`
    # Its state
    "count",
    "rise",  # of the count, by the move last priced
)
_FRACTIONS = (
    "free_price",  # of each 1 of its count, so that what is free is not used up for nothing
    "penalty",  # the sum of the penalties on the violations last counted
)
CONSTRAINT = np.dtype(
    [(name, np.int64) for name in _FIELDS] + [(name, float) for name in _FRACTIONS]
)
Constraint = Any  # a record of CONSTRAINT, inside a kernel


class Hints(NamedTuple):
    """What the scans know of the rules, besides the surrogate stations."""

    colours: np.ndarray  # by kinds: the label whose runs are the batches
    changes: int  # the constraint that counts changes of that label, or -1
    change_price: int
    earliest: np.ndarray  # by kinds: the positions that all range rules allow
    latest: np.ndarray
    range_price: int
    traits: Ints  # by kinds: its labels, packed into bits
    rigid_bits: int  # the traits that a swap of distant units can seldom change for free
    chain_row: int  # of `labels`, which marks the units that `keep order` holds in place, or -1


class RuleState(NamedTuple):
    """Positions count along `kinds`: a blank, the day before, today, and another blank."""

    constraints: np.ndarray
    kinds: Ints
    labels: np.ndarray  # rows by kinds
    totals: np.ndarray  # cuts by columns: how many units before the cut a column selects
    total_rows: np.ndarray  # the same memory, as rows of lanes
    step_rows: np.ndarray  # what each kind adds to them
    block_starts: np.ndarray  # rows by positions
    scratch: Ints
    penalties: np.ndarray  # rows by keys: the extra share of its price that a violation costs
    listed: Ints  # a row with their number, then violations: constraint, key, first and end
    lane_rises: Ints  # of the surrogate stations, by the move last priced
    today: int  # the position of today's first unit
    origin: int  # and of the first that may move
    hints: Hints

    def copy(self, parts: int) -> "RuleState":
        """Return a copy for one of so many threads, which share what the rules allow for free."""
        changing = "constraints kinds labels scratch penalties listed lane_rises"
        own = {name: getattr(self, name).copy() for name in changing.split()}
        free, count = own["constraints"]["free"], own["constraints"]["count"]
        free -= np.maximum(0, free - count) * (parts - 1) // parts
        totals, rows = blank_totals(*self.totals.shape)
        totals[:] = self.totals
        return self._replace(**own, totals=totals, total_rows=rows)


# Why a family is asked to count. Only one that `remembers` needs to know.
BEFORE, TO_LIST, FROM_SCRATCH, AFTER, ACCEPTED = range(5)


class Scope(NamedTuple):
    """What a family is to count: a view, and which of its pieces may have changed inside."""

    pieces: View
    purpose: int
    whole_pieces: bool  # the move reaches beyond the constraint's range
    flips: bool
    shifts_middle: bool
    limit: int  # counting may stop above this


def blank_totals(cuts: int, columns: int) -> tuple[np.ndarray, np.ndarray]:
    """Return `totals` and `total_rows`. The number of columns must fill whole rows."""
    rows = blank_rows(cuts * columns // COLUMNS_A_ROW, row_type(np.int32, COLUMNS_A_ROW))
    return rows.view(np.int32).reshape(cuts, columns), rows


@helper
def kind_at(rules: RuleState, position: int) -> Any:
    return np.uint64(rules.kinds[np.uint64(position)])  # unsigned: numba adds no wrap-around


@helper
def label(rules: RuleState, row: int, view: View, position: int) -> int:
    """Return the label of the unit that the view has at this position."""
    return rules.labels[np.uint64(row), kind_at(rules, source(view, position))]


@helper
def charge(
    rules: RuleState, rule: Constraint, scope: Scope, amount: int, key: int, first: int, end: int
) -> int:
    """Take note of so many violations at the positions first to end - 1, and return the amount.

    Their penalty is kept under the key, which is a position or a kind.
    """
    if amount > 0:
        if scope.purpose == TO_LIST:
            count = rules.listed[0, 0] = rules.listed[0, 0] + 1
            place = rules.listed[1 + (count - 1) % (len(rules.listed) - 1)]
            place[0], place[1], place[2], place[3] = rule.number, key, first, end
        rule.penalty += amount * rules.penalties[np.uint64(rule.penalty_row), np.uint64(key)]
    return amount


@helper
def total_before(rules: RuleState, column: int, view: View, cut: int) -> int:
    """Return how many units before this cut of the view the column selects."""
    if (cut <= view.a) | (cut >= view.d):
        return total_at(rules, column, cut)
    flip = view.step < 0  # a flipped piece begins at the cut after its first unit's source
    if cut >= view.c:
        here, end = view.last_source + flip + view.step * cut, view.step * view.d
        rest = total_at(rules, column, view.last_source + flip + end) - total_at(
            rules, column, here
        )
        return total_at(rules, column, view.d) - view.step * rest
    begin, end = view.step * view.a, view.step * min(cut, view.b)
    first = total_at(rules, column, view.first_source + flip + end)
    first -= total_at(rules, column, view.first_source + flip + begin)
    middle = total_at(rules, column, view.middle_source + max(cut, view.b))
    middle -= total_at(rules, column, view.middle_source + view.b)
    return total_at(rules, column, view.a) + view.step * first + middle


@helper
def total_at(rules: RuleState, column: int, cut: int) -> int:
    return rules.totals[np.uint64(cut), np.uint64(column)]


@helper
def update_totals(rules: RuleState, first: int, end: int, until: int) -> None:
    """Update `totals` for new units at first to end - 1, and pass the change on to cut `until`."""
    rows, table = rules.totals.shape[1] // COLUMNS_A_ROW, rules.total_rows
    kinds, steps = rules.kinds, rules.step_rows
    for row in range(rows):
        totals, old = load(table, first * rows + row), load(table, end * rows + row)
        for position in range(first, end):
            totals = totals + load(steps, kinds[np.uint64(position)] * rows + row)
            store(table, (position + 1) * rows + row, totals)
        if not same(totals, old):
            for cut in range(end + 1, until + 1):
                store(table, cut * rows + row, load(table, cut * rows + row) + totals - old)
