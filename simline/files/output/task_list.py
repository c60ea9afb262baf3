"""Writing a task list with the tasks' new stations."""

import pandas as pd

from simline.files.folder import OutputFolder
from simline.files.source import Source
from simline.scenario import Scenario


def write_task_list(folder: OutputFolder, source: Source, scenario: Scenario) -> tuple[str, ...]:
    """Write `tasks.csv`, and return what the user must be told about it."""
    window = dict(zip(scenario.stations, scenario.window.tolist(), strict=True))
    rows = [
        (task.name, task.station, task.longest_time, task.when, "|".join(task.after))
        for task in sorted(scenario.tasks, key=lambda task: scenario.stations.index(task.station))
    ]
    table = pd.DataFrame(rows, columns=["task", "station", "time", "when", "after"])
    table = table.assign(window=table["station"].map(window), cycle_time=scenario.cycle_time)
    folder.table("tasks.csv", table)
    return ()
