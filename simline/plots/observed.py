"""The readings: how far each station's measured times lie from their standard times."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, NullLocator

from simline.plots import labels, style
from simline.plots.colours import BLUE, INK, MUTED, PALE, SKY
from simline.plots.loads import name_stations
from simline.plots.shapes import bars
from simline.scenario import Scenario
from simline.scenario.observed import FEWEST_READINGS
from simline.support.wording import counted, number

_HEADING = "Measured times by station"
_SHARES = (0, 0.05, 0.25, 0.75, 0.95, 1)
_WIDEST_ON_A_PLAIN_SCALE = 4  # or one outlier would flatten all the bars
_LEAST_ON_A_LOG_SCALE = 0.1


def observed(
    scenario: Scenario, *, ax: Axes | None = None, title: style.Title = True, legend: bool = True
) -> Axes:
    """Draw the spread of each station's factors, and their mean, which is its pace."""
    ax = style.axes(ax, 4, grid="y")
    places = np.flatnonzero([len(factors) for factors in scenario.readings])
    if not len(places):
        labels.write_in_centre(ax, "There are no readings")
        ax.set(xticks=[], yticks=[])
        style.title(ax, title, _HEADING)
        return ax

    readings = [scenario.readings[station] for station in places]
    least, low, lower, upper, high, most = np.transpose([np.quantile(f, _SHARES) for f in readings])
    is_used = scenario.variation.is_measured[places]
    entries: dict[str, Artist] = {}
    for name, which, bottom, top, width, colour in (
        ("all readings", is_used, least, most, 0.12, MUTED),
        ("the middle 90%", is_used, low, high, 0.7, SKY),
        ("the middle half", is_used, lower, upper, 0.7, BLUE),
        (f"fewer than {FEWEST_READINGS}: not used", ~is_used, least, most, 0.4, PALE),
    ):
        if which.any():
            left, right = places[which] - width / 2, places[which] + width / 2
            look = {"fc": colour, "ec": colour, "lw": 0.3, "snap": False, "label": name}
            entries[name] = bars(ax, left, right, top[which], bottom[which], **look)
    size = min(6, max(2, 3.5 * style.width_in_ems(ax) / len(scenario.stations)))
    diamond: Any = {"marker": "D", "ls": "", "ms": size, "mec": INK, "mew": size / 8, "zorder": 4}
    paces = [factors.mean() for factors in readings]
    (entries["pace (the mean)"],) = ax.plot(places, paces, mfc="white", label="pace", **diamond)
    entries["standard time"] = ax.axhline(1, color=INK, lw=1, zorder=3)

    _scale(ax, min(least.min(), 1), max(most.max(), 1))
    ax.set(xlim=(-0.5, len(scenario.stations) - 0.5), ylabel="Measured time ÷ standard time")
    name_stations(ax, scenario.stations)
    style.title(ax, title, _HEADING, _detail(scenario))
    style.legend(ax, legend, entries)
    return ax


def _scale(ax: Axes, least: float, most: float) -> None:
    if most > _WIDEST_ON_A_PLAIN_SCALE:
        ax.set(yscale="log", ylim=(max(least, _LEAST_ON_A_LOG_SCALE) / 1.1, 1.1 * most))
        ax.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if most < 1000 else (1,)))
        ax.yaxis.set_minor_locator(NullLocator())
    else:
        ax.set_ylim(0, 1.06 * most)
    style.group_digits(ax.yaxis)


def _detail(scenario: Scenario) -> str:
    detail = counted(sum(map(len, scenario.readings)), "reading")
    if scenario.trim is not None:
        detail += f", without those above {number(scenario.trim)}"
    if (is_measured := scenario.variation.is_measured).any():
        paces = np.where(is_measured, scenario.variation.pace, -np.inf)
        slowest = style.as_label(scenario.stations[paces.argmax()], 16)
        detail += f". The slowest pace is {paces.max():.2f}, at station {slowest}"
    return detail
