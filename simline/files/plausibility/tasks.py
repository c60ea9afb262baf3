"""Warnings of slips in a task list: names spelled two ways, tasks listed twice."""

import re
from itertools import pairwise

import numpy as np

from simline.files.table.shapes import stem
from simline.files.tasks.sums import Tasks
from simline.files.vocabulary import meaning, near_duplicates
from simline.support.notices import warn, warn_about
from simline.support.wording import quoted


def check_tasks(tasks: Tasks, stations: list[str], products: list[str]) -> None:
    warn_about("Read as different names", near_duplicates(stations) + near_duplicates(products))
    if early := _out_of_order(tasks, stations):
        warn(
            f"{quoted(early[0])} stands before {quoted(early[1])} on the line, since it is "
            "named first. If that is wrong, sort the rows by station."
        )
    _, firsts = np.unique(tasks.table.codes[tasks.rows], axis=0, return_index=True)
    if len(again := np.delete(tasks.rows, firsts)) and any(tasks.names):
        place = tasks.table.address(again[0], 0)
        warn(f"Tasks that are listed again, as in {place}, were counted again.")


def _out_of_order(tasks: Tasks, stations: list[str]) -> tuple[str, str] | None:
    """Return the first neighbours whose numbers fall, as S30 and S20, or under 'Seq'."""
    table = tasks.table
    firsts = np.take(tasks.rows, np.unique(tasks.station, return_index=True)[1])
    series = [
        table.numbers_at(firsts, at).tolist()
        for at, heading in enumerate(table.headings)
        if meaning(heading) == "position"
    ]
    if len(set(map(stem, stations))) == 1:
        series = [[[*map(float, re.findall(r"\d+", name))] for name in stations]]
    for numbers in series:
        for at, (one, following) in enumerate(pairwise(numbers)):
            if one > following:
                return stations[at], stations[at + 1]
    return None
