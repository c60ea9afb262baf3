"""Joining the work, the orders and the line's settings into a `Scenario`."""

from contextlib import suppress
from dataclasses import replace
from datetime import date
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from simline.errors import FieldError, InputError
from simline.files.grids.cells import Midnight
from simline.files.grids.grid import Grid
from simline.files.line_settings import (
    checked_time_unit,
    line_arguments,
    line_without_stations,
    setting_error,
    sheet_settings,
)
from simline.files.options import Options
from simline.files.orders.demand import chosen_demand, units_of
from simline.files.orders.joining import checked_times, join
from simline.files.orders.launch_list import without_results
from simline.files.orders.order_book import OrderBook
from simline.files.orders.rows import Orders
from simline.files.plausibility import check_plausibility
from simline.files.sheets import Sheets
from simline.files.sides import beside_by_names
from simline.files.station_order import in_line_order
from simline.files.table.blocks import CellBlock
from simline.files.table.header import Located, locate_table
from simline.files.table.layout import TableLayout, layout_of
from simline.files.table.numerals import read_numbers, units_in_formats
from simline.files.table.roles import Column, columns_of, with_roles
from simline.files.table.settings import names_the_line, one_of_each
from simline.files.table.wide import wide_work
from simline.files.tasks.repeats import averaged, jobs_of, warn_of_repeats, with_readings_as_times
from simline.files.tasks.sheet import TaskSheet
from simline.files.tasks.task_list import task_work
from simline.files.vocabulary import meaning
from simline.files.work import ProductTimes, Work
from simline.scenario import Scenario, fields
from simline.scenario.breakdowns import FITTED
from simline.scenario.calendar.shifts import DAY
from simline.scenario.scaling import LENGTHS, scaled
from simline.support.dates import midnight, read_moment
from simline.support.limits import check_size
from simline.support.notices import collecting, notify, warn


class Assembled(NamedTuple):
    """A scenario, and what is known of its tables beyond it. `Source` says what each part is."""

    scenario: Scenario
    columns: tuple[Column, ...] = ()
    product_times: ProductTimes | None = None
    has_cycle_time: bool = True
    task_sheet: TaskSheet | None = None


def assemble(sheets: Sheets, options: Options) -> Assembled:
    """Return the scenario that a day's tables describe. An error names the cell at fault."""
    table, preamble = locate_table(sheets.work, narrow=bool(options.rules))
    book = sheets.order_book if options.role or options.orders is not None else None
    marked, options = with_roles(table, book and book.table, options)
    marked = with_readings_as_times(marked, options.repeated)
    located = Located(without_results(marked, options.named_columns), preamble)
    layout = layout_of(located.table, options)
    try:
        work = _work(located, layout, sheets, options)
        if options.repeated is None:
            warn_of_repeats(marked, work.tasks)
        assembled = _Assembly(work, layout, sheets, options).assembled(table)
    except InputError as error:
        if not layout.advice or table.source not in str(error):
            raise
        choices = [*error.choices, *layout.choices]
        raise InputError(f"{error}. {layout.advice}", place=error.place, choices=choices) from None
    sheets.report()
    return assembled._replace(task_sheet=_whole_sheet(work, sheets, options))


def _whole_sheet(work: Work, sheets: Sheets, options: Options) -> TaskSheet | None:
    """Return a task list's table with all its cells, and with what else was needed to read it."""
    if work.sheet is None or work.tasks is None:
        return None
    task_in = work.sheet.task_in
    if options.repeated == "mean":
        task_in = dict(zip(task_in, jobs_of(work.tasks).tolist(), strict=True))
    book = sheets.order_book
    has_book = book is not None and book.table.origin.file == sheets.work.origin.file
    return work.sheet._replace(
        grid=sheets.work,
        task_in=task_in,
        names_its_unit=bool(work.units),
        decimal=options.decimal,
        elsewhere=("orders", *sheets.tables) if has_book else tuple(sheets.tables),
    )


def _work(located: Located, layout: TableLayout, sheets: Sheets, options: Options) -> Work:
    """Read the table of the work in the way that its layout asks for."""
    own = options if options.orders is None else replace(options, demand=None)
    if layout.rows in ("long", "tasks"):
        return task_work(located, layout, sheets.order_book and sheets.order_book.table, own)
    if options.rules and layout.rows == "products" and not _has_line(located, sheets, options):
        book = OrderBook(located, (), own)
        orders, has_begin = book.orders, any(block.field == "begin" for block in book.settings)
        settings = book.settings if options.has_calendar or has_begin or sheets.line else []
        times = CellBlock("times", orders.table, orders.rows, [])
        return Work([], times, orders, settings, [], roles=orders.roles)
    apart = sheets.order_book if options.orders is not None else None
    return wide_work(located, layout, apart and apart.table, own)


def _has_line(located: Located, sheets: Sheets, options: Options) -> bool:
    """Whether the table or a sheet has settings of stations, and not only those of a calendar."""
    if names_the_line(located, options):
        return True
    words = {meaning(text) for grid in sheets.line for text in grid.values.texts}
    return bool(words) and ("window" in words or not (options.has_calendar or "begin" in words))


class _Assembly:
    """The parts of a day, gathered from their tables and not yet turned into numbers."""

    def __init__(self, work: Work, layout: TableLayout, sheets: Sheets, options: Options) -> None:
        self._work, self._layout, self._options = work, layout, options
        self._settings = one_of_each(work.settings)
        self._book: Grid | None = None  # the order book, if one is used
        self._orders = self._orders_of(sheets)
        in_sheets = [sheet_settings(grid, work.stations) for grid in sheets.line]
        for blocks in in_sheets:
            self._add(blocks)
        self._work = in_line_order(work, [*chain(*in_sheets)], options)
        self._time_units = work.units + [
            unit for block in self._settings.values() for unit in block.time_units
        ]
        replaced = [field for field, given in options.line.items() if not fields.is_named(given)]
        self._own_cycle_time = self._settings.get("cycle_time")
        replaced += FITTED if options.downtime else ()
        blocks = [self._settings.pop(field) for field in replaced if field in self._settings]
        # A flag is in the unit of the cell that it overrides.
        self._time_units = self._time_units or units_in_formats(blocks)[:1]
        check_size(len(self._orders.rows), len(work.stations))

    def assembled(self, table: Grid) -> Assembled:
        """Return the scenario. `table` is that of the work, with all its columns."""
        work, orders, options = self._work, self._orders, self._options
        column = chosen_demand(orders.table, orders.demands, None if orders.day else options.demand)
        demand = None
        if column is not None:
            demand = CellBlock("demand", orders.table, orders.rows, [column], orders.name)
        blocks = [work.times, *filter(None, [demand]), *self._settings.values()]
        numbers, time_unit = read_numbers(blocks, options, self._time_units)
        units = self._units(demand, numbers)
        factor = options.window_factor(self._cycle_time_of_table())
        numbers |= {name: scaled(numbers[name], factor) for name in numbers.keys() & LENGTHS}
        line = line_arguments(work, self._settings, numbers, options)
        task_times = checked_times(work, numbers["times"])
        has_cycle_time = "cycle_time" in line or not work.awaits_stations
        if work.awaits_stations:
            line = line_without_stations(line, task_times.max(axis=0).sum(), table.origin)
        if work.tasks is not None and options.repeated == "mean":
            jobs, task_times = averaged(work.tasks, task_times, ~np.isnan(numbers["times"]))
            work = work._replace(tasks=jobs)
        time_unit = checked_time_unit(options.time_unit, time_unit, table.origin)
        given: dict[str, Any] = {"begin": self._begin(), "time_unit": time_unit}
        try:
            if "beside" not in self._settings:
                line["beside"] = beside_by_names(work.stations, line, options)
            times, details, tasks = join(work, task_times, orders, units, options)
            scenario = Scenario(
                times,
                units,
                products=orders.names,
                stations=work.stations,
                details=details,
                tasks=tasks,
                **options.for_scenario | line | given,
            )
        except FieldError as error:
            raise self._at_its_cell(error, column) from None
        except InputError as error:
            blamed = orders.blamed(error, options.dates)
            if blamed is error and work.own:  # an order inherits the details of its product
                blamed = work.own.blamed(error, options.dates)
            raise blamed from None
        check_plausibility(scenario, work, orders, self._layout, options)

        columns = columns_of(table, work.roles)
        columns += [] if self._book is None else columns_of(self._book, orders.roles)
        if work.own is None or orders is work.own or work.tasks is not None:
            return Assembled(scenario, tuple(columns), has_cycle_time=has_cycle_time)
        of_products = ProductTimes(work.own.names, task_times, orders.product_heading)
        return Assembled(scenario, tuple(columns), of_products)

    def _cycle_time_of_table(self) -> float | None:
        """Return the table's own cycle time, if the user's overrides it and it can be read."""
        if self._own_cycle_time is None or "cycle_time" not in self._options.line:
            return None
        blocks = [self._work.times, self._own_cycle_time]
        with suppress(InputError), collecting():
            return read_numbers(blocks, self._options, self._time_units)[0]["cycle_time"].flat[0]
        return None

    def _begin(self) -> Any:
        """Return the start of the calendar: the user's, or else the table's."""
        options, block = self._options, self._settings.get("begin")
        if options.begin is not None or block is None:
            return options.begin_or_fallback
        try:
            moment = read_moment(block.text, options.dates)
        except InputError as error:
            raise setting_error(error, block, []) from None
        if not isinstance(moment, date):
            cause = ", which is no date such as 2027-01-11"
            raise block.error(block.rows[0], block.columns[0], cause)
        # A production day begins at 00:00 or in the pause after it, unless a night shift runs on.
        cell = block.grid.values.cells[block.codes[0, 0]]
        has_nights = any(shift.hours and shift.hours[1] > DAY for shift in options.shifts or ())
        if isinstance(cell, Midnight) and cell.shows_time and has_nights:
            return midnight(moment)
        return moment

    def _orders_of(self, sheets: Sheets) -> Orders:
        """Return what is to be built: the work's own orders, or else those of the order book."""
        work, own = self._work, self._work.own
        is_whole = own is not None and own.says_what_to_build and work.tasks is None
        if own and ((is_whole and self._options.orders is None) or sheets.order_book is None):
            return own
        if sheets.order_book is None:
            cause = (
                "the tasks have conditions, so they need the orders: give `orders=`, or add "
                " a sheet 'orders'"
            )
            raise InputError.at(work.times.grid.origin, cause)
        self._book, preamble = sheets.order_book
        located = Located(without_results(self._book, self._options.named_columns), preamble)
        book = OrderBook(located, () if own is None else own.names, self._options)
        if own is not None and own.demands.candidates:
            notify(f"The orders are in {book.orders.table.source}, not in the work's own demand.")
        self._add(book.settings)
        return book.orders

    def _add(self, blocks: list[CellBlock]) -> None:
        """Add settings from another sheet, unless they are given already."""
        for field, block in one_of_each(blocks).items():
            if self._settings.setdefault(field, block) is not block and field != "time_unit":
                used = self._settings[field].grid.source
                warn(f"The {field} is that of {used}, not that of {block.grid.source}.")

    def _units(self, demand: CellBlock | None, numbers: dict[str, np.ndarray]) -> np.ndarray | None:
        """Return each row's number of units, or `None` if each row is one unit."""
        total, is_asked = self._options.total, self._options.demand is not None
        if demand is not None:
            return units_of(demand, numbers["demand"][:, 0], total, is_asked)
        if total is not None and len(self._orders.rows) > 1:
            cause = (
                "`total=` needs each product's share; head their column 'share', or name it with "
                "`demand=`"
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
            return InputError.at(work.times.grid.origin, message, error.choices)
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
