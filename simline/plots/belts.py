"""The belts plot: when each section's belt stands and why, and how full each buffer is."""

import math
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from simline.answer.figures import which_day
from simline.plots import clock, labels, style
from simline.plots.colours import GRID, MUTED, PALE, halt_colours
from simline.plots.selection import Units, choose, halts_between, running_times, section_names
from simline.plots.shapes import bars, strokes
from simline.schedule import Schedule
from simline.schedule.log import BufferLog

_ROW_HEIGHT = 0.55  # inches
_BELT, _BUFFER = 0.26, 0.5  # half the height of each, in rows
_MOST_STEPS = 300

_RUNNING: Any = {"facecolor": GRID, "linewidth": 0}
_CONTENT: Any = {"facecolor": PALE, "edgecolor": MUTED, "linewidth": 0.5}
_LIMIT: Any = {"color": MUTED, "linewidth": 0.6}


def belts(
    schedule: Schedule,
    *,
    ax: Axes | None = None,
    units: Units = None,
    title: style.Title = True,
    legend: bool = True,
) -> Axes:
    """Draw a strip per belt with its halts by cause, and between two belts their buffer's content.

    units: (first, last), counted from 1. The plot covers their time on the line.
    """
    scenario = schedule.scenario
    width = len(scenario.stations)
    view = choose(schedule, None, units, most_stations=width, most_units=scenario.units)
    since = int(schedule.log.entry[view.units.start, 0]) if view.units.start else 0
    until = int(schedule.exit_times[view.units.stop - 1].max())
    names = section_names(scenario)
    ax = style.axes(ax, max(0.8 + 2 * _ROW_HEIGHT * len(names), 2.4))

    entries, notes = _draw_belts(ax, schedule, since, until)
    for section in reversed(range(len(schedule.buffers))):
        buffer, row = schedule.buffers[section], 2 * section + 1
        names.insert(section + 1, f"buffer of {buffer.places:,}")
        mean = _draw_buffer(ax, schedule, buffer, row, since, until)
        notes.insert(section + 1, f"mean {mean:,.1f}")
        entries["units in the buffer"] = Patch(**_CONTENT)

    ax.set_xlim(*schedule.in_units(np.array([since, until])))
    clock.time_axis(ax, scenario)
    labels.name_rows(ax, names)
    labels.annotate_rows(ax, np.arange(len(names)), notes, "right")
    ax.spines["left"].set_visible(False)
    heading = "Halts of each belt, and the buffers" if schedule.buffers else "Halts of the belt"
    caption = ", ".join(filter(None, [view.caption, which_day(schedule)]))
    style.title(ax, title, heading, caption + _bottleneck(schedule))
    style.legend(ax, legend, entries)
    return ax


def _draw_belts(
    ax: Axes, schedule: Schedule, since: int, until: int
) -> tuple[dict[str, Artist], list[str]]:
    """Draw the strips, and return the legend's entries and a note on each belt."""
    runs = running_times(schedule).clip(since, until)
    rows = 2 * np.arange(len(runs))
    left, right = schedule.in_units(runs.T)
    bars(ax, left, right, rows - _BELT, rows + _BELT, label="running", **_RUNNING)
    entries: dict[str, Artist] = {"running": Patch(**_RUNNING)}

    halts = halts_between(schedule, since, until)
    times = np.clip([halts.start, halts.start + halts.length], since, until)
    for cause, colour in halt_colours(schedule).items():
        if (chosen := halts.cause == cause).any():
            row = rows[halts.section[chosen]]
            # Without snapping to pixels, thin halts blend in proportion to their length.
            look: Any = {"label": cause, "facecolor": colour, "linewidth": 0, "snap": False}
            left, right = schedule.in_units(times[:, chosen])
            bars(ax, left, right, row - _BELT, row + _BELT, **look)
            entries[style.as_label(cause) + " "] = Patch(color=colour)
    stood = np.bincount(halts.section, times[1] - times[0], len(runs))
    shares = stood / np.maximum(1, runs[:, 1] - runs[:, 0])
    return entries, [f"stands {share:.1%}" for share in shares]


def _draw_buffer(
    ax: Axes, schedule: Schedule, buffer: BufferLog, row: int, since: int, until: int
) -> float:
    """Draw the content from empty at the row's bottom to full at its top, and return its mean."""
    times, content = buffer.content()
    filled = np.append(0, np.cumsum(content[:-1] * np.diff(times).astype(float)))  # the integral
    first, last = np.clip(times[[0, -1]], since, until)
    edges, cycle = np.unique(times.clip(first, last)), schedule.day.line.cycle
    if len(edges) > _MOST_STEPS:  # means over whole cycles hide the ripple of each unit's passing
        step = cycle * math.ceil((last - first) / cycle / _MOST_STEPS)
        edges = np.append(np.arange(first, last, step), last)
    areas = np.diff(np.interp(edges, times, filled))
    empty, full = row + _BUFFER, row - _BUFFER
    if len(areas):
        heights = empty + (full - empty) * areas / np.diff(edges) / buffer.places
        x = schedule.in_units(edges)
        ax.stairs(heights, x, baseline=empty, fill=True, label="content", **_CONTENT)
    left, right = schedule.in_units(np.array([since, until]))
    strokes(ax, (left, empty), (right, empty), **_LIMIT)
    strokes(ax, (left, full), (right, full), linestyle=(0, (4, 2)), **_LIMIT)
    return float(areas.sum() / max(1, last - first))


def _bottleneck(schedule: Schedule) -> str:
    if not schedule.buffers or schedule.bottleneck is None:
        return ""
    name = section_names(schedule.scenario)[schedule.bottleneck - 1]
    return f"; over the day, {style.as_label(name)} holds the line back most"
