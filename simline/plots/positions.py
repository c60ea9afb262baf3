"""The position plot: operators ride down their windows with the units, and walk back."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from simline.plots import labels, style
from simline.plots.colours import GRID, INK, MUTED, PALE, PAPER, RED
from simline.plots.lanes import Lanes
from simline.plots.selection import Stations, Units
from simline.plots.shapes import bars, strokes
from simline.schedule import Schedule
from simline.support.ticks import Floats, Ints

LANE_HEIGHT = 0.9  # inches

_END, _ENTRANCE = -0.22, 0.44  # of the window, within a lane

_WALK: Any = {"color": PALE, "linewidth": 0.8}
_IDLE: Any = {"color": INK, "linewidth": 2.6}
_UTILITY: Any = {"color": RED, "linewidth": 1.5, "linestyle": (0, (2, 1))}
_BLOCKED: Any = {"color": INK, "linewidth": 1.6, "linestyle": (0, (1, 0.7))}
_SHARED: Any = {"facecolor": GRID, "linewidth": 0}
_BOUNDARY: Any = {"color": MUTED, "linewidth": 0.8, "linestyle": (0, (4, 2))}


def positions(
    schedule: Schedule,
    *,
    ax: Axes | None = None,
    stations: Stations = None,
    units: Units = None,
    title: style.Title = True,
    legend: bool = True,
) -> Axes:
    """Draw each operator's place in the window over time, and mark every overload.

    stations: names. On a large line, the worst by default.
    units: (first, last), counted from 1. On a long day, the worst stretch by default.
    """
    lanes = Lanes(schedule, stations, units)
    ax = style.axes(ax, lanes.height(LANE_HEIGHT))
    lanes.frame(ax, np.where(lanes.over, lanes.at_end, lanes.first), middle=(_END + _ENTRANCE) / 2)

    key = {name: _line(color=hue, linewidth=2) for name, hue in lanes.colour_key().items()}
    key |= _draw_rides(ax, lanes)
    key |= _draw_returns(ax, lanes)
    key |= _draw_windows(ax, lanes)
    key |= _draw_overlaps(ax, lanes)
    if lanes.helped.any():
        key |= _draw_hand_overs(ax, lanes)
    key |= lanes.mark_overloads(ax, _END - 0.035, headroom=0.3)
    key |= lanes.draw_belts(ax)
    style.title(ax, title, "Where each operator is in the station", lanes.caption)
    style.legend(ax, legend, key)
    return ax


def _height(lanes: Lanes, time: Ints, unit: Any, column: Any, turns: int = 0) -> Floats:
    """Return the y of a unit at a time, or with `turns=1` that of its team's next unit."""
    day, station = lanes.schedule.day, lanes.view.stations[column]
    line, position = day.line, np.zeros_like(time)
    for section in np.unique(lanes.section):
        on_belt = lanes.section[column] == section
        position[on_belt] = lanes.schedule.belt_halts.belt_position(time[on_belt], section)
    launched = (lanes.view.units.start + unit + turns * line.teams[station]) * line.cycle
    share = np.clip((position - launched - day.entrances[station]) / line.window[station], 0, 1)
    return lanes.y[unit, column] + _ENTRANCE + (_END - _ENTRANCE) * share


def _draw_rides(ax: Axes, lanes: Lanes) -> dict[str, Artist]:
    """Draw each operator's ride with a unit, while working and while blocked."""
    ends, operation = _rides(lanes, lanes.log.start, lanes.log.end)
    look: Any = {"linewidth": 2 * _line_scale(lanes), "capstyle": "round", "zorder": 3}
    strokes(ax, *ends, label="work", color=lanes.colours[operation], **look)
    if not lanes.log.blocked.any():
        return {}
    ends, _ = _rides(lanes, lanes.ready, lanes.log.start)
    strokes(ax, *ends, label="blocked", zorder=3.5, **_BLOCKED)
    return {"blocked": _line(**_BLOCKED)}


def _rides(lanes: Lanes, begins: Ints, ends: Ints) -> tuple[list[Any], tuple[Ints, Ints]]:
    """Return the rides as straight pieces, level where the belt stands, and their operations."""
    pieces = []
    for lane, column in enumerate(lanes.column_of_lane):
        halts = lanes.halts.of_section(lanes.section[column])
        units = np.flatnonzero(lanes.y[:, column] == lane)
        begin, end = begins[units, column], ends[units, column]
        bends = np.unique(np.concatenate([begin, end, halts.start, halts.start + halts.length]))
        nth = np.searchsorted(begin, bends[:-1], side="right") - 1
        piece = np.stack([bends[:-1], bends[1:], units[nth], np.full_like(nth, column)])
        pieces.append(piece[:, (nth >= 0) & (bends[1:] <= end[nth])])
    since, until, unit, column = np.hstack(pieces)
    points = [(lanes.x(at, column), _height(lanes, at, unit, column)) for at in (since, until)]
    return points, (unit, column)


def _draw_returns(ax: Axes, lanes: Lanes) -> dict[str, Artist]:
    """Draw the walk back to the next unit, and the wait at the entrance for it."""
    log, (unit, column) = lanes.log, np.indices(lanes.y.shape)
    let_go = lanes.x(log.end), _height(lanes, log.end, unit, column)
    back = lanes.x(lanes.walked), _height(lanes, lanes.walked, unit, column, turns=1)
    look = _WALK | {"linewidth": _WALK["linewidth"] * _line_scale(lanes)}
    strokes(ax, let_go, back, label="walking back", **look)
    if not (waits := log.idle > 0).any():
        return {"walking back": _line(**_WALK)}
    y, until = back[1][waits], lanes.x(lanes.walked + log.idle)[waits]
    strokes(ax, (back[0][waits], y), (until, y), label="idle", **_IDLE)
    return {"walking back": _line(**_WALK), "idle": _line(**_IDLE)}


def _draw_hand_overs(ax: Axes, lanes: Lanes) -> dict[str, Artist]:
    """Draw the utility worker's ride from where the operator handed the unit over."""
    unit, column = np.nonzero(lanes.helped)
    taken = lanes.log.start[lanes.helped]
    begin = lanes.x(taken, column), _height(lanes, taken, unit, column)
    end = lanes.x(lanes.at_end)[lanes.helped], lanes.y[lanes.helped] + _END
    strokes(ax, begin, end, label="utility worker", zorder=4, **_UTILITY)
    return {"utility worker": _line(**_UTILITY)}


def _draw_windows(ax: Axes, lanes: Lanes) -> dict[str, Artist]:
    scenario, lane = lanes.schedule.scenario, np.arange(len(lanes.column_of_lane))
    left, right = ax.get_xlim()
    end, entrance = lane + _END, lane + _ENTRANCE
    bars(ax, left, right, end, entrance, facecolor=PAPER, linewidth=0, zorder=0)
    strokes(ax, (left, end), (right, end), label="end of window", zorder=1, **_BOUNDARY)
    strokes(ax, (left, entrance), (right, entrance), label="entrance", zorder=1, **_WALK)
    windows = scenario.window[lanes.view.stations[lanes.column_of_lane]]
    scale = [text for window in windows for text in (labels.rounded(window), "0")]
    labels.annotate_rows(ax, np.column_stack([end, entrance]).ravel(), scale, side="left")
    digits = max(map(len, scale))
    ax.tick_params(axis="y", pad=(0.9 + 0.55 * digits) * style.font_size())  # names go outside
    ax.set_ylabel(style.with_unit("Place in the window", scenario.time_unit))
    return {"end of window": _line(**_BOUNDARY)}


def _draw_overlaps(ax: Axes, lanes: Lanes) -> dict[str, Artist]:
    """Shade the parts of each window that the stations before and after it share."""
    line, station = lanes.schedule.day.line, lanes.view.stations[lanes.column_of_lane]
    depth = np.array([-line.overlap[station - 1], line.overlap[station]]) / line.window[station]
    if not (shared := depth != 0).any():
        return {}
    edge = np.array([[_ENTRANCE], [_END]]) + np.arange(len(station))
    inner = edge + (_ENTRANCE - _END) * depth
    bars(ax, *ax.get_xlim(), edge[shared], inner[shared], label="overlap", zorder=0.4, **_SHARED)
    return {"overlap": Patch(**_SHARED)}


def _line_scale(lanes: Lanes) -> float:
    """Return a factor that makes lines thinner as more units share the width."""
    return float(np.clip(50 / len(lanes.y), 0.25, 1))


def _line(**look: Any) -> Artist:
    return Line2D([], [], **look)
