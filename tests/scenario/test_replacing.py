"""`replace` matches by name wherever there are names."""

import pandas as pd
import pytest

import simline
from simline import InputError, Scenario, evaluate
from tests.common import shared

TIMES = pd.DataFrame({"S1": [13, 6], "S2": [8, 12]}, index=["A", "B"])


@pytest.fixture
def uneven(example):
    return example.replace(demand=[2, 4], details={"colour": ["red", "blue"]})


@pytest.mark.parametrize(
    "times",
    [
        TIMES.iloc[::-1, ::-1],
        TIMES.reset_index(drop=True),
        TIMES.iloc[::-1, ::-1].to_dict("index"),
        {"B": [6, 12], "A": [13, 8]},
        {},
    ],
)
def test_the_same_times_in_another_order_are_the_same_scenario(uneven, times):
    assert uneven.replace(times=times) == uneven


def test_the_engine_line_with_its_rows_reversed():
    line = simline.load(shared("instances/plant/engine-270a.csv"))
    table = pd.DataFrame(line.times, line.products, line.stations)
    assert evaluate(line.replace(times=table[::-1])).cost == 1139


def test_a_mapping_changes_single_cells_or_rows(uneven):
    assert uneven.replace(times={"B": {"S1": 7}}).times.tolist() == [[13, 8], [7, 12]]
    assert uneven.replace(times={"A": [1, 2]}).times.tolist() == [[1, 2], [6, 12]]


def test_other_values_follow_the_labels_of_a_smaller_table(uneven):
    part = uneven.replace(times=TIMES.loc[["B"], ["S2"]])
    assert (part.products, part.stations, part.details) == (("B",), ("S2",), {"colour": ("blue",)})
    assert (part.demand.tolist(), part.window.tolist(), part.weight.tolist()) == ([4], [12], [2])


def test_a_new_product_needs_a_demand_of_its_own(uneven):
    times = {"C": [5, 5], "B": [6, 12]}
    with pytest.raises(InputError, match="demand is missing for C"):
        uneven.replace(times=times)
    assert uneven.replace(times=times, demand={"C": 1}).demand.tolist() == [1, 4]


@pytest.mark.parametrize(
    ("times", "cause"),
    [({"C": {"S1": 1}}, "unknown product 'C'"), ({"A": {"S3": 1}}, "unknown station 'S3'")],
)
def test_a_cell_that_does_not_exist_is_named(example, times, cause):
    with pytest.raises(InputError, match=cause):
        example.replace(times=times)


def test_given_names_pick_their_rows_and_details_by_label():
    colour = pd.Series({"A": "red", "B": "blue"})
    line = Scenario(TIMES, products=["B", "A"], details={"c": colour}, cycle_time=10, window=14)
    assert (line.times[0].tolist(), line.details["c"]) == ([6, 12], ("blue", "red"))


def test_a_list_of_orders_keeps_its_sequence_when_its_demand_changes():
    times = {"a": [13], "b": [13], "c": [13], "d": [6], "e": [6]}
    orders = Scenario(times, cycle_time=10, window=14)
    assert orders.replace(demand={}) == orders.replace(demand={"a": 1}) == orders
    assert orders.replace(demand=1).current_sequence == list("abcde")
    changed = orders.replace(demand={"b": 0, "e": 2})
    assert changed.current_sequence == changed.replace(window=15).current_sequence == list("acdee")


def test_a_default_fill_follows_the_buffer_and_a_given_one_stays(example):
    assert example.replace(buffer=4).replace(buffer={"S1": 9}).fill.tolist() == [4, 0]
    assert example.replace(buffer=4, fill=1).replace(buffer=9).fill.tolist() == [1, 0]
    assert example.replace(fill=1).replace(buffer=9).fill.tolist() == [1, 0]
    assert example.replace(buffer=4, fill=1).replace(buffer=0) == example


def test_a_misspelt_order_does_not_replace_the_list_silently():
    orders = Scenario({"a": [13], "b": [6]}, cycle_time=10, window=14)
    with pytest.warns(simline.SimlineWarning, match="whole list of orders, because it has no 'A'"):
        orders.replace(times={"A": [12]})
