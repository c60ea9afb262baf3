"""Stations that have more work than time, whatever the sequence."""

import numpy as np

from simline.files.work import Work
from simline.scenario import Scenario
from simline.support.notices import notify
from simline.support.ticks import Floats
from simline.support.wording import figure, listed, quoted, some

_STATIONS_NAMED = 5


def check_balance(scenario: Scenario, work: Work, task_times: Floats) -> None:
    """Name the stations whose mean load is above the cycle time."""
    loads = scenario.mean_load.round(9)
    over = np.flatnonzero(scenario.needs_balancing)
    over = over[np.argsort(-loads[over], kind="stable")].tolist()
    for station in over[:_STATIONS_NAMED]:
        tasks = [] if work.tasks is None else work.tasks.at_station(station, task_times)
        notify(
            f"The mean load of {quoted(scenario.stations[station])} is {figure(loads[station])}, "
            f"above the cycle time of {figure(scenario.cycle_time)}: no sequence can mend that, "
            "and the line needs balancing." + (f" Its tasks: {some(tasks, 12)}." if tasks else "")
        )
    if others := over[_STATIONS_NAMED:]:
        notify(f"The same holds for {listed((scenario.stations[at] for at in others), 12)}.")
