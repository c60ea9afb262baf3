"""Days, shifts and the clock on the axes."""

import pytest

from simline import Scenario, evaluate, plots
from tests.plots.looking import SHIFTS, collisions, drawn, written


def line(units, stations=1):
    """A unit every 10 minutes from Monday 06:00: 22 or 23 in the early shift, 24 in the late."""
    return Scenario(
        [[9] * stations],
        [units],
        cycle_time=10,
        window=10,
        time_unit="min",
        shifts=SHIFTS,
        begin="2027-01-11",
    )


def ticks(ax):
    written(ax.figure)
    return {label.get_text(): label.get_position()[0] for label in ax.get_xticklabels()}


def test_a_time_axis_shows_the_clock_and_leaves_out_the_break():
    ax = drawn(plots.gantt, evaluate(line(30)))
    assert {"06:00": 0, "07:00": 60, "09:15": 180, "10:00": 225}.items() <= ticks(ax).items()
    assert list(ticks(ax.child_axes[0])) == ["Mon 11 Jan, Early", "Mon 11 Jan, Late"]
    assert not collisions(ax.figure)


@pytest.mark.parametrize("units", [250, 5000])
def test_a_long_plan_names_its_days_as_far_as_they_have_room(units):
    ax = drawn(plots.heatmap, evaluate(line(units)))
    days = ticks(ax.child_axes[0])
    assert days["Mon 11 Jan"] == 24  # the middle of positions 1 to 47
    assert ("Tue 12 Jan" in days) == (units == 250)
    assert not collisions(ax.figure)


def test_lanes_with_clocks_of_their_own_say_when_the_units_were_launched():
    ax = drawn(plots.gantt, evaluate(line(60, 30)), stations=["S1", "S30"], units=(48, 50))
    assert "launched from Tue 12 Jan 06:05 (Early)" in ax.get_title()
