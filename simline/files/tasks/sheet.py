"""What is kept of a task list's table, so that it can be written again with other stations."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from simline.files.grids.grid import Grid
from simline.files.orders.rows import Orders
from simline.files.table.blocks import CellBlock
from simline.files.tasks.columns import TaskColumns
from simline.files.tasks.labels import Labels
from simline.files.tasks.rows import TaskRows


class SettingCells(NamedTuple):
    """Where a table gives a setting."""

    column: int
    row: int | None = None  # `None` if it stands beside the tasks
    is_percent: bool = False  # whether its label makes 5% of a plain 5


class TaskSheet(NamedTuple):
    """A task list's cells, and what they hold. Rows and columns go by their numbers in the file."""

    grid: Grid
    header: int
    task_in: Mapping[int, int]  # the index of the task in each row that has one
    labels: Labels
    times: Sequence[int]
    settings: Mapping[str, SettingCells] = {}
    allowed: int | None = None  # the column that names other stations
    outdated: frozenset[int] = frozenset()  # rows that are about stations, such as subtotals
    implied: Mapping[tuple[int, int], str] = {}  # empty cells that a row above stands for
    has_station_column: bool = True  # or else one belongs after that of `labels.station`
    is_station_guessed: bool = False
    names_its_unit: bool = False  # of time, in a heading
    decimal: str | None = None  # if the user said which mark it is
    elsewhere: tuple[str, ...] = ()  # the arguments for what it lacks, such as other sheets


def sheet_of(
    rows: TaskRows,
    labels: Labels,
    columns: TaskColumns,
    own: Orders | None,
    single_settings: Sequence[CellBlock],
    allowed: int | None,
) -> TaskSheet:
    """Return what the reader found in a table."""
    table = rows.table
    row_number, column_number = table.row_numbers.tolist(), table.column_numbers.tolist()
    settings = {
        name: SettingCells(column_number[at], is_percent=_is_percent(table.text(0, at)))
        for name, at in columns.settings.items()
    }
    for block in single_settings:
        grid, row, column = block.grid, block.rows[0], block.columns[0]
        cell = int(grid.column_numbers[column]), int(grid.row_numbers[row])
        settings[block.field] = SettingCells(*cell, _is_percent(block.unit))
    numbered = [None if at is None else column_number[at] for at in labels[1:]]
    implied = _implied(rows, labels, own)
    return TaskSheet(
        table,
        row_number[0],
        {row_number[row]: at for at, row in enumerate(rows.work)},
        Labels(column_number[labels.station], *numbered),
        [column_number[at] for at in columns.times],
        settings,
        None if allowed is None else column_number[allowed],
        frozenset(row_number[row] for row in {*table.body} - {*rows.work, *rows.beside_the_work}),
        {(row_number[row], column_number[at]): text for (row, at), text in implied.items()},
        has_station_column=column_number.count(column_number[labels.station]) == 1,
        is_station_guessed=columns.words[labels.station] != "station",
    )


def _is_percent(label: str) -> bool:
    return "%" in label or "percent" in label.lower()


def _implied(rows: TaskRows, labels: Labels, own: Orders | None) -> dict[tuple[int, int], str]:
    """Return each row's product, and what only the first row of a product need say."""
    table, product, found = rows.table, labels.product, dict[tuple[int, int], str]()
    if product is None or own is None:
        return found
    if rows.products_head_rows:
        named = [*rows.work, *rows.demand_rows]
        found = {(row, product): table.text(row, product) or "all" for row in named}
    _, first, of_row = np.unique(
        table.codes[rows.work, product], return_index=True, return_inverse=True
    )
    for column in [*own.demands.columns, *own.details] if own.table is table else ():
        texts = table.texts(np.take(rows.work, first[of_row]), column)
        found |= {(row, column): text for row, text in zip(rows.work, texts, strict=True)}
    return found
