"""What the Gantt and position plots share: a lane per station, laid out over time."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import to_rgba_array
from matplotlib.patches import Patch
from matplotlib.transforms import Bbox

from simline.log import Log
from simline.plots import labels, style
from simline.plots.colouring import colouring
from simline.plots.selection import Stations, Units, choose
from simline.schedule import Schedule
from simline.ticks import Floats, Ints
from simline.wording import number

MOST_STATIONS = 6
MOST_UNITS = 30
_MOST_SHAPES = 5_000  # a vector file holds more than this as one bitmap

OVERLOAD = {"abandon": "lost work", "skip": "handed over", "stop": "holds the belt"}
_HALT: Any = {"facecolor": "#F6D3CB", "linewidth": 0}


class Lanes:
    """The chosen operations in the plot's coordinates. Arrays are units by stations."""

    def __init__(self, schedule: Schedule, stations: Stations, units: Units) -> None:
        self.schedule = schedule
        self.view = view = choose(
            schedule, stations, units, most_stations=MOST_STATIONS, most_units=MOST_UNITS
        )
        self.log = log = Log(*map(view.cut, schedule.log))
        self.y = np.broadcast_to(np.arange(len(view.stations)), log.lost.shape)
        self.walked = log.end + view.cut(schedule.walks)
        self.excess = view.cut(schedule.excess)
        self.over = self.excess > 0
        self.colouring = colouring(schedule)
        self.group = view.cut(self.colouring.group)
        self.colours = to_rgba_array(self.colouring.colours)[self.group]

        self.first, self.last = log.entry[0], (self.walked + log.idle)[-1]
        # The same units pass distant stations at very different times. On one clock each lane
        # would be a sliver, so then each gets a clock of its own. Halts are best seen on one.
        stagger = (self.first[-1] - self.first[0]) / max(1, (self.last - self.first).max())
        self.aligned = bool(stagger > (1 if log.held.any() else 0.4))
        self.origin = self.first if self.aligned else np.zeros_like(self.first)

    def size(self, lane_height: float) -> style.Size:
        height = 1.3 + lane_height * len(self.view.stations)
        key = 1.1 + 0.2 * (len(np.unique(self.group)) + 4)
        return style.WIDTH, min(max(height, key), 16)

    def x(self, clock: Ints, lane: Any = slice(None)) -> Floats:
        return self.schedule.in_units(clock - self.origin[lane])

    def frame(self, ax: Axes, heading: str, reach: Ints) -> None:
        """Axes and title, wide enough for every lane and for the times in `reach`."""
        scenario = self.schedule.scenario
        left, right = self.x(self.first).min(), max(self.x(self.last).max(), self.x(reach).max())
        margin = 0.01 * (right - left or 1)
        ax.set_xlim(left - margin, right + margin)
        since = f"Time since unit {self.view.numbers[0]:,} entered the station"
        label = style.with_unit(since if self.aligned else "Time", scenario.time_unit)
        labels.number_x_axis(ax, label)
        labels.name_rows(ax, [scenario.stations[station] for station in self.view.stations])
        ax.spines["left"].set_visible(False)
        style.title(ax, heading, self.view.caption)

    def shade_halts(self, ax: Axes) -> dict[str, Artist]:
        """A band behind the lanes wherever the belt stands, whichever station stopped it."""
        halts = self.schedule.belt_halts
        if self.aligned:
            since, until, top, bottom = self.first, self.last, self.y[0] - 0.5, self.y[0] + 0.5
        else:
            since, until = self.first[:1], self.last.max(keepdims=True)
            top, bottom = np.array([-0.5]), self.y[0, -1:] + 0.5
        begin = np.maximum(halts.start[:, np.newaxis], since)
        end = np.minimum((halts.start + halts.length)[:, np.newaxis], until)
        seen = begin < end
        if not seen.any():
            return {}
        lane = np.nonzero(seen)[1]
        left, right = self.x(begin[seen], lane), self.x(end[seen], lane)
        bars(ax, left, right, top[lane], bottom[lane], label="belt halted", zorder=0.8, **_HALT)
        return {"belt halted": Patch(**_HALT)}

    def mark_overloads(self, ax: Axes, x: Floats, y: np.ndarray, room: float) -> Artist:
        """A mark for each overload, with its size beside it where there is room."""
        x, y = x[self.over], y[self.over]
        look: Any = {"marker": "v", "markersize": 6.5, "mec": "white", "mew": 0.6, "zorder": 5}
        many = len(x) > _MOST_SHAPES
        (marks,) = ax.plot(x, y, ls="", color=style.RED, label="overload", rasterized=many, **look)
        if self.over.size <= labels.MOST_LABELS:
            half = self.schedule.scenario.cycle_time / 2  # the next mark is a cycle away
            amounts = self.schedule.in_units(self.excess[self.over])
            for at, height, amount in zip(x, y, amounts, strict=True):
                box = Bbox.from_extents(
                    at - half, height - room * 1.25, at + half, height - room / 4
                )
                ax.add_artist(labels.FittedLabel(box, rounded(amount), style.RED, weight="bold"))
        return marks

    def colour_key(self) -> dict[str, str]:
        """The label and colour of each group that appears."""
        key: dict[str, str] = {}
        for group in np.unique(self.group):
            label = style.plain(self.colouring.labels[group])
            while label in key or label in _RESERVED:
                label += " "
            key[label] = self.colouring.colours[group]
        return key


_RESERVED = {*OVERLOAD.values(), "belt halted", "idle", "walking back", "overload"}


def rounded(amount: float) -> str:
    """About three digits, which is all that a picture needs."""
    return number(amount, 0) if amount >= 100 else number(float(f"{amount:.3g}"))


def bars(ax: Axes, left: Any, right: Any, top: Any, bottom: Any, **look: Any) -> None:
    """Any number of rectangles as one artist."""
    corners = _shapes((left, top), (right, top), (right, bottom), (left, bottom))
    many = len(corners) > _MOST_SHAPES
    ax.add_collection(PolyCollection(corners, rasterized=many, **look), autolim=False)


def strokes(ax: Axes, begin: tuple[Any, Any], end: tuple[Any, Any], **look: Any) -> None:
    """Any number of straight lines as one artist."""
    ends = _shapes(begin, end)
    many = len(ends) > _MOST_SHAPES
    ax.add_collection(LineCollection(ends, rasterized=many, **look), autolim=False)


def _shapes(*points: tuple[Any, Any]) -> Any:
    coordinates = np.broadcast_arrays(*(value for point in points for value in point))
    return np.stack(coordinates, axis=-1).reshape(-1, len(points), 2)
