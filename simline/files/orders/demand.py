"""Which column holds the demand, and how shares become units."""

from collections.abc import Collection
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from simline.errors import Choice, InputError
from simline.files.grids.cells import PERCENT
from simline.files.grids.grid import Grid
from simline.files.orders.periods import periods
from simline.files.table.blocks import CellBlock
from simline.files.table.headings import matching
from simline.files.table.shapes import column_words
from simline.files.vocabulary import given_role, list_meaning, meaning
from simline.support.arguments import argument
from simline.support.notices import notify, warn
from simline.support.wording import listed, number, quoted, unknown

_MOST_CHOICES = 31  # the days of a month
_ROUNDING = 0.015  # of shares such as 33%, 33% and 33%


class Demands(NamedTuple):
    """The columns of a table that hold a demand."""

    candidates: list[int]  # for today's demand. Between several, the user must choose
    others: list[int]  # days and shifts that are not today's demand, and no stations either

    @property
    def columns(self) -> list[int]:
        return self.candidates + self.others


def demand_columns(
    table: Grid, columns: list[int], wanted: str | None, stations: Collection[int] = ()
) -> Demands:
    """Find the demand among `columns`. `stations` have a window, and are no demand."""
    headings = dict(zip(columns, table.texts(0, columns), strict=True))
    named = [
        at for at in columns if meaning(headings[at]) == "demand" and not _is_pieces(table, at)
    ]
    free = [at for at in columns if at not in stations and at not in named]
    free = [at for at in free if not given_role(headings[at])]
    days = [at for at in periods({at: headings[at] for at in free}) if table.holds_numbers(at)]
    is_daily = named or "order" in map(meaning, headings.values())
    if is_daily and len(days) == 1:  # then a lone 'Late' or '1/2' is likelier to be a station
        days = []
    parts = _parts_of(table, named[0], free) if named else []
    today = _asked(headings, wanted, named + days) or named or days or _shares(table, free)
    return Demands(today, sorted({*named, *days, *parts}.difference(today)))


def chosen_demand(table: Grid, demands: Demands, wanted: str | None) -> int | None:
    """Return the one column of the demand, if any, and raise if it could be several."""
    candidates, headings = demands.candidates, table.headings
    offered = {at: headings[at] for at in candidates}
    if wanted is not None and not _asked(offered, wanted, candidates):
        known = table.texts(0, demands.columns) or filter(None, headings)
        cause = f"`demand=` names an {unknown('day, shift or column', wanted, known)}"
        raise InputError.at(table.origin, cause)
    if len(candidates) > 1:
        names = table.texts(0, candidates)
        remark = f"each of {listed(names, 8)} could be the demand"
        raise which_demand(table, candidates[1], remark, names)
    if not candidates:
        return None
    heading = headings[candidates[0]]
    if demands.others:
        others = listed(table.texts(0, demands.others), 8)
        notify(f"The demand is {quoted(heading)}. Left aside as other days or shifts: {others}.")
    elif wanted is None and periods({0: heading}):
        warn(f"Read the demand from {quoted(heading)}, which is no station.")
    return candidates[0]


def which_demand(table: Grid, column: int, remark: str, names: list[str]) -> InputError:
    """Return the question which of several days or columns is the demand."""
    choices = [Choice(name, {"demand": name}) for name in names[:_MOST_CHOICES]]
    cause = f"{remark}; pick one, as with {argument('demand', names[0])}"
    return table.error(0, column, cause, choices)


def units_of(
    block: CellBlock, numbers: np.ndarray, total: int | None, is_asked: bool
) -> np.ndarray:
    """Return each row's units, from a column of counts or of shares of `total`."""
    grid, column = block.grid, block.columns[0]
    heading = grid.text(0, column)
    if shared := grid.merged_rows(block.rows, column):
        names = listed(grid.texts(shared, block.name or 0))
        raise grid.error(
            shared[0], column, f"one merged demand stands for {names} together; give each its own"
        )
    for row in np.flatnonzero(np.isnan(numbers))[:1]:
        if not periods({0: heading}):
            cause = "; write 0 if none is to be built. "
            cause += "If it is no product, leave it out with `exclude=`"
            raise block.error(block.rows[row], column, cause)
        warn(f"Read the empty cells of {quoted(heading)} as 0.")
    numbers = np.nan_to_num(numbers, posinf=np.inf, neginf=-np.inf)

    are_fractions = (grid.values.unit[block.codes] == PERCENT).any() or (
        abs(numbers.sum() - 1) <= _ROUNDING and (numbers != np.rint(numbers)).any()
    )
    if total is None:
        if are_fractions or (list_meaning(heading) == "share" and not is_asked):
            counts = (
                "" if are_fractions else f", or {argument('demand', heading)} if they are units"
            )
            cause = f"{quoted(heading)} holds shares; give the day's units with `total=`{counts}"
            raise grid.error(0, column, cause)
        return numbers
    for row in np.flatnonzero((numbers < 0) | np.isinf(numbers))[:1]:
        raise block.error(block.rows[row], column, ", which is no share")
    if are_fractions and abs(numbers.sum() - 1) > _ROUNDING:
        warn(f"The shares add up to {number(100 * numbers.sum(), 1)}%, and were scaled to 100%.")
    notify(f"Shared out {total:,} units in proportion to {quoted(heading)}.")
    return by_largest_remainder(numbers, total) if numbers.any() else numbers


def by_largest_remainder(shares: np.ndarray, total: int) -> np.ndarray:
    """Share out `total` in whole units. Of equal remainders the earlier wins."""
    exact = [Fraction(f"{share:.12g}") for share in shares.tolist()]
    whole = sum(exact)
    units, remainders = zip(*(divmod(share * total, whole) for share in exact), strict=True)
    counts = np.array(units, dtype=float)
    ranked = sorted(range(len(exact)), key=lambda row: -remainders[row])
    counts[ranked[: total - sum(units)]] += 1
    return counts


def _asked(headings: dict[int, str], wanted: str | None, likely: list[int]) -> list[int]:
    """Return the columns that `--demand` names. 'Tue' also finds 'Tue 22.12.'."""
    if wanted is None:
        return []
    columns = list(headings)
    return [columns[at] for at in matching(wanted, list(headings.values()))] or [
        at for at in likely if wanted.casefold() in headings[at].casefold()
    ]


def _parts_of(table: Grid, demand: int, free: list[int]) -> list[int]:
    """Return the columns on one side of the demand that add up to it, as shifts do."""
    rows = np.flatnonzero(table.values.number[table.codes[:, demand]] > 0)[:200]
    numbers = np.nan_to_num(table.values.number[table.codes[rows]])
    if len(np.unique(numbers[:, demand])) < 2:  # too little to tell it from chance
        return []
    for step in (-1, 1):
        parts: list[int] = []
        while (column := demand + step * (len(parts) + 1)) in free and len(parts) < 31:
            parts.append(column)
            if len(parts) > 1 and (numbers[:, parts].sum(axis=1) == numbers[:, demand]).all():
                return parts
    return []


def _shares(table: Grid, columns: list[int]) -> list[int]:
    """Return the columns that are headed as shares, or hold percentages that make a whole."""
    if "order" in column_words(table):
        return []
    headed, whole = [], []
    for column in filter(table.holds_numbers, columns):
        codes = table.codes[1:, column]
        sums = np.cumsum(table.values.number[codes[table.values.unit[codes] == PERCENT]])
        if list_meaning(table.text(0, column)) == "share":
            headed.append(column)
        elif len(sums) > 1 and min(abs(sums[-2:] - 100)) <= 100 * _ROUNDING:  # a total may follow
            whole.append(column)
    return headed or whole


def _is_pieces(table: Grid, column: int) -> bool:
    """Whether a column 'units' holds words such as 'pcs', and no numbers."""
    has_numbers = table.values.is_number[table.codes[1:, column]].any()
    return table.text(0, column).lower() == "units" and not has_numbers
