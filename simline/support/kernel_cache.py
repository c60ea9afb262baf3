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

from simline.support.internals import expect, needed, optional

with needed("numba"):
    import numba

_PACKAGE = Path(__file__).parents[1]
_IMPORT = re.compile(r"^(?:from|import) simline([\w.]*)(?: import (\([^)]*\)|.*))?", re.MULTILINE)


def keep_on_disk(kernel: Any) -> None:
    """Give a kernel this cache, or else none: numba's `cache=True` could run outdated code."""
    # Without its source, a kernel cannot be told from an older one.
    with optional("numba"), suppress(OSError):
        expect(kernel, "_cache.load_overload", "_cache.save_overload", "targetctx.refresh")
        expect(numba.core.compiler.CompileResult, "_rebuild", "_reduce")
        expect(numba.core, "serialize.dumps", "codegen.JITCodeLibrary.has_dynamic_globals")
        kernel._cache = KernelCache(kernel)


class KernelCache:
    """The files of one kernel, one for each signature."""

    def __init__(self, kernel: Any) -> None:
        self._no_cache, self._function = kernel._cache, kernel.py_func
        self._sources = _fingerprint(Path(self._function.__code__.co_filename))
        self._processor = kernel.targetctx.codegen().magic_tuple

    def __getattr__(self, name: str) -> Any:
        """Answer all else that numba asks of a cache as if there were none."""
        return getattr(self._no_cache, name)

    def has(self, signature: Any) -> bool:
        return self._file(signature).exists()

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        with suppress(Exception):
            stored = self._file(signature).read_bytes()
            if stored[:32] == sha256(stored[32:]).digest():
                stored_for, parts = pickle.loads(stored[32:])
                if stored_for == signature:  # two named tuples may share a name
                    return numba.core.compiler.CompileResult._rebuild(context, *parts)
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(Exception):
            if not compiled.library.has_dynamic_globals:  # addresses in this process
                content = numba.core.serialize.dumps((signature, compiled._reduce()))
                self._file(signature).write_bytes(sha256(content).digest() + content)

    def _file(self, signature: Any) -> Path:
        function = self._function
        cells = function.__closure__ or ()
        enclosed = numba.core.serialize.dumps([cell.cell_contents for cell in cells])
        tools = (sys.version, numba.__version__, numba.config.BOUNDSCHECK, self._processor())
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
