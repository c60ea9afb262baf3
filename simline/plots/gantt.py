"""The Gantt chart: what each team and each utility worker does, and when."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from simline.plots import labels, style
from simline.plots.colours import INK, PALE
from simline.plots.lanes import Lanes
from simline.plots.selection import Stations, Units
from simline.plots.shapes import bars
from simline.plots.workers import WorkerLanes
from simline.schedule import Schedule
from simline.support.ticks import Ints

LANE_HEIGHT = 0.68  # inches

# Within a lane, from the top down: an overload's size, its bar, and the operator's own bar.
_OVERLOAD_TOP, _TOP, _BOTTOM = -0.16, -0.03, 0.42
_INSET = 0.13  # blocked time is thinner than work, so that it is not taken for a product

_IDLE: Any = {"facecolor": "white", "edgecolor": PALE, "hatch": "//////", "linewidth": 0}
_WALK: Any = {"facecolor": "#B8C0CA", "linewidth": 0}
_BLOCKED: Any = {"facecolor": INK, "linewidth": 0}


def gantt(
    schedule: Schedule,
    *,
    ax: Axes | None = None,
    stations: Stations = None,
    units: Units = None,
    title: style.Title = True,
    legend: bool = True,
) -> Axes:
    """Draw a lane per team over time: work, waiting and, on top, each overload.

    A limited pool adds a lane per utility worker.

    stations: names. On a large line, the worst by default.
    units: (first, last), counted from 1. On a long day, the worst stretch by default.
    """
    lanes = Lanes(schedule, stations, units, one_clock=bool(schedule.pool))
    workers = WorkerLanes(lanes)
    ax = style.axes(ax, lanes.height(LANE_HEIGHT, len(workers.names)), grid="x")
    log = lanes.log
    key: dict[str, Artist] = {name: Patch(color=hue) for name, hue in lanes.colour_key().items()}

    def draw(name: str, begin: Ints, end: Ints, top: float, bottom: float, look: Any) -> None:
        if (lasts := end > begin).any():
            left, right, y = lanes.x(begin)[lasts], lanes.x(end)[lasts], lanes.y[lasts]
            bars(ax, left, right, y + top, y + bottom, label=name, **look)
            key[name] = Patch(**look)

    numbered = _draw_work(ax, lanes)
    draw("walking back", log.end, lanes.walked, _TOP, _BOTTOM, _WALK)
    draw("idle", lanes.walked, lanes.walked + log.idle, _TOP, _BOTTOM, _IDLE)
    draw("blocked", lanes.ready, log.start, _TOP + _INSET, _BOTTOM - _INSET, _BLOCKED)
    # Lost work begins where the operator lets go; a hold ends there.
    begin, end = log.end - log.held, log.end + log.lost
    for name, which, colour in lanes.overloads:
        look = {"facecolor": colour, "edgecolor": colour, "linewidth": 0.4}
        draw(name, begin, np.where(which, end, begin), _OVERLOAD_TOP, _TOP, look)
    lanes.mark_overloads(ax, _OVERLOAD_TOP - 0.05, headroom=0.38)
    key |= workers.draw(ax, _TOP, _BOTTOM)

    heading = "Work at each station" + (", by unit number" if numbered else "")
    lanes.frame(ax, end, middle=(_TOP + _BOTTOM) / 2, more_lanes=workers.names)
    key |= lanes.draw_belts(ax)
    style.title(ax, title, heading, lanes.caption)
    style.legend(ax, legend, key)
    return ax


def _draw_work(ax: Axes, lanes: Lanes) -> bool:
    """Draw a bar per operation, and return whether the bars bear numbers rather than names."""
    works = lanes.log.end > lanes.log.start
    left, right = lanes.x(lanes.log.start)[works], lanes.x(lanes.log.end)[works]
    top, bottom, colours = lanes.y[works] + _TOP, lanes.y[works] + _BOTTOM, lanes.colours[works]
    seam = 0.7 if len(works) <= 100 else 0
    bars(ax, left, right, top, bottom, label="work", facecolor=colours, ec="white", lw=seam)
    if works.size > labels.MOST_LABELS:
        return False

    names = lanes.schedule.scenario.names_of(lanes.schedule.day.rows[lanes.view.units])
    numbered = max(map(len, names)) * len(names) > 1.25 * style.width_in_ems(ax)
    texts = lanes.view.numbers.astype(str) if numbered else [style.as_label(name) for name in names]
    boxes = np.column_stack([left, top, right, bottom])
    labels.label_boxes(ax, boxes, (texts[unit] for unit in np.nonzero(works)[0]), colours)
    return numbered
