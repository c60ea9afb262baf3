"""The order of the stations along the line, where the table leaves room for doubt."""

import re
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from simline.files.options import Options
from simline.files.table.blocks import CellBlock
from simline.files.table.shapes import stem
from simline.files.vocabulary import PER_STATION, meaning
from simline.files.work import Work
from simline.scenario import fields
from simline.scenario.settings import Trait, settings_with
from simline.support.arguments import argument
from simline.support.notices import notify, warn
from simline.support.wording import listed, quoted


def in_line_order(work: Work, sheet: Sequence[CellBlock], options: Options) -> Work:
    """Return the work with its stations in the line's order. `sheet` are a sheet's settings.

    That is the order of the table. But where the tasks of the stations are mixed, moving one task
    could change it. Then the sheet of stations decides, or else the numbers in their names.
    """
    stations, tasks = work.stations, work.tasks
    block = next((block for block in sheet if block.per_station), None)
    columns = block.station_columns(stations) if block else {}
    in_sheet = [stations.index(name) for name in sorted(columns, key=columns.__getitem__)]
    numbers = _numbers(stations)
    if tasks is not None and _are_mixed(tasks.station):
        order = in_sheet if len(in_sheet) == len(stations) else None
        if order is None and numbers:
            order = sorted(range(len(stations)), key=numbers.__getitem__)
        if order is not None:
            return _reordered(work, order, "the sheet" if order is in_sheet else "their numbers")
        _check_reliance(work, sheet, options)
    if block and in_sheet != sorted(in_sheet) and len(set(map(stem, stations))) > 1:
        warn(f"The stations stand in the order of the work, not in that of {block.grid.source}.")
    if tasks is not None:
        for series in [numbers] if numbers else _positions(work):
            _check_rising(stations, series)
    return work


def tells_line_order(stations: Sequence[str], station_of_task: Sequence[int]) -> bool:
    """Whether tasks in this order are read as a line of these stations, each having some."""
    number = {station: at for at, station in enumerate(dict.fromkeys(station_of_task))}
    if len(number) < len(stations):
        return False
    if not _are_mixed(np.array([number[station] for station in station_of_task])):
        return list(number) == sorted(number)
    numbers = _numbers(stations)
    return bool(numbers) and all(one < following for one, following in pairwise(numbers))


def _numbers(stations: Sequence[str]) -> list[list[float]]:
    """Return the numbers in each name, if the names are a series such as S10, S20."""
    is_series = len(set(map(stem, stations))) == 1
    return [[*map(float, re.findall(r"\d+", name))] for name in stations] if is_series else []


def _positions(work: Work) -> list[list[float]]:
    """Return the numbers of the stations' first tasks, for each column such as 'Seq'."""
    assert work.tasks is not None
    table = work.tasks.table
    firsts = np.take(work.tasks.rows, np.unique(work.tasks.station, return_index=True)[1])
    columns = (at for at, heading in enumerate(table.headings) if meaning(heading) == "position")
    return [table.numbers_at(firsts, at).tolist() for at in columns]


def _are_mixed(station_of_task: np.ndarray) -> bool:
    """Whether the stations' last tasks come in another order than their first."""
    from_the_end = np.unique(station_of_task[::-1], return_index=True)[1]
    return bool((np.diff(from_the_end) > 0).any())


def _reordered(work: Work, order: list[int], reason: str) -> Work:
    if work.tasks is None or order == sorted(order):
        return work
    stations = [work.stations[at] for at in order]
    notify(f"The stations stand in the order of {reason}, since their tasks are mixed.")
    tasks = work.tasks._replace(station=np.argsort(order)[work.tasks.station])
    return work._replace(stations=stations, tasks=tasks)


def _check_reliance(work: Work, sheet: Sequence[CellBlock], options: Options) -> None:
    """Warn if a setting relies on an order of stations that only their first tasks give."""
    given = {*options.line, *(block.field for block in (*work.settings, *sheet))}
    lists = [
        name
        for name, value in options.line.items()
        if name in PER_STATION and not fields.is_named(value) and np.size(value) > 1
    ]
    if relying := lists or sorted(given.intersection(settings_with(Trait.NEIGHBOURS))):
        remedy = f", or give {argument(lists[0], {'STATION': 'VALUE'})}" if lists else ""
        warn(
            f"The tasks of the stations are mixed, so the {relying[0]} goes by the order of their "
            f"first tasks: {listed(work.stations, 12)}. If that is not the order of the line, "
            f"sort the rows by station{remedy}."
        )


def _check_rising(stations: list[str], numbers: Sequence) -> None:
    for at, (one, following) in enumerate(pairwise(numbers)):
        if one > following:
            warn(
                f"{quoted(stations[at])} stands before {quoted(stations[at + 1])} on the line, "
                "since it is named first. If that is wrong, sort the rows by station."
            )
            return
