"""Joining the work, the orders and the line's settings into a `Scenario`."""

from dataclasses import replace

import numpy as np

from simline.errors import FieldError, InputError
from simline.files.line_settings import line_arguments, setting_error, sheet_settings
from simline.files.options import Options
from simline.files.orders.demand import chosen_demand, units_of
from simline.files.orders.joining import checked_times, join
from simline.files.orders.order_book import OrderBook
from simline.files.orders.rows import Orders
from simline.files.plausibility.balance import check_balance
from simline.files.plausibility.scenario import check_plausibility
from simline.files.sheets import Sheets
from simline.files.table.blocks import Block
from simline.files.table.header import Located, locate_table
from simline.files.table.layout import Layout, layout_of
from simline.files.table.numerals import read_numbers, units_in_formats
from simline.files.table.settings import names_the_line, one_of_each
from simline.files.table.wide import wide_work
from simline.files.tasks.task_list import task_work
from simline.files.work import Work
from simline.scenario import Scenario, fields
from simline.support.limits import check_size
from simline.support.notices import notify, warn


def table_scenario(sheets: Sheets, options: Options) -> Scenario:
    """Return the scenario that a day's tables describe. An error names the cell at fault."""
    located = locate_table(sheets.work, narrow=bool(options.rules))
    layout = layout_of(located.table, options)
    try:
        work = _work(located, layout, sheets, options)
        scenario = _Assembly(work, layout, sheets, options).scenario()
    except InputError as error:
        if not layout.advice or located.table.source not in str(error):
            raise
        raise InputError(f"{error}. {layout.advice}") from None
    sheets.report()
    return scenario


def _work(located: Located, layout: Layout, sheets: Sheets, options: Options) -> Work:
    """Read the table of the work in the way that its layout asks for."""
    own = options if options.orders is None else replace(options, demand=None)
    if layout.rows in ("long", "tasks"):
        return task_work(located, layout, sheets.order_book and sheets.order_book.table, own)
    if (
        options.rules
        and layout.rows == "products"
        and not names_the_line(located, options)
        and not sheets.line
    ):
        orders = OrderBook(located, (), own).orders
        return Work([], Block("times", orders.table, orders.rows, []), orders, [], [])
    return wide_work(
        located,
        layout,
        sheets.order_book.table if options.orders is not None and sheets.order_book else None,
        own,
    )


class _Assembly:
    """The parts of a day, gathered from their tables and not yet turned into numbers."""

    def __init__(self, work: Work, layout: Layout, sheets: Sheets, options: Options) -> None:
        self._work, self._layout, self._options = work, layout, options
        self._settings = one_of_each(work.settings)
        self._orders = self._orders_of(sheets)
        for grid in sheets.line if work.stations else ():
            self._add(sheet_settings(grid, work.stations))
        self._time_units = work.units + [
            unit for block in self._settings.values() for unit in block.time_units
        ]
        replaced = [field for field, given in options.line.items() if not fields.is_named(given)]
        blocks = [self._settings.pop(field) for field in replaced if field in self._settings]
        # A flag is in the unit of the cell that it overrides.
        self._time_units = self._time_units or units_in_formats(blocks)[:1]
        check_size(len(self._orders.rows), len(work.stations))

    def scenario(self) -> Scenario:
        work, orders, options = self._work, self._orders, self._options
        column = chosen_demand(orders.table, orders.demands, None if orders.day else options.demand)
        demand = (
            None
            if column is None
            else Block("demand", orders.table, orders.rows, [column], orders.name)
        )
        blocks = [work.times, *filter(None, [demand]), *self._settings.values()]
        numbers, time_unit = read_numbers(blocks, options, self._time_units)
        units = self._units(demand, numbers)
        line = line_arguments(
            work,
            {f: b for f, b in self._settings.items() if f != "time_unit"},
            numbers,
            options,
        )
        task_times = checked_times(work, numbers["times"])
        times, details = join(work, task_times, orders, units, options.named_columns)
        try:
            scenario = Scenario(
                times,
                units,
                products=orders.names,
                stations=work.stations,
                details=details,
                time_unit=time_unit,
                rules=options.rules,
                before=options.before,
                **line,
            )
        except FieldError as error:
            raise self._at_its_cell(error, column) from None
        check_plausibility(scenario, work, orders, self._layout, options)
        check_balance(scenario, work, task_times)
        return scenario

    def _orders_of(self, sheets: Sheets) -> Orders:
        """Return what is to be built: the work's own orders, or else those of the order book."""
        work, own = self._work, self._work.own
        is_whole = own is not None and own.says_what_to_build and work.tasks is None
        if own is not None and (
            (is_whole and self._options.orders is None) or sheets.order_book is None
        ):
            return own
        if sheets.order_book is None:
            cause = (
                "the tasks have conditions, so they need the orders: give --orders FILE|SHEET, or "
                "add a sheet 'orders'"
            )
            raise InputError.at(work.times.grid.origin, cause)
        book = OrderBook(sheets.order_book, () if own is None else own.names, self._options)
        if own is not None and own.demands.candidates:
            notify(f"The orders are in {book.orders.table.source}, not in the work's own demand.")
        self._add(book.settings)
        return book.orders

    def _add(self, blocks: list[Block]) -> None:
        """Add settings from another sheet, unless they are given already."""
        for field, block in one_of_each(blocks).items():
            if self._settings.setdefault(field, block) is not block and field != "time_unit":
                used = self._settings[field].grid.source
                warn(f"The {field} is that of {used}, not that of {block.grid.source}.")

    def _units(self, demand: Block | None, numbers: dict[str, np.ndarray]) -> np.ndarray | None:
        """Return each row's number of units, or `None` if each row is one unit."""
        total = self._options.total
        if demand is not None:
            return units_of(
                demand,
                numbers["demand"][:, 0],
                total,
                self._options.demand is not None,
            )
        if total is not None and len(self._orders.rows) > 1:
            cause = (
                "--total needs each product's share; head their column 'share', or name it with "
                "--demand"
            )
            raise InputError.at(self._orders.table.origin, cause)
        return None if total is None else np.array([total])

    def _at_its_cell(self, error: FieldError, demand: int | None) -> InputError:
        """Return a scenario's error as one that names the cell in which the value stood."""
        work, orders, message = self._work, self._orders, str(error)
        if error.field in self._settings and error.field not in self._options.line:
            return setting_error(error, self._settings[error.field], work.stations)
        if error.field == "stations" and error.station is not None:
            return work.times.grid.error(0, work.times.columns[error.station], message)
        if error.row is None or error.field not in ("products", "demand"):
            return InputError.at(work.times.grid.origin, message)
        if error.field == "demand":
            return orders.error(error.row, message, demand)
        first = orders.rows[orders.names.index(orders.names[error.row])]
        message += f", first in {orders.table.address(first, orders.name)}"
        if not orders.says_what_to_build and not self._layout.advice:
            message += (
                ". Without a column 'demand' each row is one order, with a name of its own; "
                "if another column numbers the orders, head it 'order'"
            )
        return orders.error(error.row, message)
