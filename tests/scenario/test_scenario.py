"""A scenario takes its values in any usual shape, refuses bad ones by name, and never changes."""

import pickle

import pandas as pd
import pytest

from simline import InputError, Scenario, SimlineWarning

LINE = {"cycle_time": 10, "window": [14, 12], "weight": [1, 2]}


@pytest.mark.parametrize(
    "times",
    [
        [[13, 8], [6, 12]],
        {"A": {"S1": 13, "S2": 8}, "B": {"S2": 12, "S1": 6}},
        pd.DataFrame({"S1": [13, 6], "S2": [8, 12]}, index=["A", "B"]),
    ],
)
def test_every_shape_of_times_gives_the_same_scenario(example, times):
    assert Scenario(times, {"A": 3, "B": 3}, **LINE) == example


def test_replace_changes_only_what_is_named(example):
    changed = example.replace(window={"S2": 13}, demand={"A": 1})
    assert (changed.window.tolist(), changed.demand.tolist()) == ([14, 13], [1, 3])
    assert changed != example == changed.replace(window=[14, 12], demand=3)


def test_it_is_immutable_even_after_pickling(example):
    copy = pickle.loads(pickle.dumps(example))
    assert copy == example
    with pytest.raises(AttributeError, match="replace"):
        copy.cycle_time = 9
    with pytest.raises(ValueError, match="read-only"):
        copy.times[0, 0] = 1


@pytest.mark.parametrize(
    ("time", "per_unit"), [(13, 1), (12.5, 10), (0.1 + 0.2, 10), (1 / 3, 10**6)]
)
def test_ticks_are_on_the_coarsest_decimal_grid(example, time, per_unit):
    assert example.replace(times=[[time, 8], [6, 12]]).line.per_unit == per_unit


def test_a_time_longer_than_the_window_earns_a_warning(example):
    with pytest.warns(SimlineWarning, match="'A' takes 13 at station 'S1', longer than the window"):
        example.replace(window=12)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"times": [[13, -8], [6, 12]]}, "'A' at station 'S2' is -8, but cannot be negative"),
        ({"times": [[13, 8], [float("nan"), 12]]}, "'B' at station 'S1' is not a number"),
        ({"times": [[13, 8], [6]]}, "one time per product and station"),
        ({"demand": [3, 2.5]}, "demand of product 'B' is 2.5"),
        ({"demand": 0}, "nothing to build"),
        ({"demand": 60_000}, "120,000 units are more than the limit"),
        ({"cycle_time": 0}, "cycle_time must be more than 0"),
        ({"window": [1, 2, 3]}, "window has 3 values"),
        ({"window": {"S3": 1}}, "unknown station 'S3'"),
        ({"window": 2e9}, "the limit is 1,000,000,000"),
        ({"walk": 11}, "longer than the cycle time"),
        ({"start": 13}, "start of station 'S2' is 13"),
        ({"products": ["A", "A"]}, "'A' is used twice"),
        ({"distribution": "weibull"}, "unknown distribution"),
        ({"takt": 10}, "unknown scenario field 'takt'"),
    ],
)
def test_a_bad_value_is_named(example, changes, cause):
    with pytest.raises(InputError, match=cause):
        example.replace(**changes)
