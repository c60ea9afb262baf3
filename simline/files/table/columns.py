"""Which columns of a table are stations, which are details, and which are neither."""

import re
from collections import Counter
from itertools import compress

import numpy as np

from simline.errors import Choice
from simline.files.grids.cells import is_failed_number, is_word
from simline.files.grids.grid import Grid, column_letters, spreadsheet_address
from simline.files.table.name_column import counts_rows
from simline.files.table.roles import role_choice
from simline.files.table.rows import Rows
from simline.files.table.shapes import column_meaning, outside_series
from simline.files.table.totals import report_totals
from simline.files.vocabulary import (
    EVERYDAY_WORDS,
    HAS_TIMES,
    SETTINGS,
    SUMMARIES,
    given_role,
    meaning,
)
from simline.support.arguments import argument
from simline.support.notices import notify, warn
from simline.support.wording import listed, quoted

_NO_STATIONS = ("order", "product", "name", "demand", "position", "detail", "weight", "start")
_FAR = 8  # times the usual station's longest time, or that share of it
_MISTYPED = re.compile(r"\d[^%]{0,5}")


def stations_by_role(table: Grid) -> set[int]:
    """Return the columns of a wide table that the user says are stations."""
    return {at for at, text in enumerate(table.headings) if given_role(text) in (HAS_TIMES, "time")}


class Columns:
    """Sorts the columns other than the names and the demand.

    A column with a window of its own is a station, whatever it holds. Otherwise its cells decide,
    and in doubt it is a station, so that a bad cell is reported and not passed over as text.
    """

    def __init__(
        self, table: Grid, columns: list[int], rows: Rows, windowed: set[int], attributes: set[int]
    ) -> None:
        self.stations: list[int] = []
        self.details: list[int] = []
        self.settings: dict[str, int] = {}  # a cycle time repeated beside every order
        self._totals: list[int] = []
        self._numeric_details: list[int] = []
        self._empty: list[int] = []
        self._unheaded: list[int] = []

        self._table, self._rows, self._windowed = table, rows, windowed
        self._codes = table.codes[rows.products]
        self._has_cycle_column = any(meaning(table.text(0, at)) == "cycle_time" for at in columns)
        self._given = stations_by_role(table)
        for column in columns:
            if column in self._given:
                self.stations.append(column)
            elif column in attributes - windowed:
                self.details.append(column)
            else:
                self._sort(column)
        cycle = self.settings.get("cycle_time")
        if not self.stations and cycle is not None and len(np.unique(self._codes[:, cycle])) > 1:
            self.stations.append(self.settings.pop("cycle_time"))
            heading = quoted(table.text(0, self.stations[0]))
            warn(f"{heading} differs by product, so it was read as the times of one station.")
        self._report()

    def leave_out_options(self) -> None:
        """Turn 'stations' into details if their names and whole numbers fit no others."""
        table, codes = self._table, self._codes[:, self.stations]
        is_outside = outside_series(table.texts(0, self.stations))
        if self._windowed or not is_outside.any() or table.values.unit[codes].any():
            return
        numbers = np.nan_to_num(table.values.number[codes])
        longest = numbers.max(axis=0)
        usual = np.median(longest[~is_outside])
        is_far = ((longest > 0) & (longest * _FAR < usual)) | (numbers.min(axis=0) > _FAR * usual)
        is_whole = (numbers % 1 == 0) & (table.values.is_number[codes] | (codes == 0))
        is_option = is_outside & is_far & is_whole.all(axis=0)
        if options := [at for at in compress(self.stations, is_option) if at not in self._given]:
            self.stations = [at for at in self.stations if at not in options]
            self.details = sorted(self.details + options)
            headings = table.texts(0, options)
            layout = "stations" if table.flipped else "products"
            warn(
                f"Carried along as text, being unlike the stations: {listed(headings)}. If they "
                f"are stations, give {argument('layout', layout)}; if one is the demand, "
                "name it with `demand=`.",
                place=table.place(0, options[0]),
                choices=[Choice("They are stations", {"layout": layout})],
            )

    def _sort(self, column: int) -> None:
        heading, codes = self._table.text(0, column), self._codes[:, column]
        word = column_meaning(self._table, column)
        if not heading:
            self._sort_unheaded(column)
        elif word in SUMMARIES:
            self._totals.append(column)
        elif word in SETTINGS and self._is_setting(word, column):
            self.settings[word] = column
        elif column in self._windowed:
            self._refuse_window_over_text(column)
            self.stations.append(column)
        elif not codes.any():
            self._empty.append(column)
        elif word in _NO_STATIONS or self._is_text(codes):
            self.details.append(column)
            if self._may_hold_times(codes, word) and not counts_rows(self._table, column):
                self._numeric_details.append(column)
        else:
            self.stations.append(column)

    def _sort_unheaded(self, column: int) -> None:
        table, codes = self._table, self._codes[:, column]
        numbers = table.values.is_number[codes]
        if (numbers.any() or column in self._windowed) and not self._is_index(column):
            row = self._rows.products[numbers.argmax()] if numbers.any() else 0
            cause, choices = "this number's column has no heading", []
            if table.separator == ",":
                cause += " (does a decimal comma split a number in two?)"
            if not table.flipped and table.notation is spreadsheet_address:
                letters = column_letters(table.column_numbers[column])
                cause += f"; give it one, or leave it out with {argument('exclude', letters)}"
                choices = [role_choice(f"Ignore column {letters}", [letters], "ignore")]
            raise table.error(row, column, cause, choices)
        if codes.any() and not numbers.any():
            self._unheaded.append(column)

    def _refuse_window_over_text(self, column: int) -> None:
        """Raise if a column of text has a window: the row has likely slipped left."""
        table, codes = self._table, self._codes[:, column]
        is_text = len(codes) > 1 and codes.all() and not table.values.is_number[codes].any()
        if is_text and self._words_among(codes) == len(codes):
            first = self._rows.products[0]
            raise table.error(
                self._rows.settings["window"][0],
                column,
                f"this window stands under {quoted(table.text(0, column))}, which holds no "
                f"times but text ({quoted(table.text(first, column))} in "
                f"{table.address(first, column)}); put each window under its station",
            )

    def _is_index(self, column: int) -> bool:
        """Whether a column is the index that pandas writes: 0, 1, 2, or some of those."""
        numbers = self._table.numbers_at(slice(1, None), column)
        distinct = len(np.unique(numbers)) == len(numbers) and not np.isnan(numbers).any()
        return column == 0 and (distinct or counts_rows(self._table, column))

    def _is_setting(self, setting: str, column: int) -> bool:
        codes = self._table.codes[1:, column]
        if setting in self._rows.settings or setting in self.settings or not codes.any():
            return False
        if setting in ("cycle_time", "time_unit"):
            return True
        if setting in EVERYDAY_WORDS and self._codes[:, column].all():
            return False  # a station that takes the same time for every product
        constant = len(np.unique(codes[codes != 0])) == 1
        return constant and (
            self._table.flipped or (setting == "window" and self._has_cycle_column)
        )

    def _is_text(self, codes: np.ndarray) -> bool:
        values = self._table.values
        numbers = int(values.is_number[codes].sum())
        others = codes[(codes != 0) & ~values.is_number[codes]]
        words = self._words_among(others)
        if not numbers and len(others) == 1 and _MISTYPED.fullmatch(values.texts[others[0]]):
            return bool(self._windowed)
        if not numbers:
            return words > 0 or not any(is_failed_number(values.cells[code]) for code in {*others})
        # Where the stations have windows and this column has none, it is likelier to be text.
        return words >= numbers if self._windowed else words > 2 * numbers

    def _may_hold_times(self, codes: np.ndarray, word: str) -> bool:
        """Whether a column has some numbers, or only placeholders such as 'tbd'."""
        if self._table.values.is_number[codes].any():
            return True
        return not word and not self._words_among(codes[codes != 0])

    def _words_among(self, codes: np.ndarray) -> int:
        cells, counts = self._table.values.cells, Counter(codes.tolist())
        return sum(count for code, count in counts.items() if is_word(cells[code]))

    def _report(self) -> None:
        table = self._table
        report_totals(table.texts(0, self._totals))
        texts = [column for column in self.details if column not in self._numeric_details]
        for say, remark, columns in (
            (notify, "Carried along as text", texts),
            (warn, "Carried along as text, and not read as stations", self._numeric_details),
            (warn, "Left aside, being empty", self._empty),
        ):
            if columns:
                say(f"{remark}: {listed(table.texts(0, columns), 12)}.")
        for column in self._unheaded[:3]:
            row = self._rows.products[int((self._codes[:, column] != 0).argmax())]
            where = f"{quoted(table.text(row, column))} in {table.address(row, column)}"
            notify(f"Left aside, having no heading: the column of {where}.")
