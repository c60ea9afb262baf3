"""The Gantt chart's lanes for the utility workers of a limited pool."""

from itertools import repeat
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from simline.plots import labels, style
from simline.plots.colours import HELPED, MUTED
from simline.plots.lanes import Lanes
from simline.plots.shapes import bars

_SMALL_POOL = 6  # up to this size, even a worker who is never called has a lane

_JOB: Any = {"facecolor": HELPED, "edgecolor": "white", "linewidth": 0.7}
_TRAVEL: Any = {"facecolor": "#F9DDD6", "edgecolor": "white", "linewidth": 0.7}


class WorkerLanes:
    """The pool's jobs during the time shown, including those at stations that are not shown."""

    def __init__(self, lanes: Lanes) -> None:
        self.lanes = lanes
        log, pool = lanes.schedule.log, lanes.schedule.pool or 0
        unit, station = np.nonzero(log.worker)
        called = log.start[unit, station]
        done = called + log.lost[unit, station]
        back = done + lanes.schedule.day.line.travel
        since = lanes.first.min()
        until = max(lanes.last.max(), (lanes.log.end + lanes.log.lost).max())
        shown = (back > since) & (called < until)
        times = np.array([called, done, back])[:, shown]
        self.times = lanes.schedule.in_units(times.clip(since, until))
        self.station, self.worker = station[shown], log.worker[unit, station][shown]
        count = pool if pool <= _SMALL_POOL else self.worker.max(initial=1)
        self.names = [f"utility worker {number + 1}" for number in range(count)]

    def draw(self, ax: Axes, top: float, bottom: float) -> dict[str, Artist]:
        """Draw each job with its station's name, and return the legend's entries."""
        above = len(self.lanes.column_of_lane) - 1
        if self.names:
            ax.axhline(above + 0.62, color=MUTED, linewidth=0.6)
        if not len(self.worker):
            return {}
        (called, done, back), y = self.times, above + self.worker
        bars(ax, called, done, y + top, y + bottom, label="utility work", **_JOB)
        if len(y) <= labels.MOST_LABELS:
            names = (style.as_label(self.lanes.schedule.scenario.stations[k]) for k in self.station)
            boxes = np.column_stack([called, y + top, done, y + bottom])
            labels.label_boxes(ax, boxes, names, repeat(HELPED))
        key: dict[str, Artist] = {"handed over": Patch(**_JOB)}
        if (back > done).any():
            bars(ax, done, back, y + top, y + bottom, label="travel", **_TRAVEL)
            key["travel"] = Patch(**_TRAVEL)
        return key
