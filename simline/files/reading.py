"""Reading a scenario, from whichever kind of source."""

import os
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, Unpack

import numpy as np

from simline.errors import FieldError, InputError
from simline.files.assembly import Assembled, assemble
from simline.files.grids.decoding import decode
from simline.files.grids.delimited import delimited_grid
from simline.files.grids.frames import frame_grid
from simline.files.grids.grid import Grid
from simline.files.grids.sources import as_path, is_workbook, read_bytes, refuse_other_formats
from simline.files.options import ARGUMENTS, Options, ReadingKeywords
from simline.files.plausibility import check_balance
from simline.files.published.csplib import csplib_scenario, is_csplib
from simline.files.published.mix import is_mix, mix_scenario
from simline.files.published.precedence import graph_day, is_graph, without_remarks
from simline.files.published.roadef import roadef_folder, roadef_scenario
from simline.files.rules import read_before, read_readings, read_rules, read_shifts, read_stoppages
from simline.files.sheets import Sheets
from simline.files.table.size_estimate import refuse_too_many_operations
from simline.scenario import Scenario
from simline.support.notices import Notice, collecting, notify
from simline.support.signatures import with_keywords
from simline.support.wording import counted, some

if TYPE_CHECKING:
    from pandas import DataFrame

    from simline.files.grids.workbook import Workbook

_FOR_TABLES = ("layout", "orders", "demand", "total", "role", "repeated")
_READERS: dict[str, Callable[..., Any]] = {
    "rules": read_rules,
    "shifts": read_shifts,
    "stoppages": read_stoppages,
    "downtime": partial(read_stoppages, argument="downtime"),
}
_STATIONS_LISTED = 30


class Reading(NamedTuple):
    """A scenario, and short sentences on what was understood and what was left aside."""

    scenario: Scenario
    notices: tuple[Notice, ...]


@with_keywords(ARGUMENTS)
def load(
    source: "str | os.PathLike[str] | DataFrame", **options: Unpack[ReadingKeywords]
) -> Scenario:
    """Read a table (CSV, TSV, XLSX or a DataFrame), or a file in a public format.

    The options are the flags of `simline check`: `--cycle-time` is `cycle_time`. Where a flag
    takes a file, a DataFrame will do. `role` is a mapping by column, and `rules=False` drops a
    file's own rules. A setting of the stations is one value, a list, or a mapping by station, and
    overrides the table's. Whatever may have been meant otherwise earns a warning.
    """
    scenario, notices = read_scenario(source, **options)
    notify(*notices)
    return scenario


@with_keywords(ARGUMENTS)
def read_scenario(
    source: "str | os.PathLike[str] | DataFrame", **options: Unpack[ReadingKeywords]
) -> Reading:
    """Read a scenario as `load` does, and return it with all notices in place of warnings."""
    (scenario, *_), notices = read_day(source, Options.of(options))
    return Reading(scenario, notices)


def read_day(source: Any, options: Options) -> tuple[Assembled, tuple[Notice, ...]]:
    """Return all that is read from a path or a DataFrame, and the notices on it."""
    is_frame = hasattr(source, "columns") and hasattr(source, "iloc")
    with collecting() as notices:
        options = _with_tables(options, vars(options))
        try:
            if is_frame:
                day = _read_table(frame_grid(source), options)
            else:
                day = _read_path(as_path(source, "a path or a pandas DataFrame"), options)
        except FieldError as error:  # it belongs to no one cell
            where = "the DataFrame" if is_frame else source
            raise InputError.at(where, str(error), error.choices) from None
        if options.share:
            day = day._replace(scenario=day.scenario.with_shares(options.share, options.seed))
        if (day.columns or options.share) and not day.scenario.awaits_stations:
            check_balance(day.scenario)

    return day, (Notice(_understood(day.scenario)), *notices)


def _read_path(path: Path, options: Options) -> Assembled:
    source = str(path)
    if folder := roadef_folder(path):
        options.refuse(source, "a ROADEF folder", "instance", *_FOR_TABLES)
        return Assembled(roadef_scenario(folder, _with_before(options)))
    data = read_bytes(path)
    if is_workbook(data):
        from simline.files.grids.workbook import Workbook  # loads openpyxl, which is slow

        return _read_table(Workbook(data, source), options)
    if options.sheet is not None:
        raise InputError.at(source, f"this is no workbook, so it has no sheet {options.sheet!r}")
    text = decode(without_remarks(data), source, options.encoding)
    if is_graph(text, source):
        options.refuse(source, "a precedence graph", "instance", *_FOR_TABLES)
        return graph_day(text, source, _with_before(options))
    if is_csplib(text):
        options.refuse(source, "a CSPLib file", *_FOR_TABLES)
        return Assembled(csplib_scenario(text, source, _with_before(options)))
    if is_mix(text, source):
        options.refuse(source, "a .mix file", "instance", *_FOR_TABLES)
        return Assembled(mix_scenario(text, source, _with_before(options)))
    refuse_other_formats(text, source)
    refuse_too_many_operations(text, source, options)
    return _read_table(delimited_grid(text, source), options)


@np.errstate(all="ignore")  # a cell such as 1e999 is refused, but only after it has been looked at
def _read_table(source: "Grid | Workbook", options: Options) -> Assembled:
    options.refuse(source.source, "a table", "instance")
    sheets = Sheets(source, options)
    return assemble(sheets, _with_before(_with_tables(options, sheets.tables)))


def _with_tables(options: Options, tables: Mapping[str, Any]) -> Options:
    """Return the options with those of `tables` read into them that stand beside the work."""
    readers = _READERS | {"observed": partial(read_readings, decimal=options.decimal)}
    read: dict[str, Any] = {
        name: () if given is False else reader(given, options.encoding, options.dates)
        for name, reader in readers.items()
        if (given := tables.get(name)) is not None
    }
    return replace(options, **read)


def _with_before(options: Options) -> Options:
    """Read the units of the day before. That needs the rules, which tell its header."""
    if options.before is None:
        return options
    before = read_before(options.before, options.rules or (), options.encoding, options.dates)
    return replace(options, before=before)


def _understood(scenario: Scenario) -> str:
    """Return the sentence that lists the products and stations that were read.

    A long list keeps both its ends, where a column that is no station is most often found.
    """
    stations, half = list(scenario.stations), _STATIONS_LISTED // 2
    if len(stations) > _STATIONS_LISTED:
        stations[half:-half] = ["..."]
    names = some(scenario.products, 3 if scenario.is_order_list else 6)
    rows = counted(len(scenario.products), "order" if scenario.is_order_list else "product")
    if scenario.awaits_stations:
        tasks = counted(len(scenario.tasks), "task")
        return f"Read {rows} ({names}) and {tasks}, with no stations yet."
    if not stations:
        missing = "no window" if scenario.cycle_time else "no window and no cycle time"
        return f"Read {rows} ({names}). There is {missing}, so no stations."
    count = counted(len(scenario.stations), "station")
    return f"Read {rows} ({names}) and {count} ({', '.join(stations)})."
