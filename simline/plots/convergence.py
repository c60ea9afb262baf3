"""The convergence plot: the cost comes down, the bound goes up, and the optimum lies between."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes

from simline.plan import Plan
from simline.plots import labels, style
from simline.plots.colours import BLUE, MUTED, ORANGE
from simline.support.wording import number

_WIDE_RANGE = 10  # a first cost this many times the last would flatten the rest of the curve


def convergence(
    plan: Plan, *, ax: Axes | None = None, title: style.Title = True, legend: bool = True
) -> Axes:
    """Draw the best sequence's cost and the lower bound while solving, beside the current cost."""
    ax = style.axes(ax, 3.4, grid="y")
    history = plan.history or ((plan.seconds, plan.cost, plan.lower_bound),)
    seconds, cost, bound = np.array(history, dtype=float).T

    def curve(name: str, values: np.ndarray, colour: str, width: float) -> Artist:
        ends: Any = {"marker": "o", "markersize": 2.5 * width, "markevery": [-1], "clip_on": False}
        return ax.step(seconds, values, where="post", label=name, color=colour, lw=width, **ends)[0]

    key = {
        "current sequence": ax.axhline(plan.current_cost, color=MUTED, ls="--", lw=1),
        "best found": curve("best found", cost, BLUE, 3),
        "lower bound": curve("lower bound", bound, ORANGE, 1.6),
    }
    if not (others := _other_objectives(plan)):  # else the optimum may lie above the band
        ax.fill_between(seconds, bound, cost, step="post", color=BLUE, alpha=0.08, lw=0)

    highest = max(cost.max(), plan.current_cost)
    least = cost[cost > 0].min(initial=highest)
    if highest > _WIDE_RANGE * least:
        decades = 10 ** np.arange(np.floor(np.log10(least)), np.log10(highest * 1.5))
        ax.set_yscale("symlog", linthresh=decades[0], linscale=0.6)  # a bound of 0 has a place too
        ax.set_yticks([0, *decades])
        ax.set_yticks([], minor=True)
        ax.set(ylim=(0, highest * 1.5), ylabel="Cost, on a log scale")
    else:
        ax.set(ylim=(0, highest * 1.1 or 1), ylabel="Cost")
    ax.set_xlim(0, seconds[-1] * 1.02 or 1)
    labels.number_x_axis(ax, "Seconds of solving")
    style.group_digits(ax.yaxis)
    heading = "Best cost and lower bound while solving"
    outcome = f"Cost {number(plan.cost)} by {style.as_label(plan.method)}, {plan.verdict}"
    if others:
        heading = "Cost under abandon at standard times, of the best sequence so far"
        outcome = f"The plan is judged by {others}, which these curves do not show"
    style.title(ax, title, heading, outcome)
    style.legend(ax, legend, key)
    return ax


def _other_objectives(plan: Plan) -> str:
    """Name what ranks the sequences besides the cost that the history records."""
    other = f"the {plan.own_objective.name}" if plan.own_objective else ""
    if not plan.rules:
        return other
    return f"the rules and {other}" if other else "the rules too"
