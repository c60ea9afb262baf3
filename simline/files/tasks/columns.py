"""Which columns of a list of work hold times, marks or settings."""

from collections.abc import Collection

import numpy as np

from simline.files.grids.cells import is_failed_number
from simline.files.grids.grid import Grid
from simline.files.table.name_column import counts_rows
from simline.files.table.roles import role_argument, role_choice
from simline.files.table.shapes import BLANKS, TICKS, holds_marks, holds_sides, in_runs
from simline.files.tasks.labels import Labels, order_words
from simline.files.vocabulary import (
    EVERYDAY_WORDS,
    HAS_TIMES,
    PER_STATION,
    SETTINGS,
    SUMMARIES,
    bare,
    given_role,
)
from simline.scenario.rules.selection import plain
from simline.support.arguments import argument
from simline.support.notices import notify, warn, warn_about
from simline.support.time_units import seconds_in
from simline.support.wording import listed, quoted

_PERSON = ("operator", "worker", "werker")


class TaskColumns:
    """Sorts the columns other than the labels. A task has one time, or one per product."""

    def __init__(
        self,
        table: Grid,
        words: list[str],
        labels: Labels,
        rows: list[int],
        book: Grid | None,
        constraints: Collection[int],
        repeated: str | None,
    ) -> None:
        self._table, self._labels, self._rows, self._repeated = table, labels, rows, repeated
        self._order_headings, self._ordered = order_words(book)
        others = [at for at in range(table.width) if at not in labels and at not in constraints]
        # The order book knows best: a product may be called Max, and need nothing today.
        products = {
            at
            for at in others
            if given_role(table.text(0, at)) == HAS_TIMES
            or (plain(table.text(0, at)) in self._ordered and words[at] not in ("total", "time"))
        }
        words = ["" if at in products else word for at, word in enumerate(words)]
        filled = [at for at in others if table.codes[rows, at].any()]
        free = [at for at in filled if not words[at] and table.codes[0, at]]

        beyond = [at for at in free if at in products or not self._numbers_rows(at)]
        marked = [at for at in beyond if self._is_marked(at)]
        numeric = [at for at in beyond if self._holds_times(at)]
        common = self._time_columns(words, filled, [at for at in numeric if at not in marked])
        self.has_one_time = bool(common)
        self.times = common or numeric
        marks = sorted({*marked, *products.intersection(beyond)}.difference(common))
        self.marks = marks if common and labels.product is None else []
        if not self.times:
            raise table.error(
                0, labels.station, "no column beside this one holds times; head theirs 'time'"
            )
        self.settings = {
            words[at]: at for at in filled if at not in common and self._is_setting(words[at], at)
        }
        # Under any heading, a column of 's' or 'min' is the unit of the times.
        for column in filter(self._holds_units, filled):
            self.settings.setdefault("time_unit", column)
        taken = {*self.times, *self.marks, *self.settings.values()}
        self.rest = [at for at in filled if at not in taken and words[at] not in SUMMARIES]
        self.words = words
        empty = [at for at in others if at not in filled and not words[at]]
        warn_about("Left aside, being empty", table.texts(0, empty))

    def _time_columns(self, words: list[str], filled: list[int], numeric: list[int]) -> list[int]:
        """Return the column of the time that all products share, or several to add up."""
        table, labels = self._table, self._labels
        if given := [at for at in filled if given_role(table.text(0, at)) == "time"]:
            return given
        headed = [at for at in filled if words[at] == "time"]
        if not headed and not numeric:
            headed = [at for at in filled if words[at] in ("cycle_time", "total")][:1]
        is_single = labels.product is not None or len(numeric) == 1
        found = headed or (numeric if is_single else [])
        if len(found) > 1 and not (self._repeated and headed):
            headings = table.texts(0, found)
            cause = (
                f"each of {listed(headings)} could be the time; name it, as with "
                f"{role_argument(headings[0], 'time')}, or name several to add them up. "
                "With `repeated='mean'`, several are averaged"
            )
            choices = [
                role_choice(f"{quoted(text)} is the time", [text], "time") for text in headings
            ]
            choices.append(role_choice("Add them up", headings, "time"))
            raise table.error(0, found[1], cause, choices)
        return found

    def _numbers_rows(self, column: int) -> bool:
        """Whether a column only numbers the rows, as numbers in front of the labels do."""
        table, last = self._table, max(self._labels.columns)
        if last == table.width - 1:
            return counts_rows(table, column)
        return column < last and table.holds_numbers(column, self._rows)

    def _is_marked(self, column: int) -> bool:
        """Whether most cells are marks. The others are then refused, and hide no product."""
        table = self._table
        if table.holds_numbers(column, self._rows):
            numbers = table.numbers_at(self._rows, column)
            return holds_marks(table, column, self._rows) or (
                np.nanmax(numbers) < 3
                and np.isin(numbers, (0, 1)).mean() > 0.6
                and 1 in numbers
                and not (numbers % 1 > 0).any()
            )
        texts = [text.casefold() for text in table.texts(self._rows, column) if text]
        return 2 * sum(text in TICKS or text in BLANKS for text in texts) >= len(texts)

    def _holds_times(self, column: int) -> bool:
        values, codes = self._table.values, self._table.codes[self._rows, column]
        failed = all(is_failed_number(values.cells[code]) for code in np.unique(codes[codes != 0]))
        return failed or (
            self._table.holds_numbers(column, self._rows) and bool(values.is_number[codes].any())
        )

    def _holds_units(self, column: int) -> bool:
        """Whether a column holds only time units. S and H alone may be sizes."""
        texts = set(self._table.texts(self._rows, column)) - {""}
        return all(map(seconds_in, texts)) and not texts <= {"S", "H"}

    def _is_setting(self, word: str, column: int) -> bool:
        """Whether a column is a setting: the same beside all tasks of a station."""
        table = self._table
        if word not in SETTINGS or bare(table.text(0, column)) in _PERSON:
            return False
        if word == "time_unit":
            return True
        is_constant = not self._differs_within_station(column)
        if word == "cycle_time" or (word in EVERYDAY_WORDS and word not in PER_STATION):
            is_constant = len(set(table.texts(self._rows, column)) - {""}) == 1
        return (word == "window" and bare(table.text(0, column)) != "length") or (
            is_constant and table.holds_numbers(column, self._rows)
        )

    def _differs_within_station(self, column: int) -> bool:
        pairs = self._table.codes[np.ix_(self._rows, [self._labels.station, column])]
        distinct = np.unique(pairs[pairs[:, 1] != 0], axis=0)
        return len(distinct) > len(np.unique(distinct[:, 0]))

    def _divides_stations(self, column: int) -> bool:
        """Whether a column tells workplaces of one station apart, as sides do."""
        table, rows, station = self._table, self._rows, self._labels.station
        is_zone = column < station and self._labels.product is None
        is_zone = is_zone and in_runs(table, column, rows) and not in_runs(table, station, rows)
        is_person = bare(table.text(0, column)) in _PERSON
        # With an E for either side, the column says where a task may go, and not who does it.
        has_sides = holds_sides(table, column, rows) and "E" not in table.texts(rows, column)
        divides = is_person or is_zone or has_sides
        return divides and self._differs_within_station(column)

    def _is_like_order_column(self, column: int) -> bool:
        """Whether a column has the heading and values of one in the order book."""
        heading, *texts = map(plain, self._table.texts([0, *self._rows], column))
        return heading in self._order_headings and not self._ordered.isdisjoint(texts)

    def check_workplaces(self, columns: list[int]) -> None:
        """Warn of each of these columns that may tell the workplaces of one station apart."""
        for column in filter(self._divides_stations, columns):
            warn(
                "A station's tasks were added up whatever their "
                f"{quoted(self._table.text(0, column))}. If it tells workplaces apart, give each a "
                "station's name of its own."
            )

    def report_unused(self, columns: list[int]) -> None:
        """Name the columns that nothing was read from."""
        table = self._table
        numeric = [
            at
            for at in columns
            if self.words[at] in ("", "demand", "share", *SETTINGS)
            and table.holds_numbers(at, self._rows)
            and not (self._numbers_rows(at) or counts_rows(table, at))
        ]
        options = [at for at in columns if at not in numeric and self._is_like_order_column(at)]
        remedy = "If they say who needs a task, write that under 'when', as in engine=V6."
        warn_about("Left aside, though the orders have them too", table.texts(0, options), remedy)
        if texts := [at for at in columns if at not in numeric + options and table.codes[0, at]]:
            among_marks = self.marks and any(
                at > self.marks[0] and not self.words[at] for at in texts
            )
            (warn if among_marks else notify)(f"Left aside: {listed(table.texts(0, texts), 12)}.")
        without = argument("exclude", table.text(0, self.times[0]))
        hint = f"Each task counts once. If they are the products' own times, give {without}."
        is_one_product = self.has_one_time and self._labels.product is None and not self.marks
        is_one_product = is_one_product and not given_role(table.text(0, self.times[0]))
        remark = "Left aside, though they hold numbers"
        warn_about(remark, table.texts(0, numeric), hint * is_one_product, 12)
