"""Old import paths, which released programs and stored pickles still use."""

import sys
from functools import partial
from pkgutil import resolve_name
from types import ModuleType

# For each module that is gone, where its names are now.
_MOVED = {
    "day": {"Day": "scenario.day:Day"},
    "log": {"Log": "schedule.log:LogOfFormat1", "Halts": "schedule.log:Halts"},
    "ticks": {"Line": "scenario.line:LineOfFormat1"},
    "files.notices": {"Doubt": "support.notices:Notice"},
    "job": {"run": "planning.run:run"},
    "result": {"Result": "planning.result:Result"},
}


def register_old_modules() -> None:
    """Put a module at each old path that forwards to the new one on first use."""
    for name, addresses in _MOVED.items():
        module = sys.modules[f"simline.{name}"] = ModuleType(f"simline.{name}")
        vars(module)["__getattr__"] = partial(_forward, addresses)
        if "." not in name:
            setattr(sys.modules["simline"], name, module)


def _forward(addresses: dict[str, str], name: str) -> object:
    if name not in addresses:
        raise AttributeError(name)
    return resolve_name(f"simline.{addresses[name]}")
