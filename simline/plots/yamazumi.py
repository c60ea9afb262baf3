"""The Yamazumi chart: a bar per station, stacked by task, against the cycle time."""

from functools import partial
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from simline.answer import Balanced
from simline.errors import InputError
from simline.plots import style
from simline.plots.colours import BLUE, BROWN, INK, ORANGE, PALE, SKY
from simline.plots.loads import balance_in_words, cycle_line, name_stations
from simline.plots.shapes import bars
from simline.scenario import Scenario
from simline.scenario.tasks.work import OrdersWork
from simline.support.ticks import Floats
from simline.support.wording import counted

_HALF_BAR = 0.42  # of a station's width
_WIDEST = 24  # inches
_LETTER = 0.6  # the width of a letter, in font sizes
_LABEL_SIZE = 0.75  # of `font.size`
_FEWEST_LETTERS = 8  # of a name that is cut short
_COLOURS = {  # from the foot of a bar to its top
    "task of every unit": SKY,
    "moved task of every unit": BLUE,
    "option task × its share": ORANGE,
    "moved option task": BROWN,
}


def yamazumi(
    scenario: Scenario | Balanced,
    *,
    ax: Axes | None = None,
    title: style.Title = True,
    legend: bool = True,
) -> Axes:
    """Draw each station's mean work per unit. A task counts by the share of units that need it.

    Given a `Balance`, it draws the line before and after on one scale, and marks the moved tasks.
    The two share the room of `ax`, which is the upper one.
    """
    lines, means, is_moved = _to_draw(scenario)
    width = min(_WIDEST, max(10, 0.23 * max(len(line.stations) for line in lines.values())))
    styled = partial(style.axes, height=2.5 + 3 * len(lines), grid="y", width=width)
    ax = styled(ax)
    panels = [ax, styled(_lower_half(ax))] if len(lines) > 1 else [ax]
    top = 1.06 * max(_highest(line, means) for line in lines.values())
    entries: dict[str, Artist] = {}
    for panel, (heading, line) in zip(panels, lines.items(), strict=True):
        panel.set(xlim=(-0.5, len(line.stations) - 0.5), ylim=(0, top))
        entries |= _draw(panel, line, means, is_moved)
        wanted = title if panel is ax else bool(title)
        if isinstance(scenario, Scenario):
            style.title(panel, wanted, heading, balance_in_words(line))
        else:
            over = (_work(line, means) + line.walk) / line.teams > line.cycle_time + 1e-9
            above = f"the mean is above the cycle time at {counted(over.sum(), 'station')}"
            said = above if over.any() else "every station's mean is within the cycle time"
            style.title(panel, wanted, f"{heading}: {said}")
    style.legend(ax, legend, entries)
    return ax


def _to_draw(given: Scenario | Balanced) -> tuple[dict[str, Scenario], Floats, np.ndarray]:
    """Return the lines by their headings, each task's mean time, and whether it is moved."""
    if isinstance(given, Scenario):
        if not given.tasks:
            raise InputError(
                "this scenario has no task list; `plots.loads` draws its stations' times"
            )
        given.check_has_stations()
        means = OrdersWork(given.tasks, given.products, given.details).mean_times(given.demand)
        return {"Tasks by station": given}, means, np.zeros(len(means), bool)
    known = given.evidence
    old, new = known.given, known.scenario
    lines = {"Before": old, "After": new} if old.tasks.has_stations else {"The balance": new}
    moved = set(known.moves["task"])
    return lines, np.array(known.mean_times), np.array([task.name in moved for task in new.tasks])


def _lower_half(ax: Axes) -> Axes:
    """Halve the axes, and return new ones below them."""
    if (cell := ax.get_subplotspec()) is None:
        raise InputError("a balance has two charts, so `ax=` must be a subplot")
    has_layout = ax.figure.canvas.figure.get_layout_engine() is not None
    halves = cell.subgridspec(2, 1, hspace=0.05 if has_layout else 0.45)
    ax.set_subplotspec(halves[0])
    return ax.figure.add_subplot(halves[1])


def _places(line: Scenario) -> np.ndarray:
    """Return the number of each task's station."""
    number = {name: at for at, name in enumerate(line.stations)}
    return np.array([number[task.station] for task in line.tasks])


def _work(line: Scenario, means: Floats) -> np.ndarray:
    return np.bincount(_places(line), means, len(line.stations))


def _highest(line: Scenario, means: Floats) -> float:
    return max((_work(line, means) + line.walk).max(), line.cycle_time * line.teams.max())


def _draw(ax: Axes, line: Scenario, means: Floats, is_moved: np.ndarray) -> dict[str, Artist]:
    """Draw one line's bars, and return their entries of the legend."""
    station, places = _places(line), np.arange(len(line.stations))
    is_option = np.array([bool(task.when) or not task.is_common for task in line.tasks])
    kind = 2 * is_option + is_moved  # its place in `_COLOURS`
    bottom = _stacked(means, station, kind)
    parts = [
        (name, colour, kind == at, (station, bottom, means))
        for at, (name, colour) in enumerate(_COLOURS.items())
    ]
    parts.append(("walk", PALE, line.walk > 0, (places, _work(line, means), line.walk)))

    # Thinner joints where they would hide the tasks.
    across, upward = _points_per_unit(ax)
    joint = min(0.6, across / 12, upward * means.mean() / 8)
    entries: dict[str, Artist] = {}
    for name, colour, which, (x, low, height) in parts:
        if which.any():
            look: Any = {"fc": colour, "ec": "white", "lw": joint, "label": name}
            left, right = x[which] - _HALF_BAR, x[which] + _HALF_BAR
            bars(ax, left, right, (low + height)[which], low[which], **look)
            entries[name] = Patch(color=colour)
    ax.set_ylabel(style.with_unit("Mean work per unit", line.time_unit))
    name_stations(ax, line.stations)
    style.group_digits(ax.yaxis)
    _name_tasks(ax, [task.name for task in line.tasks], station, bottom, means, is_moved)
    return entries | cycle_line(ax, line)


def _stacked(means: Floats, station: np.ndarray, kind: np.ndarray) -> Floats:
    """Return where each task begins in its bar, in which the kinds lie in their order."""
    order = np.lexsort((kind, station))
    before = np.cumsum(means[order]) - means[order]
    bottom = np.empty_like(means)
    bottom[order] = before - before[np.searchsorted(station[order], station[order])]
    return bottom


def _points_per_unit(ax: Axes) -> tuple[float, float]:
    """Return the points that a station takes across, and that a unit of time takes upward."""
    (left, right), (low, high) = ax.get_xlim(), ax.get_ylim()
    width, height = style.points(ax, ax.bbox.width), style.points(ax, ax.bbox.height)
    return width / (right - left), height / (high - low)


def _name_tasks(
    ax: Axes,
    names: list[str],
    station: np.ndarray,
    bottom: Floats,
    means: Floats,
    is_dark: np.ndarray,
) -> None:
    """Write each task's name into its part of the bar, where there is room for it."""
    size = _LABEL_SIZE * style.font_size()
    across, upward = _points_per_unit(ax)
    width, heights = 2 * _HALF_BAR * across, means * upward
    needed = min(max(map(len, names)), _FEWEST_LETTERS) * _LETTER * size
    is_upright = width < needed  # in narrow bars, the names run upward
    look: Any = {"ha": "center", "va": "center", "size": size, "in_layout": False}
    look["rotation"] = 90 if is_upright else 0
    for at, name in enumerate(names):
        length, thickness = (heights[at], width) if is_upright else (width, heights[at])
        letters = int(length / (_LETTER * size))
        if name and thickness >= 1.1 * size and letters >= min(len(name), _FEWEST_LETTERS):
            label, middle = style.as_label(name, letters), bottom[at] + means[at] / 2
            ax.text(station[at], middle, label, color="white" if is_dark[at] else INK, **look)
