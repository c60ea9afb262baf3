"""What the Gantt and position plots share: a lane per team, laid out over time."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba_array
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.transforms import Bbox

from simline.plots import clock, labels, style
from simline.plots.colours import HELPED, MUTED, RED, colouring, halt_colours
from simline.plots.selection import Stations, Units, choose, halts_between
from simline.plots.shapes import bars, triangles
from simline.schedule import Schedule
from simline.schedule.log import Log
from simline.support.limits import MAX_TEAMS
from simline.support.ticks import Floats, Ints
from simline.support.wording import counted

_SMALL_LINE, _WORST_STATIONS = 8, 6  # up to the first number all are shown; above it, the second
_SHORT_DAY, _WORST_STRETCH = 40, 24
_TINT = 0.3  # of a halt's colour, behind the lanes
_BUFFER: Any = {"color": MUTED, "linewidth": 0.9, "linestyle": (0, (6, 2, 1, 2))}
_BRACKET: Any = {"color": MUTED, "linewidth": 1.3}
_BRACKET_IN_KEY: Any = {"linestyle": "", "marker": "$]$", "markersize": 9, "markeredgewidth": 0}


class Lanes:
    """The chosen operations in the plot's coordinates. Arrays are units by stations.

    A *column* is a station's place in these arrays, and `y` is the lane of each operation.
    """

    def __init__(
        self, schedule: Schedule, stations: Stations, units: Units, one_clock: bool = False
    ) -> None:
        self.schedule = schedule
        line, beside = schedule.day.line, schedule.scenario.beside
        length, width = schedule.log.lost.shape
        self.view = view = choose(
            schedule,
            stations,
            units,
            most_stations=width if width <= _SMALL_LINE else _WORST_STATIONS,
            most_units=length if length <= _SHORT_DAY else _WORST_STRETCH,
            neighbours=schedule.pool is not None or bool(line.overlap.any() or beside.any()),
        )
        self.log = log = Log(*map(view.cut, schedule.log))
        self.teams = line.teams[view.stations]
        team = (view.numbers[:, np.newaxis] - 1) % self.teams
        lanes, y = np.unique(np.arange(len(self.teams)) * MAX_TEAMS + team, return_inverse=True)
        self.y = y.reshape(team.shape)
        self.column_of_lane, self.team_of_lane = np.divmod(lanes, MAX_TEAMS)
        self.ready = log.start - log.blocked
        self.walked = log.end + view.cut(schedule.walks)
        self.excess = view.cut(schedule.excess)
        self.over = self.excess > 0
        self.helped = view.cut(schedule.helped) > 0
        self.section = schedule.scenario.section_of[view.stations]
        self.at_end = view.cut(schedule.exit_times)
        self.colouring = colouring(schedule)
        self.group = view.cut(self.colouring.group)
        self.colours = to_rgba_array(self.colouring.colours)[self.group]

        self.first, self.last = log.entry[0], (self.walked + log.idle).max(axis=0)
        self.halts = halts_between(schedule, self.first.min(), self.last.max())
        # The same units pass distant stations at very different times. On one clock each lane
        # would be a sliver, so then each gets a clock of its own. Halts are best seen on one.
        stagger = (self.first[-1] - self.first[0]) / max(1, (self.last - self.first).max())
        self.aligned = not one_clock and bool(stagger > (1 if len(self.halts.start) else 0.4))
        self.origin = self.first if self.aligned else np.zeros_like(self.first)

    @property
    def names(self) -> list[str]:
        """The name of each lane: its station, and its team where there are several."""
        stations = self.schedule.scenario.stations
        return [
            stations[self.view.stations[column]]
            + (f", team {team + 1}" if self.teams[column] > 1 else "")
            for column, team in zip(self.column_of_lane, self.team_of_lane, strict=True)
        ]

    @property
    def caption(self) -> str:
        """What is shown and, where the x axis cannot say it, when."""
        calendar = self.schedule.scenario.calendar
        if calendar is None or not self.aligned:
            return self.view.caption
        launch = self.schedule.in_units(self.schedule.log.entry[self.view.units][0, 0])
        return f"{self.view.caption}, launched from {clock.moment_name(calendar, float(launch))}"

    def height(self, lane_height: float, more_lanes: int = 0) -> float:
        """Return the inches that the lanes need, or the legend if it needs more."""
        height = 1.3 + lane_height * (len(self.column_of_lane) + more_lanes)
        entries = len(np.unique(self.group)) + 4 + self.log.blocked.any() + 2 * bool(more_lanes)
        return max(height, 1.1 + 0.2 * entries)

    def x(self, time: Ints, column: Any = slice(None)) -> Floats:
        return self.schedule.in_units(time - self.origin[column])

    def frame(self, ax: Axes, reach: Ints, middle: float, more_lanes: Sequence[str] = ()) -> None:
        """Set up the axes, wide enough for every lane and for the times in `reach`.

        `middle` is where in its lane a name stands.
        """
        scenario = self.schedule.scenario
        labelled = self.x(self.at_end)[self.over] + scenario.cycle_time / 2
        left = self.x(self.first).min()
        right = max(self.x(self.last).max(), self.x(reach).max(), labelled.max(initial=left))
        margin = 0.01 * (right - left or 1)
        ax.set_xlim(left - margin, right + margin)
        if self.aligned:
            since = f"Time since unit {self.view.numbers[0]:,} entered the station"
            labels.number_x_axis(ax, style.with_unit(since, scenario.time_unit))
        else:
            clock.time_axis(ax, scenario)
        labels.name_rows(ax, [*self.names, *more_lanes], middle)
        ax.spines["left"].set_visible(False)

    def draw_belts(self, ax: Axes) -> dict[str, Artist]:
        """Draw each belt's halts behind its lanes, its buffer, and its stations side by side."""
        return self._shade_halts(ax) | self._draw_buffers(ax) | self._join_side_by_side(ax)

    def _shade_halts(self, ax: Axes) -> dict[str, Artist]:
        halts, boxes, causes = self.halts, [], []
        # Lanes share a band if they share a belt and a clock.
        group = self.column_of_lane if self.aligned else self.section[self.column_of_lane]
        for lanes in np.split(np.arange(len(group)), np.flatnonzero(np.diff(group)) + 1):
            column = self.column_of_lane[lanes[0]]
            clocks = slice(column, column + 1) if self.aligned else slice(None)
            since, until = self.first[clocks].min(), self.last[clocks].max()
            times = np.clip([halts.start, halts.start + halts.length], since, until)
            seen = (times[0] < times[1]) & (halts.section == self.section[column])
            edges = np.repeat([[lanes[0] - 0.5], [lanes[-1] + 0.5]], seen.sum(), axis=1)
            boxes.append(np.vstack([self.x(times[:, seen], column), edges]))
            causes.append(halts.cause[seen])
        entries: dict[str, Artist] = {}
        for cause, colour in halt_colours(self.schedule).items():
            if (chosen := np.concatenate(causes) == cause).any():
                look: Any = {"facecolor": colour, "alpha": _TINT, "linewidth": 0}
                name = f"halt: {style.as_label(cause)}"
                bars(ax, *np.hstack(boxes)[:, chosen], label=name, zorder=0.8, **look)
                entries[name] = Patch(**look)
        return entries

    def _draw_buffers(self, ax: Axes) -> dict[str, Artist]:
        section = self.section[self.column_of_lane]
        entries: dict[str, Artist] = {}
        for lane in np.flatnonzero(np.diff(section)):
            between = self.schedule.buffers[section[lane] : section[lane + 1]]
            places = sum(buffer.places for buffer in between)
            y = lane + 0.53
            entries["buffer"] = ax.axhline(y, label="buffer", **_BUFFER)
            # The label goes to an end of the line at which no overload's number needs the room.
            marks = self.x(self.at_end)[self.over & (self.y == lane + 1)]
            shares = np.interp(marks, ax.get_xlim(), (0, 1))
            free = [end for end in (0.05, 0.95) if (abs(shares - end) > 0.09).all()]
            for middle in free[:1]:
                box = Bbox.from_extents(middle - 0.05, y - 0.1, middle + 0.05, y + 0.1)
                label = labels.FittedLabel(box, counted(places, "place"), MUTED)
                backdrop = {"facecolor": "white", "linewidth": 0, "pad": 1}
                ax.add_artist(label).set(transform=ax.get_yaxis_transform(), bbox=backdrop)
        return entries

    def _join_side_by_side(self, ax: Axes) -> dict[str, Artist]:
        """Draw a bracket at the right of lanes that share a stretch of belt."""
        stretch = self.schedule.scenario.stretch_of[self.view.stations]
        numbers, stations = np.unique(stretch, return_counts=True)
        entries: dict[str, Artist] = {}
        for number in numbers[stations > 1]:
            lanes = np.flatnonzero(stretch[self.column_of_lane] == number)
            top, bottom = lanes[0] - 0.3, lanes[-1] + 0.4
            bracket = Line2D([0.988, 0.998, 0.998, 0.988], [top, top, bottom, bottom], **_BRACKET)
            bracket.set(transform=ax.get_yaxis_transform(), zorder=5, label="side by side")
            ax.add_artist(bracket)
            entries["side by side"] = Line2D([], [], color=MUTED, **_BRACKET_IN_KEY)
        return entries

    @property
    def overloads(self) -> list[tuple[str, np.ndarray, str]]:
        """Each kind of overload that appears: its name, its operations and its colour."""
        unhelped = "holds the belt" if self.schedule.policy_record.stops_belt else "lost work"
        pooled = self.schedule.pool is not None
        kinds = [
            ("handed over", self.helped, HELPED if pooled else RED),
            ("left unfinished" if pooled else unhelped, self.over & ~self.helped, RED),
        ]
        return [kind for kind in kinds if kind[1].any()]

    def mark_overloads(self, ax: Axes, height: float, headroom: float) -> dict[str, Artist]:
        """Mark each overload at this height in its lane, and write the sizes of the largest."""
        x, y = self.x(self.at_end), self.y + height
        marks: dict[str, Artist] = {
            name: triangles(ax, x[which], y[which], color=colour, label="overload")
            for name, which, colour in self.overloads
        }
        places = np.column_stack([x[self.over], y[self.over]])
        amounts = self.schedule.in_units(self.excess[self.over])
        ax.add_artist(labels.RankedLabels(places, amounts, headroom))
        return marks

    def colour_key(self) -> dict[str, str]:
        """Return the label and colour of each group that appears."""
        names, colours = self.colouring.labels, self.colouring.colours
        # The spaces keep apart names that are cut alike, and a product that is called "idle".
        return {style.as_label(names[n]) + " " * (n + 1): colours[n] for n in np.unique(self.group)}
