from itertools import count, product

import numpy as np
import pytest

import simline
from simline import InputError, SimlineWarning, simulate, studies
from tests.common import optimum


def test_every_combination_gets_a_row_with_its_own_totals(example):
    axes = {"cycle_time": [9, 10], "window": [13, 15], "walk": [0, 1], "policy": ["skip", "stop"]}
    table = studies.sweep(example, **axes, sequence="AABBAB")
    assert table[list(axes)].values.tolist() == [list(each) for each in product(*axes.values())]
    for row in table.to_dict("records"):
        line = example.replace(**{name: row[name] for name in ("cycle_time", "window", "walk")})
        day = simulate(line, "AABBAB", row["policy"])
        for total in ("cost", "lost_work", "idle_time", "overloads", "stop_time"):
            assert row[total] == getattr(day, total)
    stopping = table[table["policy"] == "stop"]
    assert stopping["rank"].tolist() == stopping["stop_time"].rank(method="min").tolist()


def test_by_default_each_point_is_sequenced_anew(example):
    line = example.replace(cycle_time=9)
    table = studies.sweep(line, window=np.array([13, 14, 15]))
    assert table["cost"].tolist() == [optimum(line.replace(window=w)) for w in (13, 14, 15)]
    assert table["optimal"].all()


def test_named_stations_are_axes_of_their_own(example):
    table = studies.sweep(example, window={"S1": [14, 19], "S2": [12, 16]}, sequence="AAABBB")
    rows = table[["window_S1", "window_S2", "cost"]].values.tolist()
    assert rows == [[14, 12, 13], [14, 16, 5], [19, 12, 8], [19, 16, 0]]


def test_a_value_may_differ_by_station(example):
    table = studies.sweep(example, window=[{}, {"S1": 19}, [14, 16], 19], sequence="AAABBB")
    assert table["window"].tolist() == ["unchanged", "S1=19", "14 16", "19"]
    assert table["cost"].tolist() == [13, 8, 5, 0]


@pytest.mark.parametrize(
    ("demand", "column", "labels"),
    [
        ([{"A": 1}, [5, 3]], "demand", ["A=1", "5 3"]),
        ({"winter": [1, 3], "summer": {"A": 5}}, "demand", ["winter", "summer"]),
        ({"A": [1, 5]}, "demand_A", [1, 5]),
    ],
)
@pytest.mark.parametrize("how", [{"method": "current"}, {"method": "level", "resequence": False}])
def test_demand_mixes_can_be_listed_named_or_counted(example, demand, column, labels, how):
    table = studies.sweep(example, demand=demand, **how)
    assert table[column].tolist() == labels
    assert [sequence.count("A") for sequence in table["sequence"]] == [1, 5]


@pytest.mark.parametrize(("resequence", "seen"), [(True, [(9, 13), (9, 15)]), (False, [(9, 14)])])
def test_the_method_runs_only_for_lines_that_differ(example, resequence, seen):
    """The policy never calls for another search. A kept sequence carries no proof elsewhere."""
    lines = []

    def method(line):
        lines.append((line.cycle_time, line.window[0]))
        return "ABABAB"

    axes = {"cycle_time": 9, "window": [13, 15], "policy": ["abandon", "stop"]}
    table = studies.sweep(example, **axes, method=method, resequence=resequence, workers=1)
    assert lines == seen
    assert table["lower_bound"].notna().tolist() == [resequence] * 4


def test_levels_of_variation_share_one_search_and_one_seed(example):
    steps = []
    table = studies.sweep(
        example, cv=[0, 0.1], method="level", seed=5, progress=lambda *step: steps.append(step)
    )
    assert steps == [(1, 3), (2, 3), (3, 3)]
    alone = studies.replicate(example.replace(cv=0.1), seed=5).to_dict()["cost"]
    figures = table[["replications", "cost", "low", "high"]].values.tolist()
    assert figures == [[1, 0, 0, 0], [1000, alone["mean"], alone["low"], alone["high"]]]


def test_values_that_clash_fail_only_their_own_case(example):
    with pytest.warns(SimlineWarning, match="1 of 4 cases failed: cycle_time 10, walk 11"):
        table = studies.sweep(example, cycle_time=[10, 12], walk=[0, 11], method="level")
    assert table["cost"].isna().tolist() == [False, True, False, False]


def test_a_warning_that_many_cases_give_is_cut_short(example):
    with pytest.warns(SimlineWarning) as caught:
        studies.sweep(example, window=range(1, 11), method="current")
    assert len(caught) == 4
    assert "7 more warnings" in str(caught[-1].message)
    assert {warning.filename for warning in caught} == {__file__}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"window": [14, -1]}, "cannot be negative"),
        ({"window": [0]}, "more than 0"),
        ({"window": []}, "no values"),
        ({"window": ["wide"]}, "must be a number"),
        ({"window": {"S9": [14]}}, "unknown station 'S9'"),
        ({"cycle_time": [float("nan")]}, "not a number"),
        ({"cv": [0.1, 9]}, "the limit is 5"),
        ({"policy": ["stop", "halt"]}, "unknown policy"),
        ({"demand": [{"A": 1.5}]}, "whole number"),
        ({"demand": [{"A": 1}], "sequence": "ABABAB"}, "other mixes"),
        ({"method": "level", "sequence": "ABABAB"}, "not both"),
        ({"method": "levle"}, "did you mean 'level'"),
        ({"window": count(1)}, "more values than the limit"),
        ({"window": range(1, 999), "walk": range(999), "cycle_time": range(1, 999)}, "10,000"),
        ({"demand": {"A": [99_000]}, "window": range(1, 2000)}, "day of 99,003 units"),
    ],
)
def test_bad_grids_are_refused_at_once(example, arguments, message):
    with pytest.raises(InputError, match=message):
        studies.sweep(example, **arguments)


def test_a_demand_axis_keeps_the_order_of_a_list_of_orders():
    times = {f"{name}{n}": row for name, row in (("A", [13, 8]), ("B", [6, 12])) for n in (1, 2, 3)}
    orders = simline.Scenario(times, cycle_time=10, window=[14, 12], weight=[1, 2])
    table = studies.sweep(orders, demand=[{}, {"B3": 0}], sequence="current")
    assert table["cost"].tolist() == [13, 9]
    assert table["sequence"][1] == ["A1", "A2", "A3", "B1", "B2"]
