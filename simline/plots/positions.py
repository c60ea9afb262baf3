"""The position plot: operators ride down their windows with the units, and walk back."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from simline.plots import labels, style
from simline.plots.lanes import OVERLOAD, Lanes, bars, rounded, strokes
from simline.plots.selection import Stations, Units
from simline.schedule import Schedule
from simline.support.ticks import Floats, Ints

LANE_HEIGHT = 0.9  # inches

_END, _ENTRANCE = -0.22, 0.44  # of the window, within a lane

_WALK: Any = {"color": "#9AA5B1", "linewidth": 0.8}
_IDLE: Any = {"color": style.INK, "linewidth": 2.6}
_UTILITY: Any = {"color": style.RED, "linewidth": 1.5, "linestyle": (0, (2, 1))}
_BOUNDARY: Any = {"color": style.MUTED, "linewidth": 0.8, "linestyle": (0, (4, 2))}


def positions(
    schedule: Schedule, *, ax: Axes | None = None, stations: Stations = None, units: Units = None
) -> Axes:
    """Each operator's place in the window over time, with every overload marked at its end.

    stations: names. On a large line, the worst by default.
    units: (first, last), counted from 1. On a long day, the worst stretch by default.
    """
    lanes = Lanes(schedule, stations, units)
    ax = style.axes(ax, lanes.size(LANE_HEIGHT))
    lanes.frame(
        ax, "Where each operator is in the station", lanes.at_end, middle=(_END + _ENTRANCE) / 2
    )

    key = {name: _line(color=hue, linewidth=2) for name, hue in lanes.colour_key().items()}
    _draw_rides(ax, lanes)
    key |= _draw_returns(ax, lanes)
    key |= _draw_windows(ax, lanes)
    if schedule.policy == "skip" and lanes.over.any():
        key |= _draw_hand_overs(ax, lanes)
    if lanes.over.any():
        key[OVERLOAD[schedule.policy]] = lanes.mark_overloads(ax, _END - 0.035, room=0.17)
    key |= lanes.shade_halts(ax)
    style.legend(ax, key)
    return ax


def _height(lanes: Lanes, clock: Ints, unit: Any, lane: Any) -> Floats:
    """The y of a unit at a time. Units count from the first one shown."""
    line, station = lanes.schedule.day.line, lanes.view.stations[lane]
    entrance = (lanes.view.units.start + unit) * line.cycle + line.entrances[station]
    place = lanes.schedule.belt_halts.belt_position(clock) - entrance
    return lane + _ENTRANCE + (_END - _ENTRANCE) * np.clip(place / line.window[station], 0, 1)


def _draw_rides(ax: Axes, lanes: Lanes) -> None:
    """Each ride in its product's colour, in pieces: level wherever the belt stands."""
    halts, pieces = lanes.halts, []
    for lane, (start, end) in enumerate(zip(lanes.log.start.T, lanes.log.end.T, strict=True)):
        bends = np.unique(np.concatenate([start, end, halts.start, halts.start + halts.length]))
        unit = np.searchsorted(start, bends[:-1], side="right") - 1
        riding = (unit >= 0) & (bends[1:] <= end[unit])
        pieces.append(np.stack([bends[:-1], bends[1:], unit, np.full_like(unit, lane)])[:, riding])
    since, until, unit, lane = np.hstack(pieces)
    ends = [(lanes.x(clock, lane), _height(lanes, clock, unit, lane)) for clock in (since, until)]
    look: Any = {"linewidth": 2 * _fineness(lanes), "capstyle": "round", "zorder": 3}
    strokes(ax, *ends, label="work", color=lanes.colours[unit, lane], **look)


def _draw_returns(ax: Axes, lanes: Lanes) -> dict[str, Artist]:
    """The walk back to the next unit, and the wait at the entrance if it has not come yet."""
    log, unit = lanes.log, np.arange(len(lanes.y))[:, np.newaxis]
    let_go = lanes.x(log.end), _height(lanes, log.end, unit, lanes.y)
    back = lanes.x(lanes.walked), _height(lanes, lanes.walked, unit + 1, lanes.y)
    look = _WALK | {"linewidth": _WALK["linewidth"] * _fineness(lanes)}
    strokes(ax, let_go, back, label="walking back", **look)
    if not (waits := log.idle > 0).any():
        return {"walking back": _line(**_WALK)}
    y, until = back[1][waits], lanes.x(lanes.walked + log.idle)[waits]
    strokes(ax, (back[0][waits], y), (until, y), label="idle", **_IDLE)
    return {"walking back": _line(**_WALK), "idle": _line(**_IDLE)}


def _draw_hand_overs(ax: Axes, lanes: Lanes) -> dict[str, Artist]:
    """A utility worker rides with the unit from where the operator gave it up."""
    unit, lane = np.nonzero(lanes.over)
    taken = lanes.log.start[lanes.over]
    begin = lanes.x(taken, lane), _height(lanes, taken, unit, lane)
    end = lanes.x(lanes.at_end)[lanes.over], lane + _END
    strokes(ax, begin, end, label="utility worker", zorder=4, **_UTILITY)
    return {"utility worker": _line(**_UTILITY)}


def _draw_windows(ax: Axes, lanes: Lanes) -> dict[str, Artist]:
    scenario, lane = lanes.schedule.scenario, lanes.y[0]
    left, right = ax.get_xlim()
    end, entrance = lane + _END, lane + _ENTRANCE
    bars(ax, left, right, end, entrance, facecolor=style.PAPER, linewidth=0, zorder=0)
    strokes(ax, (left, end), (right, end), label="end of window", zorder=1, **_BOUNDARY)
    strokes(ax, (left, entrance), (right, entrance), label="entrance", zorder=1, **_WALK)
    scale = [text for k in lanes.view.stations for text in (rounded(scenario.window[k]), "0")]
    labels.note_rows(ax, np.column_stack([end, entrance]).ravel(), scale, side="left")
    ax.tick_params(axis="y", pad=8 + 0.64 * labels.SMALL * max(map(len, scale)))  # names go outside
    ax.set_ylabel(style.with_unit("Place in the window", scenario.time_unit))
    return {"end of window": _line(**_BOUNDARY)}


def _fineness(lanes: Lanes) -> float:
    """Lines get thinner as more units share the width."""
    return float(np.clip(50 / len(lanes.y), 0.25, 1))


def _line(**look: Any) -> Artist:
    return Line2D([], [], **look)
