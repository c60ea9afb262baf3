"""Compiled kernels: how they are declared and compiled, and how long that took."""

import pickle
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any, TypeVar, cast

from simline.errors import SimlineError
from simline.support.helper_compiler import HelperCompiler
from simline.support.internals import expect, needed, optional
from simline.support.kernel_cache import KernelCache, keep_on_disk

with needed("numba"):
    import numba
    from numba.core.event import Listener, register

if numba.config.DISABLE_JIT:  # kernels rely on SIMD values, and on integers that wrap around
    raise SimlineError("simline's inner loops run only when compiled: unset NUMBA_DISABLE_JIT")

Function = TypeVar("Function", bound=Callable[..., Any])

_LONGEST_WAIT = 120  # seconds
_COMPILE = """
import sys
sys.path[:] = sys.argv[1:]
import importlib, os, pickle
module, name, signature = pickle.load(sys.stdin.buffer)
getattr(importlib.import_module(module), name).compile(signature)
os._exit(0)
"""


def kernel(function: Function) -> Function:
    """Compile a function on first use, cache it on disk, and run it without the GIL.

    A kernel returns numbers only. To hand back an array or a named tuple numba calls into Python,
    and crashes if a Ctrl-C is waiting there.
    """
    return _cached(function)


def lean_kernel(function: Function) -> Function:
    """Declare a kernel that makes no array, and so need not count references to arrays."""
    return _cached(function, _nrt=False)


def subroutine(function: Function) -> Function:
    """Declare a lean kernel that only kernels call, by its address. It is cached on its own."""
    return _cached(function, _nrt=False, no_cpython_wrapper=True)


def helper(function: Function) -> Function:
    """Declare a function that only kernels call. It is inlined, and cached with them."""
    options = _known(no_cpython_wrapper=True, no_cfunc_wrapper=True, forceinline=True)
    if HelperCompiler:
        options["pipeline_class"] = HelperCompiler
    compiled = numba.njit(error_model="numpy", **options)(function)
    with optional("numba"):
        template, plain = compiled.get_call_template, numba.types.unliteral

        def for_plain_types(arguments: Any, named: Any) -> Any:
            """Keep numba from compiling it anew for each constant that it is called with."""
            return template(tuple(map(plain, arguments)), named)

        compiled.get_call_template = for_plain_types
    return cast(Function, compiled)


def _cached(function: Function, **options: bool) -> Function:
    options = _known(no_cfunc_wrapper=True, **options)
    compiled = numba.njit(nogil=True, error_model="numpy", **options)(function)
    with needed("numba"):
        # Compiling runs the search's code generators, which use numba's and llvmlite's internals.
        compiled.compile = _ctrl_c_held_back()(needed("numba")(compiled.compile))
    keep_on_disk(compiled)
    return cast(Function, compiled)


def _known(**options: bool) -> dict[str, Any]:
    """Return those of the options that this numba has. They only save time."""
    known = {}
    for name, value in options.items():
        with optional("numba"):
            expect(numba.core.cpu.CPUTargetOptions, name)
            known[name] = value
    return known


@contextmanager
def compiled_meanwhile(function: Any, signature: Any) -> Iterator[None]:
    """Have a second process compile a kernel into the cache while the body runs, and wait for it.

    numba compiles on one core only. If the process fails, the kernel is compiled on first use.
    """
    process = None
    with ExitStack() as stack:
        with optional("numba"), suppress(OSError):
            cache = function._cache
            is_wanted = isinstance(cache, KernelCache) and not cache.has(signature)
            if is_wanted and not hasattr(sys, "frozen"):
                stack.enter_context(numba.core.compiler_lock.global_compiler_lock)
                process = stack.enter_context(_compiling_process(function, signature))
        yield
        if process:
            with suppress(subprocess.TimeoutExpired):
                process.wait(_LONGEST_WAIT)


@contextmanager
def _compiling_process(function: Any, signature: Any) -> Iterator[subprocess.Popen[bytes]]:
    command, quiet = [sys.executable, "-c", _COMPILE, *map(str, sys.path)], subprocess.DEVNULL
    process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=quiet, stderr=quiet)
    assert process.stdin is not None
    with process, _compiling:
        try:
            with suppress(OSError), process.stdin:
                pickle.dump((function.__module__, function.__name__, signature), process.stdin)
            yield process
        finally:
            process.kill()


@contextmanager
def _ctrl_c_held_back() -> Iterator[None]:
    """Delay Ctrl-C, as numba does not survive an interrupt while it compiles or loads."""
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


class _Stopwatch(Listener):
    """Adds up the time during which any thread is inside one kind of numba event."""

    def __init__(self, kind: str) -> None:
        self.on_first_start: list[Callable[[], None]] = []
        self._lock = threading.Lock()
        self._depth = 0
        self._since = self._total = 0.0
        register(kind, self)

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

    def __enter__(self) -> None:
        self.on_start(None)

    def __exit__(self, *_: object) -> None:
        self.on_end(None)

    def seconds(self) -> float:
        with self._lock:
            return self._total + (time.perf_counter() - self._since if self._depth > 0 else 0)

    def clock_outside(self) -> float:
        """Return a clock without those seconds. Being read at once, it never goes back."""
        with self._lock:
            return (self._since if self._depth > 0 else time.perf_counter()) - self._total


_compiling = _Stopwatch("numba:compile")
_compiling_or_loading = _Stopwatch("numba:compiler_lock")


def seconds_compiling() -> float:
    """Return how long this process has spent compiling."""
    return _compiling.seconds()


def working_clock() -> float:
    """Return the seconds on a clock that stands still while kernels are compiled or loaded."""
    return _compiling_or_loading.clock_outside()


@contextmanager
def announced(announce: Callable[[], None]) -> Iterator[None]:
    """Call `announce` whenever a kernel is not in the cache and must be compiled."""
    _compiling.on_first_start.append(announce)
    try:
        yield
    finally:
        _compiling.on_first_start.remove(announce)
