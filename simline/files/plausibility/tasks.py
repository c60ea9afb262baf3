"""Warnings of slips in a task list: names spelled two ways, tasks listed twice."""

import numpy as np

from simline.files.tasks.sums import Tasks
from simline.files.vocabulary import meaning, near_duplicates
from simline.support.notices import warn, warn_about

_HARDLY_TASKS = ("mtbf", "mttr", "buffer", "overlap", "teams")


def check_tasks(tasks: Tasks, stations: list[str], products: list[str]) -> None:
    warn_about("Read as different names", near_duplicates(stations) + near_duplicates(products))
    warn_about(
        "Read as tasks, though they are named like settings",
        (name for name in dict.fromkeys(tasks.names) if meaning(name) in _HARDLY_TASKS),
        "In a task list, a setting of the stations is a column.",
    )

    _, firsts = np.unique(tasks.table.codes[tasks.rows], axis=0, return_index=True)
    if len(again := np.delete(tasks.rows, firsts)) and any(tasks.names):
        place = tasks.table.address(again[0], 0)
        warn(f"Tasks that are listed again, as in {place}, were counted again.")
