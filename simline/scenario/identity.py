"""What makes a scenario the one that it is: its arguments, and their fingerprint."""

from hashlib import sha256
from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    from simline.scenario.scenario import Scenario

# Stored fingerprints depend on this order.
_LINE = ("times", "cycle_time", "window", "weight", "walk", "start", "cv")
_LABELS = ("distribution", "time_unit", "products", "stations")

# What format 1 did not know. At these values a scenario has the fingerprint that it had then.
_UNUSED: dict[str, Any] = {
    "overlap": 0.0,
    "teams": 1,
    "pool": None,
    "travel": 0.0,
    "rules": (),
    "before": {},
}


def arguments(scenario: "Scenario") -> dict[str, Any]:
    """The arguments that make this scenario again."""
    given = {name: getattr(scenario, name) for name in (*_LINE, *_LABELS)}
    if not scenario.stations:
        given |= {"cycle_time": None, "window": None}
    for name, unused in _UNUSED.items():
        value = getattr(scenario, name)
        given[name] = unused if np.all(value == unused) else value
    demand = None if scenario.is_order_list else scenario.demand
    return given | {"demand": demand, "details": dict(scenario.details)}


def fingerprint(scenario: "Scenario") -> str:
    digest = sha256()
    for name, value in arguments(scenario).items():
        if name in _UNUSED:
            if value is _UNUSED[name]:
                continue
            digest.update(name.encode())
        if isinstance(value, np.ndarray):
            digest.update(value.tobytes())
        else:
            digest.update(ascii(getattr(value, "__qualname__", value)).encode())
    return digest.hexdigest()


def brought_up_to_date(state: dict[str, Any]) -> dict[str, Any]:
    """The attributes of a scenario, even of one that was pickled in format 1."""
    if "teams" in state:
        return state
    width = len(state["stations"])
    each = {"overlap": np.zeros(width), "teams": np.ones(width, np.int64)}
    return _UNUSED | each | state
