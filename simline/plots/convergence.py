"""The convergence plot: the cost comes down, the bound goes up, and the optimum lies between."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.ticker import NullLocator, SymmetricalLogLocator

from simline.plan import Plan
from simline.plots import labels, style
from simline.wording import number

_WIDE_RANGE = 10  # a first cost this many times the last would flatten the rest of the curve


def convergence(plan: Plan, *, ax: Axes | None = None) -> Axes:
    """The best cost and the lower bound while solving, beside the current sequence's cost."""
    ax = style.axes(ax, (style.WIDTH, 3.4))
    history = plan.history or ((plan.seconds, plan.cost, plan.lower_bound),)
    seconds, cost, bound = np.array(history, dtype=float).T

    def curve(name: str, values: np.ndarray, colour: str, width: float) -> Artist:
        ends: Any = {"marker": "o", "markersize": 2.5 * width, "markevery": [-1], "clip_on": False}
        return ax.step(seconds, values, where="post", label=name, color=colour, lw=width, **ends)[0]

    key = {
        "current sequence": ax.axhline(plan.current_cost, color=style.MUTED, ls="--", lw=1),
        "best found": curve("best found", cost, style.BLUE, 3),
        "lower bound": curve("lower bound", bound, style.ORANGE, 1.6),
    }
    ax.fill_between(seconds, bound, cost, step="post", color=style.BLUE, alpha=0.08, linewidth=0)

    highest = max(cost.max(), plan.current_cost)
    if plan.cost > 0 and highest > _WIDE_RANGE * plan.cost:
        linear_below = 10 ** np.floor(np.log10(plan.cost))
        ax.set_yscale("symlog", linthresh=linear_below, linscale=0.5)
        ax.yaxis.set_major_locator(SymmetricalLogLocator(base=10, linthresh=linear_below))
        ax.yaxis.set_minor_locator(NullLocator())
        ax.set(ylim=(0, highest * 1.5), ylabel="Cost, on a log scale")
    else:
        ax.set(ylim=(0, highest * 1.1 or 1), ylabel="Cost")
    ax.set_xlim(0, seconds[-1] * 1.02 or 1)
    labels.number_x_axis(ax, "Seconds of solving")
    style.group_digits(ax.yaxis)
    ax.grid(axis="y", color=style.GRID, linewidth=0.6)
    outcome = f"Cost {number(plan.cost)} by {style.plain(plan.method)}, {plan.verdict}"
    style.title(ax, "How the cost and its lower bound closed in", outcome)
    style.legend(ax, key)
    return ax
