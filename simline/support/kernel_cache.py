"""Compiled kernels on disk. Trouble with the cache costs a recompilation, and never more.

numba's own cache notices a change only in a kernel's own file, trusts what it reads, and lets
processes race for an index. Here a file is named for all that it depends on, and has a checksum.
"""

import os
import pickle
import re
import sys
import tempfile
from contextlib import suppress
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import Any

import numba
from numba.core import caching, compiler, serialize

_PACKAGE = Path(__file__).parents[1]
_IMPORT = re.compile(r"^(?:from|import) simline([\w.]*)(?: import (\([^)]*\)|.*))?", re.MULTILINE)


class KernelCache(caching.NullCache):
    def __init__(self, function: Any) -> None:
        self._function = function
        self._sources = _fingerprint(Path(function.__code__.co_filename))

    def has(self, signature: Any, context: Any) -> bool:
        return self._file(signature, context.codegen()).exists()

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        with suppress(Exception):
            stored = self._file(signature, context.codegen()).read_bytes()
            if stored[:32] == sha256(stored[32:]).digest():
                stored_for, parts = pickle.loads(stored[32:])
                if stored_for == signature:  # two named tuples may share a name
                    return compiler.CompileResult._rebuild(context, *parts)
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(Exception):
            if not compiled.library.has_dynamic_globals:  # addresses in this process
                content = serialize.dumps((signature, compiled._reduce()))
                file = self._file(signature, compiled.codegen)
                file.write_bytes(sha256(content).digest() + content)

    def _file(self, signature: Any, codegen: Any) -> Path:
        function = self._function
        enclosed = serialize.dumps([cell.cell_contents for cell in function.__closure__ or ()])
        tools = (sys.version, numba.__version__, numba.config.BOUNDSCHECK, codegen.magic_tuple())
        key = (self._sources, function.__code__.co_firstlineno, enclosed, signature, tools)
        name = f"{function.__name__.strip('<>')}-{sha256(ascii(key).encode()).hexdigest()[:32]}"
        return _folder() / f"{name}.kernel"


@cache
def _fingerprint(file: Path) -> str:
    """Return a digest of a module, its subpackage's numba extensions, and all that they import.

    The extensions count because an `overload` reaches a kernel that never imports it.
    """
    subpackages = [subpackage for subpackage in file.parents if subpackage.parent == _PACKAGE]
    files = [file, *(each for subpackage in subpackages for each in _extensions(subpackage))]
    for each in files:
        files += [imported for imported in _imports(each) if imported not in files]
    return sha256("".join(map(_source, files)).encode()).hexdigest()


@cache
def _extensions(subpackage: Path) -> list[Path]:
    return sorted(file for file in subpackage.rglob("*.py") if "numba.extending" in _source(file))


@cache
def _imports(file: Path) -> list[Path]:
    found: list[Path] = []
    for module, names in _IMPORT.findall(_source(file)):
        home = _PACKAGE.joinpath(*module.split("."))
        inside = (home / f"{name}.py" for name in ["__init__", *re.findall(r"\w+", names)])
        found += filter(Path.is_file, [home.with_suffix(".py"), *inside])
    return found


@cache
def _source(file: Path) -> str:
    return file.read_text(encoding="utf-8")


@cache
def _folder() -> Path:
    """Return the first usable folder of the user's own. The install may be read-only."""
    user = os.getuid() if hasattr(os, "getuid") else 0
    bases = map(os.environ.get, ("NUMBA_CACHE_DIR", "XDG_CACHE_HOME", "LOCALAPPDATA"))
    folders = [Path(base, "simline") for base in bases if base]
    with suppress(RuntimeError):  # where there is no home
        folders.append(Path.home() / ".cache" / "simline")
    with suppress(OSError):
        folders.append(Path(tempfile.gettempdir(), f"simline-{user}"))
    for folder in folders:
        with suppress(OSError):
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            if folder.stat().st_uid == user and os.access(folder, os.W_OK):
                return folder
    raise PermissionError("no folder for the cache")
