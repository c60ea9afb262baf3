"""The tables that a run leaves behind, as CSV files and as one workbook."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from simline.files.folder import OutputFolder
from simline.files.output.launch_list import excess_name, launch_list
from simline.plan import RuleOutcome
from simline.scenario.stoppages import OVERLOAD
from simline.schedule.compliance import NO_RULES, Compliance
from simline.support.wording import some

if TYPE_CHECKING:
    from pandas import DataFrame

    from simline.schedule import Schedule

# Far below Excel's 1,048,576 rows, so that the workbook opens quickly and can be read back.
MOST_ROWS = 50_000

_MOST_ORDERS = 100  # that one row of violations.csv names


def write_results(
    folder: OutputFolder,
    schedule: "Schedule",
    compliance: Compliance = NO_RULES,
    *,
    tables: "Mapping[str, DataFrame] | None" = None,
) -> None:
    """Write the launch list, the operations, the stations, and what is broken or left to do.

    `tables` are further ones by name.
    """
    try:
        folder.table("sequence.csv", sequence := launch_list(schedule, compliance))
    except KeyboardInterrupt:  # all else can be had again from the sequence
        folder.table("sequence.csv", launch_list(schedule, compliance))
        raise

    from simline.files.output.xlsx_out import rows_of, write_workbook  # openpyxl is slow to load

    sheets = {"sequence": rows_of(sequence)}

    def write_both(name: str, table: "DataFrame") -> None:
        folder.table(f"{name}.csv", table)
        sheets[name] = rows_of(table.head(MOST_ROWS))
        if len(table) > MOST_ROWS:
            sheets[name].append([f"The first {MOST_ROWS:,} of {len(table):,}. {name}.csv has all."])

    for name, table in (tables or {}).items():
        write_both(name, table)
    if schedule.scenario.stations:
        folder.table("operations.csv", schedule.operations)
        write_both("stations", schedule.stations)
        sheets["overloads"] = _overloads(schedule)
        if not schedule.policy_record.stops_belt:
            folder.table("unfinished.csv", schedule.unfinished)
            folder.table("utility_need.csv", schedule.utility_need)
        if schedule.policy_record.stops_belt or len(schedule.belt_halts.start):
            folder.table("halts.csv", schedule.halts)
        if has_sections(schedule):
            write_both("sections", schedule.sections)
            write_both("standing", schedule.standing)
    if schedule.pool is not None:
        write_both("calls", schedule.calls)
    if compliance.now:
        sheets["rules"] = [list(RuleOutcome._fields), *map(list, compliance.outcomes)]
        write_both("violations", _violations(compliance))
    with folder.file("results.xlsx") as draft:
        write_workbook(draft, sheets)


def has_sections(schedule: "Schedule") -> bool:
    """Return whether the table of sections says more than the stop time does."""
    scenario, causes = schedule.scenario, schedule.belt_halts.cause
    return bool(scenario.buffer.any() or (causes != OVERLOAD).any())


def _violations(compliance: Compliance) -> "DataFrame":
    import pandas as pd

    rows = [
        (rule.title, rule.level, *place, some(compliance.orders_at(number, place), _MOST_ORDERS))
        for number, (rule, _, places) in enumerate(compliance.now)
        for place in places
    ]
    headings = ["name", "priority", "from", "to", "violations", "value", "orders"]
    return pd.DataFrame(rows, columns=headings)


def _overloads(schedule: "Schedule") -> list[list[Any]]:
    """Return a row per overload, in launch order. Of too many, the largest are listed."""
    units, stations = np.nonzero(schedule.excess)
    sizes = schedule.in_units(schedule.excess[units, stations])
    listed = np.sort(np.argsort(-sizes, kind="stable")[:MOST_ROWS])
    products, names = schedule.sequence, schedule.scenario.stations

    rows: list[list[Any]] = [["unit", "product", "station", excess_name(schedule)]]
    for unit, station, size in zip(units[listed], stations[listed], sizes[listed], strict=True):
        rows.append([int(unit) + 1, products[unit], names[station], float(size)])
    if len(listed) < len(sizes):
        rows.append([f"The largest {len(listed):,} of {len(sizes):,}. operations.csv has all."])
    return rows
