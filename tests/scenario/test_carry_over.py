"""Operators begin where the day before left them."""

import pytest

from simline import Scenario, evaluate
from tests.simulation.lines import crowded_lines

TODAY = {"B1": [13], "B2": [13], "B3": [6], "B4": [6]}


@pytest.fixture
def today():
    return Scenario(TODAY, cycle_time=10, window=14)


def test_times_come_from_the_columns_of_the_day_before(today):
    after = today.replace(before={"order": ["Y1", "Y2"], "s1": [13, 13]})
    assert after.start.tolist() == [4]
    assert evaluate(after, ["B1", "B3", "B2", "B4"]).cost == 3
    assert after.replace(before=None) == today
    assert after.replace(start=1).start.tolist() == [1]


def test_or_from_todays_products(example):
    assert example.replace(before=["B", "X", "A"]).start.tolist() == [3, 0]


def test_unknown_times_are_said_to_be_unknown(today):
    day = evaluate(today.replace(before=["Y1", "Y2"]))
    assert day.notices == (
        "The times of the day before are not known, so the operators start at 0.",
    )


def test_the_start_is_the_final_offset_of_the_day_before():
    for line in crowded_lines(60):
        line = line.replace(start=0)
        before = dict(zip(line.stations, line.times.T, strict=True))
        assert line.replace(before=before).start.tolist() == evaluate(line).final_offsets
