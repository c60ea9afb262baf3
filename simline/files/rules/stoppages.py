"""Reads known stoppages: a header with a column `station`, and a stoppage in each row."""

from typing import Any

from simline.errors import InputError
from simline.files.grids.grid import Grid
from simline.files.rules.records import Record, RecordTable
from simline.scenario.rules.table import is_table
from simline.scenario.stoppages import STOPPAGES, Stoppage, stoppage_of, stoppage_table
from simline.support.dates import order_shown_by, with_iso_dates
from simline.support.notices import notify

_TABLE = RecordTable("stoppages", ("station",), "station,length,unit,at,cause", STOPPAGES.column_of)


def read_stoppages(
    source: Any, encoding: str | None = None, dates: str | None = None
) -> tuple[Stoppage, ...]:
    """Return the stoppages in a file, a DataFrame, a grid or a list. `dates` is "dmy" or "mdy"."""
    if not (is_table(source) or isinstance(source, Grid)):
        return stoppage_table(source)
    grid = _TABLE.grid(source, encoding)
    records = list(_TABLE.records(grid))
    if not records:
        notify(f"There are no stoppages in {grid.source}.")
    try:
        order = dates or order_shown_by(record.texts.get("at", "") for record in records)
    except InputError as error:
        raise InputError(f"{grid.source}: {error}") from None
    return stoppage_table(
        stoppage_of(_cells(grid, record, order), record.places) for record in records
    )


def _cells(grid: Grid, record: Record, order: str | None) -> dict[str, str]:
    cells = record.texts | {"at": with_iso_dates(record.texts.get("at", ""), order)}
    for name in record.columns.keys() & {"length", "unit", "at"}:
        cells[name] = record.number(grid, name, whole=name == "unit") or cells[name]
    return cells
