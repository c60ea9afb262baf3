"""The cells that give a setting its value: one for the whole line, or one per station."""

import re
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from simline.files.grids.cells import is_dash
from simline.files.grids.grid import Grid
from simline.files.options import Options
from simline.files.table.blocks import CellBlock
from simline.files.table.header import Located, first_text
from simline.files.table.name_column import column_of_labels, counts_rows
from simline.files.vocabulary import (
    PER_STATION,
    SETTINGS,
    SUMMARIES,
    TEXT_SETTINGS,
    meaning,
    other_unit,
    unit_in,
)
from simline.scenario.settings import Trait, settings_with
from simline.support.notices import warn
from simline.support.time_units import seconds_in
from simline.support.wording import quoted

_ONE_SERVES_ALL = set(PER_STATION) - set(settings_with(Trait.SOME_STATIONS))
_RANGE_OR_DATE = re.compile(r"\d\D{1,4}\d")


def valued_columns(table: Grid, row: int, label: int) -> list[int]:
    """Return the columns with a number in a setting's row; none if one serves all."""
    numbers = np.flatnonzero(table.has_number(row)).tolist()
    columns = [at for at in numbers if at != label and _may_be_station(table, at)]
    return columns if len(columns) > 1 else []


def setting_in_row(
    setting: str, grid: Grid, row: int, label: int, stations: list[int], demand: int | None
) -> CellBlock | None:
    """Return the setting in a row, or `None` if the row is empty."""
    block = _values_in_row(setting, grid, row, label, stations, demand)
    texts = grid.texts(row, grid.filled(row))
    words = [] if setting in TEXT_SETTINGS else [text.strip(" .()[]") for text in texts]
    return block and block._replace(
        unit=next(filter(None, map(other_unit, texts)), ""),
        time_units=tuple(filter(seconds_in, [unit_in(grid.text(row, label)), *words])),
    )


def single_settings(grid: Grid, rows: Iterable[int] | None = None) -> list[CellBlock]:
    """Return the settings in all or some rows such as 'Takt time, 60', each for the whole line."""
    found = []
    for row in range(grid.height) if rows is None else rows:
        label = next(at for at in grid.filled(row) if meaning(grid.text(row, at)) in SETTINGS)
        found.append(setting_in_row(meaning(grid.text(row, label)), grid, row, label, [], None))
    return list(filter(None, found))


def station_setting(
    setting: str, table: Grid, rows: list[int], station: int, column: int
) -> CellBlock:
    """Return the setting in a column, beside stations that may have several rows."""
    if setting not in PER_STATION:
        return setting_in_column(setting, table, rows, column)
    rows_of: dict[str, list[int]] = {}
    for row, name in zip(rows, table.texts(rows, station), strict=True):
        rows_of.setdefault(name.casefold(), []).append(row)
    firsts = []
    for own in rows_of.values():
        filled = [row for row in own if table.codes[row, column]] or own
        _refuse_differing(f"a station's {setting}", table, [(row, column) for row in filled])
        firsts.append(filled[0])
    across = table.part(firsts, [station, column]).flip()
    block = CellBlock(setting, across, [1], list(range(across.width)), per_station=True)
    return _as_headed(block, table.text(0, column))


def one_of_each(blocks: Iterable[CellBlock]) -> dict[str, CellBlock]:
    """Return the settings by name, and raise if one is given twice."""
    settings: dict[str, CellBlock] = {}
    for block in blocks:
        if first := settings.get(block.field):
            place = first.grid.address(first.rows[0], first.columns[0])
            cause = f"{block.field} is given twice, also in {place}"
            raise block.grid.error(block.rows[0], block.columns[0], cause)
        settings[block.field] = block
    return settings


def names_the_line(located: Located, options: Options) -> bool:
    """Whether a window or a cycle time is given, without which a day has no stations.

    A calendar needs the cycle time anyway, so beside one only the window counts.
    """
    table, preamble = located
    named = {name.casefold() for name in options.named_columns}
    labels = [first_text(preamble, row) for row in range(preamble.height)]
    labels += [
        text
        for at, text in enumerate(table.headings)
        if text.casefold() not in named and table.holds_numbers(at)
    ]
    column, rows = column_of_labels(table, list(range(table.width)))
    labels += [table.text(row, column[0]) for row in rows if table.has_number(row).any()]
    said = {*options.line, *map(meaning, labels)}
    has_calendar = options.has_calendar or "begin" in said
    return "window" in said or ("cycle_time" in said and not has_calendar)


def _values_in_row(
    setting: str, grid: Grid, row: int, label: int, stations: list[int], demand: int | None
) -> CellBlock | None:
    filled = [at for at in grid.filled(row) if at != label and not is_dash(grid.text(row, at))]
    if setting == "time_unit":
        words = [at for at in filled if not grid.has_number(row)[at]] or filled
        return _single(setting, grid, row, [at for at in words if at in stations] or words[:1])

    if setting in TEXT_SETTINGS:
        # Words beside the value are remarks. Two plain numbers are the ends of a range.
        numbers = [at for at in filled if grid.has_number(row)[at]]
        written = [
            at for at in filled if at not in numbers and _RANGE_OR_DATE.search(grid.text(row, at))
        ]
        cells = written[:1] or numbers[:2] or filled[:1]
        return CellBlock(setting, grid, [row], cells) if cells else None

    filled = [at for at in filled if not seconds_in(grid.text(row, at))]
    at_stations = sorted(set(filled).intersection(stations))
    numbers = [at for at in filled if not np.isnan(grid.numbers_at(row, at))]
    elsewhere = [at for at in numbers if at > label and at not in at_stations]
    # An excluded station's value is no reason to spread its neighbour's over the whole line.
    values = len(at_stations) + sum(_may_be_station(grid, at) for at in elsewhere if stations)
    if demand in numbers and at_stations:
        _refuse_shifted(grid, row, demand, at_stations)
    is_by_station = setting in PER_STATION and values > (setting in _ONE_SERVES_ALL)
    if is_by_station and (at_stations or values > 1):
        return CellBlock(setting, grid, [row], stations, per_station=True)
    if not at_stations:
        beside = [at for at in numbers if at > label] or numbers or filled
        return _single(setting, grid, row, beside[:1] if stations else beside[: len(numbers) or 1])
    if setting in PER_STATION and at_stations[0] != stations[0]:
        value, place = quoted(grid.text(row, at_stations[0])), grid.address(row, at_stations[0])
        warn(f"The only {setting}, {value} in {place}, stands for all stations.")
    return _single(setting, grid, row, at_stations)


def setting_above_header(
    table: Grid, preamble: Grid, row: int, stations: list[int]
) -> CellBlock | None:
    """Return a setting above the header. Values stand over their stations."""
    if preamble.has_number(row).sum() < 2:
        return next(iter(single_settings(preamble, [row])), None)
    aligned = _under_header(table, preamble, row)
    setting = meaning(first_text(preamble, row))
    return setting_in_row(setting, aligned, 1, aligned.filled(1)[0], stations, None)


def setting_in_column(setting: str, table: Grid, rows: list[int], column: int) -> CellBlock:
    """Return a setting for the whole line from a column that repeats its one value."""
    filled = np.flatnonzero(table.codes[:, column])[1:].tolist()
    filled = sorted(set(filled).intersection(rows)) or filled
    _refuse_differing(setting, table, [(row, column) for row in filled])
    return _as_headed(CellBlock(setting, table, filled[:1], [column]), table.text(0, column))


def _as_headed(block: CellBlock, heading: str) -> CellBlock:
    return block._replace(
        unit=other_unit(heading), time_units=tuple(filter(None, [unit_in(heading)]))
    )


def _under_header(table: Grid, preamble: Grid, row: int) -> Grid:
    """Return a grid of the header, and below it a row from above the header."""
    filled = preamble.filled(row)
    numbers = preamble.column_numbers[filled]
    if table.flipped or not np.isin(numbers, table.column_numbers).all():
        cause = f"the values of {quoted(first_text(preamble, row))} stand over no station"
        raise preamble.error(row, filled[0], cause)
    codes = np.stack([table.codes[0], np.zeros_like(table.codes[0])])
    codes[1, np.searchsorted(table.column_numbers, numbers)] = preamble.codes[row, filled]
    row_numbers = np.array([table.row_numbers[0], preamble.row_numbers[row]])
    return replace(table, codes=codes, row_numbers=row_numbers)


def _single(setting: str, grid: Grid, row: int, columns: list[int]) -> CellBlock | None:
    if not columns:
        return None
    _refuse_differing(setting, grid, [(row, at) for at in columns])
    return CellBlock(setting, grid, [row], columns[:1])


def _refuse_differing(setting: str, grid: Grid, cells: list[tuple[int, int]]) -> None:
    first, *others = cells
    number = grid.values.number[grid.codes[first]]
    for cell in others:
        code = grid.codes[cell]
        if grid.values.texts[code] != grid.text(*first) and grid.values.number[code] != number:
            raise grid.error(
                *cell,
                f"{setting} takes one value, but is {quoted(grid.text(*cell))} here and "
                f"{quoted(grid.text(*first))} in {grid.address(*first)}",
            )


def _refuse_shifted(grid: Grid, row: int, demand: int, stations: list[int]) -> None:
    """Raise for a row that has slipped left: 'window,14,12' under 'product,demand'."""
    values = grid.numbers_at(row, [demand, *stations])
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
