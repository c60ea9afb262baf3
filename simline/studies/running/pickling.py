"""Pickles a step for another process, with the user's own code by value, as it is now."""

import io
import pickle
import sys
import threading
from contextlib import ExitStack
from functools import cache
from types import FunctionType, ModuleType
from typing import Any

import cloudpickle

from simline.studies.running.users_code import is_users, late_imports
from simline.support.internals import expect, needed

_CACHED_FUNCTION = type(cache(int))
_MODULE_IDENTITY = ("__name__", "__package__", "__path__", "__file__")

_packing = threading.Lock()  # cloudpickle's registries belong to the whole process


def pack(value: object) -> bytes:
    """Return a pickle that carries the user's own modules, so that no script runs twice."""
    with _packing, ExitStack() as undo:
        registered = cloudpickle.list_registry_pickle_by_value()  # the user's own, which stay
        packer = _Packer(packed := io.BytesIO())
        for name, module in sys.modules.copy().items():
            if not isinstance(module, ModuleType):
                continue
            if any(f"{name}.".startswith(f"{package}.") for package in registered):
                packer.share_globals_with(module)
            elif is_users(name) and module.__name__ == name:
                packer.share_globals_with(module)
                cloudpickle.register_pickle_by_value(module)
                undo.callback(cloudpickle.unregister_pickle_by_value, module)
        packer.dump(value)
        return packed.getvalue()


def unpack(packed: bytes) -> Any:
    """Unpickle with new classes. One that cloudpickle reused would keep deleted attributes."""
    with _packing:
        with needed("cloudpickle"):
            home = cloudpickle.cloudpickle
            seen, home._DYNAMIC_CLASS_TRACKER_BY_ID = home._DYNAMIC_CLASS_TRACKER_BY_ID, {}
        try:
            return pickle.loads(packed)
        finally:
            home._DYNAMIC_CLASS_TRACKER_BY_ID = seen


class _Packer(cloudpickle.Pickler):
    """Keeps a module and its functions on one set of globals. cloudpickle gives them one each."""

    def __init__(self, file: io.BytesIO) -> None:
        super().__init__(file)
        with needed("cloudpickle"):
            expect(self, "globals_ref")

    def share_globals_with(self, module: ModuleType) -> None:
        self.globals_ref[id(vars(module))] = _GlobalsOf(_EmptyModule(module))

    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, ModuleType) and (shared := self.globals_ref.get(id(vars(value)))):
            contents = {name: v for name, v in vars(value).items() if name != "__builtins__"}
            return _same, (shared.module,), contents
        if isinstance(value, _CACHED_FUNCTION) and is_users(value.__module__):
            return cache, (value.__wrapped__,)  # by its name, it might be an older one there
        if isinstance(value, FunctionType) and is_users(value.__module__):
            for name in late_imports(value):
                if name.partition(".")[0] in sys.modules:  # there it would be another copy
                    raise pickle.PicklingError(f"{value.__name__} imports {name} when it runs")
        return super().reducer_override(value)


class _EmptyModule:
    """Unpickles as a new module, which the original's functions and the original then fill."""

    def __init__(self, original: ModuleType) -> None:
        self._original = original

    def __reduce__(self) -> tuple[Any, ...]:
        names = vars(self._original)
        identity = {name: names[name] for name in _MODULE_IDENTITY if name in names}
        return ModuleType, (self._original.__name__,), identity


class _GlobalsOf:
    """Unpickles as the very dictionary of that module."""

    def __init__(self, module: _EmptyModule) -> None:
        self.module = module

    def __reduce__(self) -> tuple[Any, ...]:
        return vars, (self.module,)


def _same(module: ModuleType) -> ModuleType:
    return module
