"""A scenario's order book: selecting from it, taking orders out, and putting launched ones back."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from simline.errors import InputError
from simline.files.sequences.old_plan import OldPlan
from simline.files.source import Source
from simline.scenario import Scenario
from simline.scenario.order_book import selected_rows, with_units
from simline.scenario.rules.selection import plain
from simline.scenario.tasks.work import OrdersWork
from simline.support.notices import collecting, warn
from simline.support.ticks import Floats
from simline.support.wording import counted, some


def changed(scenario: Scenario, **changes: Any) -> Scenario:
    """Return `scenario.replace(**changes)`, without the warnings that its reading gave already."""
    with collecting():
        return scenario.replace(**changes)


def selected(scenario: Scenario, selection: str) -> list[str]:
    """Return the names of the rows that a selection such as `seats=7` picks."""
    is_picked = selected_rows(scenario, selection)
    return scenario.names_of(np.flatnonzero(is_picked & (scenario.demand > 0)))


def demand_of(scenario: Scenario) -> dict[str, int]:
    """Return the number of units of each row, by its name."""
    return dict(zip(scenario.products, scenario.demand.tolist(), strict=True))


def with_demand(scenario: Scenario, demand: Mapping[str, int]) -> Scenario:
    """Return the scenario with these numbers of units. An order with none loses its row."""
    units = demand_of(scenario) | dict(demand)
    if not any(units.values()):
        raise InputError("no order can be launched: all are held back beyond the end of the plan")
    if units == demand_of(scenario):
        return scenario
    if not scenario.is_order_list:
        return changed(scenario, demand=list(units.values()))
    return changed(scenario, **with_units(scenario, np.flatnonzero(list(units.values()))))


def with_rows_of_plan(source: Source, plan: OldPlan, units: int) -> Scenario:
    """Return the scenario with a row for each of the plan's first units that the book lacks.

    What is known of such an order is what the plan's own columns say.
    """
    scenario, known = source.scenario, set(source.scenario.products)
    places = {name: at for at, name in enumerate(plan.names[:units]) if name not in known}
    if not places:
        return scenario
    columns = {
        plain(key): [texts[at] for at in places.values()] for key, texts in plan.details.items()
    }
    details = {key: columns.get(plain(key), [""] * len(places)) for key in scenario.details}
    needed = {plain(name) for rule in scenario.rules for name in rule.columns}
    if lacking := [key for key in details if plain(key) in needed - columns.keys()]:
        warn(
            f"The plan has no column {some(map(repr, lacking))}, so the rules take it as empty for "
            f"the {counted(len(places), 'order')} that the order book no longer has."
        )
    times = _work_of(source, list(places), details) if scenario.stations else None
    return changed(
        scenario,
        products=[*scenario.products, *places],
        times=None if times is None else np.vstack([scenario.times, times]),
        demand=None if scenario.is_order_list else [*scenario.demand, *[1] * len(places)],
        details={key: [*texts, *details[key]] for key, texts in scenario.details.items()},
        tasks=scenario.tasks,
    )


def _work_of(source: Source, names: list[str], details: Mapping[str, Sequence[str]]) -> Floats:
    """Return the times of orders that the book lacks, or no work if they cannot be worked out."""
    tasks, table = source.scenario.tasks, source.product_times
    if tasks and (work := OrdersWork(tasks, names, details)).knows_all_products:
        with suppress(InputError):  # a condition's column may be missing
            return work.station_times(source.scenario.stations)
    if table is not None:
        row_of = {plain(name): row for row, name in enumerate(table.names)}
        rows = [row_of.get(plain(product), -1) for product in details.get(table.heading, names)]
        if -1 not in rows:
            return table.times[rows]
    warn(
        f"The work of {counted(len(names), 'order')} that the order book no longer has is not "
        f"known ({some(names, 3)}). They count as needing none, so the operators meet the next "
        "unit without delay."
    )
    return np.zeros((len(names), len(source.scenario.stations)))
