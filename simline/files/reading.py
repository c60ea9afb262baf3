"""Reading a scenario, from whichever kind of source."""

import os
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, NamedTuple

from simline.errors import FieldError, InputError
from simline.files.grids.decoding import decode
from simline.files.grids.delimited import delimited_grid
from simline.files.grids.frames import frame_grid
from simline.files.grids.sources import as_path, is_workbook, read_bytes, sheet_grid
from simline.files.notices import warn_of_doubts
from simline.files.published.csplib import csplib_scenario, is_csplib
from simline.files.published.roadef import roadef_folder, roadef_scenario
from simline.files.table.assembly import Options, table_scenario
from simline.files.table.forecast import refuse_too_many_operations
from simline.files.table.header import scenario_fitness
from simline.scenario import Scenario
from simline.support.wording import counted, some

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
) -> Scenario:
    """Read a table (CSV, TSV, XLSX or a DataFrame), a CSPLib file or a ROADEF folder.

    `window` and `cycle_time` override the table's; `window` is one value, a list, or a mapping by
    station. `exclude` names columns that are no stations. `decimal` ("." or ",") and `encoding`
    settle what the file leaves open. Whatever may have been meant otherwise earns a warning.
    """
    scenario, notices = read_scenario(
        source,
        sheet=sheet,
        window=window,
        cycle_time=cycle_time,
        exclude=exclude,
        decimal=decimal,
        encoding=encoding,
    )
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
) -> Reading:
    """As `load`, but with all that there is to say as notices."""
    if decimal not in (None, ".", ","):
        raise InputError(f"the decimal mark is '.' or ',', not {decimal!r}")
    excluded = (exclude,) if isinstance(exclude, str) else tuple(map(str, exclude or ()))
    options = Options(window, cycle_time, excluded, decimal)
    notices: list[str] = []
    is_frame = hasattr(source, "columns") and hasattr(source, "iloc")
    try:
        if is_frame:
            scenario = table_scenario(frame_grid(source), options, notices)
        else:
            scenario = _read_path(source, sheet, encoding, options, notices)
    except FieldError as error:  # it belongs to no one cell
        raise InputError(f"{'the DataFrame' if is_frame else source}: {error}") from None
    return Reading(scenario, (_understood(scenario), *notices))


def _read_path(
    source: object,
    sheet: str | int | None,
    encoding: str | None,
    options: Options,
    notices: list[str],
) -> Scenario:
    path = as_path(source, "a path or a pandas DataFrame")
    if folder := roadef_folder(path):
        return roadef_scenario(folder, options, encoding, notices)
    data = read_bytes(path)
    if is_workbook(data):
        return table_scenario(
            sheet_grid(data, str(path), sheet, scenario_fitness, notices), options, notices
        )
    if sheet is not None:
        raise InputError(f"{path}: this is no workbook, so it has no sheet {sheet!r}")
    text = decode(data, str(path), encoding, notices)
    if is_csplib(text):
        return csplib_scenario(text, str(path), options, notices)
    refuse_too_many_operations(text, str(path), options.exclude)
    return table_scenario(delimited_grid(text, str(path)), options, notices)


def _understood(scenario: Scenario) -> str:
    """A column that is no station is most often among the first or the last."""
    stations, half = list(scenario.stations), _STATIONS_LISTED // 2
    if len(stations) > _STATIONS_LISTED:
        stations[half:-half] = ["..."]
    names = some(scenario.products, 3 if scenario.is_order_list else 6)
    rows = counted(len(scenario.products), "order" if scenario.is_order_list else "product")
    count = counted(len(scenario.stations), "station")
    return f"Read {rows} ({names}) and {count} ({', '.join(stations)})."
