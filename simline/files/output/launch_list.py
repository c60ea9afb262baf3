"""The launch list: a row per unit, in launch order."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from simline.files.orders.launch_list import RENAMED
from simline.schedule.compliance import NO_RULES, Compliance

if TYPE_CHECKING:
    from pandas import DataFrame

    from simline.scenario import Scenario
    from simline.schedule import Schedule

LAUNCH_AT = "launch_at"


def launch_list(schedule: "Schedule", compliance: Compliance = NO_RULES) -> "DataFrame":
    """Return the rows of sequence.csv."""
    figures: dict[str, Any] = {}
    if schedule.scenario.stations:
        figures["launch_time"] = schedule.in_units(schedule.log.entry[:, 0])
        figures[excess_name(schedule)] = schedule.in_units(schedule.excess.sum(axis=1))
        figures["overloads"] = np.count_nonzero(schedule.excess, axis=1)
    if compliance.now:
        figures["broken_rules"] = compliance.marks(len(schedule.day.rows))
    return unit_table(schedule.scenario, schedule.day.rows, figures)


def unit_table(scenario: "Scenario", rows: np.ndarray, figures: Mapping[str, Any]) -> "DataFrame":
    """Return each unit's position, name and time, its columns in the order book, and `figures`."""
    import pandas as pd

    columns: dict[str, Any] = {
        "position": np.arange(1, len(rows) + 1),
        "order" if scenario.is_order_list else "product": scenario.names_of(rows),
    }
    if calendar := scenario.calendar:
        times = calendar.timetable(len(rows))
        columns["day"], columns["shift"] = times.day.astype(object), times.shift.astype(object)
        columns[LAUNCH_AT] = times.clock.astype("datetime64[s]")
    for heading, texts in scenario.details.items():
        while heading.casefold() in columns | dict(figures) or heading in columns:
            heading += RENAMED
        columns[heading] = np.array(texts, dtype=object)[rows]
    return pd.DataFrame(columns | dict(figures))


def excess_name(schedule: "Schedule") -> str:
    """Return the heading for the size of an overload under the schedule's policy."""
    return "held" if schedule.policy_record.stops_belt else "lost_work"
