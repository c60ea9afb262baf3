"""The capacity plot: each option's share, against the highest that the line can bear."""

from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import PercentFormatter

from simline.plots import labels, style
from simline.plots.colours import BLUE, GRID, INK, RED
from simline.support.wording import percent

if TYPE_CHECKING:
    from simline.studies.line_capacity import Capacity

_MOST_OPTIONS = 30


def capacity(
    result: "Capacity", *, ax: Axes | None = None, title: style.Title = True, legend: bool = True
) -> Axes:
    """Draw the result of `studies.capacity`. The options with the least room come first."""
    known = result.options.dropna(subset="highest_share")
    room = (known["highest_share"] - known["share"]).to_numpy()
    shown = known.iloc[np.argsort(room, kind="stable")[:_MOST_OPTIONS]]
    ax = style.axes(ax, max(2.4, 1.4 + 0.3 * len(shown)), grid="x")
    places, share, highest = np.arange(len(shown)), shown["share"], shown["highest_share"]

    ceiling: Any = {"marker": "|", "ls": "", "color": INK, "ms": 14, "mew": 2, "clip_on": False}
    ax.barh(places, highest, 0.6, color=GRID, label="room")
    ax.barh(places, np.minimum(share, highest), 0.6, color=BLUE, label="share")
    ax.barh(places, (share - highest).clip(lower=0), 0.6, highest, color=RED, label="too much")
    ax.plot(highest, places, label="highest share", **ceiling)
    entries = {"share": Patch(color=BLUE), "highest share": Line2D([], [], **ceiling)}
    if (share > highest).any():
        entries["too much"] = Patch(color=RED)

    labels.name_rows(ax, shown["option"].tolist())
    notes = [*map(_note, share, highest, shown["station"])]
    labels.annotate_rows(ax, places, notes, "right")
    ax.set(xlim=(0, 1), xlabel="Share of all units")
    ax.xaxis.set_major_formatter(PercentFormatter(1))
    detail = "The highest share is a ceiling: work may be lost well below it"
    if len(shown) < len(known):
        detail += f". These are the {len(shown)} of {len(known):,} options with the least room"
    style.title(
        ax, title, "Each option's share, against the highest that the line can bear", detail
    )
    style.legend(ax, legend, entries)
    return ax


def _note(share: float, highest: float, station: str) -> str:
    if highest == 0:  # the option is then not what overloads the station
        return f"{percent(share)}; {style.as_label(station, 14)} is full without it"
    where = f", at {style.as_label(station, 14)}" if highest < 1 else ""
    return f"{percent(share)}; up to {percent(highest)}{where}"
