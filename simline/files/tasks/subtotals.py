"""Rows of a task list that add up others, whatever they are called. They must not count twice."""

from collections import Counter
from itertools import pairwise

import numpy as np

from simline.files.grids.grid import Grid
from simline.files.tasks.labels import Labels
from simline.files.vocabulary import mentions_total
from simline.support.notices import warn_about


def without_subtotals(
    table: Grid, rows: list[int], labels: Labels, columns: list[int]
) -> list[int]:
    times = np.nan_to_num(table.values.number[table.codes[np.ix_(rows, columns)]])
    tasks = None if labels.task is None else table.texts(rows, labels.task)
    stations = table.texts(rows, labels.station)
    keys = table.codes[np.ix_(rows, [at for at in labels.columns if at != labels.task])]
    groups = np.split(np.arange(len(rows)), np.flatnonzero(np.diff(keys, axis=0).any(axis=1)) + 1)

    sums = []
    if len(groups) > 1 and labels.product is None and _is_grand_total(times):
        sums.append(len(rows) - 1)
        groups[-1] = groups[-1][:-1]
    if tasks is not None:
        sums += _within_stations(times, tasks, [group for group in groups if len(group) > 1])
    for above, group in pairwise(groups):
        # 'S10 Summe' below the tasks of S10
        is_named_after = (
            len(group) == 1
            and stations[above[0]]
            in stations[group[0]].split()[:-1] + stations[group[0]].split()[1:]
        )
        if is_named_after and np.allclose(times[group[0]], times[above].sum(axis=0)):
            sums.append(group[0])
    names = (" ".join(table.texts(rows[at], labels.columns)).strip() for at in sorted(sums))
    warn_about("Left aside, being the sums of other rows", names)
    return np.delete(rows, sums).tolist()


def _is_grand_total(times: np.ndarray) -> bool:
    """Among few rows it could be chance. If there are subtotals too, all is counted twice above."""
    above = times[:-1].sum(axis=0)
    adds_up = np.allclose(times[-1], above) or (
        len(times) > 5 and np.allclose(2 * times[-1], above)
    )
    return (
        len(times) > 3
        and bool(above.any())
        and adds_up
        and bool((times[-1] > times[:-1].max(axis=0))[above > 0].all())
    )


def _within_stations(times: np.ndarray, tasks: list[str], groups: list[np.ndarray]) -> list[int]:
    """One task may take as long as the others together. But then it has a name of its own."""
    sums, closing = [], []
    for group in groups:
        own = times[group]
        halves = group[
            (abs(2 * own - own.sum(axis=0)) < 1e-6).all(axis=1) & own.any(axis=1)
        ].tolist()
        if nameless := [at for at in halves if not tasks[at] or mentions_total(tasks[at])]:
            sums.append(nameless[-1])
        elif len(group) > 2 and group[-1] in halves:
            closing.append(group[-1])
    stations_closed = Counter(tasks[at] for at in closing)
    return sums + [at for at in closing if stations_closed[tasks[at]] > 1]
