"""Times that a table gives more than once for one job, as a stopwatch study does."""

import re

import numpy as np

from simline.errors import Choice
from simline.files.grids.grid import Grid
from simline.files.tasks.listed import ListedTasks, Needs
from simline.files.vocabulary import Heading, bare, given_role, without_unit
from simline.scenario.rules.selection import plain
from simline.support.notices import notify, warn
from simline.support.ticks import Floats, Ints
from simline.support.wording import listed

AVERAGE_THEM = Choice("Average them", {"repeated": "mean"})

_NUMBERED_READING = re.compile(r"(obs(ervation)?|reading|trial|cycle|time|messung)(no|#)?\d+")


def with_readings_as_times(table: Grid, repeated: str | None) -> Grid:
    """Return the table with columns such as 'obs 1' and 'obs 2' as times, given `repeated`."""
    columns = _numbered_readings(table) if repeated else []
    if not columns:
        return table
    return table.headed({at: Heading(table.text(0, at), "time") for at in columns})


def averaged(
    tasks: ListedTasks, times: Floats, is_filled: np.ndarray
) -> tuple[ListedTasks, Floats]:
    """Return one task for each job, and the means of their times. An empty cell is no reading.

    `times` has a column for each row of the list. `is_filled` has too, and a row for each of the
    list's columns of times, also where `times` has those added up.
    """
    job = jobs_of(tasks)
    counts = is_filled.sum(axis=0, keepdims=True) if len(times) == 1 else is_filled
    means = [
        np.bincount(job, sums) / np.bincount(job, count).clip(1)
        for sums, count in zip(times, counts, strict=True)
    ]
    firsts = np.unique(job, return_index=True)[1].tolist()
    needs = np.unique([job[tasks.needs.task], tasks.needs.product, tasks.needs.time], axis=1)
    jobs = tasks._replace(
        rows=[tasks.rows[at] for at in firsts],
        names=[tasks.names[at] for at in firsts],
        station=tasks.station[firsts],
        needs=Needs(*needs),
        conditions={int(job[at]): text for at, text in tasks.conditions.items()},
        constraints={key: [each[at] for at in firsts] for key, each in tasks.constraints.items()},
    )
    notify("Repeated times of one job were averaged.")
    return jobs, np.array(means)


def warn_of_repeats(table: Grid, tasks: ListedTasks | None) -> None:
    """Warn of the columns and rows that may be readings of one job, though nothing says so."""
    if columns := _numbered_readings(table):
        warn(
            f"{listed(table.texts(0, columns), 3)} were not averaged. If they are readings of one "
            "job, give `repeated='mean'`.",
            choices=[AVERAGE_THEM],
        )
    if tasks is None:
        return
    _, firsts = np.unique(jobs_of(tasks), return_index=True)
    if len(again := np.delete(tasks.rows, firsts)):
        rows = "Tasks that are listed again" if any(tasks.names) else "Rows that repeat a job"
        warn(
            f"{rows}, as in {tasks.table.address(again[0], 0)}, were added up. If they are "
            "readings of one job, give `repeated='mean'`; `repeated='sum'` confirms the sum.",
            choices=[Choice("Add them up", {"repeated": "sum"}), AVERAGE_THEM],
        )


def _numbered_readings(table: Grid) -> list[int]:
    columns = [
        at
        for at, heading in enumerate(table.headings)
        if _NUMBERED_READING.fullmatch(bare(without_unit(heading))) and not given_role(heading)
    ]
    return columns if len(columns) > 1 else []


def jobs_of(tasks: ListedTasks) -> Ints:
    """Return each row's job, counted from 0. Rows with one station, task and condition share it."""
    task, product, time = tasks.needs
    needed_by: list[list[int]] = [[] for _ in tasks.rows]
    if not time.any():  # or each product has its own column, whose cells are counted apart
        for row, each in zip(task.tolist(), product.tolist(), strict=True):
            needed_by[row].append(each)
    has_names, numbers = any(tasks.names), dict[object, int]()
    jobs = []
    for row, (station, name) in enumerate(zip(tasks.station.tolist(), tasks.names, strict=True)):
        job = station, plain(name), tasks.conditions.get(row), frozenset(needed_by[row])
        is_nameless = has_names and not name
        jobs.append(numbers.setdefault(row if is_nameless else job, len(numbers)))
    return np.array(jobs)
