"""Where pickles of version 0.1 look for the classes that have since moved or grown."""

import sys
from functools import partial
from pkgutil import resolve_name
from types import ModuleType

_MOVED = {
    "day": {"Day": "scenario.day:Day"},
    "log": {"Log": "schedule.log:LogOfFormat1", "Halts": "schedule.log:Halts"},
    "ticks": {"Line": "scenario.line:LineOfFormat1"},
}


def leave_addresses() -> None:
    for name, addresses in _MOVED.items():
        module = sys.modules[f"simline.{name}"] = ModuleType(f"simline.{name}")
        vars(module)["__getattr__"] = partial(_forward, addresses)


def _forward(addresses: dict[str, str], name: str) -> object:
    if name not in addresses:
        raise AttributeError(name)
    return resolve_name(f"simline.{addresses[name]}")
