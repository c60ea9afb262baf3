"""Reads the tables of rules, shifts and stoppages.

Each may be a file, a DataFrame, a grid or a list. `dates` is "dmy" or "mdy", if it is known.
"""

from typing import Any

from simline.errors import InputError
from simline.files.grids.grid import Grid
from simline.files.rules.records import RecordTable
from simline.scenario.calendar.arguments import SHIFTS, shift_table
from simline.scenario.calendar.arguments import checked_together as checked_shifts
from simline.scenario.calendar.shifts import Shift, shift_of, warn_of_dropped
from simline.scenario.rules.row import rule_of
from simline.scenario.rules.rule import Rule
from simline.scenario.rules.table import RULES, checked_together, is_table, rule_table
from simline.scenario.stoppages import STOPPAGES, StoppageRow, stoppage_of, stoppage_table
from simline.support.notices import notify

_RULES = RecordTable(
    RULES,
    keys=("rule",),
    example="rule,units,count,in,from,to,other,priority",
    dated=("from", "to"),
    selections=("units", "other"),
    whole=("count", "in", "from", "to", "priority"),
    decimal=("weight",),
)
_SHIFTS = RecordTable(
    SHIFTS,
    keys=("days", "day", "date", "dates", "weekdays"),
    example="shift,days,from,to,breaks",
    dated=("days",),
)
_STOPPAGES = RecordTable(
    STOPPAGES,
    keys=("station",),
    example="station,length,unit,at,cause",
    dated=("at", "start", "end"),
    whole=("unit",),
    decimal=("length", "at", "start", "end"),
    always_timed=True,
    keyless=("start", "end"),
)


def read_rules(
    source: Any, encoding: str | None = None, dates: str | None = None
) -> tuple[Rule, ...]:
    """Return the rules of a table with a column `rule`."""
    if not (is_table(source) or isinstance(source, Grid)):
        return rule_table(source)
    records = _RULES.read(source, encoding, dates)
    if not records:
        notify(f"There are no rules in {records.origin}.")
    return checked_together(rule_of(*record) for record in records)


def read_shifts(
    source: Any, encoding: str | None = None, dates: str | None = None
) -> tuple[Shift, ...]:
    """Return the shifts of a table with a column `days`."""
    if not (is_table(source) or isinstance(source, Grid)):
        return shift_table(source, dates)
    records = _SHIFTS.read(source, encoding, dates)
    if not records:
        raise InputError.at(records.origin, "there are no shifts below the header")
    shifts = checked_shifts(shift_of(*record, None) for record in records)
    warn_of_dropped(shifts)
    return shifts


def read_stoppages(
    source: Any, encoding: str | None = None, dates: str | None = None, argument: str = "stoppages"
) -> tuple[StoppageRow, ...]:
    """Return the stoppages of a table with a column `station`, or `start` and `end`.

    `argument` is the one that was given the table, and so the usual name of its sheet.
    """
    if not (is_table(source) or isinstance(source, Grid)):
        return stoppage_table(source, argument)
    records = _STOPPAGES._replace(sheet=argument).read(source, encoding, dates)
    if not records and argument != STOPPAGES.name:
        raise InputError.at(records.origin, "there are no stops below the header")
    if not records:
        notify(f"There are no stoppages in {records.origin}.")
    return stoppage_table(stoppage_of(*record) for record in records)
