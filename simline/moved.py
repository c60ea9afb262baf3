"""Where pickles of version 0.1 look for the classes that have since moved."""

import sys
from types import ModuleType

from simline.support.lazy import on_first_use

_MOVED = {
    "day": {"Day": "scenario.day"},
    "log": {"Log": "schedule.log", "Halts": "schedule.log"},
    "ticks": {"Line": "scenario.line"},
}


def leave_addresses() -> None:
    for name, homes in _MOVED.items():
        module = sys.modules[f"simline.{name}"] = ModuleType(f"simline.{name}")
        vars(module)["__getattr__"] = on_first_use("simline", homes)
