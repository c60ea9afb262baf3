"""What holds for all figures: they are legible, leave Matplotlib as it was, and can be saved."""

import subprocess
import sys
import threading
from xml.etree import ElementTree

import matplotlib as mpl
import matplotlib.pyplot as plt
import pytest
from matplotlib.figure import Figure

from scenarios.benchmarks.synthetic import engine_line, order_book
from simline import Scenario, SimlineWarning, evaluate, load, plots, solve
from simline.data.example import bundled_example
from simline.plots import style
from simline.plots.overview import background, overview
from tests.common import shared
from tests.plots.looking import collisions, drawn, hostile_day, long_names, saved, written

pytestmark = pytest.mark.slow

DAYS = {
    "16 units": lambda: evaluate(bundled_example()),
    "nine products": lambda: evaluate(engine_line(), policy="skip"),
    "the Renault day": lambda: evaluate(load(shared("instances/plant/renault-1260.csv"))),
    "long names": lambda: evaluate(long_names(), policy="stop"),
    "1,000 stations": lambda: evaluate(order_book(50, 1000)),
    "many sections": lambda: evaluate(
        order_book(300, 30).replace(buffer=2, mtbf=40_000, mttr=300, begin="2027-01-11"), seed=1
    ),
    "one idle unit": lambda: evaluate(Scenario([[0]], cycle_time=1, window=1)),
    "huge times": lambda: evaluate(Scenario([[9e8]], [99], cycle_time=8e8, window=1e9)),
    "tiny times": lambda: evaluate(Scenario([[3e-6]], [9], cycle_time=2e-6, window=4e-6)),
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "day", ["16 units", *(pytest.param(day, marks=pytest.mark.slow) for day in list(DAYS)[1:])]
)
def test_no_label_overlaps_another_or_leaves_the_figure(day):
    for stem, figure in overview(DAYS[day]()).items():
        assert collisions(figure) == [], stem


def test_a_title_too_long_for_the_figure_is_wrapped():
    day = Scenario([[12]], cycle_time=10, window=14, stations=["W" * 16])
    figure = background(evaluate(day))["loads"]
    assert collisions(figure) == []
    figure.axes[0].title.set_wrap(False)
    assert collisions(figure) == [figure.axes[0].get_title()]


@pytest.mark.parametrize("plot", [plots.gantt, plots.positions, plots.heatmap])
def test_labels_thin_out_when_far_too_many_stations_are_chosen(plot):
    scenario = order_book(20, 300)
    ax = drawn(plot, evaluate(scenario), stations=scenario.stations, units=(1, 20))
    assert collisions(ax.figure) == []
    assert len(ax.get_children()) < 30  # and not one for each bar


def test_the_check_for_overlaps_finds_one():
    figure = Figure(figsize=(10, 4), layout="constrained")
    figure.text(0.5, 0.5, "one")
    figure.text(0.51, 0.5, "other")
    assert collisions(figure) == [("one", "other")]


def test_there_is_a_figure_for_all_that_the_day_has_to_show(example):
    always = {"heatmap", "positions", "gantt"}
    lossy = evaluate(example, list("AAABBB"))
    assert set(overview(evaluate(example, list("ABABAB")))) == always
    assert set(overview(lossy, solve(example, "level"))) == {*always, "utility_need", "convergence"}


def test_the_choice_reaches_every_plot_of_stations(example):
    figures = overview(evaluate(example), stations=iter(["S2"]), units=(2, 3))
    for figure in figures.values():
        assert "1 of 2 stations, units 2–3 of 6" in figure.axes[0].get_title()


def test_figures_are_drawn_and_saved_without_pyplot():
    script = (
        "import io, sys, simline; from simline.plots import overview, style;"
        "day = simline.evaluate(simline.Scenario([[3]], [4], cycle_time=2, window=3));"
        "[style.save(figure, io.BytesIO(), 'png') for figure in overview.overview(day).values()];"
        "print('matplotlib.pyplot' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "False"


def test_the_users_settings_are_left_alone(example):
    with mpl.rc_context({"figure.autolayout": True, "svg.fonttype": "path"}):
        before = mpl.rcParams.copy()
        saved(overview(evaluate(example, list("AAABBB")))["heatmap"], "svg")
        assert mpl.rcParams == before


@pytest.mark.parametrize("plot", [plots.gantt, plots.positions, plots.heatmap, plots.utility_need])
def test_a_plot_draws_on_the_axes_given_or_on_a_new_pyplot_figure(example, plot):
    schedule = evaluate(example, list("AAABBB"))
    figure, (left, right) = plt.subplots(1, 2, figsize=(7, 3))
    assert plot(schedule, ax=right) is right
    assert right.has_data() and not left.has_data()
    assert tuple(figure.get_size_inches()) == (7, 3)
    assert plot(schedule).figure is plt.gcf() is not figure
    plt.close("all")


@pytest.mark.parametrize("plot", [plots.gantt, plots.positions, plots.heatmap])
def test_title_and_legend_fit_on_matplotlibs_default_figure(plot):
    figure = Figure()
    plot(evaluate(order_book(1260, 13)), ax=figure.subplots())
    assert collisions(figure) == []
    figure.tight_layout()
    assert collisions(figure) == []


def test_the_amount_of_the_last_overload_is_not_cut_off(example):
    ax = drawn(plots.positions, evaluate(example, list("AAABBB")))
    assert max(box.x1 for text, box in written(ax.figure) if text == "2") < ax.bbox.x1 - 5


def test_users_names_are_written_as_they_are_and_never_as_formulas():
    for stem, figure in overview(hostile_day()).items():
        svg = ElementTree.fromstring(saved(figure, "svg"))
        texts = [element.text for element in svg.iterfind(".//{*}text")]
        assert any("(<b>$^$)" in text for text in texts)
        assert stem == "utility_need" or "_$x^$" in texts


def test_long_names_are_cut_so_that_they_still_differ():
    names = [f"Underbody assembly {side} of the rear axle" for side in "LR"]
    scenario = Scenario([[1, 1]], cycle_time=1, window=1, stations=names)
    assert set(names) <= set(dict(written(drawn(plots.gantt, evaluate(scenario)).figure)))
    assert style.as_label("x" * 50 + " 17") == "xxxxxxxxxxxx…xxxxxxxx 17"


@pytest.mark.parametrize(
    ("format", "head"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")]
)
def test_a_figure_is_saved_in_the_format_asked_for_whatever_the_suffix(tmp_path, format, head):
    figure = drawn(plots.gantt, hostile_day()).figure
    style.save(figure, tmp_path / "plot.partial", format)
    assert (tmp_path / "plot.partial").read_bytes().startswith(head)


def test_letters_that_the_font_lacks_earn_one_warning_and_are_kept_in_svg():
    scenario = Scenario([[1, 1]], cycle_time=1, window=1, stations=["车间一", "车间二"])
    with pytest.warns(SimlineWarning, match="lacks some letters") as caught:
        figure = overview(evaluate(scenario))["gantt"]
        saved(figure, "png")
        assert "车间一".encode() in saved(figure, "svg")
    assert len(caught) == 1


def test_threads_that_draw_at_once_leave_the_settings_as_they_were():
    def draw():
        with style.default_settings():
            inside.set()
            may_end.wait()

    inside, may_end, second = threading.Event(), threading.Event(), threading.Thread(target=draw)
    with mpl.rc_context({"font.size": 30}):
        with style.default_settings():
            second.start()
            inside.wait(0.2)  # the second thread must not get in, but has the chance
        may_end.set()
        second.join()
        assert mpl.rcParams["font.size"] == 30
