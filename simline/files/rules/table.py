"""Reads a rule table: a header with a column `rule`, and a rule in each row."""

from typing import Any

from simline.errors import InputError
from simline.files.grids.cells import PLAIN
from simline.files.grids.grid import Grid
from simline.files.notices import quoted
from simline.files.rules.records import Record, RecordTable
from simline.scenario.rules.row import rule_of
from simline.scenario.rules.rule import Rule
from simline.scenario.rules.table import checked_together, column_of, is_table, rule_table
from simline.support.dates import with_iso_dates
from simline.support.notices import notify

_TABLE = RecordTable("rules", ("rule",), "rule,units,count,in,from,to,other,priority", column_of)
_NUMBERS = ("count", "in", "from", "to", "priority", "weight")
_DATES = ("units", "from", "to", "other")


def read_rules(
    source: Any, encoding: str | None = None, dates: str | None = None
) -> tuple[Rule, ...]:
    """Return the rules in a file, a DataFrame, a grid or a list. `dates` is "dmy" or "mdy"."""
    if not (is_table(source) or isinstance(source, Grid)):
        return rule_table(source)
    grid = _TABLE.grid(source, encoding)
    rules = checked_together(
        rule_of({name: _cell(grid, record, name, dates) for name in record.texts}, record.places)
        for record in _TABLE.records(grid)
    )
    if not rules:
        notify(f"There are no rules in {grid.source}.")
    return rules


def _cell(grid: Grid, record: Record, name: str, dates: str | None) -> str:
    """Return a cell's text, with a number or a date spelled plainly."""
    text, row, column = record.texts[name], record.row, record.columns[name]
    code, values = grid.codes[row, column], grid.values
    if name not in _NUMBERS or not values.is_number[code] or values.unit[code] != PLAIN:
        try:
            return with_iso_dates(text, dates) if name in _DATES else text
        except InputError as error:
            raise grid.error(row, column, str(error)) from None
    readings = {value for value in (values.point[code], values.comma[code]) if value == value}
    if name != "weight":
        readings = {value for value in readings if value.is_integer()} or readings
    if len(readings) > 1 and grid.separator != ",":
        either = " or ".join(f"{value:.15g}" for value in sorted(readings))
        raise grid.error(row, column, f"{quoted(text)} could be {either}; write it that way")
    return f"{values.point[code] if len(readings) > 1 else readings.pop():.15g}"
