"""Compiled kernels: how they are declared, and what compiling took."""

import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from simline.support.kernel_cache import KernelCache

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


def subroutine(function: Function) -> Function:
    """A lean kernel that only kernels call, by its address. It is cached on its own."""
    return _cached(function, _nrt=False, no_cpython_wrapper=True)


def helper(function: Function) -> Function:
    """A step that only kernels call. It is cached with them, and LLVM always inlines it."""
    if numba.config.DISABLE_JIT:
        return function
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "forceinline": True}
    compiled = numba.njit(error_model="numpy", **options)(function)
    template = compiled.get_call_template

    def for_plain_types(arguments: Any, named: Any) -> Any:
        """Else numba compiles it anew for each constant that it is called with."""
        return template(tuple(map(numba.types.unliteral, arguments)), named)

    compiled.get_call_template = for_plain_types
    return cast(Function, compiled)


def _cached(function: Function, **options: bool) -> Function:
    compiled = numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True, **options)(
        function
    )
    if numba.config.DISABLE_JIT:
        return function
    compiled.compile = _ctrl_c_held_back()(compiled.compile)
    with suppress(OSError):  # without its source, a kernel cannot be told from an older one
        compiled._cache = KernelCache(function)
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
