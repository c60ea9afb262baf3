"""A scenario takes its values in any usual shape, refuses bad ones by name, and never changes."""

import pickle

import pandas as pd
import pytest

from simline import InputError, Scenario, SimlineWarning, evaluate
from simline.errors import FieldError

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


@pytest.mark.parametrize(
    ("changes", "station", "cause"),
    [
        ({"overlap": 14}, 0, "less than its window"),
        ({"overlap": 12}, 0, "less than the next station's window"),
        ({"overlap": [0, -1]}, 1, "negative"),
        ({"teams": [1, 0]}, 1, "whole number from 1"),
        ({"teams": {"S2": 1.5}}, 1, "is 1.5, but must be a whole number"),
        ({"teams": 101}, 0, "the limit is 100"),
        ({"walk": [20, 21], "teams": 2}, 1, "cycle time times the teams"),
        ({"pool": 1.5}, None, "must be a whole number"),
        ({"pool": -1}, None, "negative"),
        ({"pool": [1, 2]}, None, "one number"),
        ({"mtbf": [20, 9], "mttr": 1}, 1, "at least the cycle time, 10"),
        ({"mtbf": {"S2": 20}}, 1, "has no mttr"),
        ({"mttr": -1}, 0, "negative"),
        ({"buffer": 1.5}, 0, "whole number"),
        ({"buffer": 10_001}, 0, "the limit is 10,000"),
        ({"buffer": 2, "overlap": 1}, 0, "also overlaps"),
        ({"fill": 3, "buffer": 2}, 0, "more than its buffer"),
        ({"dropout": 8, "delay": 3}, None, "the limit is 1"),
        ({"dropout": 0.1}, None, "needs a delay"),
        ({"delay": "40-10"}, None, "the fewest and the most"),
        ({"delay": "soon"}, None, "the fewest and the most"),
        ({"store": 0.5}, None, "whole number"),
        ({"warm_up": 6}, None, "less than the 6 units"),
        ({"travel": "far"}, None, "one number"),
        ({"travel": float("nan")}, None, "not a number"),
    ],
)
def test_a_bad_setting_of_the_line_has_its_place(example, changes, station, cause):
    with pytest.raises(FieldError, match=cause) as refusal:
        example.replace(**changes)
    assert (refusal.value.field, refusal.value.station) == (next(iter(changes)), station)


def test_only_settings_that_change_the_line_change_the_fingerprint(example):
    assert example.replace(overlap=[0, 50], teams=[1, 1], pool=float("inf"), travel=0) == example
    assert example.replace(overlap=4) == example.replace(overlap={"S1": 4})
    changes = ({"overlap": 1}, {"teams": 2}, {"pool": 0}, {"pool": 1}, {"travel": 1}, {})
    assert len({example.replace(**change) for change in changes}) == len(changes)


@pytest.mark.parametrize("delay", [(10, 40), "10-40", "10 to 40", "10..40", [10.0, 40.0]])
def test_a_range_has_its_usual_spellings(example, delay):
    assert example.replace(delay=delay).delay == (10, 40)


def test_the_undisturbed_line_is_the_one_without_disturbances(example):
    stoppages = [{"station": "S1", "unit": 1, "length": 5}]
    line = example.replace(buffer=2, fill=2, mtbf=50, mttr=5, stoppages=stoppages, warm_up=1)
    assert line.disturbances == ("buffers", "breakdowns", "stoppages")
    assert line.fingerprint != line.undisturbed.fingerprint
    assert line.undisturbed == example == example.undisturbed
    assert not evaluate(line.undisturbed).notices


def test_unused_settings_do_not_tie_a_copy_to_the_number_of_stations(example):
    line = {"window": 14, "weight": 1, "walk": 0, "start": 0, "cv": 0, "stations": None}
    assert example.replace(times=[[1, 2, 3], [4, 5, 6]], **line).teams.tolist() == [1, 1, 1]


def test_a_table_with_rules_but_no_line_has_only_attributes():
    orders = pd.DataFrame({"colour": pd.Categorical(["red", None]), "doors": [3, 5]}, ["a", "b"])
    day = Scenario(orders, rules=[{"rule": "changes", "units": "colour"}])
    assert (day.stations, day.products) == ((), ("a", "b"))
    assert day.details == {"colour": ("red", ""), "doors": ("3", "5")}
    assert day.replace(time_unit="") == day == pickle.loads(pickle.dumps(day))
    with pytest.raises(InputError, match="no stations needs rules"):
        day.replace(rules=None)
    with pytest.raises(InputError, match="window and cycle_time are missing"):
        Scenario({"A": [1], "B": [2]}, rules=day.rules)


def test_a_short_sequence_that_divides_the_demand_is_repeated(example):
    assert evaluate(example, "BA").sequence == list("BABABA")
    with pytest.raises(InputError, match="does not match the demand"):
        evaluate(example, "AAB")
