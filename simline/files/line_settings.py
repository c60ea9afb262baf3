"""The line's settings: from a sheet of their own, and as the arguments of a `Scenario`."""

from typing import Any

import numpy as np

from simline.errors import InputError, Place
from simline.files.grids.grid import Grid
from simline.files.options import Options
from simline.files.table.blocks import CellBlock
from simline.files.table.header import first_text, is_comment, locate_table
from simline.files.table.headings import by_heading, plain_heading
from simline.files.table.settings import single_settings, station_setting
from simline.files.table.shapes import column_words
from simline.files.vocabulary import SETTINGS, SUMMARIES, TEXT_SETTINGS, looks_like_station, meaning
from simline.files.work import Work
from simline.scenario import fields
from simline.scenario.settings import SETTINGS as LINE_SETTINGS
from simline.scenario.tasks import WHOLE_LINE
from simline.support.arguments import argument
from simline.support.notices import notify, warn_about
from simline.support.time_units import seconds_in
from simline.support.wording import listed, quoted


def sheet_settings(grid: Grid, stations: list[str]) -> list[CellBlock]:
    """Return the settings in a sheet of their own.

    The sheet has a row per station and a column per setting, or the reverse, or just rows such as
    'cycle_time, 60'.
    """
    known = {name.casefold() for name in stations}
    words = [text for code, text in enumerate(grid.values.texts) if not grid.values.is_number[code]]
    if not any(meaning(text) == "station" or text.casefold() in known for text in words):
        rows = [row for row in range(grid.height) if not is_comment(grid, row)]
        return _by_name(grid, rows)

    table, preamble = locate_table(grid)
    if set(map(meaning, table.texts(0, slice(1, None)))).isdisjoint(SETTINGS):
        table = table.flip()
    kinds = column_words(table)

    def likelihood(at: int) -> tuple[bool, int, bool]:
        matches = known.intersection(map(str.casefold, table.texts(slice(None), at)))
        return kinds[at] not in SETTINGS, len(matches), kinds[at] == "station"

    column = max(range(table.width), key=likelihood)
    labels = {row: plain_heading(table.text(row, column)) for row in range(1, table.height)}
    rows = [row for row, label in labels.items() if label.casefold() in known]
    if stations == [WHOLE_LINE]:
        cause = "the tasks have no stations yet, so give each setting once, in a row of its own"
        raise table.error(0, column, cause)
    if not rows:
        raise table.error(0, column, f"this column names none of the stations {listed(stations)}")

    filled = [at for at in range(table.width) if table.codes[rows, at].any()]
    columns = [at for at in filled if kinds[at] in SETTINGS]
    others = [at for at in filled if at != column and not kinds[at]]
    unread = [at for at in others if table.holds_numbers(at, rows)]
    warn_about("Left aside, being no settings", table.texts(0, unread))
    return [
        *(station_setting(kinds[at], table, rows, column, at) for at in columns),
        *_by_name(table, sorted(labels.keys() - rows)),
        *single_settings(preamble),
    ]


def _by_name(grid: Grid, rows: list[int]) -> list[CellBlock]:
    words = {row: meaning(first_text(grid, row)) for row in rows}
    unread = [
        row for row in rows if words[row] not in SETTINGS + SUMMARIES and grid.has_number(row).any()
    ]
    names = (first_text(grid, row) for row in unread)
    warn_about("Left aside, being neither settings nor stations with work", names)
    return single_settings(grid, [row for row in rows if words[row] in SETTINGS])


def line_arguments(
    work: Work, settings: dict[str, CellBlock], numbers: dict[str, np.ndarray], options: Options
) -> dict[str, Any]:
    """Return the line's arguments for `Scenario`: the table's, overridden by the user's."""
    line: dict[str, Any] = {}
    for field in (name for name in LINE_SETTINGS if name in settings or name in options.line):
        given, block = options.line.get(field), settings.get(field)
        named = by_heading(given, work.stations) if fields.is_named(given) else {}
        if block is None:
            line[field] = named or given
        elif field in TEXT_SETTINGS:
            line[field] = block.text
        elif not block.per_station and not named:
            value = numbers[field].item()
            line[field] = int(value) if value.is_integer() else value
        else:
            own = _by_station(block, numbers[field][0], work.stations)
            line[field] = _completed(block, own | named, work)
    for field in ("window", "cycle_time"):
        if work.stations and not work.awaits_stations and field not in line:
            remedy = f"add a row {field!r} to the table"
            if work.tasks is not None:
                remedy = f"add a column {field!r} to the table or to a sheet 'stations'"
            remedy += f", or give {argument(field)}"
            cause = f"there is no {field.replace('_', ' ')}; {remedy}"
            raise InputError.at(work.times.grid.origin, cause)
    return line


def line_without_stations(line: dict[str, Any], work: float, place: Place) -> dict[str, Any]:
    """Return the line's arguments for tasks that have no stations yet, and this much `work`."""
    if "cycle_time" in line:
        if "window" not in line:
            notify("There is no window, so it is the cycle time.")
        return {"window": line["cycle_time"]} | line
    if "window" in line:
        raise InputError.at(place, "there is a window, but no cycle time; give `cycle_time=`")
    return line | dict.fromkeys(("cycle_time", "window"), work)


def checked_time_unit(given: str | None, own: str, place: Place) -> str:
    """Return the time unit: the `given` one, unless it contradicts the table's `own`."""
    if given and seconds_in(own) is not None and seconds_in(given) not in (None, seconds_in(own)):
        cause = f"its times are in {own}, and {argument('time_unit', given)} would rename them"
        raise InputError.at(place, f"{cause} without converting them")
    return own if given is None else given


def setting_error(error: InputError, block: CellBlock, stations: list[str]) -> InputError:
    """Return a setting's error as one that names its cell."""
    column, station = block.columns[0], getattr(error, "station", None)
    if block.per_station and station is not None:
        column = block.station_columns(stations).get(stations[station], column)
    return block.grid.error(block.rows[0], column, str(error), error.choices)


def _by_station(block: CellBlock, values: np.ndarray, stations: list[str]) -> dict[str, float]:
    if not block.per_station:
        return dict.fromkeys(stations, values.item())
    value_in = dict(zip(block.columns, values.tolist(), strict=True))
    found = {name: value_in[column] for name, column in block.station_columns(stations).items()}
    return {name: value for name, value in found.items() if not np.isnan(value)}


def _completed(block: CellBlock, values: dict[str, Any], work: Work) -> dict[str, Any]:
    """Return a setting's values by station, after checking those that are left empty."""
    missing = [name for name in work.stations if name not in values]
    setting = LINE_SETTINGS[block.field]
    if missing and not setting.required:
        value = "not set" if setting.is_optional else setting.default
        notify(f"The {block.field} is {value} where it is empty: {listed(missing)}.")
    elif missing:
        name, column = quoted(missing[0]), block.station_columns(missing).get(missing[0])
        if column is None:
            raise InputError.at(block.grid.origin, f"the station {name} has no window; add its row")
        cause = f"{name} holds numbers but has no window. Fill it in"
        if work.tasks is None and not looks_like_station(missing[0]):
            cause += "; if the column is no station, leave it out with `exclude=`"
            if not (work.own and work.own.demands.candidates):
                cause += f", or give {argument('demand', missing[0])} if it is that"
        raise block.grid.error(block.rows[0], column, cause)
    return values
