"""The state of the rules on one sequence: the constraints, and the count that each has now.

A constraint sees a unit only by its *label*, a small number such as that of its colour.
"""

from typing import Any, NamedTuple

import numpy as np

from simline.sequencing.search.lanes import blank_rows, load, row_type, same, store
from simline.sequencing.search.moves import MoveView, source
from simline.support.compiling import helper
from simline.support.ticks import Ints

ANY = 2**30  # more than any count or position
NONE = -1  # in place of the number of a constraint, a row or a group
UNSEEN = -2  # the label of a unit that a rule does not see; -1 is one that it does not select
COLUMNS_A_ROW = 16  # running totals that are updated as one vector

CONSTRAINT = np.dtype(
    [
        # What the rule asks for
        ("number", np.int64),  # its own, in the order of pricing
        ("rule", np.int64),  # the number of its rule, among those of this state
        ("family", np.int64),  # its place in `FAMILIES`
        ("count_at", np.int64),  # the address of that function
        ("row", np.int64),  # its row of `labels`; some families also read the next
        ("group", np.int64),  # the one label that it counts, or NONE
        ("column", np.int64),  # its column of `totals`; `order` also reads the next
        ("table", np.int64),  # its row of `block_starts`, or NONE; the next has the blocks' ends
        ("first", np.int64),  # the first position that it sees
        ("end", np.int64),  # one past the last
        ("span", np.int64),  # the length of a window
        ("least", np.int64),  # the lower limit on what it counts
        ("most", np.int64),  # the upper limit
        ("free", np.int64),  # so much of its count is no violation
        # Its surrogate stations
        ("lane", np.int64),  # the first of them
        ("lane_end", np.int64),  # one past the last
        ("lane_weight", np.int64),  # what they lose for each violation
        ("exact_from", np.int64),  # they count exactly for a move that begins at this cut or later
        ("exact_to", np.int64),  # and ends at this cut or sooner
        # Its part in a phase
        ("weight", np.int64),  # what a violation costs
        ("free_price", np.float64),  # what each 1 of its count costs even while it is free
        ("penalty_row", np.int64),  # its row of `penalties`, or 0 if it has none
        # Its state
        ("count", np.int64),
        ("rise", np.int64),  # of the count, by the move last priced
        ("penalty", np.float64),  # the sum of the penalties on the violations last counted
        ("remembers", np.bool_),  # whether its family must be told of accepted moves
        ("is_earlier", np.bool_),  # whether its priority comes before the phase's target
        ("is_focused", np.bool_),  # whether moves begin at its violations
        ("is_estimated", np.bool_),  # whether the scans see it
    ],
    align=True,
)
Constraint = Any  # a record of CONSTRAINT, inside a kernel

LISTED_VIOLATION = np.dtype(
    [
        ("constraint", np.int64),
        ("key", np.int64),  # the position or the kind under which its penalty is kept
        ("first", np.int64),  # the first position that it involves
        ("end", np.int64),  # one past the last
    ]
)


class Hints(NamedTuple):
    """What the scans know of the rules, besides the surrogate stations. Arrays are by kind."""

    colours: np.ndarray  # the label whose runs are the batches
    changes: int  # the constraint that counts changes of that label, or NONE
    change_price: int  # what one more batch is taken to cost
    earliest: np.ndarray  # the first position that all range rules allow
    latest: np.ndarray  # and the last
    range_price: int  # what each place outside that range is taken to cost
    likeness: Ints  # a number that is the same for kinds which no rigid rule tells apart
    chain_row: int  # the row of `labels` that marks the units which `keep order` holds, or NONE


class RuleState(NamedTuple):
    """The constraints on one sequence, with all that is needed to count them near a move.

    Positions count along `kinds`: a blank, the day before, today, and another blank.
    """

    constraints: np.ndarray
    kinds: Ints
    labels: np.ndarray  # rows by kinds
    totals: np.ndarray  # cuts by columns: how many units before the cut a column selects
    total_rows: np.ndarray  # the same memory, as rows of lanes
    step_rows: np.ndarray  # what each kind adds to them
    block_starts: np.ndarray  # rows by positions
    scratch: Ints  # working memory for `keep_order`
    penalties: np.ndarray  # rows by keys: the extra share of its weight that a violation costs
    listed: np.ndarray  # records of LISTED_VIOLATION; when it is full, the oldest give way
    listed_so_far: Ints  # one number: how many violations the last listing found
    lane_rises: Ints  # what each surrogate station would lose more, by the move last priced
    today: int  # the position of today's first unit
    origin: int  # the position of the first unit that may move
    hints: Hints

    def copy(self, parts: int) -> "RuleState":
        """Return a copy for one of so many threads, which share what the rules allow for free."""
        constraints = self.constraints.copy()
        unused = np.maximum(0, constraints["free"] - constraints["count"])
        constraints["free"] -= unused * (parts - 1) // parts
        totals, total_rows = blank_totals(*self.totals.shape)
        totals[:] = self.totals
        return self._replace(
            constraints=constraints,
            kinds=self.kinds.copy(),
            labels=self.labels.copy(),
            totals=totals,
            total_rows=total_rows,
            scratch=self.scratch.copy(),
            penalties=self.penalties.copy(),
            listed=self.listed.copy(),
            listed_so_far=self.listed_so_far.copy(),
            lane_rises=self.lane_rises.copy(),
        )


# Why a family is asked to count. The last two look at the sequence as the move leaves it.
BEFORE, TO_LIST, FROM_SCRATCH, AFTER, ACCEPTED = range(5)


class Scope(NamedTuple):
    """What a family is to count: a view, and which of its pieces may have changed inside."""

    pieces: MoveView
    purpose: int
    whole_pieces: bool  # every unit must be looked at, as when a piece leaves the rule's range
    flips: bool
    shifts_middle: bool
    limit: int  # counting may stop above this


def blank_totals(cuts: int, columns: int) -> tuple[np.ndarray, np.ndarray]:
    """Return `totals` and `total_rows`. The number of columns must fill whole rows."""
    rows = blank_rows(cuts * columns // COLUMNS_A_ROW, row_type(np.int32, COLUMNS_A_ROW))
    return rows.view(np.int32).reshape(cuts, columns), rows


@helper
def kind_at(rules: RuleState, position: int) -> Any:
    """Return the kind of the unit that stands at this position now."""
    return np.uint64(rules.kinds[np.uint64(position)])  # unsigned: numba adds no wrap-around


@helper
def label(rules: RuleState, row: int, view: MoveView, position: int) -> int:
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
            entry = rules.listed[rules.listed_so_far[0] % len(rules.listed)]
            entry.constraint = rule.number
            entry.key = key
            entry.first = first
            entry.end = end
            rules.listed_so_far[0] += 1
        rule.penalty += amount * rules.penalties[np.uint64(rule.penalty_row), np.uint64(key)]
    return amount


@helper
def total_before(rules: RuleState, column: int, view: MoveView, cut: int) -> int:
    """Return how many units before this cut of the view the column selects."""
    if (cut <= view.a) | (cut >= view.d):
        return total_at(rules, column, cut)
    if cut >= view.c:
        after = _selected(rules, column, view.last_source, view.step, cut, view.d)
        return total_at(rules, column, view.d) - after
    in_first = _selected(rules, column, view.first_source, view.step, view.a, min(cut, view.b))
    in_middle = _selected(rules, column, view.middle_source, 1, view.b, max(cut, view.b))
    return total_at(rules, column, view.a) + in_first + in_middle


@helper
def _selected(rules: RuleState, column: int, source: int, step: int, first: int, end: int) -> int:
    """Return how many units the column selects between two cuts of one piece of a view."""
    if step < 0:
        source += 1  # a flipped piece begins at the cut after its first unit's source
    until_end = total_at(rules, column, source + step * end)
    until_first = total_at(rules, column, source + step * first)
    return step * (until_end - until_first)


@helper
def total_at(rules: RuleState, column: int, cut: int) -> int:
    """Return how many units before this cut the column selects now."""
    return rules.totals[np.uint64(cut), np.uint64(column)]


@helper
def update_totals(rules: RuleState, first: int, end: int, until: int) -> None:
    """Update `totals` for new units at first to end - 1, and pass the change on to cut `until`."""
    rows = rules.totals.shape[1] // COLUMNS_A_ROW
    table = rules.total_rows
    steps = rules.step_rows
    kinds = rules.kinds
    for row in range(rows):
        old = load(table, end * rows + row)
        totals = load(table, first * rows + row)
        for position in range(first, end):
            totals = totals + load(steps, kinds[np.uint64(position)] * rows + row)
            store(table, (position + 1) * rows + row, totals)
        if not same(totals, old):
            for cut in range(end + 1, until + 1):
                store(table, cut * rows + row, load(table, cut * rows + row) + totals - old)
