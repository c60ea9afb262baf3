"""Reading a scenario, from whichever kind of source."""

import os
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, NamedTuple

from simline.errors import FieldError, InputError
from simline.files.grids.decoding import decode
from simline.files.grids.delimited import delimited_grid
from simline.files.grids.frames import frame_grid
from simline.files.grids.grid import Grid
from simline.files.grids.sources import as_path, is_workbook, read_bytes, sheet_grid, sheet_named
from simline.files.notices import warn_of_doubts
from simline.files.options import LAYOUTS, Options
from simline.files.published.csplib import csplib_scenario, is_csplib
from simline.files.published.roadef import roadef_folder, roadef_scenario
from simline.files.table.assembly import table_scenario
from simline.files.table.forecast import refuse_too_many_operations
from simline.files.table.header import scenario_fitness
from simline.scenario import Scenario
from simline.scenario.rules.table import rule_table
from simline.support.wording import counted, some, unknown

if TYPE_CHECKING:
    from pandas import DataFrame

_STATIONS_LISTED = 30


class Reading(NamedTuple):
    """A scenario, and short sentences on what was understood and what was left aside."""

    scenario: Scenario
    notices: tuple[str, ...]


def load(
    source: "str | os.PathLike[str] | DataFrame",
    *,
    sheet: str | int | None = None,
    window: Any = None,
    cycle_time: float | None = None,
    exclude: Iterable[str] = (),
    decimal: str | None = None,
    encoding: str | None = None,
    layout: str | None = None,
    orders: "str | os.PathLike[str] | DataFrame | None" = None,
    demand: str | None = None,
    total: int | None = None,
    instance: str | int | None = None,
    rules: Any = None,
    before: Any = None,
    overlap: Any = None,
    teams: Any = None,
    pool: int | None = None,
    travel: float | None = None,
) -> Scenario:
    """Read a table (CSV, TSV, XLSX or a DataFrame), or a file in a public format.

    `layout` says what a row is: "products", "stations", "long" or "tasks". `orders` is the plan,
    if it stands in another file, sheet or DataFrame; `demand` picks one of its days or shifts, and
    `total` turns its shares into units. `rules` and `before` are as for `Scenario`, and
    `rules=False` drops a file's own. `instance` picks one of several in a CSPLib file.

    `window`, `cycle_time`, `overlap`, `teams`, `pool` and `travel` override the table's; those of
    a station are one value, a list, or a mapping by station. `exclude` names columns to leave out.
    `decimal` ("." or ",") and `encoding` settle what the file leaves open. Whatever may have been
    meant otherwise earns a warning.
    """
    scenario, notices = read_scenario(**locals())
    warn_of_doubts(notices)
    return scenario


def read_scenario(
    source: "str | os.PathLike[str] | DataFrame",
    *,
    sheet: str | int | None = None,
    window: Any = None,
    cycle_time: float | None = None,
    exclude: Iterable[str] = (),
    decimal: str | None = None,
    encoding: str | None = None,
    layout: str | None = None,
    orders: "str | os.PathLike[str] | DataFrame | None" = None,
    demand: str | None = None,
    total: int | None = None,
    instance: str | int | None = None,
    rules: Any = None,
    before: Any = None,
    overlap: Any = None,
    teams: Any = None,
    pool: int | None = None,
    travel: float | None = None,
) -> Reading:
    """As `load`, but with all that there is to say as notices."""
    options = _checked(Options(**{name: v for name, v in locals().items() if name != "source"}))
    notices: list[str] = []
    is_frame = hasattr(source, "columns") and hasattr(source, "iloc")
    try:
        if is_frame:
            scenario = table_scenario(frame_grid(source), options, notices)
        else:
            scenario = _read_path(source, options, notices)
    except FieldError as error:  # it belongs to no one cell
        raise InputError(f"{'the DataFrame' if is_frame else source}: {error}") from None
    return Reading(scenario, (_understood(scenario), *notices))


def _checked(options: Options) -> Options:
    if options.decimal not in (None, ".", ","):
        raise InputError(f"the decimal mark is '.' or ',', not {options.decimal!r}")
    if options.layout not in (None, *LAYOUTS):
        raise InputError(unknown("layout", options.layout, LAYOUTS))
    exclude, rules = options.exclude, options.rules
    return options._replace(
        exclude=(exclude,) if isinstance(exclude, str) else tuple(map(str, exclude or ())),
        rules=None if rules is None else () if rules is False else _rules(rules),
    )


def _rules(given: Any) -> Any:
    if isinstance(given, str | os.PathLike):
        given = delimited_grid(
            decode(read_bytes(as_path(given, "")), str(given), None, []), str(given)
        )
    if isinstance(given, Grid):
        rows = [given.texts(row, slice(None)) for row in range(given.height)]
        given = [dict(zip(rows[0], row, strict=True)) for row in rows[1:]]
    return rule_table(given)


def _read_path(source: object, options: Options, notices: list[str]) -> Scenario:
    path = as_path(source, "a path or a pandas DataFrame")
    if folder := roadef_folder(path):
        return roadef_scenario(folder, options, options.encoding, notices)
    data = read_bytes(path)
    if is_workbook(data):
        if options.rules is None and (own := sheet_named(data, str(path), "rules", notices)):
            options = options._replace(rules=_rules(own))
        grid = sheet_grid(data, str(path), options.sheet, scenario_fitness, notices)
        return table_scenario(grid, options, notices)
    if options.sheet is not None:
        raise InputError(f"{path}: this is no workbook, so it has no sheet {options.sheet!r}")
    text = decode(data, str(path), options.encoding, notices)
    if is_csplib(text):
        return csplib_scenario(text, str(path), options, notices)
    refuse_too_many_operations(text, str(path), options)
    return table_scenario(delimited_grid(text, str(path)), options, notices)


def _understood(scenario: Scenario) -> str:
    """A column that is no station is most often among the first or the last."""
    stations, half = list(scenario.stations), _STATIONS_LISTED // 2
    if len(stations) > _STATIONS_LISTED:
        stations[half:-half] = ["..."]
    names = some(scenario.products, 3 if scenario.is_order_list else 6)
    rows = counted(len(scenario.products), "order" if scenario.is_order_list else "product")
    if not stations:
        return f"Read {rows} ({names}). There is no window and no cycle time, so no stations."
    count = counted(len(scenario.stations), "station")
    return f"Read {rows} ({names}) and {count} ({', '.join(stations)})."
