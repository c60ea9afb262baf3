"""Reads a shift table: a header with a column `days`, and a shift in each row."""

from typing import Any

from simline.errors import InputError
from simline.files.grids.grid import Grid
from simline.files.rules.records import RecordTable
from simline.scenario.calendar.arguments import SHIFTS, checked_together, shift_table
from simline.scenario.calendar.shifts import Shift, shift_of
from simline.scenario.rules.table import is_table
from simline.support.dates import order_shown_by

_HEADER = "shift,days,from,to,breaks"
_TABLE = RecordTable(
    "shifts", ("days", "day", "date", "dates", "weekdays"), _HEADER, SHIFTS.column_of
)


def read_shifts(
    source: Any, encoding: str | None = None, dates: str | None = None
) -> tuple[Shift, ...]:
    """Return the shifts in a file, a DataFrame, a grid or a list. `dates` is "dmy" or "mdy"."""
    if not (is_table(source) or isinstance(source, Grid)):
        return shift_table(source, dates)
    grid = _TABLE.grid(source, encoding)
    records = list(_TABLE.records(grid))
    if not records:
        raise InputError(f"{grid.source}: there are no shifts below the header")
    try:
        order = dates or order_shown_by(record.texts["days"] for record in records)
    except InputError as error:
        raise InputError(f"{grid.source}: {error}") from None
    return checked_together(shift_of(record.texts, record.places, order) for record in records)
