"""Plots at the width of a journal's column."""

import matplotlib as mpl
import pytest
from matplotlib.figure import Figure

from scenarios.benchmarks.synthetic import engine_line
from simline import Scenario, evaluate, plots
from tests.plots.looking import collisions, overload_labels, written


def column(plot, subject, size=8, layout="constrained", **options):
    with mpl.rc_context({"font.size": size}):
        return plot(subject, ax=Figure((3.5, 3), layout=layout).subplots(), **options)


@pytest.fixture(scope="module")
def day():
    return evaluate(engine_line())


@pytest.mark.parametrize("plot", [plots.gantt, plots.positions, plots.heatmap])
def test_text_follows_the_font_size_and_the_legend_leaves_the_width_to_the_plot(plot, day):
    ax = column(plot, day, size=7)
    assert not collisions(ax.figure)
    assert not written(ax.figure, lambda text: not 5.5 < text.get_size() <= 7)
    assert ax.get_position().width > 0.7


def test_without_a_layout_engine_the_legend_below_stays_on_the_page(day):
    ax = column(plots.gantt, day, layout=None, title=False)
    assert not collisions(ax.figure)


@pytest.mark.parametrize("plot", [plots.gantt, plots.positions, plots.heatmap, plots.utility_need])
def test_the_title_and_the_legend_can_be_left_out(plot, example):
    day = evaluate(example.replace(pool=1, travel=30), "AABBAB", "skip")
    ax = column(plot, day, title=False, legend=False)
    assert (ax.get_title(), ax.get_legend(), ax.figure.axes) == ("", None, [ax])
    assert column(plot, day, title="(a)").get_title() == "(a)"


def test_no_overload_is_labelled_while_a_larger_one_is_not():
    times = [[100 + excess] for excess in [1, 0, 0, 0, 0, *range(1001, 1026), 0, 0, 0, 0, 2]]
    day = evaluate(Scenario(times, cycle_time=100, window=100))
    shown = [int(text.replace(",", "")) for text in overload_labels(column(plots.gantt, day))]
    assert 0 < len(shown) < 25
    assert shown == list(range(1025, 1025 - len(shown), -1))
