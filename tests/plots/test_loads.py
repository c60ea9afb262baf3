"""The load chart draws the table's times, and says where the line needs balancing."""

import pytest

from scenarios.benchmarks.synthetic import order_book
from simline import Scenario, plots
from tests.common import worked_example
from tests.plots.looking import collisions, drawn, hostile_day, legend, long_names, shapes, written


def tops(ax, label):
    return [corners[:, 1].max() for corners in shapes(ax, label)]


def test_each_product_has_a_bar_at_each_station():
    ax = drawn(plots.loads, worked_example())
    assert (tops(ax, "A"), tops(ax, "B")) == ([13, 8], [6, 12])
    assert [line.get_ydata().tolist() for line in ax.lines] == [[9.5, 10]]
    assert legend(ax) == ["A", "B", "cycle time", "window", "mean"]
    assert "within the cycle time" in ax.get_title()


def test_a_mean_above_the_cycle_time_is_named_unless_teams_share_it():
    scenario = worked_example().replace(demand=[5, 1])
    assert "at station S1: no sequence can mend" in drawn(plots.loads, scenario).get_title()
    assert "within" in drawn(plots.loads, scenario.replace(teams=[2, 1])).get_title()


def test_many_orders_show_their_range():
    book = order_book(60, 5)
    ax = drawn(plots.loads, book)
    assert tops(ax, "shortest job") == book.times.min(axis=0).tolist()
    assert tops(ax, "up to the longest") == book.times.max(axis=0).tolist()


@pytest.mark.parametrize(
    "day", [lambda: hostile_day().scenario, long_names, lambda: order_book(20, 300)]
)
def test_no_labels_collide(day):
    assert not collisions(drawn(plots.loads, day()).figure)


def test_a_day_without_stations_says_so():
    day = Scenario(products="AB", rules=[{"rule": "changes", "units": "product"}])
    assert "The day has no stations" in str(written(drawn(plots.loads, day).figure))
