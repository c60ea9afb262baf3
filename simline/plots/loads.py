"""The load chart: each station's work, against the cycle time and the window."""

import math
from itertools import compress
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes

from simline.plots import labels, style
from simline.plots.colours import BLUE, COLOURS, INK, MUTED, RED, SKY
from simline.plots.shapes import bars
from simline.scenario import Scenario
from simline.support.wording import counted

_SLOT = 0.8  # of a station's width, for its bars
_MOST_BARS = 220


def loads(
    scenario: Scenario, *, ax: Axes | None = None, title: style.Title = True, legend: bool = True
) -> Axes:
    """Draw a bar per station and product or, past nine products, the range of their times."""
    ax = style.axes(ax, 4, grid="y")
    if not scenario.stations:
        labels.write_in_centre(ax, "The day has no stations")
        ax.set(xticks=[], yticks=[])
        style.title(ax, title, "Load by station")
        return ax

    built = np.flatnonzero(scenario.demand)
    work = scenario.times[built] + scenario.walk
    places = np.arange(len(scenario.stations))
    mean, available = scenario.mean_load * scenario.teams, scenario.cycle_time * scenario.teams
    entries: dict[str, Artist] = {}
    left = places - _SLOT / 2
    if len(built) <= len(COLOURS) and work.size <= _MOST_BARS:
        width = _SLOT / len(built)
        for index, name in enumerate(scenario.names_of(built)):
            x = left + index * width
            drawn = bars(ax, x, x + width, work[index], 0, fc=COLOURS[index], lw=0, label=name)
            entries[style.as_label(name) + " " * (index + 1)] = drawn  # cut names may be equal
    else:
        for name, low, high, colour in (
            ("shortest job", 0, work.min(axis=0), BLUE),
            ("up to the longest", work.min(axis=0), work.max(axis=0), SKY),
        ):
            entries[name] = bars(ax, left, left + _SLOT, high, low, fc=colour, lw=0, label=name)

    longest_fit = scenario.window + scenario.walk  # the bars have the walk too
    entries |= cycle_line(ax, scenario)
    window = "window + walk" if scenario.walk.any() else "window"
    entries |= _steps(ax, window, longest_fit, color=MUTED, ls="--")
    over = scenario.needs_balancing
    size = min(6, max(2, 3.5 * style.width_in_ems(ax) / len(places)))
    diamond: Any = {"marker": "D", "ls": "", "ms": size, "mec": INK, "mew": size / 8, "zorder": 4}
    for name, which, fill in (("mean", ~over, "white"), ("mean, too high", over, RED)):
        if which.any():
            (entries[name],) = ax.plot(places[which], mean[which], mfc=fill, label=name, **diamond)

    what = "Work and walk" if scenario.walk.any() else "Work"
    ax.set(
        xlim=(-0.5, len(places) - 0.5),
        ylim=(0, 1.06 * max(work.max(), longest_fit.max(), available.max())),
    )
    ax.set_ylabel(style.with_unit(f"{what} per unit", scenario.time_unit))
    name_stations(ax, scenario.stations)
    style.group_digits(ax.yaxis)
    style.title(ax, title, "Load by station", balance_in_words(scenario))
    style.legend(ax, legend, entries)
    return ax


def cycle_line(ax: Axes, scenario: Scenario) -> dict[str, Artist]:
    """Draw the time that each station has for a unit, and return its entry of the legend."""
    name = "cycle time" if (scenario.teams == 1).all() else "cycle time × teams"
    return _steps(ax, name, scenario.cycle_time * scenario.teams, color=INK)


def _steps(ax: Axes, name: str, heights: np.ndarray, **look: Any) -> dict[str, Artist]:
    edges = np.arange(len(heights) + 1) - 0.5
    return {name: ax.stairs(heights, edges, baseline=None, lw=1.2, label=name, zorder=3, **look)}


def name_stations(ax: Axes, stations: tuple[str, ...]) -> None:
    """Label an x axis that has a place per station, with as many names as fit."""
    ems = style.width_in_ems(ax)
    step = math.ceil(len(stations) / (0.8 * ems))
    names = [style.as_label(name, 20) for name in stations[::step]]
    fit = (max(map(len, names)) + 1) * len(names) <= 1.15 * ems
    ax.set_xticks(range(0, len(stations), step), names, rotation=0 if fit else 90)
    ax.tick_params(axis="x", length=0)


def balance_in_words(scenario: Scenario) -> str:
    """Return a sentence on the stations whose mean load is above the cycle time."""
    if not (over := list(compress(scenario.stations, scenario.needs_balancing))):
        return "Every station's mean load is within the cycle time"
    where = counted(len(over), "station") if over[1:] else f"station {style.as_label(over[0], 16)}"
    how = " (see `simline balance`)" if scenario.tasks else ""
    return (
        f"The mean is above the cycle time at {where}: no sequence can mend that, the line needs "
        f"balancing{how}"
    )
