"""Reads a rule table: a header with a column `rule`, and a rule in each row."""

from typing import Any

from simline.errors import InputError
from simline.files.grids.grid import Grid
from simline.files.rules.records import Record, RecordTable
from simline.scenario.rules.row import rule_of
from simline.scenario.rules.rule import Rule
from simline.scenario.rules.table import RULES, checked_together, is_table, rule_table
from simline.support.dates import with_iso_dates
from simline.support.notices import notify

_TABLE = RecordTable(
    "rules", ("rule",), "rule,units,count,in,from,to,other,priority", RULES.column_of
)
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
    if name in _NUMBERS and (number := record.number(grid, name, whole=name != "weight")):
        return number
    try:
        return with_iso_dates(record.texts[name], dates if name in _DATES else None)
    except InputError as error:
        raise InputError.at(record.places[name], str(error)) from None
