"""Other order books for the same line: some of the units, and the days of a longer book.

Each function returns the arguments with which `Scenario.replace` makes the new scenario.
"""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from numbers import Integral
from typing import Any

import numpy as np

from simline.errors import InputError
from simline.scenario.data import ScenarioData
from simline.scenario.rules.application import attributes_of
from simline.scenario.rules.selection import columns_named
from simline.support.dates import read_moment
from simline.support.limits import whole_number
from simline.support.ticks import Ints
from simline.support.wording import quoted

Changes = dict[str, Any]


def selected_rows(scenario: ScenarioData, selection: str) -> np.ndarray:
    """Return whether a selection such as `seats=7` picks each row of the table."""
    return attributes_of(scenario, columns_named(selection)).selected(selection)


def with_units(scenario: ScenarioData, rows: Ints, names: Sequence[str] | None = None) -> Changes:
    """Return the changes after which just these units are built, each given by its table row.

    In a list of orders they become the rows, under their own `names` or others.
    """
    if not scenario.is_order_list:
        return {"demand": np.bincount(rows, minlength=len(scenario.products))}
    names = scenario.names_of(rows) if names is None else names
    known = set(names)
    # A rule that names its orders would select all, once none of them is left.
    rules = [
        replace(rule, orders=left)
        for rule in scenario.rules
        if (left := tuple(filter(known.__contains__, rule.orders))) or not rule.orders
    ]
    listed = rows.tolist()
    return {
        "products": names,
        "times": scenario.times[rows] if scenario.stations else None,
        "details": {key: [texts[at] for at in listed] for key, texts in scenario.details.items()},
        "tasks": scenario.tasks,
        "rules": rules,
    }


def split(scenario: ScenarioData, days: str | int) -> dict[str, Changes]:
    """Return the changes that make each day of the book, by the day's name."""
    rows = scenario.current_rows
    if isinstance(days, Integral):
        count = whole_number(days, "`days=`", 1, scenario.units)
        parts = {str(n): part for n, part in enumerate(np.array_split(rows, count), 1)}
    else:
        parts = _by_column(scenario, str(days))

    found: dict[str, Changes] = {}
    calendar, launched = scenario.calendar, 0
    clock = calendar.timetable(scenario.units).clock if calendar else None
    for name, part in parts.items():
        # Known stoppages, and all that came before the book, are of no single day in it.
        changes = with_units(scenario, part) | {"stoppages": None}
        if launched:
            changes |= {"before": None, "start": 0}
        if clock is not None:
            changes["begin"] = _date_in(name) or clock[launched].item()
        found[name] = changes
        launched += len(part)
    return found


def _by_column(scenario: ScenarioData, heading: str) -> dict[str, Ints]:
    """Return the units that have each value of a column, in the order in which these first come."""
    try:
        column = attributes_of(scenario, [heading]).column(heading)
    except InputError as error:
        raise InputError(f"`days=` takes a number or a column: {error}") from None
    rows = scenario.current_rows
    codes = column.codes[rows]
    if "" in column.spellings and len(lacking := rows[codes == column.spellings.index("")]):
        name = quoted(scenario.products[lacking[0]])
        raise InputError(f"`days=`: {name} has nothing under {quoted(heading)}, so it has no day")
    by_day = np.split(rows[np.argsort(codes, kind="stable")], np.cumsum(np.bincount(codes))[:-1])
    return {name: part for name, part in zip(column.spellings, by_day, strict=False) if len(part)}


def _date_in(name: str) -> date | None:
    try:
        moment = read_moment(name)
    except InputError:
        return None
    return moment if isinstance(moment, date) else None
