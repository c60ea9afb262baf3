import pytest

from scenarios.benchmarks.synthetic import order_book
from simline import evaluate, plots
from tests.plots.looking import drawn, written


def cells(ax):
    return ax.collections[0].get_array().filled(0)


def test_cells_hold_the_lost_work_of_the_worked_example(example):
    ax = drawn(plots.heatmap, evaluate(example, list("AAABBB")))
    assert cells(ax).tolist() == [[0, 2, 3, 0, 0, 0], [0, 0, 0, 0, 2, 2]]
    assert [label.get_text() for label in ax.get_yticklabels(minor=True)] == ["5", "4"]


def test_under_stop_the_cells_add_up_to_the_stop_time(example):
    ax = drawn(plots.heatmap, evaluate(example, list("AAABBB"), "stop"))
    assert cells(ax).sum() == 9
    assert ax.get_title().startswith("Stop time")


def test_a_long_day_is_pooled_without_losing_any_work_and_the_scale_says_so():
    schedule = evaluate(order_book(1234, 5))
    ax = drawn(plots.heatmap, schedule)
    assert cells(ax).shape == (5, 124)
    assert cells(ax).sum() == pytest.approx(schedule.lost_work)
    assert "Lost work per 10 units (s)" in dict(written(ax.figure))


def test_a_range_of_units_keeps_their_numbers(example):
    ax = drawn(plots.heatmap, evaluate(example, list("AAABBB")), stations="S1", units=(3, 5))
    assert cells(ax).tolist() == [[3, 0, 0]]
    assert ax.get_xlim() == (2.5, 5.5)


def test_a_day_without_loss_says_so(example):
    ax = drawn(plots.heatmap, evaluate(example, list("ABABAB")))
    assert "No lost work" in dict(written(ax.figure))
