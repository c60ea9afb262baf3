"""The layout of a scenario table: which of its cells hold what."""

from collections.abc import Collection
from typing import NamedTuple

from simline.errors import InputError
from simline.files.grids.grid import Grid
from simline.files.notices import listed
from simline.files.options import Options
from simline.files.table.blocks import Block
from simline.files.table.columns import Columns
from simline.files.table.header import first_text, frame
from simline.files.table.headings import matching
from simline.files.table.keys import demand_column, name_column
from simline.files.table.rows import Rows
from simline.files.table.settings import (
    setting_above_header,
    setting_in_column,
    setting_in_row,
    valued_columns,
)
from simline.files.vocabulary import meaning, unit_in
from simline.scenario.rules.selection import terms
from simline.support.limits import MAX_STATIONS, check_size
from simline.support.time_units import seconds_in
from simline.support.wording import unknown

MOST_COLUMNS = 2 * MAX_STATIONS


class Layout(NamedTuple):
    table: Grid
    name: int
    times: Block
    demand: Block | None
    settings: dict[str, Block]
    details: list[int]
    units: list[str]  # the time units that headings and labels mention


def lay_out(grid: Grid, options: Options, notices: list[str]) -> Layout:
    table, preamble = frame(grid, options.window is not None, notices)
    if table.width > MOST_COLUMNS:
        raise InputError(
            f"{table.source}: {table.width:,} columns are too many for the limit of "
            f"{MAX_STATIONS:,} stations"
        )
    excluded, skipped = _excluded(table, options.exclude, notices)
    if table.flipped:
        skipped.update(_about_stations(table, notices))
    others = [column for column in range(table.width) if column not in excluded]
    demand = demand_column(table, others)
    name = name_column(table, others, demand)
    others = [column for column in others if column not in (name, demand)]

    rows = Rows(table, name, demand, skipped, notices)
    if not rows.products:
        raise table.error(0, name, "there is no product or order below this header")
    windowed = valued_columns(table, *rows.settings["window"]) if "window" in rows.settings else []
    labels = [*table.texts(0, others), *(first_text(preamble, at) for at in range(preamble.height))]
    said = {*rows.settings, *options.line, *map(meaning, labels)}
    has_line = not options.rules or not said.isdisjoint(("window", "cycle_time"))
    named = [
        term[0] for rule in options.rules or () for term in terms(rule.units) + terms(rule.other)
    ]
    named += [
        at for rule in options.rules or () for at in (rule.first, rule.last) if isinstance(at, str)
    ]
    attributes = {at for word in named for at in matching(word, table.texts(0, slice(None)))}
    if not has_line:
        attributes = {at for at in others if table.codes[0, at]}
    columns = Columns(table, others, rows, set(windowed), attributes, notices)
    if has_line and not columns.stations:
        raise table.error(0, name, "no column beside this one holds a station's times")
    check_size(len(rows.products), len(columns.stations))

    return Layout(
        table,
        name,
        Block("times", table, rows.products, columns.stations, name),
        None if demand is None else Block("demand", table, rows.products, [demand], name),
        _settings(table, preamble, rows, columns, demand, notices),
        sorted({*columns.details, *attributes.intersection(columns.stations)}),
        _units_mentioned(table, preamble, rows, columns),
    )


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
    return columns, rows


def _about_stations(table: Grid, notices: list[str]) -> list[int]:
    """Beside stations that run down the rows, their numbers and descriptions are no products."""
    rows = [
        row
        for row, word in enumerate(map(meaning, table.texts(slice(None), 0)))
        if word in ("detail", "position", "station")
        or (word == "name" and not table.numbers(row).any())
    ]
    if rows := [row for row in rows if row]:
        notices.append(f"Left aside: {listed(table.texts(rows, 0))}.")
    return rows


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
    found += [
        setting_above_header(table, preamble, row, columns.stations, notices)
        for row in range(preamble.height)
    ]

    settings: dict[str, Block] = {}
    for block in filter(None, found):
        if first := settings.get(block.field):
            place = first.grid.address(first.rows[0], first.columns[0])
            cause = f"{block.field} is given twice, also in {place}"
            raise block.grid.error(block.rows[0], block.columns[0], cause)
        settings[block.field] = block
    return settings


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
