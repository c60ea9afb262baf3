"""Telling totals from work, which must not count twice. This is decided here, and nowhere else.

A label is no proof, since Max and Total Care are names too. So the numbers are checked as well.
"""

from collections import Counter
from collections.abc import Iterable
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from simline.files.grids.grid import Grid
from simline.files.table.shapes import name_shape
from simline.files.vocabulary import SUMMARIES, constraint_in, meaning, mentions_total
from simline.support.notices import notify, warn_about
from simline.support.wording import listed

_ROUNDING = 2e-3  # a total may be rounded to three digits
_SAMPLE = 200  # rows that are enough to judge a column


def report_totals(labels: Iterable[str]) -> None:
    """Tell the user which rows or columns were left aside as totals."""
    if names := listed(labels, 12):
        notify(f"Left aside as totals: {names}.")


def _agree(claimed: ArrayLike, expected: ArrayLike) -> bool:
    return bool(np.size(claimed)) and np.allclose(expected, claimed, _ROUNDING, 0)


class RunningTotals:
    """The sums of a table's products so far, against which each further row is checked.

    `products` is the caller's list of rows, which grows. Rows are summed once, and only if needed.
    """

    def __init__(self, table: Grid, demand: int | None, products: list[int]) -> None:
        self._table, self._demand, self._products = table, demand, products
        self._summed = 0
        # Three rows: the plain sums, the sums weighted by demand, and the number of products.
        self._all = self._before_subtotal = np.zeros((3, table.width))

    def begin_group(self) -> None:
        """Note a total, from which the next subtotal counts."""
        self._before_subtotal = self._sums()

    def is_total_of_times(self, row: int, label: str, name: int, is_last: bool) -> tuple[bool, str]:
        """Return whether a row of a wide table is a total, and a remark if that is in doubt.

        `name` is the column of names. `is_last` says that no ordinary row follows.
        """
        table, word = self._table, meaning(label)
        labelled = word in SUMMARIES or mentions_total(label)
        # Below a single product, an equal row without a label is one whose name is missing.
        if not labelled and (table.codes[row, name] or len(self._products) < 2):
            return False, ""
        numbers = self._numeric_columns(row, name)
        if word == "average":
            holds = self._is_average(row, numbers)
        else:
            holds = word != "statistic" and self._is_sum(row, numbers)
            if holds and not word:  # TOTAL-2 after TOTAL-1 is an order
                own, above = table.texts([row, self._products[-1]], name)
                holds = not (name_shape(own) == name_shape(above) and mentions_total(above))
        if holds or not labelled:
            return holds, ""

        if self._demand is not None and not np.isnan(table.numbers_at(row, self._demand)):
            is_total = word == "total" and (is_last or self._is_sum(row, [self._demand]))
        elif self._demand is None and numbers:
            is_total = is_last if word == "statistic" else word in SUMMARIES
        else:
            is_total = True
        verdict = "Left aside as summaries, though" if is_total else "Read as products, because"
        return is_total, f"{verdict} they are not the sums of the rows above"

    def is_total_of_demand(self, row: int, label: str) -> bool:
        """Whether a row of an order book is a total."""
        demand = self._demand
        return meaning(label) == "total" or (
            demand is not None
            and (mentions_total(label) or not self._table.codes[row, :demand].any())
            and self._is_sum(row, [demand])
        )

    def looks_like_total(self, row: int, name: int) -> bool:
        """Whether a row below the products sums them up, whatever it is called."""
        numbers, count = self._numeric_columns(row, name), len(self._products)
        if self._demand is None:
            return count > 2 and self._is_sum(row, numbers)
        sums_demand = count > 1 and self._is_sum(row, [self._demand])
        return sums_demand and (self._is_sum(row, numbers) or self._is_average(row, numbers))

    def _numeric_columns(self, row: int, name: int) -> list[int]:
        return [at for at in np.flatnonzero(self._table.has_number(row)).tolist() if at != name]

    def _is_sum(self, row: int, columns: list[int]) -> bool:
        claimed = self._table.numbers_at(row, columns)
        return any(_agree(claimed, sums[columns]) for group in self._groups() for sums in group[:2])

    @np.errstate(all="ignore")
    def _is_average(self, row: int, columns: list[int]) -> bool:
        """Whether a row is a mean, plain or by demand. Under the demand may stand its sum."""
        cells, demand = self._table.numbers_at(row, slice(None)), self._demand
        for sums, work, count in self._groups():
            for mean in (sums / count, work / (count if demand is None else sums[demand])):
                if demand is not None and _agree(cells[demand], sums[demand]):
                    mean[demand] = sums[demand]
                if count[0] > 1 and _agree(cells[columns], mean[columns]):
                    return True
        return False

    @np.errstate(all="ignore")
    def _groups(self) -> list[np.ndarray]:
        """Return the sums of all products above, and of those since the last total."""
        groups = self._sums(), self._sums() - self._before_subtotal
        return [group for group in groups if group[2, 0]]

    @np.errstate(all="ignore")
    def _sums(self) -> np.ndarray:
        if rows := self._products[self._summed :]:
            self._summed += len(rows)
            numbers = np.nan_to_num(self._table.numbers_at(rows, slice(None)))
            sums = work = numbers.sum(axis=0)
            if self._demand is not None:
                work = numbers[:, self._demand] @ numbers
                work[self._demand] = sums[self._demand]
            self._all = self._all + np.stack([sums, work, np.full_like(sums, len(rows))])
        return self._all


def without_subtotals(
    table: Grid, rows: list[int], times: list[int], labels: list[int], task: int | None
) -> list[int]:
    """Return the rows of a task list that do not add up others, whatever those are called.

    `labels` are the columns of the task, the product and, last, the station.
    """
    numbers = np.nan_to_num(table.values.number[table.codes[np.ix_(rows, times)]])
    keys = table.codes[np.ix_(rows, [at for at in labels if at != task])]
    groups = np.split(np.arange(len(rows)), np.flatnonzero(np.diff(keys, axis=0).any(axis=1)) + 1)

    sums = []
    stations, name = (
        table.texts(rows, labels[-1]),
        "" if task is None else table.text(rows[-1], task),
    )
    # Where tasks name each other, one with a name of its own is no total, even if it adds up.
    ends_in_task = (
        name and not mentions_total(name) and "after" in map(constraint_in, table.headings)
    )
    if (
        len(groups) > 1
        and keys.shape[1] == 1
        and not ends_in_task
        and _ends_in_grand_total(numbers)
    ):
        sums.append(len(rows) - 1)
        groups[-1] = groups[-1][:-1]
    if task is not None:
        several = [group for group in groups if len(group) > 1]
        sums += _sums_within_stations(numbers, table.texts(rows, task), several)
    for above, group in pairwise(groups):  # 'S10 Summe' below the tasks of S10
        words = stations[group[0]].split() if len(group) == 1 else []
        is_named_after = len(words) > 1 and stations[above[0]] in words
        if is_named_after and np.allclose(numbers[group[0]], numbers[above].sum(axis=0)):
            sums.append(group[0])
    names = (" ".join(table.texts(rows[at], labels)).strip() for at in sorted(sums))
    warn_about("Left aside, being the sums of other rows", names)
    return np.delete(rows, sums).tolist()


def _ends_in_grand_total(times: np.ndarray) -> bool:
    """Whether the last row sums the others, or half of them if they include subtotals."""
    last, above = times[-1], times[:-1].sum(axis=0)
    if len(times) <= 3 or not above.any():  # among few rows it could be chance
        return False
    adds_up = np.allclose(last, above) or (len(times) > 5 and np.allclose(2 * last, above))
    return adds_up and bool((last > times[:-1].max(axis=0))[above > 0].all())


def _sums_within_stations(
    times: np.ndarray, tasks: list[str], groups: list[np.ndarray]
) -> list[int]:
    """Return the tasks that equal the rest of their station, and have no name of their own."""
    sums, closing = [], []
    for group in groups:
        own = times[group]
        is_half = (abs(2 * own - own.sum(axis=0)) < 1e-6).all(axis=1) & own.any(axis=1)
        halves = group[is_half].tolist()
        if nameless := [at for at in halves if not tasks[at] or mentions_total(tasks[at])]:
            sums.append(nameless[-1])
        elif len(group) > 2 and group[-1] in halves:
            closing.append(group[-1])
    stations_closed = Counter(tasks[at] for at in closing)
    return sums + [at for at in closing if stations_closed[tasks[at]] > 1]


def ends_in_average(times: np.ndarray) -> bool:
    """Whether the last row of times is the mean of the others, which differ."""
    return _agree(times[-1], times[:-1].mean(axis=0)) and bool(np.ptp(times[:-1], axis=0).any())


def columns_of_sums(ticks: np.ndarray) -> np.ndarray:
    """Mark each column that is the sum of two or more right before it, or right after."""
    sample, found = np.unique(ticks[:_SAMPLE], axis=0), np.zeros(ticks.shape[1], bool)
    for step in (1, -1) if len(sample) > 1 else ():
        columns = sample[:, ::step]
        before = np.cumsum(columns, axis=1) - columns
        last_with = {sums.tobytes(): at for at, sums in enumerate(before.T)}
        starts = [last_with.get(sums.tobytes(), len(found)) for sums in (before - columns).T]
        found |= (np.array(starts) < np.arange(len(found)) - 1)[::step]
    return found


def columns_of_statistics(times: np.ndarray, cycle_time: float) -> np.ndarray:
    """Mark the first or last column if it is the cycle time, or the others' mean or maximum."""
    sample, found = np.unique(times[:_SAMPLE], axis=0), np.zeros(times.shape[1], bool)
    for column in (0, -1) if min(sample.shape) > 1 else ():
        others = np.delete(sample, column, axis=1)
        figures = [others.mean(axis=1), others.max(axis=1)] if others.shape[1] > 1 else []
        found[column] = any(_agree(sample[:, column], one) for one in [cycle_time, *figures])
    return found
