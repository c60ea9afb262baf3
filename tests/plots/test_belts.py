"""Halts, sections and buffers, against the worked example with a stoppage and a buffer."""

import numpy as np
import pytest

from scenarios.benchmarks.synthetic import order_book
from simline import evaluate, plots
from simline.plots.overview import overview
from tests.plots.looking import collisions, drawn, legend, spans, stopped_day, written
from tests.plots.test_positions import strokes


def total(ax, label, lane):
    return sum(end - begin for begin, end in spans(ax, label, lane))


def test_each_belt_has_its_halts_by_cause():
    ax = drawn(plots.belts, stopped_day())
    assert [label.get_text() for label in ax.get_yticklabels()] == ["S1", "buffer of 1", "S2"]
    assert (total(ax, "overload", 0), total(ax, "buffer full", 0)) == (2, 13)
    assert spans(ax, "no seats", 2) == [(14, 39)]
    assert "S2 holds the line back" in ax.get_title()
    assert not collisions(ax.figure)


def test_the_buffer_is_full_while_the_belt_after_it_stands():
    """Unit 1 waits in it from 14 until the stoppage ends at 39."""
    heights, edges, empty = drawn(plots.belts, stopped_day()).patches[0].get_data()
    assert edges[:2].tolist() == [14, 39]
    assert empty - heights[0] == 1


def test_a_long_day_keeps_each_buffers_mean_content():
    line = order_book(1500, 4).replace(buffer=[0, 5, 0, 0], mtbf=20_000, mttr=400)
    day = evaluate(line, seed=1)
    ax = drawn(plots.belts, day)
    heights, edges, empty = ax.patches[0].get_data()
    assert len(heights) < 1000
    mean = 5 * np.average(empty - heights, weights=np.diff(edges))
    assert mean == pytest.approx(day.sections.mean_content[0])
    assert total(ax, "breakdown", 2) == pytest.approx(day.sections.breakdown[1])


@pytest.mark.parametrize("plot", [plots.gantt, plots.positions])
def test_a_lane_shows_only_the_halts_of_its_own_belt(plot):
    ax = drawn(plot, stopped_day())
    assert spans(ax, "halt: no seats", 1) == [(14, 39)]
    assert (total(ax, "halt: buffer full", 0), total(ax, "halt: buffer full", 1)) == (13, 0)
    assert "buffer" in legend(ax)
    assert "1 place" in dict(written(ax.figure))


def test_a_ride_follows_its_own_belt():
    """While S2 stands, S1's operator rides on; and S2's first ride begins at its entrance."""
    ax = drawn(plots.positions, stopped_day())
    assert (13, 3, 24, 14) in strokes(ax, "work", 0, 14)
    assert strokes(ax, "work", 1, 12)[0] == (39, 0, 47, 8)


def test_a_stoppage_is_no_loss_of_the_station_but_chooses_the_stretch(example):
    stoppage = [{"station": "S1", "unit": 70, "length": 25}]
    day = evaluate(example.replace(demand=[50, 50], stoppages=stoppage), "AB" * 50, "stop")
    figures = overview(day)
    assert total(figures["gantt"].axes[0], "halt: stoppage", None) == 25
    assert "No standing time for overloads" in dict(written(figures["heatmap"]))
    assert "belts" in figures
