"""Reads measured times, a row per reading, and turns them into the factors of a line's stations."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from typing import Any

import numpy as np

from simline.errors import InputError, Place
from simline.files.grids.cells import PLAIN, is_dash
from simline.files.grids.grid import Grid
from simline.files.rules.records import Records, RecordTable
from simline.files.rules.stamps import NO_DATE, read_stamps
from simline.files.vocabulary import meaning
from simline.scenario.calendar import Calendar
from simline.scenario.calendar.moments import IN_A_PAUSE
from simline.scenario.data import ScenarioData
from simline.scenario.observed import Observed
from simline.scenario.rules.selection import plain
from simline.scenario.rules.table import Table, is_table
from simline.support.dates import UNFORMATTED_DATES, are_date_serials
from simline.support.limits import MAX_READINGS, MAX_TIME
from simline.support.notices import notify, warn
from simline.support.ticks import Floats, Ints
from simline.support.time_units import seconds_in
from simline.support.wording import counted, figure, quoted, unknown

_READINGS = RecordTable(
    Table(
        "readings",
        ("station", "time", "start", "end", "product", "order", "standard"),
        {"duration": "time", "model": "product", "standard time": "standard"}
        | {"start time": "start", "from": "start", "end time": "end", "to": "end"},
        {"station": "S1", "product": "Van", "time": 61},
        durations=("time", "standard"),
    ),
    keys=("station",),
    example="station,product,time",
    dated=(),  # `read_stamps` reads them
    decimal=("time", "standard", "start", "end"),
    sheet="observed",
)

_UNKNOWN = -1
_YEAR = 366 * 24 * 3600  # seconds
_LIKELY_MEDIAN = 3  # a factor beyond this, or below its inverse, is more likely a wrong unit
_LIKELY_FACTOR = 20


def read_readings(
    source: Any, encoding: str | None = None, dates: str | None = None, decimal: str | None = None
) -> Records | Observed:
    """Return the readings in a path, a DataFrame, a grid or a list of mappings."""
    if isinstance(source, Records | Observed):
        return source
    if is_table(source) or isinstance(source, Grid):
        records = _READINGS.read(source, encoding, dates, decimal)
    else:
        records = _listed(source, dates, decimal)
    has = records.columns.keys()
    if not records:
        raise InputError.at(records.origin, "there are no readings below the header")
    if len(records) > MAX_READINGS:
        cause = f"{len(records):,} readings are more than the limit of {MAX_READINGS:,}"
        raise InputError.at(records.origin, cause)
    if ("start" in has) != ("end" in has) or not has & {"time", "start"}:
        raise InputError.at(records.origin, "readings need a column 'time', or 'start' and 'end'")
    if not has & {"product", "order", "standard"}:
        cause = "readings need a column 'product', 'order' or 'standard' for their standard times"
        raise InputError.at(records.origin, cause)
    return records


def observed_on(line: ScenarioData, source: Any) -> Observed:
    """Return the factors of the readings in a source, against a line's standard times."""
    records = read_readings(source)
    if isinstance(records, Observed):
        return records
    if not line.stations:
        raise InputError.at(records.origin, "the day has no stations, so it takes no readings")
    station = _looked_up(records, "station", line.stations)
    if (row := _first(station == _UNKNOWN)) is not None:
        name = _text(records, row, "station")
        cause = unknown("station", name, line.stations) if name else "a reading needs a station"
        raise records.error(row, "station", cause)
    factors = _times(records, line) / _standards(records, line, station)
    _check_plausibility(records, factors, line)

    by_station = factors[np.argsort(station.astype(np.int16), kind="stable")]
    parts = np.split(by_station, np.cumsum(np.bincount(station))[:-1])
    return Observed({line.stations[k]: np.sort(part) for k, part in enumerate(parts) if len(part)})


def _listed(rows: Any, dates: str | None, decimal: str | None) -> Records:
    """Return the records in a list of mappings."""
    import pandas as pd

    kind, mappings, headings = _READINGS.kind, [], set[Any]()
    for number, (row, _) in enumerate(kind._replace(name="observed").rows(rows)):
        if not isinstance(row, Mapping) or not headings.issuperset(row):
            kind.cells(row, Place(f"observed[{number}]"))  # which refuses what is wrong with it
            headings.update(row)
        mappings.append(dict(row))
    if not mappings:
        raise InputError("`observed=` has no readings")
    records = _READINGS.read(pd.DataFrame(mappings), None, dates, decimal)

    def place(row: int, name: str) -> Place:
        return Place(f"observed[{records.row_numbers[row] - 2}][{name!r}]")

    return replace(records, origin=Place("observed"), place=place)


def _times(records: Records, line: ScenarioData) -> Floats:
    """Return how long each job took: its `time`, or else that from its `start` to its `end`."""
    times = _durations(records, "time", line.time_unit)
    if "start" in records.columns:
        times = np.where(np.isnan(times), _spans(records, line), times)
    if (row := _first(np.isnan(times))) is not None:
        lacking = "end" if records.codes("start")[row] else "start"
        column = "time" if "time" in records.columns and lacking == "start" else lacking
        raise records.error(row, column, "a reading needs a time, or a start and an end")
    return times


def _durations(records: Records, name: str, time_unit: str) -> Floats:
    """Return each row's number in the line's time unit, with NaN for an empty cell."""
    if name not in records.columns:
        return np.full(len(records), np.nan)
    column, (numbers, unit) = records.columns[name], records.numbers(name)
    for code in np.flatnonzero(~((numbers >= 0) & (numbers <= MAX_TIME)))[1:].tolist():
        if (text := column.texts[code]) and not is_dash(text):
            cause = f"{name} must be a number from 0 to {MAX_TIME:,}, not {quoted(text)}"
            raise records.blamed(code, name, InputError(cause))
    if named := seconds_in(records.table.kind.unit_in(records.headings[name])):
        unit = np.where(unit == PLAIN, named, unit)
    if (code := _first((unit != PLAIN) & ~np.isnan(numbers))) is not None:
        seconds = _seconds_per(time_unit, records.place_with(code, name))
        numbers = np.where(unit == PLAIN, numbers, numbers * unit / seconds)
    return numbers[column.codes]


def _spans(records: Records, line: ScenarioData) -> Floats:
    """Return the time from each row's start to its end: two clock times, or two working times."""
    starts = records.columns["start"]
    row = _first(starts.codes != 0) or 0
    if starts.holds_plain_number(row):
        start, end = (_durations(records, name, line.time_unit) for name in ("start", "end"))
        _refuse_backward(records, end < start)
        is_whole = ~np.isnan(end - start)
        if is_whole.any() and are_date_serials(start[is_whole], end[is_whole]):
            raise records.error(row, "start", UNFORMATTED_DATES)
        return end - start

    start, end = read_stamps(records, ("start", "end"))
    is_whole = ~np.isnat(start) & ~np.isnat(end)
    if not is_whole.any():
        return np.full(len(records), np.nan)
    seconds = _seconds_per(line.time_unit, records.place(row, "start"))
    undated_start, undated_end = (each < NO_DATE + 2 for each in (start, end))
    if (wrong := _first(is_whole & (undated_start != undated_end))) is not None:
        raise records.error(wrong, "end", "give both the start and the end a date, or neither")
    if line.calendar:
        start[undated_start] = _on_first_day(start[undated_start], line.calendar)
        end[undated_end] = _on_first_day(end[undated_end], line.calendar)
    _refuse_backward(records, end < start, undated_end)
    spans = _seconds(start, end)
    if (wrong := _first(spans > _YEAR)) is not None:
        raise records.error(wrong, "end", "the reading lasts over a year")
    if line.calendar and line.shifts:
        spans[is_whole] = _worked(start[is_whole], end[is_whole], line.calendar)
    return spans / seconds


def _seconds(start: Any, end: Any) -> Floats:
    return (end - start) / np.timedelta64(1, "s")


def _on_first_day(times: np.ndarray, calendar: Calendar) -> np.ndarray:
    """Return times of day as those of the first production day, whose night may run on."""
    minutes, of_time = np.unique(times.astype("M8[m]"), return_inverse=True)
    dated = [calendar.moment(minute.time()) for minute in minutes.astype(datetime)]
    return times + (np.array(dated, "M8[m]") - minutes)[of_time]


def _worked(start: np.ndarray, end: np.ndarray, calendar: Calendar) -> Floats:
    """Return the seconds from each start to its end, less the pauses in which the job rested.

    A job that began or ended in a pause was evidently worked on then, so it keeps its whole time.
    """
    began, ended = calendar.locate(start), calendar.locate(end)
    on_the_clock = _seconds(start, end)
    is_in_hours = (began.shift_start != IN_A_PAUSE) & (ended.shift_start != IN_A_PAUSE)
    seconds = np.where(is_in_hours, (ended.worked - began.worked) / 1e6, on_the_clock)
    if cut := int((seconds < on_the_clock - 1e-6).sum()):
        notify(f"Pauses of the calendar were cut out of {counted(cut, 'reading')}.")
    if outside := int((~is_in_hours).sum()):
        count = counted(outside, "reading")
        notify(f"No pause was cut out of {count} whose start or end lies outside working hours.")
    return seconds


def _refuse_backward(records: Records, is_backward: np.ndarray, is_undated: Any = False) -> None:
    if (row := _first(is_backward)) is not None:
        start, end = (_text(records, row, name) for name in ("start", "end"))
        cause = f"the reading ends at {end}, before its start at {start}"
        if (is_backward & is_undated)[row]:
            cause += "; if it runs past midnight, give both their dates"
        raise records.error(row, "end", cause)


def _seconds_per(time_unit: str, place: Place) -> float:
    """Return the seconds in the line's time unit, which the cell at `place` needs."""
    if seconds := seconds_in(time_unit):
        return seconds
    found = f"not {time_unit!r}" if time_unit else "and none is given"
    cause = f"to compare this time, the line needs a unit such as s or min (`time_unit=`), {found}"
    raise InputError.at(place, cause)


def _standards(records: Records, line: ScenarioData, station: Ints) -> Floats:
    """Return each reading's standard time: its own, or else that of its order or its product."""
    standards = _durations(records, "standard", line.time_unit)
    _refuse_zero(records, "standard", standards == 0)
    for name in ("order", "product"):
        if name in records.columns:
            names, times = _times_by(name, line)
            found = _looked_up(records, name, names)
            is_taken = np.isnan(standards) & (found != _UNKNOWN)
            standards = np.where(is_taken, times[found, station], standards)
            _refuse_zero(records, name, is_taken & (standards == 0))
            if (row := _first(is_taken & np.isnan(standards))) is not None:
                cause = (
                    f"the orders of {quoted(_text(records, row, name))} differ in their times at "
                    f"{quoted(line.stations[station[row]])}; give the reading's order or standard"
                )
                raise records.error(row, name, cause)
    if (row := _first(np.isnan(standards))) is not None:
        columns = [name for name in ("product", "order", "standard") if name in records.columns]
        for name in columns:
            if text := _text(records, row, name):
                raise records.error(row, name, unknown(name, text, _times_by(name, line)[0]))
        raise records.error(row, columns[0], "a reading needs a product, an order or a standard")
    return standards


def _times_by(column: str, line: ScenarioData) -> tuple[Sequence[str], Floats]:
    """Return the names of a line's orders or products, and their times. NaN says they differ."""
    known = line.tasks.product_heading if column == "product" else ""
    headings = (each for each in line.details if each == known or meaning(each) == column)
    if (heading := next(headings, None)) is None:
        return line.products, line.times
    names, of_row = np.unique(line.details[heading], return_inverse=True)
    least = np.full((len(names), len(line.stations)), np.inf)
    most = -least
    np.minimum.at(least, of_row, line.times)
    np.maximum.at(most, of_row, line.times)
    times = np.vstack([np.where(least == most, least, np.nan), line.times])
    return [*names.tolist(), *line.products], times


def _refuse_zero(records: Records, name: str, is_zero: np.ndarray) -> None:
    if (row := _first(is_zero)) is not None:
        of = "" if name == "standard" else f" of {quoted(_text(records, row, name))}"
        at = quoted(_text(records, row, "station"))
        cause = f"the standard time{of} at {at} is 0, so the reading has no factor"
        raise records.error(row, name, cause)


def _check_plausibility(records: Records, factors: Floats, line: ScenarioData) -> None:
    median = float(np.median(factors))
    if not 1 / _LIKELY_MEDIAN <= median <= _LIKELY_MEDIAN:
        warn(
            f"{records.origin}: the middle reading is {figure(median)} times its standard time. "
            "If their units differ, name that of the readings in a heading such as 'time (min)'.",
            place=records.origin,
        )
    elif line.trim is None and (count := np.count_nonzero(factors > _LIKELY_FACTOR)):
        row = int(factors.argmax())
        place = records.place(row, "time" if records.codes("time")[row] else "end")
        warn(
            f"{place}: this reading is {figure(factors[row])} times its standard time, and "
            f"{count:,} in all are over {_LIKELY_FACTOR} times. If they hold a pause or a stop, "
            "give the working hours (`shifts=`), or leave them out with `trim=`.",
            place=place,
        )


def _looked_up(records: Records, name: str, known: Sequence[str]) -> Ints:
    """Return where each row's text is among the known ones: as it is, or else in plain form."""
    texts = records.texts(name)
    exact = {text: at for at, text in reversed(list(enumerate(known))) if text}
    found = [exact.get(text, _UNKNOWN) for text in texts]
    if _UNKNOWN in found[1:]:
        alike = {plain(text): at for text, at in exact.items()}
        found = [exact.get(text, alike.get(plain(text), _UNKNOWN)) for text in texts]
    return np.array(found)[records.codes(name)]


def _text(records: Records, row: int, name: str) -> str:
    text = records.columns[name].texts[records.codes(name)[row]]
    return "" if is_dash(text) else text[:60]


def _first(holds: np.ndarray) -> int | None:
    """Return the first place at which this is true, if any."""
    return int(holds.argmax()) if holds.any() else None
