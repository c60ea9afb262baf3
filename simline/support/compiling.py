"""Compiled kernels: how they are declared, where they are cached, and what compiling took."""

import os
import signal
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile on first use, cache on disk, and run without the GIL.

    A kernel returns numbers only. To hand back an array or a named tuple numba calls into Python,
    and crashes if a Ctrl-C is waiting there.
    """
    return _cached(function)


def lean_kernel(function: Function) -> Function:
    """A kernel that makes no array, and so need not count references as it hands arrays on."""
    return _cached(function, _nrt=False)


def helper(function: Function) -> Function:
    """A step that only kernels call. It is cached with them, and LLVM always inlines it."""
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "forceinline": True}
    return cast(Function, numba.njit(error_model="numpy", **options)(function))


def _cached(function: Function, **options: bool) -> Function:
    compiled = numba.njit(nogil=True, error_model="numpy", **options)(function)
    if numba.config.DISABLE_JIT:
        return function
    compiled.compile = _ctrl_c_held_back()(compiled.compile)
    if root := _cache_root():
        # numba reads this setting when caching is switched on; other code keeps its own.
        theirs = numba.config.CACHE_DIR
        numba.config.CACHE_DIR = str(root / _fingerprint(function.__module__))
        try:
            compiled.enable_caching()
        finally:
            numba.config.CACHE_DIR = theirs
    return cast(Function, compiled)


@contextmanager
def _ctrl_c_held_back() -> Iterator[None]:
    """numba does not survive being interrupted while it compiles or loads, so Ctrl-C waits."""
    theirs = signal.getsignal(signal.SIGINT)
    if threading.current_thread() is not threading.main_thread() or not callable(theirs):
        yield
        return
    pressed = threading.Event()
    signal.signal(signal.SIGINT, lambda *_: pressed.set())
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, theirs)
        if pressed.is_set():
            signal.raise_signal(signal.SIGINT)


@cache
def _fingerprint(module: str) -> str:
    """A digest of a module and of all that it imports from simline.

    numba notices a change only in a kernel's own file, not in the files of those it calls.
    """
    digest = sha256(numba.__version__.encode())
    seen, waiting = {module}, [module]
    while waiting:
        source = sys.modules[waiting.pop()]
        digest.update(Path(source.__file__ or "").read_bytes())
        for value in list(vars(source).values()):
            home = getattr(value, "__module__", None) or getattr(value, "__name__", None)
            if isinstance(home, str) and home.startswith("simline.") and home not in seen:
                seen.add(home)
                waiting.append(home)
    return digest.hexdigest()[:16]


@cache
def _cache_root() -> Path | None:
    """The first usable folder of the user's own; never the install, which may be read-only."""
    user = os.getuid() if hasattr(os, "getuid") else 0
    caches = (
        os.environ.get("NUMBA_CACHE_DIR"),
        os.environ.get("XDG_CACHE_HOME"),
        os.environ.get("LOCALAPPDATA"),
        os.path.expanduser("~/.cache"),  # noqa: PTH111 - Path raises where there is no home
    )
    folders = [Path(base, "simline") for base in caches if base and not base.startswith("~")]
    for folder in [*folders, Path(tempfile.gettempdir(), f"simline-{user}")]:
        with suppress(OSError):
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            if folder.stat().st_uid == user and os.access(folder, os.W_OK):
                return folder
    return None


class _Stopwatch(event.Listener):
    """Adds up the time during which any thread is inside one kind of numba event."""

    def __init__(self, kind: str) -> None:
        self.on_first_start: list[Callable[[], None]] = []
        self._lock = threading.Lock()
        self._depth = 0
        self._since = self._total = 0.0
        event.register(kind, self)

    def on_start(self, _: object) -> None:
        with self._lock:
            self._depth += 1
            if self._depth > 1:
                return
            self._since = time.perf_counter()
        for listener in self.on_first_start:
            listener()

    def on_end(self, _: object) -> None:
        with self._lock:
            self._depth -= 1
            if self._depth == 0:
                self._total += time.perf_counter() - self._since

    def seconds(self) -> float:
        with self._lock:
            return self._total + (time.perf_counter() - self._since if self._depth > 0 else 0)


_compiling = _Stopwatch("numba:compile")
_compiling_or_loading = _Stopwatch("numba:compiler_lock")


def seconds_compiling() -> float:
    """How long this process has spent compiling."""
    return _compiling.seconds()


def working_clock() -> float:
    """A clock in seconds that stands still while kernels are compiled or loaded."""
    return time.perf_counter() - _compiling_or_loading.seconds()


@contextmanager
def announced(announce: Callable[[], None]) -> Iterator[None]:
    """Call `announce` whenever a kernel is not in the cache and must be compiled."""
    _compiling.on_first_start.append(announce)
    try:
        yield
    finally:
        _compiling.on_first_start.remove(announce)
