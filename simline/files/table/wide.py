"""The wide table: products by stations, or the other way round."""

import numpy as np

from simline.errors import InputError
from simline.files.grids.grid import Grid
from simline.files.options import Options
from simline.files.orders.demand import demand_columns
from simline.files.orders.names import order_names
from simline.files.orders.rows import Orders
from simline.files.table.blocks import CellBlock
from simline.files.table.columns import Columns, stations_by_role
from simline.files.table.header import Located, without_side_notes
from simline.files.table.headings import excluded, plain_heading
from simline.files.table.layout import TableLayout
from simline.files.table.name_column import column_of_labels, name_column
from simline.files.table.roles import roles_by_number
from simline.files.table.rows import Rows
from simline.files.table.settings import (
    setting_above_header,
    setting_in_column,
    setting_in_row,
    valued_columns,
)
from simline.files.vocabulary import PER_STATION, meaning, unit_in
from simline.files.work import Work
from simline.scenario import fields
from simline.scenario.rules.selection import plain
from simline.support.limits import MAX_STATIONS, check_size
from simline.support.notices import notify
from simline.support.time_units import seconds_in
from simline.support.wording import listed

_MOST_COLUMNS = 2 * MAX_STATIONS


def wide_work(located: Located, layout: TableLayout, book: Grid | None, options: Options) -> Work:
    """Read a table that has a time for each product and station."""
    table = _stations_across(without_side_notes(located.table), layout)
    left_out, skipped = excluded(table, options.exclude, book)
    if table.flipped:
        skipped.update(_about_stations(table))
    named = set(map(plain, options.named_columns))
    if fields.is_named(window := options.line.get("window")):  # that is a window of its own, too
        named -= set(map(plain, fields.by_name(window)))
    attributes = {at for at, text in enumerate(table.headings) if plain(text) in named}
    others = [at for at in range(table.width) if at not in left_out - attributes]

    windowed = _windowed(table, others)
    demands = demand_columns(
        table, others, options.demand, windowed | attributes | stations_by_role(table)
    )
    demand = demands.candidates[0] if demands.candidates else None
    others = [at for at in others if at not in demands.columns]
    name = name_column(table, others, demand, options.lots)
    others = [at for at in others if at != name]

    rows = Rows(table, name, demand, skipped)
    if not rows.products:
        raise table.error(0, name, "there is no product or order below this header")
    label = rows.settings.get("window")
    windowed = set(valued_columns(table, *label) if label else ())
    columns = Columns(table, others, rows, windowed - left_out, attributes)
    if not columns.stations:
        raise _no_stations(table, name, sorted(filter(table.holds_numbers, attributes - {name})))
    by_station = (given for name, given in options.line.items() if name in PER_STATION)
    if options.layout is None and all(map(np.isscalar, by_station)):
        columns.leave_out_options()
    _refuse_second_table(table, rows.products, name, columns.details)
    check_size(len(rows.products), len(columns.stations))

    names = order_names(table, rows.products, name, demand is not None)
    products = [at for at in columns.details if meaning(table.text(0, at)) == "product"]
    product = products[0] if products and meaning(table.text(0, name)) != "product" else None
    stations = [plain_heading(text) for text in table.texts(0, columns.stations)]
    words = [] if rows.units is None else table.texts(rows.units, columns.stations)
    orders = Orders(table, rows.products, names, name, demands, columns.details, product)
    units = [*map(unit_in, stations), *(word.strip(" .()[]") for word in words)]
    station_of = dict(zip(columns.stations, stations, strict=True))
    return Work(
        stations,
        CellBlock("times", table, rows.products, columns.stations, name),
        orders,
        _settings(table, located.preamble, rows, columns, demand),
        list(filter(seconds_in, units)),
        windowed=frozenset(station_of[at] for at in windowed & station_of.keys()),
        warned_of=rows.warned_of,
        roles=_roles(orders, rows, columns),
        stations_by_role=frozenset(
            station_of[at] for at in stations_by_role(table) & station_of.keys()
        ),
    )


def _roles(orders: Orders, rows: Rows, columns: Columns) -> dict[int, str]:
    table = orders.table
    if table.flipped:
        settings = [row for row, _ in rows.settings.values()]
        return roles_by_number(table.flip(), station=[0], product=rows.products, setting=settings)
    settings = list(columns.settings.values())
    return orders.roles | roles_by_number(table, station=columns.stations, setting=settings)


def _no_stations(table: Grid, name: int, attributes: list[int]) -> InputError:
    cause = (
        "no column beside this one holds a station's times. If this is the order book, give it as "
        "`orders=` beside the work"
    )
    if attributes:
        cause += (
            f". The rules name {listed(table.texts(0, attributes))}, and such a column is a "
            "station only with a window of its own, as from `window={'NAME': 'VALUE'}`"
        )
    return table.error(0, name, cause)


def _stations_across(table: Grid, layout: TableLayout) -> Grid:
    """Return the table with a column per station, turned over if need be."""
    if layout.rows == "stations":
        notify("The stations run down the rows, and the products across.")
        others = (at for at in range(table.width) if at != layout.labels)
        table = table.flip().only_rows([layout.labels, *others])
    if table.width > _MOST_COLUMNS:
        raise InputError.at(
            table.origin,
            f"{table.width:,} columns are too many for the limit of {MAX_STATIONS:,} stations",
        )
    return table


def _refuse_second_table(table: Grid, rows: list[int], name: int, details: list[int]) -> None:
    """Raise if, beyond an empty column, the same names come in another order."""
    names = table.codes[rows, name]
    for column in details:
        others = table.codes[rows, column]
        is_apart = table.column_numbers[column] > table.column_numbers[column - 1] + 1
        if is_apart and np.isin(others[others != 0], names).all() and (others != names).any():
            cause = "a second table begins here; if it is the orders, move it to a sheet 'orders'"
            raise table.error(0, column, cause)


def _windowed(table: Grid, columns: list[int]) -> set[int]:
    """Return the columns that have a window of their own, before the rows are sorted."""
    labels, rows = column_of_labels(table, columns)
    windows = [row for row in rows if meaning(table.text(row, labels[0])) == "window"]
    return {at for row in windows for at in valued_columns(table, row, labels[0])}


def _about_stations(table: Grid) -> list[int]:
    """Return the rows of a turned table that number or describe its stations."""
    rows = [
        row
        for row, word in enumerate(map(meaning, table.texts(table.body, 0)), 1)
        if word in ("detail", "position", "station")
        or (word == "name" and not table.has_number(row).any())
    ]
    if rows:
        notify(f"Left aside: {listed(table.texts(rows, 0))}.")
    return rows


def _settings(
    table: Grid, preamble: Grid, rows: Rows, columns: Columns, demand: int | None
) -> list[CellBlock]:
    found = [
        setting_in_row(setting, table, row, label, columns.stations, demand)
        for setting, (row, label) in rows.settings.items()
    ]
    found += [
        setting_in_column(setting, table, rows.products, at)
        for setting, at in columns.settings.items()
    ]
    found += [
        setting_above_header(table, preamble, row, columns.stations)
        for row in range(preamble.height)
    ]
    return list(filter(None, found))
