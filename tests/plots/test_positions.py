"""The position plot, read back in places along the window."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from simline import plots, simulate
from simline.scenario.policy import POLICIES
from tests.common import sequenced_lines
from tests.plots.looking import drawn, legend, marks, overload_labels, shapes, spans


def strokes(ax, label, lane, window):
    """(time, place, time, place) of each stroke in a lane, measured between its boundaries."""
    entrance, end = (shapes(ax, edge)[lane][0, 1] for edge in ("entrance", "end of window"))
    found = [points for points in shapes(ax, label) if round(points[:, 1].mean()) == lane]
    scaled = [(points - [0, entrance]) * [1, window / (end - entrance)] for points in found]
    return [tuple(np.round(points.ravel(), 6).tolist()) for points in scaled]


def positions(scenario, policy="abandon"):
    return drawn(plots.positions, simulate(scenario, list("AAABBB"), policy))


def test_rides_begin_at_the_offsets_of_the_worked_example(example):
    ax = positions(example)
    assert [ride[1] for ride in strokes(ax, "work", 0, 14)] == [0, 3, 4, 4, 0, 0]
    assert [ride[1] for ride in strokes(ax, "work", 1, 12)] == [0, 0, 0, 0, 2, 2]


def test_overloads_are_marked_where_the_ride_hits_the_end(example):
    ax = positions(example)
    assert marks(ax) == [(24, 0), (34, 0), (66, 1), (76, 1)]
    assert [ride[2:] for ride in strokes(ax, "work", 0, 14)[1:3]] == [(24, 14), (34, 14)]
    assert overload_labels(ax) == ["3", "2", "2", "2"]


def test_walking_back_takes_the_walk_time(example):
    ax = positions(example.replace(walk=1))
    assert strokes(ax, "walking back", 0, 14)[0] == (13, 13, 14, 4)


def test_under_skip_a_utility_worker_rides_on_to_the_end(example):
    ax = positions(example, "skip")
    assert strokes(ax, "utility worker", 0, 14) == [(13, 3, 24, 14)]
    assert "handed over" in legend(ax)


def test_under_stop_the_ride_is_level_while_the_belt_stands(example):
    ax = positions(example, "stop")
    assert spans(ax, "halt: overload")[0] == (24, 26)
    assert (24, 14, 26, 14) in strokes(ax, "work", 0, 14)
    assert (36, 14, 39, 14) in strokes(ax, "work", 0, 14)


@settings(max_examples=40)
@given(sequenced_lines(stations=2), st.sampled_from(list(POLICIES)))
def test_rides_last_as_long_as_the_work_and_move_with_the_belt_or_not_at_all(line, policy):
    schedule = simulate(*line, policy)
    ax = drawn(plots.positions, schedule)
    done = schedule.operations.groupby("station", sort=False).work_done.sum()
    for lane, window in enumerate(schedule.scenario.window):
        rides = strokes(ax, "work", lane, window)
        assert sum(ride[2] - ride[0] for ride in rides) == pytest.approx(done.iloc[lane])
        for began, here, ended, there in rides:
            halted = policy == "stop" and here == there
            assert halted or there - here == pytest.approx(ended - began)
