"""Writing a task list again, with the tasks' new stations and all the settings of their line."""

import csv
from pathlib import Path
from typing import Any

import numpy as np

from simline.files.folder import OutputFolder
from simline.files.grids.grid import spreadsheet_address
from simline.files.output.plain_tasks import plain_sheet
from simline.files.output.spelling import Spelling
from simline.files.sides import seconds_of_pairs
from simline.files.source import Source
from simline.files.station_order import tells_line_order
from simline.files.tasks.sheet import SettingCells, TaskSheet
from simline.files.vocabulary import NO_TASK
from simline.scenario import Scenario
from simline.scenario.settings import SETTINGS
from simline.support.arguments import argument

# A row's texts by their columns' numbers. A new column goes between two, and has a fraction.
Row = dict[float, str]


def write_task_list(folder: OutputFolder, source: Source, scenario: Scenario) -> tuple[str, ...]:
    """Write `tasks.csv`, and return what the user must be told about it.

    `scenario` has the tasks of the source, in their order, on another line.
    """
    sheet = source.task_sheet or plain_sheet(scenario)
    table = _Table(sheet, scenario)
    table.update_allowed(source.scenario)
    lines = table.lines()
    # A scenario that was loaded beforehand has no `files`, but its tasks know theirs.
    read_from = {cells.origin.file for cells in scenario.tasks.columns.values() if cells}
    folder.protect([*source.files, *read_from])
    with folder.file("tasks.csv") as draft:
        _write(draft, lines, table.spelling.separator)
    return _remarks(folder.written[-1].name, sheet, source, scenario)


class _Table:
    """The rows of a sheet by their numbers, as they are changed to hold a scenario's line."""

    def __init__(self, sheet: TaskSheet, scenario: Scenario) -> None:
        self._sheet, self._scenario = sheet, scenario
        self.spelling = Spelling(sheet, scenario.time_unit)
        self._rows = self._own_rows()
        self._below: list[Row] = []  # new rows of settings
        number = {name: at for at, name in enumerate(scenario.stations)}
        self._station_in = {
            row: number[scenario.tasks[task].station] for row, task in sheet.task_in.items()
        }
        self._by_station: list[Row] = [{} for _ in scenario.stations]  # for each of its rows

        self._station_column = sheet.labels.station + (0 if sheet.has_station_column else 0.5)
        if sheet.is_station_guessed or not sheet.has_station_column:
            self._rows[sheet.header][self._station_column] = "station"
        self._fill(self._station_column, list(scenario.stations))
        for name, value in scenario.given_settings().items():
            self._set(name, value)
        self._add_text("time_unit", "" if sheet.names_its_unit else scenario.time_unit)
        self._add_text("begin", str(scenario.begin or ""))

    def update_allowed(self, old: Scenario) -> None:
        """Rewrite the cells of `allowed` that named a station which is now closed."""
        for row, task in self._sheet.task_in.items():
            allowed = self._scenario.tasks[task].allowed
            if self._sheet.allowed is not None and allowed != old.tasks[task].allowed:
                self._rows[row][self._sheet.allowed] = "|".join(allowed)

    def lines(self) -> list[list[str]]:
        """Return the cells. The tasks stay in their rows if that tells the stations' order."""
        rows, station_in = dict(self._rows), self._station_in
        for number, station in station_in.items():
            rows[number] = rows[number] | self._by_station[station]
        ordered = list(rows.values())
        if not tells_line_order(self._scenario.stations, list(station_in.values())):
            ordered = self._sorted_by_station(rows)
        ordered += self._below
        columns = {column for row in ordered for column in row}
        if self._sheet.grid.notation is spreadsheet_address:  # the columns keep their letters
            columns.update(range(1, int(max(columns))))
        in_order = sorted(columns)
        return [[row.get(column, "") for column in in_order] for row in ordered]

    def _own_rows(self) -> dict[int, Row]:
        sheet, grid = self._sheet, self._sheet.grid
        columns = [(at, at in sheet.times) for at in grid.column_numbers.tolist()]
        rows: dict[int, Row] = {number: {} for number in range(1, sheet.header)}
        for number, codes in zip(grid.row_numbers.tolist(), grid.codes.tolist(), strict=True):
            if number not in sheet.outdated:
                cells = zip(columns, codes, strict=True)
                rows[number] = {at: self.spelling.cell(code, time) for (at, time), code in cells}
        return rows

    def _sorted_by_station(self, rows: dict[int, Row]) -> list[Row]:
        sheet, station_in = self._sheet, self._station_in
        for (number, column), text in sheet.implied.items():
            rows[number] = rows[number] | {column: rows[number][column].strip() or text}
        groups: list[list[Row]] = [[] for _ in self._by_station]
        for number, station in station_in.items():
            groups[station].append(rows[number])
        mark: Row = {sheet.labels.task or sheet.times[0]: NO_TASK}
        first = min(station_in)
        ordered = [row for number, row in rows.items() if number < first]
        for group, own in zip(groups, self._by_station, strict=True):
            ordered += group or [own | mark]
        return ordered + [row for n, row in rows.items() if n > first and n not in station_in]

    def _fill(self, column: float, texts: list[str]) -> None:
        """Give each station's rows a text in this column."""
        for own, text in zip(self._by_station, texts, strict=True):
            own[column] = text

    def _set(self, name: str, value: Any) -> None:
        """Give a setting where the table has it. One that differs by station needs a column."""
        cells = self._sheet.settings.get(name)
        if SETTINGS[name].kind == "range":
            self._add_text(name, "{}-{}".format(*value) if any(value) else "")
            return
        if cells is None and self._goes_without_saying(name, value):
            return
        values = np.broadcast_to(np.inf if value is None else value, len(self._by_station)).tolist()
        if cells and cells.row is None:
            old = {self._rows[number][cells.column] for number in self._station_in}
            self._fill(cells.column, self.spelling.settings(values, sorted(old), cells.is_percent))
        elif not _is_uniform(name, values):
            if cells and cells.row:
                del self._rows[cells.row]
            column = self._new_column()
            self._rows[self._sheet.header][column] = name
            self._fill(column, self.spelling.settings(values, [], False))
        elif cells:
            self._set_in_row(cells, values[0])
        else:
            self._add_text(name, self.spelling.number(values[0]))

    def _set_in_row(self, cells: SettingCells, value: float) -> None:
        row = self._rows[cells.row or 0]
        (text,) = self.spelling.settings([value], [row[cells.column]], cells.is_percent)
        for column in self._sheet.times:  # it may be repeated under each product
            if row[column] == row[cells.column] and column != cells.column:
                row[column] = text
        row[cells.column] = text
        if cells.column == self._station_column and (cells.row or 0) > self._sheet.header:
            row |= {cells.column: "", self._sheet.times[0]: text}  # or it would be a station

    def _goes_without_saying(self, name: str, value: Any) -> bool:
        if name == "beside":
            return np.flatnonzero(value).tolist() == seconds_of_pairs(self._scenario.stations)
        setting = SETTINGS[name]
        unset = np.inf if setting.default is None else setting.default
        return value is None or bool(np.all(value == unset))

    def _new_column(self) -> float:
        """Return a place for a column at the right. A label that comes last stays there."""
        header = self._rows[self._sheet.header]
        *_, before_last, last = sorted(column for column, text in header.items() if text)
        if last not in (self._station_column, *self._sheet.labels.columns):
            return max(header) + 1
        return (before_last + last) / 2

    def _add_text(self, name: str, text: str) -> None:
        """Add a row for a setting that the table lacks."""
        if text and name not in self._sheet.settings:
            self._below.append({self._sheet.labels.columns[0]: name, self._sheet.times[0]: text})


def _is_uniform(name: str, values: list[float]) -> bool:
    """Whether a setting has one value at all the stations that can have it."""
    return len(set(values[:-1] if name in ("overlap", "buffer") else values)) <= 1


def _write(path: Path, lines: list[list[str]], separator: str) -> None:
    # Excel takes a file for UTF-8 only if it begins with a byte-order mark.
    encoding = "utf-8" if all("".join(line).isascii() for line in lines) else "utf-8-sig"
    with path.open("w", encoding=encoding, errors="replace", newline="") as file:
        csv.writer(file, delimiter=separator, lineterminator="\n").writerows(lines)


def _remarks(file: str, sheet: TaskSheet, source: Source, new: Scenario) -> tuple[str, ...]:
    said = []
    if lacking := ", ".join(map(argument, sheet.elsewhere)):
        said.append(f"{file} holds only the tasks and the line, so it also needs {lacking}.")
    changed = [name for name in source.overridden if _has_changed(name, source.scenario, new)]
    if outdated := ", ".join(map(argument, changed)):
        said.append(f"{file} holds the new line's settings, so read it without {outdated}.")
    if sheet.is_station_guessed:
        said.append(f"In {file}, the column of the stations is headed 'station'.")
    return tuple(said)


def _has_changed(name: str, old: Scenario, new: Scenario) -> bool:
    """Whether the argument that gave a setting of the old line would be wrong for the new."""
    before, after = (np.ravel(line.given_settings()[name]).tolist() for line in (old, new))
    if _is_uniform(name, before) and _is_uniform(name, after):
        return before[0] != after[0]
    return before != after or (SETTINGS[name].per_station and old.stations != new.stations)
