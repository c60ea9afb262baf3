"""A rule table: a header with a column `rule`, and a rule per row."""

import re
from collections.abc import Iterator
from typing import Any

from simline.errors import InputError
from simline.files.grids.cells import PLAIN, Unreadable, is_dash
from simline.files.grids.delimited import delimited_grid
from simline.files.grids.grid import Grid
from simline.files.grids.sources import SURE, grid_of
from simline.files.notices import quoted, warn_of_doubts
from simline.files.output.csv_out import unguard
from simline.files.table.header import is_comment
from simline.scenario.rules.row import rule_of
from simline.scenario.rules.rule import Rule
from simline.scenario.rules.table import checked_together, column_of, is_table, rule_table

_NUMBERS = ("count", "in", "from", "to", "priority", "weight")
_ROWS_SEARCHED = 200
_BESIDE_RULE = re.compile(r'^\W*?rule"? *([,;\t|])|([,;\t|]) *"?rule"? *(?:\2|\r?$)', re.I | re.M)


def read_rules(
    source: Any, encoding: str | None = None, notices: list[str] | None = None
) -> tuple[Rule, ...]:
    """The rules in a file, a DataFrame, a grid or a list. Doubts go to `notices`, or warn."""
    if not (is_table(source) or isinstance(source, Grid)):
        return rule_table(source)
    said: list[str] = [] if notices is None else notices
    grid = grid_of(source, "rules", _fitness, encoding, said, _text_grid)
    rules = checked_together(_rules(grid))
    if not rules:
        said.append(f"There are no rules in {grid.source}.")
    warn_of_doubts(said if notices is None else ())
    return rules


def _text_grid(text: str, source: str) -> Grid:
    """The header tells the separator: below it, `a|b|c` could outnumber the commas."""
    header = _BESIDE_RULE.search(text[:20_000])
    return delimited_grid(text, source, header and (header[1] or header[2]))


def _fitness(grid: Grid) -> int:
    return 0 if _header(grid) is None else SURE


def _header(grid: Grid) -> int | None:
    for row in range(min(grid.height, _ROWS_SEARCHED)):
        words = [text.casefold().removesuffix(":") for text in grid.texts(row, slice(None))]
        if "rule" in words and not is_comment(grid, row):
            return row
    return None


def _rules(grid: Grid) -> Iterator[Rule]:
    header = _header(grid)
    if header is None:
        wanted = "a header such as rule,units,count,in,from,to,other,priority"
        raise InputError(f"{grid.source}: there is no column 'rule'; a rule table needs {wanted}")
    columns = _columns(grid, header)
    for row in range(header + 1, grid.height):
        if is_comment(grid, row):
            continue
        for column in grid.filled(row):
            if not grid.codes[header, column] and column > min(columns.values()):
                cause = f"{quoted(grid.text(row, column))} stands in a column without a heading"
                raise grid.error(row, column, cause)
        cells = {name: _cell(grid, row, column, name) for name, column in columns.items()}
        if any(cells.values()):
            places = {
                name: f"{grid.source}, {grid.address(row, at)}" for name, at in columns.items()
            }
            yield rule_of(cells, places)


def _columns(grid: Grid, header: int) -> dict[str, int]:
    columns: dict[str, int] = {}
    for column in grid.filled(header):
        try:
            name = column_of(grid.text(header, column))
        except InputError as error:
            raise grid.error(header, column, str(error)) from None
        if name in columns:
            raise grid.error(header, column, f"there are two columns {name!r}")
        if name:
            columns[name] = column
    return columns


def _cell(grid: Grid, row: int, column: int, name: str) -> str:
    """Its text, with a number spelled plainly."""
    text, code, values = unguard(grid.text(row, column)), grid.codes[row, column], grid.values
    if isinstance(cell := values.cells[code], Unreadable):
        raise grid.error(row, column, f"it holds {quoted(cell.shown)}, {cell.cause}")
    if is_dash(text):
        return ""
    if name not in _NUMBERS or not values.is_number[code] or values.unit[code] != PLAIN:
        return text
    readings = {value for value in (values.point[code], values.comma[code]) if value == value}
    if name != "weight":
        readings = {value for value in readings if value.is_integer()} or readings
    if len(readings) > 1 and grid.separator != ",":
        either = " or ".join(f"{value:.15g}" for value in sorted(readings))
        raise grid.error(row, column, f"{quoted(text)} could be {either}; write it that way")
    return f"{values.point[code] if len(readings) > 1 else readings.pop():.15g}"
