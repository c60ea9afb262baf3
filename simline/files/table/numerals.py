"""From cells to numbers: one decimal mark and one time unit for the whole table."""

import re
from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np

from simline.errors import Choice, InputError
from simline.files.grids.cells import PERCENT, PLAIN, Measured, Unreadable, is_dash
from simline.files.grids.grid import Grid, Values
from simline.files.options import Options
from simline.files.table.blocks import CellBlock
from simline.files.table.roles import role_choice
from simline.files.vocabulary import TEXT_SETTINGS, TIMES, looks_like_station
from simline.support.arguments import argument
from simline.support.notices import notify, warn
from simline.support.time_units import seconds_in, unit_of
from simline.support.wording import quoted

_TIMES = ("times", *TIMES)
_SHARES = ("demand", "cv", "dropout")
_FAR_BELOW_THOUSAND = 100
_TIME_OF_DAY = re.compile(r"[\d:]+ [AP]M")


def read_numbers(
    blocks: list[CellBlock], options: Options, mentioned: list[str]
) -> tuple[dict[str, np.ndarray], str]:
    """Return each block's numbers, with NaN for an empty cell, and their time unit."""
    time_unit = _named_unit(blocks, mentioned)
    blocks = _with_one_set_of_values(
        [block for block in blocks if block.field not in TEXT_SETTINGS]
    )
    values, decimal = blocks[0].grid.values, options.decimal
    used = _used(values, blocks)
    for code in np.flatnonzero(used & np.isnan(values.number)).tolist():
        used[code] = not is_dash(values.texts[code])

    numbers = _with_one_decimal_mark(values, blocks, used, decimal)
    for block in blocks:
        _refuse_non_numbers(block, used & np.isnan(values.number))
        block.refuse(
            used & np.isnan(numbers), f", which is no number with {argument('decimal', decimal)}"
        )
        if block.field not in _SHARES:
            block.refuse(used & (values.unit == PERCENT), ", but cannot be a percentage")
        if block.field not in _TIMES:
            block.refuse(used & (values.unit > 0), ", but cannot be a duration")

    timed = [block for block in blocks if block.field in _TIMES]
    _refuse_other_units(timed, time_unit)
    time_unit = time_unit or _unit_of_cells(values, timed, used)
    seconds = seconds_in(time_unit)
    for block in () if seconds else timed:
        block.refuse(values.unit > 0, f", which cannot be turned into the unit {quoted(time_unit)}")
    scale = np.select([values.unit > 0, values.unit == PERCENT], [values.unit, 0.01], 1)
    with np.errstate(over="ignore"):
        numbers = numbers * np.where(values.unit > 0, scale / (seconds or 1), scale)
    if seconds and seconds >= 60:
        numbers = _in_hours_and_minutes(numbers, timed, options.line.get("cycle_time"), time_unit)
    return {block.field: _of_block(block, numbers) for block in blocks}, time_unit


def units_in_formats(blocks: list[CellBlock]) -> list[str]:
    """Return the time units that the number formats of these cells show."""
    cells = (block.grid.values.cells[code] for block in blocks for code in np.unique(block.codes))
    return [unit_of(cell.seconds) for cell in cells if isinstance(cell, Measured)]


def _named_unit(blocks: list[CellBlock], mentioned: list[str]) -> str:
    """Return the table's `time_unit`, or else the unit that its headings mention."""
    named = next((block.text for block in blocks if block.field == "time_unit"), "")
    units = {seconds_in(unit): unit for unit in reversed([named, *mentioned]) if seconds_in(unit)}
    if len(units) > 1:
        mixed = " and ".join(map(repr, reversed(units.values())))
        cause = f"the table mixes the time units {mixed}; use one throughout"
        raise InputError.at(blocks[0].grid.origin, cause)
    return named or next(iter(units.values()), "")


def _with_one_set_of_values(blocks: list[CellBlock]) -> list[CellBlock]:
    """Recode blocks from several sheets, so that their codes are comparable."""
    values = blocks[0].grid.values
    first_code = {values: 0}
    for other in dict.fromkeys(block.grid.values for block in blocks):
        if other not in first_code:
            first_code[other], values = len(values.cells), values + other

    def recoded(grid: Grid) -> Grid:
        first = first_code[grid.values]
        codes = grid.codes + first * (grid.codes != 0) if first else grid.codes
        return replace(grid, values=values, codes=codes)

    return [block._replace(grid=recoded(block.grid)) for block in blocks]


def _in_hours_and_minutes(
    numbers: np.ndarray, timed: list[CellBlock], cycle_time: Any, time_unit: str
) -> np.ndarray:
    """Read 1:05 as hours and minutes where the cycle time shows that it is."""
    values = timed[0].grid.values
    is_clock = _used(values, timed) & [text.count(":") == 1 for text in values.texts]
    for block in timed:
        if block.field == "cycle_time" and not is_clock[block.codes].any():
            cycle_time = numbers[block.codes].item()
    if not is_clock.any() or not isinstance(cycle_time, Real):
        return numbers
    if 60 * numbers[is_clock].max() > 3 * float(cycle_time):
        return numbers
    example, value = quoted(values.texts[is_clock.argmax()]), 60 * numbers[is_clock.argmax()]
    notify(f"Times are hours and minutes: {example} is {value:g} {time_unit}.")
    return np.where(is_clock, 60 * numbers, numbers)


def _refuse_other_units(timed: list[CellBlock], time_unit: str) -> None:
    """Raise for a window in metres or a takt in jobs per hour, which is no time."""
    for block in timed:
        if block.unit and block.unit.lower() != time_unit.lower():
            cause = f", in {quoted(block.unit)}, but must be a time, in the unit of the other times"
            block.refuse(block.grid.values.is_number, cause)


def _of_block(block: CellBlock, numbers: np.ndarray) -> np.ndarray:
    """Return a block's numbers. Beside 'cv (%)', a plain 5 is 5%."""
    codes = block.codes
    if block.field in _SHARES and block.unit.lower() in ("%", "percent"):
        return numbers[codes] / np.where(block.grid.values.unit[codes] == PLAIN, 100, 1)
    return numbers[codes]


def _used(values: Values, blocks: list[CellBlock]) -> np.ndarray:
    used = np.zeros(len(values.texts), dtype=bool)
    for block in blocks:
        used[block.codes] = True
    used[0] = False
    return used


def _with_one_decimal_mark(
    values: Values, blocks: list[CellBlock], used: np.ndarray, decimal: str | None
) -> np.ndarray:
    """Return the value of each code, under one decimal mark for the table.

    12.5 and 12,5 are unambiguous. 1,250 is read as those are, or else refused.
    """
    if decimal is not None:
        return values.point if decimal == "." else values.comma
    by_point, by_comma = used & ~np.isnan(values.point), used & ~np.isnan(values.comma)
    open_to_both = by_point & by_comma & (values.point != values.comma)
    has_points, has_commas = (by_point & ~by_comma).any(), (by_comma & ~by_point).any()
    if not open_to_both.any() or (has_points and not has_commas):
        return values.number
    if has_commas and not has_points:
        return np.where(by_comma, values.comma, values.point)

    grid, with_point = blocks[0].grid, open_to_both & (values.point < values.comma)
    if not has_commas and grid.separator == ",":
        open_to_both &= ~with_point  # where commas separate the cells, 1.250 is no thousand
    elif not has_commas and grid.separator != ";" and with_point.any():
        others = values.point[by_point & ~open_to_both]
        if others.max(initial=0) < _FAR_BELOW_THOUSAND:
            open_to_both &= ~with_point
            example = quoted(values.texts[with_point.argmax()])
            warn(f"The point in {example} was read as a decimal point.")
    for block in blocks:
        if cell := block.first(open_to_both[block.codes]):
            code = block.grid.codes[cell]
            point, comma = f"{values.point[code]:g}", f"{values.comma[code]:g}"
            cause = (
                f", which is ambiguous: {point} if the decimal mark is a point, {comma} if it is "
                "a comma. Say which, with `decimal='.'` or `decimal=','`"
            )
            readings = {".": point, ",": comma}
            choices = [Choice(f"It is {readings[mark]}", {"decimal": mark}) for mark in readings]
            raise block.error(*cell, cause, choices)
    return values.number


def _refuse_non_numbers(block: CellBlock, bad: np.ndarray) -> None:
    cell = block.first(bad[block.codes])
    if cell is None:
        return
    found = block.grid.values.cells[block.grid.codes[cell]]
    cause = found.cause if isinstance(found, Unreadable) else "which is not a number"
    if _TIME_OF_DAY.fullmatch(block.grid.text(*cell)):
        cause = "a time of day; format it as mm:ss or a number"
    choices = []
    if block.field == "times" and _may_be_no_station(block, cell[1]):
        heading = block.grid.text(0, cell[1])
        cause += f". If {quoted(heading)} is no station, leave it out with `exclude=`"
        choices = [role_choice("It is no station", [heading], "ignore")]
    raise block.error(*cell, f", {cause}", choices)


def _may_be_no_station(block: CellBlock, column: int) -> bool:
    """Whether a column is mostly text. One bad cell among good ones is only a slip."""
    grid = block.grid
    is_mostly_text = grid.values.is_number[grid.codes[block.rows, column]].mean() < 0.5
    return is_mostly_text and not grid.flipped and not looks_like_station(grid.text(0, column))


def _unit_of_cells(values: Values, timed: list[CellBlock], used: np.ndarray) -> str:
    """Return the unit of a table that names none, but has cells such as '1.5 min'."""
    used = used & _used(values, timed)
    units = set(np.unique(values.unit[used & (values.number != 0)]).tolist())
    if units <= {PLAIN}:
        return ""
    with_unit = np.flatnonzero(used & (values.unit > 0))
    by_format = all(isinstance(values.cells[code], Measured) for code in with_unit)
    if by_format and len(units - {PLAIN}) == 1:  # which, like a heading, speaks for plain cells too
        unit = unit_of(max(units))
        notify(f"Times are in {unit}, as the cells' format says.")
        return unit
    if PLAIN in units:
        for block in timed:
            cause = ", but other times have no unit; name theirs in a row 'time_unit'"
            block.refuse((values.unit > 0) & (values.unit != 1), cause)
    elif len(units) == 1 and units != {1}:
        return unit_of(max(units))
    code = with_unit[0]
    example, seconds = quoted(values.texts[code]), values.number.item(code) * values.unit.item(code)
    plain = ", and so are plain numbers" if PLAIN in units else ""
    notify(f"Times are in seconds{plain}: {example} is {seconds:g} s.")
    return "s"
