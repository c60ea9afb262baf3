"""How `Scenario.replace` merges changes into the old arguments: by name, where they have one."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from simline.errors import FieldError, InputError
from simline.scenario import fields
from simline.scenario.breakdowns import FITTED
from simline.scenario.rules.table import is_given
from simline.scenario.scaling import LENGTHS, scaled, window_factor
from simline.scenario.settings import PER_STATION
from simline.scenario.tasks.given import task_list
from simline.support.notices import warn
from simline.support.wording import some, unknown


def merged(
    old: Mapping[str, Any], changes: Mapping[str, Any], scale_windows: bool = False
) -> dict[str, Any]:
    """Return the arguments of the changed scenario."""
    for name in changes.keys() - old.keys():
        raise InputError(unknown("scenario field", name, old))
    kept, changes = dict(old), dict(changes)
    if "begin" in changes:  # what was launched belongs to the plan with the old begin
        kept["launch_record"] = None
    if old["stations"]:
        factor = window_factor(old["cycle_time"], changes.get("cycle_time"), scale_windows, changes)
        kept |= {name: scaled(old[name], factor) for name in LENGTHS}
    if "tasks" in changes:
        changes["tasks"] = task_list(changes["tasks"], old["tasks"])
        kept["times"] = None if changes["tasks"] else old["times"]
    elif changes.keys() & {"times", "products", "stations", "details"}:
        kept["tasks"] = None  # which may no longer add up to the times
    if is_given(changes.get("downtime")):  # the log takes the place of the old breakdowns
        kept |= dict.fromkeys(FITTED)
    times = changes.get("times")
    if hasattr(times, "keys") and old["stations"]:
        if isinstance(times, Mapping) and _changes_cells(times, old, changes):
            changes["times"] = _with_cells(old, fields.by_name(times))
        else:
            kept |= _for_new_table(old, times, changes)
            if isinstance(times, Mapping) and len(changes) == 1 and old["demand"] is None:
                _warn_of_lost_orders(old["products"], fields.by_name(times))
    if old["observed"] and (stations := changes.get("stations")) is not None:
        changes["stations"] = list(stations)
        kept["observed"] = old["observed"].renamed(_new_names(old, changes["stations"]))

    for name in changes.keys() & {"demand", *PER_STATION}:
        if fields.is_named(changes[name]):
            names = old["products" if name == "demand" else "stations"]
            values = 1 if name == "demand" and kept[name] is None else kept[name]
            base = {} if values is None else _named(names, values)
            changes[name] = base | fields.by_name(changes[name])
    if old["demand"] is None and "demand" in changes:
        # A list of orders keeps its own sequence when some of them are dropped or doubled.
        demand = changes["demand"]
        kept["row_order"] = True
        if isinstance(demand, dict) and demand == dict.fromkeys(old["products"], 1):
            changes["demand"] = None
    return kept | changes


def _new_names(old: Mapping[str, Any], stations: Sequence[str]) -> dict[str, str]:
    """Return what each old station is now called: as many go by place, as their settings do."""
    names = list(map(str, stations))
    if len(names) == len(old["stations"]):
        return dict(zip(old["stations"], names, strict=True))
    return {name: name for name in names}


def _named(names: Sequence[str], values: Any) -> dict[str, Any]:
    if isinstance(values, dict):
        return values
    return dict(zip(names, np.broadcast_to(values, len(names)).tolist(), strict=True))


def _changes_cells(times: Mapping, old: Mapping[str, Any], changes: Mapping[str, Any]) -> bool:
    """Return whether a mapping of times changes part of the table, rather than being a new one."""
    if changes.keys() & {"products", "stations"}:
        return False
    demand = changes.get("demand", 0)
    # A demand for just these products makes them the whole table.
    if not fields.is_named(demand) and np.ndim(demand) and len(times) == np.size(demand):
        return False
    rows_are_partial = any(
        fields.is_named(row) and len(row) < len(old["stations"]) for row in times.values()
    )
    return rows_are_partial or set(map(str, times)) <= set(old["products"])


def _warn_of_lost_orders(orders: Sequence[str], times: Mapping[str, Any]) -> None:
    """A misspelt name turns a change of some rows into a new, shorter list."""
    if len(times) < len(orders):
        new = some(map(repr, sorted(times.keys() - set(orders))))
        warn(f"These times replace the whole list of orders, because it has no {new}.")


def _with_cells(old: Mapping[str, Any], rows: Mapping[str, Any]) -> list[Any]:
    table = dict(zip(old["products"], old["times"].tolist(), strict=True))
    for product, row in rows.items():
        if product not in table:
            raise FieldError(f"times: {unknown('product', product, table)}", "times")
        if fields.is_named(row):
            cells = _named(old["stations"], table[product])
            for station in fields.by_name(row).keys() - cells.keys():
                raise FieldError(f"times: {unknown('station', station, cells)}", "times")
            row = list((cells | fields.by_name(row)).values())
        table[product] = [row] if np.ndim(row) == 0 else row
    return list(table.values())


def _for_new_table(old: Mapping[str, Any], times: Any, changes: Mapping[str, Any]) -> dict:
    """Return the old arguments that must follow the labels of a new table of times.

    Labels that are the old ones in another order need nothing: the table is put in the old order.
    """
    products, stations = fields.labels_of(times)
    kept: dict[str, Any] = {}
    if "products" not in changes and set(products or ()) != set(old["products"]):
        if products or len(times) != len(old["products"]):
            kept["products"] = None
        if products and not set(products).isdisjoint(old["products"]):
            if old["demand"] is not None:
                kept["demand"] = _shared(old["products"], old["demand"], products)
            kept["details"] = {
                heading: fields.ordered(dict(zip(old["products"], texts, strict=True)), products)
                for heading, texts in old["details"].items()
            }
    shared = set(stations or ()) & set(old["stations"])
    if "stations" not in changes and stations and shared and set(stations) != set(old["stations"]):
        kept["stations"] = None
        if old["observed"]:
            kept["observed"] = old["observed"].renamed({name: name for name in shared})
        for name in PER_STATION:
            if np.ndim(old[name]):
                kept[name] = _shared(old["stations"], old[name], stations)
    return kept


def _shared(names: Sequence[str], values: Any, new_names: Sequence[str]) -> dict[str, Any]:
    named = _named(names, values)
    return {name: named[name] for name in new_names if name in named}
