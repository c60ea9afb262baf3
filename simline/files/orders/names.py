"""The names of the orders in a table, where one order may have several lines."""

from collections import Counter

import numpy as np

from simline.files.grids.grid import Grid
from simline.files.table.rounded_names import refuse_rounded, warn_of_rounded
from simline.files.vocabulary import meaning
from simline.support.notices import notify
from simline.support.wording import listed


def order_names(table: Grid, rows: list[int], column: int, has_demand: bool) -> list[str]:
    """Return each row's name. An order's further lines are W-71#2, W-71#3 and so on.

    Rows are lines of one order if they have quantities and differ. Any other name that is used
    twice stays as it is, for the scenario to refuse.
    """
    names = table.texts(rows, column)
    counts = Counter(names)
    repeated = [row for row, name in zip(rows, names, strict=True) if counts[name] > 1]
    refuse_rounded(table, ((row, column) for row in repeated))
    warn_of_rounded(table, ((row, column) for row in rows))
    if not repeated or not has_demand or meaning(table.text(0, column)) != "order":
        return names
    if len(np.unique(table.codes[repeated], axis=0)) < len(repeated):
        return names

    lines, further = Counter[str](), []
    for at, name in enumerate(names):
        lines[name] += 1
        if lines[name] > 1:
            while f"{name}#{lines[name]}" in counts:
                lines[name] += 1
            names[at] = f"{name}#{lines[name]}"
            further.append(names[at])
    notify(f"Rows with the same order number are its lines, and were named: {listed(further)}.")
    return names
