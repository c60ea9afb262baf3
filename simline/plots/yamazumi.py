"""The Yamazumi chart: a bar per station, stacked by task, against the cycle time."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from simline.errors import InputError
from simline.plots import style
from simline.plots.colours import INK, ORANGE, PALE, SKY
from simline.plots.loads import balance_in_words, cycle_line, name_stations
from simline.plots.shapes import bars
from simline.scenario import Scenario
from simline.scenario.tasks.work import OrdersWork
from simline.support.ticks import Floats

_HALF_BAR = 0.42  # of a station's width
_WIDEST = 24  # inches
_LETTER = 0.6  # the width of a letter, in font sizes
_LABEL_SIZE = 0.75  # of `font.size`
_FEWEST_LETTERS = 8  # of a name that is cut short


def yamazumi(
    scenario: Scenario, *, ax: Axes | None = None, title: style.Title = True, legend: bool = True
) -> Axes:
    """Draw each station's mean work per unit. A task counts by the share of units that need it."""
    if not scenario.tasks:
        raise InputError("this scenario has no task list; `plots.loads` draws its stations' times")
    tasks, stations = scenario.tasks, scenario.stations
    ax = style.axes(ax, 5.5, grid="y", width=min(_WIDEST, max(10, 0.23 * len(stations))))
    means = OrdersWork(tasks, scenario.products, scenario.details).mean_times(scenario.demand)
    number = {name: at for at, name in enumerate(stations)}
    station = np.array([number[task.station] for task in tasks])
    is_option = np.array([bool(task.when) or not task.is_common for task in tasks])
    bottom = _stacked(means, station, is_option)
    work = np.bincount(station, means, len(stations))

    entries: dict[str, Artist] = {}
    places = np.arange(len(stations))
    for name, colour, which, (x, low, height) in (
        ("task of every unit", SKY, ~is_option, (station, bottom, means)),
        ("option task × its share", ORANGE, is_option, (station, bottom, means)),
        ("walk", PALE, scenario.walk > 0, (places, work, scenario.walk)),
    ):
        if which.any():
            look: Any = {"fc": colour, "ec": "white", "lw": 0.6, "label": name}
            left, right = x[which] - _HALF_BAR, x[which] + _HALF_BAR
            bars(ax, left, right, (low + height)[which], low[which], **look)
            entries[name] = Patch(color=colour)
    entries |= cycle_line(ax, scenario)

    top = 1.06 * max((work + scenario.walk).max(), (scenario.cycle_time * scenario.teams).max())
    ax.set(xlim=(-0.5, len(stations) - 0.5), ylim=(0, top))
    ax.set_ylabel(style.with_unit("Mean work per unit", scenario.time_unit))
    name_stations(ax, stations)
    style.group_digits(ax.yaxis)
    style.title(ax, title, "Tasks by station", balance_in_words(scenario))
    style.legend(ax, legend, entries)
    _name_tasks(ax, [task.name for task in tasks], station, bottom, means)
    return ax


def _stacked(means: Floats, station: np.ndarray, is_option: np.ndarray) -> Floats:
    """Return where each task begins in its bar. Option tasks lie on top of the others."""
    order = np.lexsort((is_option, station))
    before = np.cumsum(means[order]) - means[order]
    bottom = np.empty_like(means)
    bottom[order] = before - before[np.searchsorted(station[order], station[order])]
    return bottom


def _name_tasks(
    ax: Axes, names: list[str], station: np.ndarray, bottom: Floats, means: Floats
) -> None:
    """Write each task's name into its part of the bar, where there is room for it."""
    size = _LABEL_SIZE * style.font_size()
    across, upward = (
        style.points(ax, pixels) / abs(ends[1] - ends[0])
        for pixels, ends in ((ax.bbox.width, ax.get_xlim()), (ax.bbox.height, ax.get_ylim()))
    )
    width, heights = 2 * _HALF_BAR * across, means * upward
    needed = min(max(map(len, names)), _FEWEST_LETTERS) * _LETTER * size
    is_upright = width < needed  # in narrow bars, the names run upward
    look: Any = {"ha": "center", "va": "center", "size": size, "color": INK, "in_layout": False}
    for at, name in enumerate(names):
        length, thickness = (heights[at], width) if is_upright else (width, heights[at])
        letters = int(length / (_LETTER * size))
        if name and thickness >= 1.1 * size and letters >= min(len(name), _FEWEST_LETTERS):
            label, middle = style.as_label(name, letters), bottom[at] + means[at] / 2
            ax.text(station[at], middle, label, rotation=90 if is_upright else 0, **look)
