"""The Yamazumi chart and the capacity plot show the figures that a plain count gives."""

import pandas as pd
import pytest

import simline
from simline import InputError, Scenario, plots, studies
from simline.data.trim_line import line_tables
from simline.plots.style import detached_axes

pytestmark = pytest.mark.filterwarnings("ignore::simline.SimlineWarning")

LINE = Scenario(
    details={"roof": "1000"},
    tasks=[
        {"task": "Roof", "station": "S1", "time": 8, "when": "roof"},
        {"task": "Seats", "station": "S1", "time": 5},
        {"task": "Belts", "station": "S2", "time": 9},
        {"task": "Mats", "station": "S1", "time": 2},
    ],
    cycle_time=10,
    window=16,
    walk=[1, 0],
)


def example_line(*size):
    tasks, orders = (pd.DataFrame(t[1:], columns=t[0]) for t in line_tables(*size).values())
    return simline.load(tasks, orders=orders)


def parts(ax, label):
    (drawn,) = [each for each in ax.collections if each.get_label() == label]
    boxes = (path.get_extents() for path in drawn.get_paths())
    return [(round((box.x0 + box.x1) / 2), box.y0, box.y1) for box in boxes]


def test_option_tasks_lie_on_top_and_count_by_their_share():
    ax = plots.yamazumi(LINE, ax=detached_axes())
    assert parts(ax, "task of every unit") == [(0, 0, 5), (1, 0, 9), (0, 5, 7)]
    assert (parts(ax, "option task × its share"), parts(ax, "walk")) == ([(0, 7, 9)], [(0, 9, 10)])
    assert sorted(text.get_text() for text in ax.texts) == ["Belts", "Mats", "Roof", "Seats"]
    with pytest.raises(InputError, match="no task list"):
        plots.yamazumi(LINE.replace(tasks=None), ax=detached_axes())


def test_a_hundred_stations_are_all_named_and_their_bars_are_their_mean_loads():
    line = example_line(1000, 100, 1)
    ax = plots.yamazumi(line, ax=detached_axes())
    tops = {at: top for at, _, top in sorted(parts(ax, "option task × its share"))}
    assert list(tops.values()) == pytest.approx(line.mean_load)
    assert [label.get_text() for label in ax.get_xticklabels()] == list(line.stations)


def test_the_example_lines_tasks_follow_only_those_before_them():
    line = example_line()
    station = {task.name: task.station for task in line.tasks}
    links = [(station[name], task.station) for task in line.tasks for name in task.after]
    assert len(line.tasks) == 100 and len(links) > 50 and not line.needs_balancing.any()
    assert all(earlier <= later for earlier, later in links)


def test_the_share_stands_against_its_highest():
    result = studies.capacity(LINE, share={"roof": 0.5}, time_limit=0)
    ax = plots.capacity(result, ax=detached_axes())
    widths = {bars.get_label(): bars[0].get_width() for bars in ax.containers}
    assert widths == {"room": 0.25, "share": 0.25, "too much": 0.25}
    assert "ceiling" in ax.get_title()


def test_the_load_charts_window_has_the_walk_as_its_bars_do():
    ax = plots.loads(LINE, ax=detached_axes())
    (window,) = [each for each in ax.patches if each.get_label() == "window + walk"]
    assert window.get_data().values.tolist() == [17, 16]
