"""A scenario's fingerprint, which is equal for equal contents in any process and any release."""

from collections.abc import Mapping
from hashlib import sha256
from typing import Any

import numpy as np

from simline.scenario.settings import SETTINGS
from simline.scenario.tasks import NO_TASKS

# Stored fingerprints depend on this order.
_ALWAYS = ("times", "cycle_time", "window", "weight", "walk", "start", "cv")
_LABELS = ("distribution", "time_unit", "products", "stations")
_LAST = ("demand", "details")

# The arguments that count only when they are used, each with its value when it is not. So a new
# one leaves the fingerprints of all other scenarios as they were.
UNUSED: dict[str, Any] = {
    **{name: setting.default for name, setting in SETTINGS.items() if name not in _ALWAYS},
    "rules": (),
    "before": {},
    "stoppages": (),
    "shifts": (),
    "begin": None,
    "launch_record": None,
    "lots": False,
    "row_order": False,
    "tasks": NO_TASKS,
    "observed": None,
    "trim": None,
}
ARGUMENTS = (*_ALWAYS, *_LABELS, *UNUSED, *_LAST)


def is_unused(name: str, value: Any) -> bool:
    """Return whether an argument has the value at which it does nothing."""
    if name not in UNUSED:
        return False
    if isinstance(value, np.ndarray):
        return bool(np.all(np.isinf(value) if UNUSED[name] is None else value == UNUSED[name]))
    return bool(value == UNUSED[name])


def fingerprint(arguments: Mapping[str, Any]) -> str:
    digest = sha256()
    for name in (name for name in ARGUMENTS if name != "tasks"):  # the times stand for those
        value = arguments[name]
        if name in UNUSED:
            if is_unused(name, value):
                continue
            digest.update(name.encode())
        if isinstance(value, np.ndarray):
            digest.update(value.tobytes())
        else:
            digest.update(ascii(getattr(value, "__qualname__", value)).encode())
    return digest.hexdigest()
