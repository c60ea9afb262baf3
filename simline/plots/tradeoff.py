"""The trade-off of a balance: what a day costs, against the number of tasks that are moved."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from simline.answer import Balanced
from simline.answer.of_balance import judged_days
from simline.plots import style
from simline.plots.colours import BLUE, INK, SKY
from simline.studies.measures import cost_unit
from simline.support.wording import roughly

_LABEL_ROOM = 0.06  # of the axis; points that are closer to a labelled one get no label


def tradeoff(
    balance: Balanced, *, ax: Axes | None = None, title: style.Title = True, legend: bool = True
) -> Axes:
    """Draw the mean cost of the judged days, and their range, for each number of moves."""
    ax = style.axes(ax, 3.6, grid="y")
    known = balance.evidence
    columns = known.tradeoff[["moves", "cost", "lowest", "highest"]]
    moves, cost, lowest, highest = columns.to_numpy(float).T
    entries: dict[str, Artist] = {}
    # Dotted, since nothing is known of the numbers of moves in between.
    look: Any = {"color": BLUE, "marker": "o", "clip_on": False, "zorder": 3}
    (entries["mean"],) = ax.plot(moves, cost, ls=":", mfc="white", label="mean", **look)
    name = "the new balance"
    (entries[name],) = ax.plot(moves[-1], cost[-1], ls="", label=name, **look)
    if (lowest < highest).any():
        name = "best to worst day"
        entries[name] = ax.vlines(moves, lowest, highest, color=SKY, lw=4, label=name)
    given = known.current_cost or 0
    if moves[0] and given:  # then no point stands for it
        name = "the given line"
        entries[name] = ax.axhline(given, color=INK, lw=1, ls="--", label=name)

    width = max(moves.max(), 1)
    ax.set(xlim=(-0.05 * width, 1.05 * width), ylim=(0, 1.18 * max(highest.max(), given) or 1))
    _write_costs(ax, moves, cost, highest, _LABEL_ROOM * width)
    ax.set_xlabel("Tasks moved")
    ax.set_ylabel(style.with_unit("Cost of a day", cost_unit(known.scenario)))
    ax.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    for axis in (ax.xaxis, ax.yaxis):
        style.group_digits(axis)
    style.title(ax, title, "The cost against the moves", f"Judged on {judged_days(known)}")
    style.legend(ax, legend, entries)
    return ax


def _write_costs(
    ax: Axes, moves: np.ndarray, cost: np.ndarray, highest: np.ndarray, room: float
) -> None:
    """Write the means above their ranges. Where they crowd, the last and the first come first."""
    look: Any = {"ha": "center", "color": INK, "size": style.SMALL * style.font_size()}
    labelled: list[float] = []
    for at in range(-1, len(moves) - 1):
        if all(abs(moves[at] - other) >= room for other in labelled):
            labelled.append(moves[at])
            place = moves[at], highest[at]
            ax.annotate(roughly(cost[at]), place, (0, 6), textcoords="offset points", **look)
