"""The tables that a run leaves behind."""

from typing import TYPE_CHECKING, Any

import numpy as np

from simline.files.folder import OutputFolder
from simline.plan import RuleOutcome
from simline.schedule.compliance import NO_RULES, Compliance

if TYPE_CHECKING:
    from pandas import DataFrame

    from simline.schedule import Schedule

# Far below Excel's 1,048,576 rows, so that the workbook opens quickly and can be read back.
MOST_ROWS = 50_000


def write_results(
    folder: OutputFolder, schedule: "Schedule", compliance: Compliance = NO_RULES
) -> None:
    """Write the launch list, the operations, the stations, and what is broken or left to do."""
    try:
        folder.table("sequence.csv", sequence := _launch_list(schedule, compliance))
    except KeyboardInterrupt:  # all else can be had again from the sequence
        folder.table("sequence.csv", _launch_list(schedule, compliance))
        raise

    from simline.files.output.xlsx_out import write_workbook  # openpyxl is slow to load

    sheets = {"sequence": _rows(sequence)}
    if schedule.scenario.stations:
        folder.table("operations.csv", schedule.operations)
        folder.table("stations.csv", stations := schedule.stations)
        for name in (
            ("halts",) if schedule.policy_record.stops_belt else ("unfinished", "utility_need")
        ):
            folder.table(f"{name}.csv", getattr(schedule, name))
        sheets |= {"stations": _rows(stations), "overloads": _overloads(schedule)}
    if schedule.pool is not None:
        sheets["calls"] = _both(folder, "calls.csv", schedule.calls)
    if compliance.now:
        sheets["rules"] = [list(RuleOutcome._fields), *map(list, compliance.outcomes)]
        sheets["violations"] = _both(folder, "violations.csv", _violations(compliance))
    with folder.file("results.xlsx") as draft:
        write_workbook(draft, sheets)


def _both(folder: OutputFolder, name: str, table: "DataFrame") -> list[list[Any]]:
    """Write the whole table, and return as much of it as a sheet should hold."""
    folder.table(name, table)
    cut = [[f"The first {MOST_ROWS:,} of {len(table):,}. {name} has all."]]
    return _rows(table.head(MOST_ROWS)) + (cut if len(table) > MOST_ROWS else [])


def _launch_list(schedule: "Schedule", compliance: Compliance) -> "DataFrame":
    """A row per unit, with the table's columns of text beside its name."""
    import pandas as pd

    scenario, rows = schedule.scenario, schedule.day.rows
    columns: dict[str, Any] = {
        "position": np.arange(1, len(rows) + 1),
        "order" if scenario.is_order_list else "product": schedule.sequence,
    }
    figures: dict[str, Any] = {}
    if scenario.stations:
        figures["launch_time"] = schedule.in_units(schedule.log.entry[:, 0])
        figures[_excess_name(schedule)] = schedule.in_units(schedule.excess.sum(axis=1))
        figures["overloads"] = np.count_nonzero(schedule.excess, axis=1)
    if compliance.now:
        figures["broken_rules"] = compliance.marks(len(rows))
    for heading, texts in scenario.details.items():
        while heading.casefold() in columns | figures or heading in columns:
            heading += " (table)"
        columns[heading] = np.array(texts, dtype=object)[rows]
    return pd.DataFrame(columns | figures)


def _violations(compliance: Compliance) -> "DataFrame":
    import pandas as pd

    rows = [(rule.title, rule.level, *at) for rule, _, places in compliance.now for at in places]
    return pd.DataFrame(rows, columns=["name", "priority", "from", "to", "violations", "value"])


def _overloads(schedule: "Schedule") -> list[list[Any]]:
    """A row per overload, in launch order. Of too many, the largest are listed."""
    units, stations = np.nonzero(schedule.excess)
    sizes = schedule.in_units(schedule.excess[units, stations])
    listed = np.sort(np.argsort(-sizes, kind="stable")[:MOST_ROWS])
    products, names = schedule.sequence, schedule.scenario.stations

    rows: list[list[Any]] = [["unit", "product", "station", _excess_name(schedule)]]
    for unit, station, size in zip(units[listed], stations[listed], sizes[listed], strict=True):
        rows.append([int(unit) + 1, products[unit], names[station], float(size)])
    if len(listed) < len(sizes):
        rows.append([f"The largest {len(listed):,} of {len(sizes):,}. operations.csv has all."])
    return rows


def _excess_name(schedule: "Schedule") -> str:
    return "held" if schedule.policy_record.stops_belt else "lost_work"


def _rows(frame: "DataFrame") -> list[list[Any]]:
    return [
        list(frame.columns),
        *frame.astype(object).where(frame.notna(), None).to_numpy().tolist(),
    ]
