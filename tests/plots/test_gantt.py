"""The Gantt chart, against the worked example: AAABBB, with S2 entered 14 after S1."""

import pytest
from matplotlib.colors import to_hex

from scenarios.benchmarks.synthetic import order_book
from simline import Scenario, plots, simulate
from tests.plots.looking import drawn, legend, marks, spans, written


def gantt(scenario, policy="abandon", **choice):
    return drawn(plots.gantt, simulate(scenario, list("AAABBB"), policy), **choice)


def test_bars_show_the_work_the_lost_work_and_the_idle_time(example):
    ax = gantt(example)
    assert spans(ax, "work", 0) == [(0, 13), (13, 24), (24, 34), (34, 40), (40, 46), (50, 56)]
    assert spans(ax, "lost work", 0) == [(24, 26), (34, 37)]
    assert spans(ax, "lost work", 1) == [(66, 68), (76, 78)]
    assert spans(ax, "idle", 0) == [(46, 50), (56, 60)]
    assert marks(ax) == [(24, 0), (34, 0), (66, 1), (76, 1)]


def test_each_bar_has_the_colour_that_the_legend_gives_its_product(example):
    ax = gantt(example)
    patches = ax.get_legend().get_patches()
    key = {to_hex(p.get_facecolor()): name for p, name in zip(patches, legend(ax), strict=True)}
    bars = ax.collections[0].get_facecolor()
    assert "".join(key[to_hex(colour)] for colour in bars[::2]) == "AAABBB"


def test_walks_are_drawn_apart_from_idle_time(example):
    ax = gantt(example.replace(walk=1))
    assert [end - begin for begin, end in spans(ax, "walking back")] == [1] * 12
    assert sum(end - begin for begin, end in spans(ax, "idle")) == 4 + 3


def test_under_skip_the_whole_job_is_drawn_as_handed_over(example):
    ax = gantt(example, "skip")
    assert spans(ax, "handed over") == [(13, 26), (56, 68)]
    assert len(spans(ax, "work")) == 10


def test_under_stop_the_bands_add_up_to_the_stop_time(example):
    ax = gantt(example, "stop")
    assert spans(ax, "halt: overload")[0] == (24, 26)
    assert sum(end - begin for begin, end in spans(ax, "halt: overload")) == 9
    assert {"holds the belt", "halt: overload"} <= set(legend(ax))


def test_only_the_chosen_stations_and_units_are_drawn(example):
    ax = gantt(example, stations=["S2"], units=(4, 5))
    assert spans(ax, "work") == [(44, 56), (56, 66)]
    assert "1 of 2 stations, units 4–5 of 6" in ax.get_title()


def test_distant_stations_get_a_clock_each_and_the_axis_says_so():
    schedule = simulate(order_book(30, 60))
    ax = drawn(plots.gantt, schedule, stations=["S1", "S60"], units=(1, 10))
    assert ax.get_xlabel() == "Time since unit 1 entered the station (s)"
    assert spans(ax, "work", 0)[0][0] == spans(ax, "work", 1)[0][0] == 0


@pytest.mark.parametrize(("name", "label"), [("A", "A"), ("a name too long for a bar" * 2, "3")])
def test_bars_bear_the_name_or_else_the_number_of_their_unit(name, label):
    ax = drawn(plots.gantt, simulate(Scenario({name: [100]}, [3], cycle_time=100, window=100)))
    assert label in [text.get_text() for text in ax.texts]
    assert label in dict(written(ax.figure))


def test_a_product_called_idle_keeps_its_place_in_the_legend():
    scenario = Scenario({"idle": [5], "_hidden": [6]}, cycle_time=10, window=10)
    assert legend(drawn(plots.gantt, simulate(scenario))) == ["idle", "_hidden", "idle"]
