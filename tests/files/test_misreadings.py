"""What could pass for something else is read as it is meant, refused, or pointed out."""

import pytest

from simline import SimlineWarning, load, load_sequence
from tests.files.tables import ORDERS, PRODUCTS, orders, products, read, refusal, save


@pytest.mark.parametrize(
    ("old", "new", "cell", "unit"),
    [
        ("window,,", "Station length (m),,", "C4", "m"),
        ("window,,", "Station length,ft,", "C4", "ft"),
        ("window,,", "window [cycles],,", "C4", "cycles"),
        ("cycle_time", "Takt (units/h)", "C6", "units/h"),
        ("cycle_time,,", "cycle_time,JPH,", "C6", "JPH"),
    ],
)
def test_a_length_or_a_rate_is_not_taken_for_a_time(tmp_path, old, new, cell, unit):
    text = PRODUCTS.replace(old, new)
    message = refusal(tmp_path, text)
    assert f"cell {cell}" in message
    assert repr(unit) in message
    assert read(tmp_path, text, window=[14, 12], cycle_time=10)[0] == products()


def test_lengths_beside_stations_that_run_down_are_no_times_either(tmp_path):
    text = "station,A,B,Length (m)\nS1,1,2,6\nS2,3,4,7\n"
    assert "cell D2" in refusal(tmp_path, text, cycle_time=5)


def test_a_table_may_count_all_its_times_in_cycles(tmp_path):
    text = PRODUCTS.replace("window", "window (cycles)") + "time_unit,,cycles\n"
    assert read(tmp_path, text)[0] == products(time_unit="cycles")


@pytest.mark.parametrize("row", ["CV (%),,5,10", "cv,%,5,10", "CV (%),,5%,10%", "cv,,0.05,0.1"])
def test_a_cv_may_be_labelled_as_a_percentage(tmp_path, row):
    assert read(tmp_path, PRODUCTS + row)[0].cv.tolist() == [0.05, 0.1]


def test_a_nameless_twin_of_the_first_order_is_no_total(tmp_path):
    text = ORDERS.replace("003,6,12", ",13.5,8")
    assert "cell A3: the name is missing" in refusal(tmp_path, text)


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        (ORDERS + "Load,0.9,1", "below the settings: 'Load'"),
        (ORDERS.replace("003", "Start"), "among the orders: 'Start'"),
        (ORDERS.replace("007", "Crew"), "among the orders: 'Crew'"),
        ("model,Monday qty,S1\nA,3,9\nB,2,8\nwindow,,14\ntakt,,10", "demand.*'Monday qty'"),
        ("order,S1,S2\nV1,9,tbd\nV2,9,\nwindow,14\ntakt,10", "not read as stations: 'S2'"),
    ],
)
@pytest.mark.filterwarnings("ignore:The only window")
def test_what_may_be_meant_otherwise_earns_a_warning(tmp_path, text, doubt):
    with pytest.warns(SimlineWarning, match=doubt):
        load(save(tmp_path, text))


@pytest.mark.filterwarnings("error")
def test_settings_above_and_below_the_orders_earn_none(tmp_path):
    text = ORDERS.replace("cycle_time,10,", "weight,1,2").replace("007", "takt,10\n007")
    assert load(save(tmp_path, text)) == orders(weight=[1, 2])


@pytest.mark.parametrize(
    "text",
    [
        "Seq;Model\n1;A\n2;B\n3;A\n4;B\n5;A\nTotal;5",
        "Position,1,2,3,4,5\nProduct,A,B,A,B,A",
    ],
    ids=["counted", "across"],
)
def test_a_sequence_may_end_in_a_count_or_run_across(tmp_path, text):
    assert load_sequence(save(tmp_path, text), products()) == list("ABABA")
