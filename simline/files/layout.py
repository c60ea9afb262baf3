"""The layout of a scenario table: which of its cells hold what."""

from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from simline.errors import InputError
from simline.files.blocks import Block
from simline.files.cells import tidy
from simline.files.columns import Columns
from simline.files.grid import Grid
from simline.files.header import first_text, frame
from simline.files.keys import demand_column, name_column
from simline.files.notices import listed, quoted
from simline.files.rows import Rows
from simline.files.settings import setting_in_column, setting_in_row, valued_columns
from simline.files.vocabulary import meaning, seconds_in, unit_in
from simline.limits import MAX_STATIONS, check_size
from simline.wording import unknown

MOST_COLUMNS = 2 * MAX_STATIONS


class Layout(NamedTuple):
    table: Grid
    name: int
    times: Block
    demand: Block | None
    settings: dict[str, Block]
    details: list[int]
    units: list[str]  # the time units that headings and labels mention


def lay_out(grid: Grid, exclude: Collection[str], window_given: bool, notices: list[str]) -> Layout:
    table, preamble = frame(grid, window_given, notices)
    if table.width > MOST_COLUMNS:
        raise InputError(
            f"{table.source}: {table.width:,} columns are too many for the limit of "
            f"{MAX_STATIONS:,} stations"
        )
    excluded, skipped = _excluded(table, exclude, notices)
    others = [column for column in range(table.width) if column not in excluded]
    demand = demand_column(table, others)
    name = name_column(table, others, demand)
    others = [column for column in others if column not in (name, demand)]

    rows = Rows(table, name, demand, skipped, notices)
    if not rows.products:
        raise table.error(0, name, "there is no product or order below this header")
    windowed = valued_columns(table, *rows.settings["window"]) if "window" in rows.settings else []
    columns = Columns(table, others, rows, set(windowed), notices)
    if not columns.stations:
        raise table.error(0, name, "no column beside this one holds a station's times")
    check_size(len(rows.products), len(columns.stations))

    return Layout(
        table,
        name,
        Block("times", table, rows.products, columns.stations, name),
        None if demand is None else Block("demand", table, rows.products, [demand], name),
        _settings(table, preamble, rows, columns, demand, notices),
        columns.details,
        _units_mentioned(table, preamble, rows, columns),
    )


def plain_heading(text: str) -> str:
    """A heading on one line, however its cell wraps it."""
    return " ".join(text.split())


def matching(wanted: str, headings: list[str]) -> list[int]:
    """The headings that a user's word means: equal ones, or else equal but for case."""
    wanted, plain = plain_heading(tidy(wanted)), [plain_heading(text) for text in headings]
    return [at for at, text in enumerate(plain) if text == wanted] or [
        at for at, text in enumerate(plain) if text.casefold() == wanted.casefold()
    ]


def _excluded(
    table: Grid, exclude: Collection[str], notices: list[str]
) -> tuple[set[int], set[int]]:
    """The columns and the rows to pass over. In a flipped table the file's columns are rows."""
    headings = table.texts(0, slice(None))
    labels = table.texts(slice(None), 0) if table.flipped else []
    columns, rows = set(), set()
    for given in exclude:
        names = [given] if matching(given, headings + labels) else given.split(",")
        for name in names:
            if not matching(name, headings + labels):
                message = unknown("column", name, filter(None, headings + labels))
                raise InputError(f"{table.source}: cannot exclude {message}")
            columns.update(matching(name, headings))
            rows.update(matching(name, labels))
    if exclude:
        notices.append(f"Left aside as asked: {listed(exclude, 12)}.")

    has_numbers = table.values.is_number[table.codes[: len(labels), 1:]].any(axis=1)
    about_stations = [
        row
        for row, word in enumerate(map(meaning, labels))
        if row
        and (word in ("detail", "position", "station") or (word == "name" and not has_numbers[row]))
    ]
    if about_stations:
        notices.append(f"Left aside: {listed(labels[row] for row in about_stations)}.")
    return columns, rows.union(about_stations)


def _settings(
    table: Grid,
    preamble: Grid,
    rows: Rows,
    columns: Columns,
    demand: int | None,
    notices: list[str],
) -> dict[str, Block]:
    found = [
        setting_in_row(table, row, label, columns.stations, demand, notices)
        for row, label in rows.settings.values()
    ]
    found += [setting_in_column(table, rows.products, at) for at in columns.settings.values()]
    for row in range(preamble.height):
        # Above the header, a value belongs to a station only by standing over its column.
        whole = preamble if preamble.numbers(row).sum() < 2 else _under_header(table, preamble, row)
        label = (row, preamble.filled(row)[0]) if whole is preamble else (1, whole.filled(1)[0])
        stations = [] if whole is preamble else columns.stations
        found.append(setting_in_row(whole, *label, stations, None, notices))

    settings: dict[str, Block] = {}
    for block in filter(None, found):
        if first := settings.get(block.field):
            place = first.grid.address(first.rows[0], first.columns[0])
            cause = f"{block.field} is given twice, also in {place}"
            raise block.grid.error(block.rows[0], block.columns[0], cause)
        settings[block.field] = block
    return settings


def _under_header(table: Grid, preamble: Grid, row: int) -> Grid:
    """The header, with a row from above it as row 1."""
    filled = preamble.filled(row)
    numbers = preamble.column_numbers[filled]
    if table.flipped or not np.isin(numbers, table.column_numbers).all():
        cause = f"the values of {quoted(first_text(preamble, row))} stand over no station"
        raise preamble.error(row, filled[0], cause)
    codes = np.stack([table.codes[0], np.zeros_like(table.codes[0])])
    codes[1, np.searchsorted(table.column_numbers, numbers)] = preamble.codes[row, filled]
    row_numbers = np.array([table.row_numbers[0], preamble.row_numbers[row]])
    return replace(table, codes=codes, row_numbers=row_numbers)


def _units_mentioned(table: Grid, preamble: Grid, rows: Rows, columns: Columns) -> list[str]:
    labels = table.texts(0, [*columns.stations, *columns.settings.values()])
    words = [] if rows.units is None else table.texts(rows.units, columns.stations)
    settings = [(table, *cell) for cell in rows.settings.values()]
    settings += [(preamble, row, preamble.filled(row)[0]) for row in range(preamble.height)]
    for grid, row, label in settings:
        labels.append(grid.text(row, label))
        if meaning(labels[-1]) != "time_unit":
            words += grid.texts(row, grid.filled(row))
    units = [*map(unit_in, labels), *(word.strip(" .()[]") for word in words)]
    return [unit for unit in units if seconds_in(unit)]
