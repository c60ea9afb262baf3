"""Which rows of a list are work, and which are settings, a demand, totals or notes."""

from dataclasses import replace

import numpy as np

from simline.files.grids.grid import Grid
from simline.files.orders.periods import periods
from simline.files.table.header import first_text
from simline.files.table.name_column import check_name
from simline.files.table.shapes import filled_down
from simline.files.table.totals import report_totals
from simline.files.tasks.labels import Labels
from simline.files.vocabulary import (
    EVERYDAY_WORDS,
    NO_TASK,
    PER_STATION,
    SETTINGS,
    constraint_in,
    list_meaning,
    meaning,
    mentions_total,
)
from simline.scenario.tasks import WHOLE_LINE
from simline.scenario.tasks.given import names_in
from simline.support.notices import warn, warn_about
from simline.support.time_units import seconds_in

_ALSO_TASKS = ("walk", "start", "travel")
_DITTO = ('"', "''", "〃", "″")


class TaskRows:
    """Sorts the rows of a list.

    A task may be called Walk or Count, so a row is something other than work only if it has no
    station. Where no task has one yet, such a row is a task if it is among or linked to others.
    """

    def __init__(self, table: Grid, labels: Labels, skipped: set[int], demand: str | None) -> None:
        self.work: list[int] = []
        self.idle: list[int] = []  # the stations that have no task
        self.demand_rows: dict[int, int] = {}  # the column of each row's label
        self.settings: list[int] = []  # with one value for the whole line
        self.station_settings: dict[str, list[int]] = {}  # with a row per station
        self.units: list[str] = []
        self.table, self._labels = table, labels
        self._notes: list[int] = []
        self._others = list(skipped)
        self.products_head_rows = labels.task is None or labels.product == min(labels.columns)

        is_header = (table.codes == table.codes[0]).all(axis=1)
        rows = [row for row in np.flatnonzero(~is_header).tolist() if row not in skipped]
        special = self._special(rows, demand)
        ordinary = [row for row in rows if row not in special and len(table.filled(row)) > 1]
        self.await_stations = labels.task is not None and not any(
            self._has_station(row, special.get(row)) for row in rows
        )
        self._named_once = not table.codes[ordinary, labels.station].all()
        self._inner = range(ordinary[0], ordinary[-1]) if ordinary else range(0)
        self._headings: list[int] = []  # rows that name a station, and no more
        for row in rows:
            if row not in special or not self._sort_special(row, *special[row]):
                self._sort_ordinary(row)
        self._fill_stations()
        notes = (first_text(table, row) for row in self._notes)
        warn_about("Left aside, having no times", notes)

    @property
    def at_stations(self) -> list[int]:
        return sorted(self.work + self.idle)

    @property
    def beside_the_work(self) -> list[int]:
        """The rows that say nothing of any one station."""
        return [*self.settings, *self.demand_rows, *self._notes, *self._others]

    def _special(self, rows: list[int], demand: str | None) -> dict[int, tuple[str, int]]:
        """Return the meaning and the column of each row's label, where that is a known word."""
        table, labels, found = self.table, self._labels, dict[int, tuple[str, int]]()
        is_placed = np.count_nonzero(table.codes[:, labels.columns], axis=1) > 1
        for column in dict.fromkeys([*labels.columns, 0]):
            texts = dict(zip(rows, table.texts(rows, column), strict=True))
            outer = {row: texts[row] for row in rows[:10] + rows[-40:]}
            days = {*periods(outer), *(row for row in outer if outer[row] == demand)}
            for row, text in texts.items():
                word = "demand" if row in days or list_meaning(text) == "share" else meaning(text)
                if column != labels.task and not is_placed[row] and mentions_total(text):
                    word = "total"
                if word in (*SETTINGS, "demand", "total", "average", "statistic"):
                    found.setdefault(row, (word, column))
        return found

    def _has_station(self, row: int, special: tuple[str, int] | None) -> bool:
        """Whether a row names a station. A setting's label or value may be in that column too."""
        table, station = self.table, self._labels.station
        if not table.codes[row, station] or special is None:
            return bool(table.codes[row, station])
        return special[1] != station and len(table.filled(row)) > 2

    def _sort_special(self, row: int, word: str, column: int) -> bool:
        table, labels = self.table, self._labels
        has_station = column != labels.station and bool(table.codes[row, labels.station])
        has_station = has_station and not self.await_stations
        label = table.text(row, column)
        if word in ("total", "average") and column in (*labels.columns, table.filled(row)[0]):
            report_totals([label])
            return True
        if has_station:
            is_name = word in ("cv", "start") or (
                word in EVERYDAY_WORDS and word not in PER_STATION
            )
            is_setting = column == labels.product and word in SETTINGS and not is_name
            if is_setting:
                self.station_settings.setdefault(word, []).append(row)
            return is_setting
        if column == labels.station:
            is_station = any(table.codes[row, at] for at in labels.columns[:-1])
            if is_station and word not in ("demand", "cycle_time"):
                return False
        elif self._may_be_task(row, word):
            return False
        if word == "demand":
            self.demand_rows[row] = column
        elif word in SETTINGS:
            self.settings.append(row)
        else:
            report_totals([label])
        return True

    def _may_be_task(self, row: int, word: str) -> bool:
        """Whether a row without a station, labelled like a setting, is a task after all."""
        if self.await_stations:
            return row in self._inner or self._is_linked(row)
        if word in EVERYDAY_WORDS:
            is_among_tasks = row in self._inner or self._named_once
            return is_among_tasks and bool(self.table.has_number(row).any())
        return self._named_once and (row in self._inner or word in _ALSO_TASKS)

    def _is_linked(self, row: int) -> bool:
        """Whether a row comes after a task, or a task after it."""
        table, task = self.table, self._labels.task or 0
        columns = [at for at, text in enumerate(table.headings) if constraint_in(text) == "after"]
        if not columns:
            return False
        after = [names_in(text) for text in table.texts(slice(None), columns[0])]
        has_time = np.delete(table.has_number(row), columns).any()
        is_later = has_time and not set(after[row]).isdisjoint(table.texts(table.body, task))
        return is_later or any(table.text(row, task) in names for names in after)

    def _sort_ordinary(self, row: int) -> None:
        table, filled = self.table, self.table.filled(row)
        has_numbers = table.has_number(row).any()
        if filled == [self._labels.station]:
            self._headings.append(row)
        elif NO_TASK in table.texts(row, filled) and self._labels.station in filled:
            self.idle.append(row)
        elif row == 1 and not has_numbers and any(map(seconds_in, table.texts(row, filled))):
            self.units += filter(seconds_in, table.texts(row, filled))
            self._others.append(row)
        elif len(filled) == 1 and not has_numbers:
            self._notes.append(row)
        else:
            self.work.append(row)

    def _fill_stations(self) -> None:
        """Fill each empty station from the row above, and likewise a product that heads rows."""
        table, labels = self.table, self._labels
        if not self.work:
            raise table.error(0, labels.station, "there is no work below this header")
        if self.await_stations:
            table = table.with_text(self.work, labels.station, WHOLE_LINE)
        had_station = table.codes[self.work, labels.station] != 0
        codes, rows = table.codes.copy(), sorted(self.work + self._headings)
        is_named = [text not in _DITTO for text in table.texts(rows, labels.station)]
        codes[rows, labels.station] = filled_down(codes[rows, labels.station] * is_named)
        product = labels.product
        if product is not None and self.products_head_rows and codes[self.work[0], product]:
            rows = sorted([*self.work, *self.demand_rows])
            codes[rows, product] = filled_down(codes[rows, product])
        self.table = replace(table, codes=codes)
        used, firsts = np.unique(codes[self.work, labels.station], return_index=True)
        for first in firsts.tolist():
            check_name(self.table, self.work[first], labels.station, "station")
        self._notes += [row for row in self._headings if codes[row, labels.station] not in used]
        if had_station.sum() > len(used) and not had_station.all():
            first = self.work[int(had_station.argmin())]
            place = table.address(first, labels.station)
            warn(f"Where the station is empty, as in {place}, the one above holds.")
