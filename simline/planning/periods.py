"""A plan's figures by production day and shift."""

from typing import TYPE_CHECKING, Any

import numpy as np

from simline.files.output.launch_list import excess_name
from simline.scenario.calendar import Timetable
from simline.schedule import Schedule
from simline.schedule.compliance import Compliance

if TYPE_CHECKING:
    from pandas import DataFrame

    from simline.studies import Replications


def period_table(
    schedule: Schedule,
    compliance: Compliance,
    times: Timetable,
    by_shift: bool,
    replications: "Replications | None" = None,
) -> "DataFrame":
    """Return a row per day or shift. A violation counts where it ends."""
    import pandas as pd

    starts = times.shift_starts if by_shift else times.day_starts
    first, last = starts[:-1], starts[1:] - 1
    columns: dict[str, Any] = {"day": times.day[first].astype(object)}
    if by_shift:
        columns["shift"] = times.shift[first].astype(object)
    columns |= {"from": first + 1, "to": last + 1, "units": np.diff(starts)}
    clock = times.clock.astype("datetime64[s]")
    columns |= {"first_launch": clock[first], "last_launch": clock[last]}
    if schedule.scenario.stations:
        excess = np.add.reduceat(schedule.excess.sum(axis=1), first)
        columns[excess_name(schedule)] = schedule.in_units(excess)
        columns["overloads"] = np.add.reduceat(np.count_nonzero(schedule.excess, axis=1), first)
    for rule, _, places in sorted(compliance.now, key=lambda count: count.rule.priority):
        if rule.weight:
            name = f"violations_{rule.level}".replace(" ", "_")
            periods = np.searchsorted(starts, [place.last for place in places]) - 1
            totals = columns.setdefault(name, np.zeros(len(first), np.int64))
            np.add.at(totals, periods, np.array([place.amount for place in places], np.int64))
    if (simulated := schedule.simulated_units(by_shift)) is not None:
        columns["simulated_units"] = simulated
    if replications and (means := replications.periods(by_shift=by_shift)) is not None:
        columns["simulated_units_mean"] = means["simulated_units"]
        columns |= {name: means[name] for name in ("simulated_units_low", "simulated_units_high")}
    return pd.DataFrame(columns)
