"""Which rows of a table are products, which are settings, and which are neither."""

from collections import Counter
from difflib import get_close_matches
from functools import cached_property

import numpy as np

from simline.files.grids.cells import is_word
from simline.files.grids.grid import Grid
from simline.files.table.header import first_text
from simline.files.table.name_column import check_name
from simline.files.table.shapes import name_shape
from simline.files.table.totals import RunningTotals, report_totals
from simline.files.vocabulary import SETTINGS, list_meaning, meaning
from simline.support.notices import warn_about
from simline.support.time_units import seconds_in

_TAKT = ("tt", "t/t", "t.t.", "ct", "c/t")
_OUTER_ROWS = 8  # at either end of a table, where its settings and its grand total are


class Rows:
    """Sorts the rows below the header, given the columns of names and of demand."""

    def __init__(self, table: Grid, name: int, demand: int | None, skipped: set[int]) -> None:
        self.products: list[int] = []
        self.settings: dict[str, tuple[int, int]] = {}  # the cell of each one's label
        self.units: int | None = None  # the row that gives each column's unit
        self._totals: list[int] = []
        self._notes: list[int] = []
        self._warnings: dict[str, list[int]] = {}

        self._table, self._name, self._demand = table, name, demand
        self._sums = RunningTotals(table, demand, self.products)
        self._names = table.texts(slice(None), name)
        self._is_number = table.values.is_number[table.codes]
        self._is_number[:, name] = False
        self._has_numbers = self._is_number.any(axis=1).tolist()
        for row in range(1, table.height):
            if row not in skipped:
                self._sort(row)
        if demand is None:
            self._look_for_false_orders()
            self._look_for_strays()
        self._look_for_false_total()
        self._report()

    def _sort(self, row: int) -> None:
        word, codes = self._word(row), self._table.codes
        if word not in SETTINGS and self._gives_units(row):
            self.units = row
        elif (
            self._names[row] == self._names[0] and (codes[row] == codes[0]).all()
        ):  # the header again
            self._notes.append(row)
        elif word in SETTINGS and not self._is_product_so_named(row, word):
            self._add_setting(row, word)
        elif self._is_total(row):
            self._totals.append(row)
            self._sums.begin_group()
        elif list_meaning(self._names[row]) == "figure" and np.isnan(self._demand_of(row)):
            self._warn_of(row, "Left aside, being no orders")
        elif not self._has_numbers[row] and self._is_note(row):
            self._notes.append(row)
        else:
            check_name(self._table, row, self._name)
            self.products.append(row)

    def _gives_units(self, row: int) -> bool:
        if self._has_numbers[row] or self.units is not None:
            return False
        texts = self._table.texts(row, self._table.filled(row))
        units = sum(seconds_in(text) is not None for text in texts if text != self._names[row])
        return units >= len(texts) / 2 or (row == 1 and not self._names[row])

    def _add_setting(self, row: int, setting: str) -> None:
        column = self._name if self._names[row] else self._table.filled(row)[0]
        if setting in self.settings:
            first = self._table.address(*self.settings[setting])
            raise self._table.error(row, column, f"{setting} is given twice, first in {first}")
        self.settings[setting] = row, column

    def _is_product_so_named(self, row: int, setting: str) -> bool:
        """Whether a row such as CV or Start is a product: it has a demand and times."""
        if not self._names[row] or not self._demand_of(row) > 0:
            return False
        numbers = self._table.numbers_at(row, self._is_number[row])
        is_needed = setting in ("window", "cycle_time") and self._times_named[setting] == 1
        sums_workers = setting == "weight" and 2 * self._demand_of(row) == sum(numbers.tolist())
        if is_needed or sums_workers or not self._is_number[row, self._last_numeric_column]:
            return False
        if (numbers == numbers[0]).all():
            self._warn_of(row, "Read as settings, though they fill the demand too")
            return False
        self._warn_of(row, "Read as products and not as settings, because they have a demand")
        return True

    def _is_total(self, row: int) -> bool:
        is_last = row > self._last_plain_row
        is_total, remark = self._sums.is_total_of_times(row, self._label(row), self._name, is_last)
        if remark:
            self._warn_of(row, remark)
        return is_total

    def _is_note(self, row: int) -> bool:
        """Whether a row without numbers is a heading or a footnote, and no order without work."""
        if not self._names[row]:
            return True
        if len(filled := self._table.filled(row)) > 1:
            # Beside stations that run down the rows, a column of words is about them.
            cells = (self._table.values.cells[code] for code in self._table.codes[row, filled[1:]])
            return self._table.flipped and all(map(is_word, cells))
        return self._demand is not None or name_shape(self._names[row]) not in self._name_shapes

    def _word(self, row: int) -> str:
        """Return what a row's label means. TT is the takt if it has one value and no demand."""
        label = self._label(row)
        if (
            label.lower() in _TAKT
            and np.isnan(self._demand_of(row))
            and not self._times_named["cycle_time"]
        ):
            codes = self._table.codes[row, self._is_number[row]]
            if len(np.unique(codes)) == 1 and self._is_number[1:].any(axis=0).sum() > 1:
                self._warn_of(row, "Read as the cycle time")
                return "cycle_time"
        return meaning(label)

    def _look_for_false_orders(self) -> None:
        """Warn of the first and last orders if they look like misspelt settings."""
        for row in sorted({*self.products[:_OUTER_ROWS], *self.products[-_OUTER_ROWS:]}):
            for close in get_close_matches(self._names[row].lower(), SETTINGS, 1, 0.78):
                self._warn_of(row, f"Read as orders, though {close!r} may be meant")

    def _look_for_false_total(self) -> None:
        """The last row may sum up the others under a name that is not known."""
        *others, last = self.products or [0]
        if RunningTotals(self._table, self._demand, others).looks_like_total(last, self._name):
            remark = "Read as products, though they sum up the rows above"
            if self._demand is None:
                remark = "Read as orders, though they are the sums of the rows above"
            self._warn_of(last, remark)

    def _look_for_strays(self) -> None:
        """Warn of settings that stand among the orders, and orders below the settings."""
        rows = sorted(row for row, _ in self.settings.values())
        if not rows or not self.products:
            return
        last = self.products[-1]
        for setting in ("weight", "walk", "start", "cv"):
            row = self.settings.get(setting, (last,))[0]
            if row < last and row - 1 not in rows and row + 1 not in rows:
                self._warn_of(row, "Read as settings, though they stand among the orders")
                rows.remove(row)
        below = next((row for row in rows if row > self.products[0]), last)
        doubted = self._warned_rows()
        for row in self.products:
            if row > below and row not in doubted:
                self._warn_of(row, "Read as orders, though they stand below the settings")

    @cached_property
    def _name_shapes(self) -> set[str]:
        named = zip(self._names[1:], self._has_numbers[1:], strict=True)
        return {
            name_shape(name)
            for name, has_numbers in named
            if has_numbers and meaning(name) not in SETTINGS
        }

    @cached_property
    def _last_plain_row(self) -> int:
        named = enumerate(zip(self._names, self._has_numbers, strict=True))
        return max(
            (row for row, (name, has_numbers) in named if has_numbers and not meaning(name)),
            default=0,
        )

    @cached_property
    def _last_numeric_column(self) -> int:
        return int(np.flatnonzero(self._is_number[1:].any(axis=0))[-1])

    @cached_property
    def _times_named(self) -> Counter[str]:
        return Counter(map(meaning, self._names))

    def _label(self, row: int) -> str:
        return self._names[row] or first_text(self._table, row)

    def _demand_of(self, row: int) -> float:
        code = 0 if self._demand is None else self._table.codes[row, self._demand]
        return float(self._table.values.number[code])

    def _warn_of(self, row: int, remark: str) -> None:
        self._warnings.setdefault(remark, []).append(row)

    def _warned_rows(self) -> set[int]:
        return {row for rows in self._warnings.values() for row in rows}

    @property
    def warned_of(self) -> frozenset[str]:
        """The labels of the rows that have had a warning."""
        return frozenset(map(self._label, self._warned_rows()))

    def _report(self) -> None:
        doubted = self._warned_rows()
        report_totals(self._label(row) for row in self._totals if row not in doubted)
        for remark, rows in self._warnings.items():
            warn_about(remark, map(self._label, rows))
        warn_about("Left aside, having no numbers", map(self._label, self._notes))
