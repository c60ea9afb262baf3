"""The cells that give a setting its value: one for the whole line, or one per station."""

from dataclasses import replace

import numpy as np

from simline.files.grids.cells import is_dash
from simline.files.grids.grid import Grid
from simline.files.notices import Doubt, quoted
from simline.files.table.blocks import Block
from simline.files.table.header import first_text
from simline.files.table.keys import counts_rows
from simline.files.vocabulary import PER_STATION, SUMMARIES, meaning, other_unit
from simline.support.time_units import seconds_in


def valued_columns(table: Grid, row: int, label: int) -> list[int]:
    """The columns that have a number of their own in a setting's row; none if one serves all."""
    numbers = np.flatnonzero(table.numbers(row)).tolist()
    columns = [at for at in numbers if at != label and _may_be_station(table, at)]
    return columns if len(columns) > 1 else []


def setting_in_row(
    grid: Grid, row: int, label: int, stations: list[int], demand: int | None, notices: list[str]
) -> Block | None:
    """`None` if the row is empty. A single value may stand anywhere in it."""
    block = _values_in_row(grid, row, label, stations, demand, notices)
    units = filter(None, map(other_unit, grid.texts(row, grid.filled(row))))
    return None if block is None else block._replace(unit=next(units, ""))


def _values_in_row(
    grid: Grid, row: int, label: int, stations: list[int], demand: int | None, notices: list[str]
) -> Block | None:
    setting = meaning(grid.text(row, label))
    filled = [at for at in grid.filled(row) if at != label and not is_dash(grid.text(row, at))]
    if setting == "time_unit":
        words = [at for at in filled if not grid.numbers(row)[at]] or filled
        return _single(setting, grid, row, [at for at in words if at in stations] or words[:1])

    filled = [at for at in filled if not seconds_in(grid.text(row, at))]
    at_stations = sorted(set(filled).intersection(stations))
    numbers = [at for at in filled if not np.isnan(grid.values.roughly[grid.codes[row, at]])]
    elsewhere = [at for at in numbers if at > label and at not in at_stations]
    # An excluded station's value is no reason to spread its neighbour's over the whole line.
    values = len(at_stations) + sum(_may_be_station(grid, at) for at in elsewhere if stations)
    if demand in numbers and at_stations:
        _refuse_shifted(grid, row, demand, at_stations)
    if setting in PER_STATION and values > 1:
        return Block(setting, grid, [row], stations)
    if not at_stations:
        beside = [at for at in numbers if at > label] or numbers or filled
        return _single(setting, grid, row, beside[:1] if stations else beside[: len(numbers) or 1])
    if setting in PER_STATION and at_stations[0] != stations[0]:
        value, place = quoted(grid.text(row, at_stations[0])), grid.address(row, at_stations[0])
        notices.append(Doubt(f"The only {setting}, {value} in {place}, stands for all stations."))
    return _single(setting, grid, row, at_stations)


def setting_above_header(
    table: Grid, preamble: Grid, row: int, stations: list[int], notices: list[str]
) -> Block | None:
    """Up there, a value belongs to a station only by standing over its column."""
    if preamble.numbers(row).sum() < 2:
        return setting_in_row(preamble, row, preamble.filled(row)[0], [], None, notices)
    aligned = _under_header(table, preamble, row)
    return setting_in_row(aligned, 1, aligned.filled(1)[0], stations, None, notices)


def setting_in_column(table: Grid, products: list[int], column: int) -> Block:
    setting = meaning(table.text(0, column))
    filled = np.flatnonzero(table.codes[:, column])[1:].tolist()
    first, *others = sorted(set(filled).intersection(products)) or filled
    _refuse_differing(setting, table, (first, column), [(row, column) for row in others])
    return Block(setting, table, [first], [column], unit=other_unit(table.text(0, column)))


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


def _single(setting: str, grid: Grid, row: int, columns: list[int]) -> Block | None:
    if not columns:
        return None
    _refuse_differing(setting, grid, (row, columns[0]), [(row, at) for at in columns[1:]])
    return Block(setting, grid, [row], columns[:1])


def _refuse_differing(
    setting: str, grid: Grid, first: tuple[int, int], others: list[tuple[int, int]]
) -> None:
    number = grid.values.roughly[grid.codes[first]]
    for cell in others:
        code = grid.codes[cell]
        if grid.values.texts[code] != grid.text(*first) and grid.values.roughly[code] != number:
            raise grid.error(
                *cell,
                f"{setting} takes one value, but is {quoted(grid.text(*cell))} here and "
                f"{quoted(grid.text(*first))} in {grid.address(*first)}",
            )


def _refuse_shifted(grid: Grid, row: int, demand: int, stations: list[int]) -> None:
    """'window,14,12' under 'product,demand,S1,S2' has slipped one cell to the left."""
    values = grid.values.roughly[grid.codes[row, [demand, *stations]]]
    if values[0] != 0 and not (values == values[0]).all():
        raise grid.error(
            row,
            demand,
            "a setting has no demand: leave this cell empty, and put each value under its station",
        )


def _may_be_station(table: Grid, column: int) -> bool:
    heading = table.text(0, column)
    word = meaning(heading)
    if not heading or word in (*SUMMARIES, "demand", "cycle_time", "time_unit"):
        return False
    return not (word and counts_rows(table, column))
