"""From a scenario table's grid to a `Scenario`, with every fault traced to its cell."""

from typing import Any

import numpy as np

from simline.errors import FieldError, InputError
from simline.files.grids.grid import Grid
from simline.files.notices import Doubt, listed, quoted, unsorted
from simline.files.options import Options
from simline.files.table.blocks import Block
from simline.files.table.headings import by_heading, plain_heading
from simline.files.table.layout import Layout, lay_out
from simline.files.table.numerals import one_time_unit, read_numbers
from simline.files.vocabulary import meaning, mentions_demand
from simline.scenario import Scenario, fields
from simline.support.wording import counted

_DEFAULTS = {"weight": 1, "walk": 0, "start": 0, "cv": 0, "overlap": 0, "teams": 1}


def table_scenario(grid: Grid, options: Options, notices: list[str]) -> Scenario:
    layout = lay_out(grid, options, notices)
    table, times = layout.table, layout.times
    stations = [plain_heading(text) for text in table.texts(0, times.columns)]

    settings = dict(layout.settings)
    named_unit = settings.pop("time_unit", None)
    for field, given in options.line.items():
        if not fields.is_named(given):
            settings.pop(field, None)
    blocks = [times, *filter(None, [layout.demand]), *settings.values()]
    time_unit = one_time_unit(table.source, _text_of(named_unit), layout.units)
    numbers, time_unit = read_numbers(blocks, options.decimal, time_unit, notices)

    line = {field: _setting(block, numbers[field], notices) for field, block in settings.items()}
    for field, given in options.line.items():
        if field != "window":
            line[field] = _overridden(line.get(field), given, stations)
    if stations:
        line["window"] = _window(line.get("window"), options.window, layout, stations)
    if stations and "cycle_time" not in line:
        cause = "add a row 'cycle_time' to the table, or give --cycle-time"
        raise InputError(f"{table.source}: there is no cycle time; {cause}")
    try:
        scenario = Scenario(
            _times(times, numbers["times"], notices),
            None if layout.demand is None else _demand(layout.demand, numbers["demand"]),
            products=table.texts(times.rows, layout.name),
            stations=stations,
            details=_details(layout),
            time_unit=time_unit,
            rules=options.rules,
            before=options.before,
            **line,
        )
    except FieldError as error:
        if error.field in options.line:
            settings.pop(error.field, None)
        raise _at_its_cell(error, layout, settings) from None
    notices += _doubts(scenario, layout)
    return scenario


def _text_of(block: Block | None) -> str:
    return "" if block is None else block.grid.text(block.rows[0], block.columns[0])


def _times(block: Block, times: np.ndarray, notices: list[str]) -> np.ndarray:
    empty = np.isnan(times)
    if empty.any():
        row, column = divmod(int(empty.argmax()), times.shape[1])
        first = block.grid.address(block.rows[row], block.columns[column])
        cells = counted(int(empty.sum()), "empty time cell")
        notices.append(Doubt(f"Read {cells} as no work, the first being {first}."))
    return np.where(empty, 0, times)


def _demand(block: Block, demand: np.ndarray) -> np.ndarray:
    for row in np.flatnonzero(np.isnan(demand[:, 0]))[:1]:
        raise block.error(block.rows[row], block.columns[0], "; write 0 if none is to be built")
    return demand[:, 0]


def _setting(block: Block, values: np.ndarray, notices: list[str]) -> Any:
    if block.is_single and not np.isnan(values.item()):
        return int(values.item()) if values.item().is_integer() else values.item()
    empty = np.isnan(values[0])
    if block.field not in _DEFAULTS or not empty.any():
        return values[0]
    stations = listed(block.grid.texts(0, np.array(block.columns)[empty]))
    notices.append(f"The {block.field} is {_DEFAULTS[block.field]} where it is empty: {stations}.")
    return np.where(empty, _DEFAULTS[block.field], values[0])


def _overridden(own: Any, given: Any, stations: list[str]) -> Any:
    if not fields.is_named(given):
        return given
    kept = (
        {} if own is None else dict(zip(stations, np.broadcast_to(own, len(stations)), strict=True))
    )
    return kept | by_heading(given, stations)


def _window(own: Any, given: Any, layout: Layout, stations: list[str]) -> Any:
    if given is not None and not fields.is_named(given):
        return given
    if own is None and given is None:
        cause = "add a row 'window' to the table, or give --window"
        raise InputError(f"{layout.table.source}: there is no window; {cause}")
    named = by_heading(given, stations)
    if own is None:
        return named

    windows = np.broadcast_to(own, len(stations)).tolist()
    for station, column, window in zip(stations, layout.times.columns, windows, strict=True):
        if np.isnan(window) and station not in named:
            block = layout.settings["window"]
            hint = "" if layout.demand else ", or head it 'demand' if it is that"
            raise block.grid.error(
                block.rows[0],
                column,
                f"{quoted(station)} holds numbers but has no window. Fill it in; "
                f"if the column is no station, --exclude it{hint}",
            )
    return dict(zip(stations, windows, strict=True)) | named if named else windows


def _details(layout: Layout) -> dict[str, list[str]]:
    details: dict[str, list[str]] = {}
    for column in layout.details:
        heading = plain_heading(layout.table.text(0, column))
        while heading in details:
            heading += " (again)"
        details[heading] = layout.table.texts(layout.times.rows, column)
    return details


def _at_its_cell(error: FieldError, layout: Layout, settings: dict[str, Block]) -> InputError:
    table, rows, stations = layout.table, layout.times.rows, layout.times.columns
    message = str(error)
    if block := settings.get(error.field):
        column = block.columns[0 if block.is_single else error.station or 0]
        return block.grid.error(block.rows[0], column, message)
    if error.field == "stations" and error.station is not None:
        return table.error(0, stations[error.station], message)
    if error.row is None:
        return InputError(f"{table.source}: {message}")

    if error.field == "products":
        names = table.texts(rows, layout.name)
        message += f", first in {table.address(rows[names.index(names[error.row])], layout.name)}"
        if layout.demand is None:
            message += (
                ". Without a column 'demand' each row is one order, with a name of its own; "
                "if another column numbers the orders, head it 'order'"
            )
        return table.error(rows[error.row], layout.name, message)
    columns = layout.demand.columns if layout.demand and error.field == "demand" else stations
    return table.error(rows[error.row], columns[error.station or 0], message)


def _doubts(scenario: Scenario, layout: Layout) -> list[str]:
    """What is legal, but looks like a mistake."""
    doubts: list[str] = []
    never_fits = (scenario.times > scenario.window).all(axis=0)
    if never_fits.any():
        stations = listed(np.array(scenario.stations, dtype=object)[never_fits])
        doubts.append(f"No time fits the window at {stations}; --exclude what is no station.")
    if scenario.is_order_list and (counts := list(filter(mentions_demand, scenario.stations))):
        remark = "Read as stations, though one may be the demand; if so, head it 'demand'"
        doubts.append(Doubt(f"{remark}: {listed(counts)}."))
    table = layout.table
    for column in layout.details if scenario.is_order_list else ():
        places = table.values.roughly[table.codes[layout.times.rows, column]]
        if meaning(table.text(0, column)) == "position" and (places[1:] < places[:-1]).any():
            doubts.append(unsorted(table.text(0, column)))
    return doubts
