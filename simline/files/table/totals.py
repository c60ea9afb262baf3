"""Running sums down a table, against which a row that may be a total is checked."""

import numpy as np

from simline.files.grids.grid import Grid

_ROUNDING = 2e-3


class Totals:
    """Sums the products' rows only when asked, and each row only once."""

    def __init__(self, table: Grid, demand: int | None, products: list[int]) -> None:
        self._table, self._demand = table, demand
        self._products = products  # the caller's list, which grows
        self._summed = 0
        # Three rows: the plain sums, the sums weighted by demand, and the number of products.
        self._all = np.zeros((3, table.width))
        self._before_subtotal = self._all

    def begin_group(self) -> None:
        self._before_subtotal = self._sums()

    def is_total(self, row: int, columns: np.ndarray) -> bool:
        """Whether these cells sum all the rows above, or those since the last subtotal."""
        return any(
            self._equals(row, columns, sums) for group in self._groups() for sums in group[:2]
        )

    def is_average(self, row: int, columns: np.ndarray) -> bool:
        """Plain or by demand. Under the demand itself may stand its sum."""
        for sums, work, count in self._groups():
            units = count if self._demand is None else sums[self._demand]
            with np.errstate(all="ignore"):
                means = sums / count, work / units
            for mean in means:
                if self._demand is not None and self._equals(row, [self._demand], sums):
                    mean[self._demand] = sums[self._demand]
                if count[0] > 1 and self._equals(row, columns, mean):
                    return True
        return False

    def _groups(self) -> list[np.ndarray]:
        with np.errstate(all="ignore"):
            groups = self._sums(), self._sums() - self._before_subtotal
        return [group for group in groups if group[2, 0]]

    def _sums(self) -> np.ndarray:
        rows = self._products[self._summed :]
        if rows:
            self._summed += len(rows)
            numbers = np.nan_to_num(self._table.values.number[self._table.codes[rows]])
            with np.errstate(all="ignore"):
                sums = work = numbers.sum(axis=0)
                if self._demand is not None:
                    work = numbers[:, self._demand] @ numbers
                    work[self._demand] = sums[self._demand]
                self._all = self._all + np.stack([sums, work, np.full_like(sums, len(rows))])
        return self._all

    def _equals(self, row: int, columns: np.ndarray | list[int], expected: np.ndarray) -> bool:
        claimed = self._table.numbers_at(row, columns)
        with np.errstate(all="ignore"):
            close = abs(claimed - expected[columns]) <= _ROUNDING * abs(claimed)
        return bool(len(claimed) and close.all())
