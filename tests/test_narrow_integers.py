"""NumPy 1.x on Windows: the default integer has 32 bits, and a scalar never widens an array."""

import sys
from contextlib import contextmanager
from types import ModuleType

import numpy as np
import pytest

import simline
from simline import Scenario, studies
from simline.sequencing.methods import METHODS

pytestmark = pytest.mark.slow

MAKERS = {"array", "asarray", "arange", "full", "tile", "repeat", "cumsum", "where", "stack"}


def fits(values):
    return np.array_equal(np.asarray(values).astype(np.int32), values)


class Narrow(np.ndarray):
    def __array_ufunc__(self, ufunc, method, *inputs, **options):
        def plain(value):
            if isinstance(value, int | np.integer):
                return np.int32(value) if fits(value) else np.int64(value)
            return np.asarray(value) if isinstance(value, Narrow) else value

        if "out" in options:
            options["out"] = tuple(map(plain, options["out"]))
        result = getattr(ufunc, method)(*map(plain, inputs), **options)
        if method in ("reduce", "accumulate") and result.dtype == np.int64:
            return result.astype(options.get("dtype") or np.int32)
        is_narrow = isinstance(result, np.ndarray) and result.dtype == np.int32
        return result.view(Narrow) if is_narrow else result


def says_how_wide(value):
    if isinstance(value, list | tuple):
        return any(map(says_how_wide, value))
    return value is np.int64 or value is np.intp or getattr(value, "dtype", None) == np.int64


class OnWindows(ModuleType):
    """NumPy as simline's own Python code would find it there."""

    def __getattribute__(self, name):
        real = super().__getattribute__(name)
        if name not in MAKERS or not sys._getframe(1).f_globals["__name__"].startswith("simline"):
            return real

        def make(*arguments, **options):
            made = real(*arguments, **options)
            is_default = getattr(made, "dtype", None) == np.int64
            if is_default and not says_how_wide([*arguments, *options.values()]) and fits(made):
                return made.astype(np.int32).view(Narrow)
            return made

        return make


@contextmanager
def on_windows():
    np.__class__ = OnWindows
    try:
        yield
    finally:
        np.__class__ = ModuleType


def line(**changes):
    """Each time fits into 32 bits as ticks, but the day does not."""
    times = {"A": [1300.000001, 800], "B": [600, 1200.5], "C": [1100, 1050]}
    settings = {"cycle_time": 1000, "window": [1400, 1250], "weight": [1, 2.5], "walk": 10}
    return Scenario(times, {"A": 4, "B": 3, "C": 2}, **settings | changes)


def assert_the_same_there(work):
    here = work()
    with on_windows():
        assert work() == here


def test_the_emulation_overflows_as_windows_does():
    code = "np.arange(4) * np.int64(10**9)"
    with on_windows():
        assert eval(code, {"__name__": "simline.any", "np": np})[-1] == 3 * 10**9 - 2**32


LINES = [{}, {"overlap": [300, 0], "teams": [1, 2]}]


@pytest.mark.parametrize("engine", ["simulate", "evaluate"])
@pytest.mark.parametrize(
    ("policy", "changes"),
    [(policy, changes) for policy in ("abandon", "skip", "stop") for changes in LINES]
    + [("skip", {"pool": 1, "travel": 1500})],
)
def test_the_engines(engine, policy, changes):
    def work():
        day = getattr(simline, engine)(line(**changes), "AAAACCBBB", policy)
        return day.operations.to_csv(), day.cost, day.idle_time, day.stop_time, day.utility_workers

    assert_the_same_there(work)


@pytest.mark.parametrize("policy", ["abandon", "skip", "stop"])
def test_replications(policy):
    assert_the_same_there(
        lambda: studies.replicate(line(cv=0.1), policy=policy, replications=5).runs.to_csv()
    )


@pytest.mark.parametrize("method", METHODS)
def test_the_methods(method):
    def work():
        times = {"A": [1300.000001], "B": [600]}  # all that the narrowest methods take
        two = Scenario(times, [7, 3], cycle_time=1000, window=1400, weight=2.5)
        plans = [simline.solve(two, method, iterations=2000, threads=1)]
        if method not in ("yr", "ud1"):
            plans.append(simline.solve(line(), method, iterations=2000, threads=1))
        return [(plan.sequence, plan.cost, plan.lower_bound) for plan in plans]

    assert_the_same_there(work)
