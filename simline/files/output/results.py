"""The tables that a run leaves behind."""

from typing import TYPE_CHECKING, Any

import numpy as np

from simline.files.folder import OutputFolder

if TYPE_CHECKING:
    from pandas import DataFrame

    from simline.schedule import Schedule

# Far below Excel's 1,048,576 rows, so that the workbook opens quickly and can be read back.
MOST_OVERLOADS = 50_000


def write_results(folder: OutputFolder, schedule: "Schedule") -> None:
    """Write the launch list, the operations, the stations and what the policy leaves to do."""
    try:
        folder.table("sequence.csv", sequence := _launch_list(schedule))
    except KeyboardInterrupt:  # all else can be had again from the sequence
        folder.table("sequence.csv", _launch_list(schedule))
        raise

    from simline.files.output.xlsx_out import write_workbook  # openpyxl is slow to load

    stations = schedule.stations
    folder.table("operations.csv", schedule.operations)
    folder.table("stations.csv", stations)
    if schedule.policy == "stop":
        folder.table("halts.csv", schedule.halts)
    else:
        folder.table("unfinished.csv", schedule.unfinished)
        folder.table("utility_need.csv", schedule.utility_need)

    sheets = {"sequence": _rows(sequence), "stations": _rows(stations)}
    with folder.file("results.xlsx") as draft:
        write_workbook(draft, sheets | {"overloads": _overloads(schedule)})


def _launch_list(schedule: "Schedule") -> "DataFrame":
    """A row per unit, with the table's columns of text beside its name."""
    import pandas as pd

    scenario, rows = schedule.scenario, schedule.day.rows
    columns: dict[str, Any] = {
        "position": np.arange(1, len(rows) + 1),
        "order" if scenario.is_order_list else "product": schedule.sequence,
    }
    figures = {
        "launch_time": schedule.in_units(schedule.log.entry[:, 0]),
        _excess_name(schedule): schedule.in_units(schedule.excess.sum(axis=1)),
        "overloads": np.count_nonzero(schedule.excess, axis=1),
    }
    for heading, texts in scenario.details.items():
        while heading.casefold() in columns | figures or heading in columns:
            heading += " (table)"
        columns[heading] = np.array(texts, dtype=object)[rows]
    return pd.DataFrame(columns | figures)


def _overloads(schedule: "Schedule") -> list[list[Any]]:
    """A row per overload, in launch order. Of too many, the largest are listed."""
    units, stations = np.nonzero(schedule.excess)
    sizes = schedule.in_units(schedule.excess[units, stations])
    listed = np.sort(np.argsort(-sizes, kind="stable")[:MOST_OVERLOADS])
    products, names = schedule.sequence, schedule.scenario.stations

    rows: list[list[Any]] = [["unit", "product", "station", _excess_name(schedule)]]
    for unit, station, size in zip(units[listed], stations[listed], sizes[listed], strict=True):
        rows.append([int(unit) + 1, products[unit], names[station], float(size)])
    if len(listed) < len(sizes):
        rows.append([f"The largest {len(listed):,} of {len(sizes):,}. operations.csv has all."])
    return rows


def _excess_name(schedule: "Schedule") -> str:
    return "held" if schedule.policy == "stop" else "lost_work"


def _rows(frame: "DataFrame") -> list[list[Any]]:
    return [list(frame.columns), *frame.to_numpy(dtype=object).tolist()]
