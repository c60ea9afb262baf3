"""Stations that are named left and right are read as side by side."""

import pytest

from simline import evaluate, load, simulate
from tests.common import shared
from tests.files.tables import answers, read


def table(stations, *rows):
    times = ",".join(["9"] * len(stations.split(",")))
    return "\n".join([f"product,demand,{stations}\nA,2,{times}\nwindow,,12\ntakt,,10", *rows])


@pytest.mark.parametrize(
    ("stations", "beside"),
    [
        ("S10L,S10R,S20R,S20L", [0, 1, 0, 1]),
        ("Door-l,Door-r,Roof,Seat L", [0, 1, 0, 0]),
        ("S10L,S20R,S10R,S20L", [0, 0, 0, 0]),
        ("Seal,Sear,S1A,S1B", [0, 0, 0, 0]),
    ],
)
def test_neighbours_that_differ_only_in_their_side(tmp_path, stations, beside):
    scenario, notices = read(tmp_path, table(stations))
    assert scenario.beside.tolist() == beside
    assert ("`beside=0`" in notices) == any(beside)


@pytest.mark.parametrize(
    ("row", "options", "beside"),
    [
        ("overlap,,2,0,0,0", {}, [0, 0, 0, 1]),
        ("overlap,,0,2,0,0", {}, [0, 0, 0, 0]),
        ("overlap,,0,0,0,2", {}, [0, 1, 0, 1]),
        ("buffer,,,,2,", {}, [0, 1, 0, 0]),
        ("buffer,,,2,,", {}, [0, 1, 0, 1]),
        ("beside,,0,0,1,0", {}, [0, 0, 1, 0]),
        ("", {"overlap": 1}, [0, 0, 0, 0]),
        ("", {"buffer": 2}, [0, 1, 0, 1]),
        ("", {"buffer": {"1L": 2}}, [0, 0, 0, 1]),
        ("", {"beside": 0}, [0, 0, 0, 0]),
        ("", {"beside": {"1R": 0}}, [0, 0, 0, 1]),
    ],
)
def test_what_the_table_or_the_user_says_goes_first(tmp_path, row, options, beside):
    assert read(tmp_path, table("1L,1R,2L,2R", row), **options)[0].beside.tolist() == beside


def test_a_heading_over_both_sides_and_the_other_reading(tmp_path):
    text = "product,demand,S10,\n,,L,R\nA,2,9,9\nwindow,,12,12\ncycle_time,,10,"
    assert read(tmp_path, text)[0].beside.tolist() == [0, 1]
    assert answers(tmp_path, text)["They stand in series"].beside.tolist() == [0, 0]


@pytest.mark.filterwarnings("ignore::simline.SimlineWarning")
@pytest.mark.parametrize("engine", [evaluate, simulate])
def test_one_long_car_stops_the_belt_once(engine):
    line = load(shared("instances/faults-0.3/left-right.csv"))
    sequence = ["basic"] * 4 + ["EV"] + ["basic"] * 5
    assert engine(line, sequence, "stop").stop_time == 20
    assert engine(line, sequence).utility_workers == 2
