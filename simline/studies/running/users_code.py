"""Tells the user's own code from installed packages, and whether a callable has changed."""

import dis
import io
import pickle
import re
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from hashlib import sha256
from importlib.util import find_spec
from operator import attrgetter
from pathlib import Path
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

from simline.scenario import Scenario

# From Python 3.14 on, a class keeps its annotations as a function that encloses the whole class.
_ANNOTATIONS = ("__annotate__", "__annotate_func__")


def digest_of(function: object) -> str | None:
    """Return a digest of a callable's code, and of all the code and values that it refers to.

    It is `None` where some of that cannot be read, such as an open file or a lock.
    """
    try:
        return _digest(function)
    except Exception:  # pickling runs users' code, which may raise anything
        return None


def late_imports(function: FunctionType) -> Iterator[str]:
    """Yield the names of the user's own modules that a function imports only when it runs."""
    code = [each for each in _instructions(function.__code__) if each.opname != "EXTENDED_ARG"]
    for n, instruction in enumerate(code):
        if instruction.opname == "IMPORT_NAME":
            is_relative = code[n - 2].argval  # the number of leading dots
            name = function.__module__ if is_relative else instruction.argval
            if is_users(name):
                yield name


def _digest(value: object) -> str:
    _Describer(description := io.BytesIO(), protocol=4).dump(value)
    return sha256(description.getvalue()).hexdigest()


class _Describer(pickle.Pickler):
    """Writes out the user's code where pickle would only name it. Nothing reads it back."""

    def reducer_override(self, value: Any) -> Any:
        parts = _parts(value)
        # As the state of a stand-in, the parts may refer back to the value.
        return NotImplemented if parts is None else (object, (), parts)

    def persistent_id(self, value: Any) -> Any:
        """Sort a set, whose own order differs from run to run unless it holds only numbers."""
        if not isinstance(value, set | frozenset) or {*map(type, value)} <= {int, float}:
            return None
        return type(value), getattr(value, "__dict__", None), sorted(map(_digest, value))


def _parts(value: Any) -> tuple[Any, ...] | None:
    if isinstance(value, Scenario):
        return value.fingerprint, value.distribution
    if isinstance(value, CodeType):
        return value.co_code, value.co_consts, value.co_names, value.co_exceptiontable
    if isinstance(value, ModuleType):
        if is_users(value.__name__):
            return ({name: v for name, v in vars(value).items() if not name.startswith("__")},)
        return value.__name__, str(vars(value).get("__version__"))
    if isinstance(value, FunctionType):
        is_enough_to_name = not is_users(value.__module__) and _is_found_by_name(value)
        return None if is_enough_to_name else _function_parts(value)
    if isinstance(value, type):
        return _class_parts(value) if is_users(value.__module__) else None
    if isinstance(
        value, MethodType
    ):  # it passes on its function's `__wrapped__`, without its object
        return None
    if isinstance(value, property):
        return (value.fget,)
    wrapped = getattr(value, "__wrapped__", None)  # by a cache, a compiler or `staticmethod`
    return None if wrapped is None else (wrapped,)


def _is_found_by_name(function: FunctionType) -> bool:
    """Return false for a function that a library made to order, as for a named tuple."""
    with suppress(AttributeError, KeyError):
        return attrgetter(function.__qualname__)(sys.modules[function.__module__]) is function
    return False


def _function_parts(function: FunctionType) -> tuple[Any, ...]:
    if any(late_imports(function)):
        raise pickle.PicklingError("it imports more of the user's code when it runs")
    used = {}
    for instruction in _instructions(function.__code__):
        name = instruction.argval
        if instruction.opname in ("LOAD_GLOBAL", "LOAD_NAME") and name in function.__globals__:
            used[name] = function.__globals__[name]
    enclosed = [cell.cell_contents for cell in function.__closure__ or ()]
    defaults = (function.__defaults__, function.__kwdefaults__)
    return function.__code__, defaults, enclosed, used, vars(function)


def _class_parts(kind: type) -> tuple[Any, ...]:
    members = {
        name: member
        for name, member in vars(kind).items()
        if name not in _ANNOTATIONS and (callable(member) or not name.startswith(("__", "_abc_")))
    }
    return kind.__qualname__, kind.__bases__, members


def _instructions(code: CodeType) -> list[dis.Instruction]:
    inner = (constant for constant in code.co_consts if isinstance(constant, CodeType))
    return [*dis.get_instructions(code), *(each for part in inner for each in _instructions(part))]


def is_users(module: str | None) -> bool:
    """Return whether a module is a script, a notebook or a file beside them."""
    package = (module or "").partition(".")[0]
    return package in ("", "__main__") or not _is_installed(package)


@cache
def _is_installed(package: str) -> bool:
    if package == "simline" or package in sys.builtin_module_names:
        return True
    spec = None
    with suppress(ImportError, ValueError):
        spec = find_spec(package)
    if spec is None:
        return False
    places = map(Path, spec.submodule_search_locations or [spec.origin or ""])
    return spec.origin == "frozen" or any(
        place.parent.name in ("site-packages", "dist-packages", "lib-dynload", "DLLs")
        or place.resolve().parent == Path(pickle.__file__).resolve().parent
        or place.name in _recorded_in(place.parent)
        for place in places
    )


@cache
def _recorded_in(folder: Path) -> set[str]:
    """Return what an installer has put into a folder, as `pip install --target` does."""
    records = (file.read_text("utf-8", "replace") for file in folder.glob("*.dist-info/RECORD"))
    return {re.split("[/,]", line)[0] for record in records for line in record.splitlines()}
