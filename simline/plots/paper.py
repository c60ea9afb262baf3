"""How far each of the paper's procedures is from the optimum, with and without the idle term."""

from typing import TYPE_CHECKING

from matplotlib.axes import Axes
from matplotlib.patches import Patch
from matplotlib.ticker import PercentFormatter

from simline.plots import style
from simline.plots.colours import BLUE, GREEN, INK, ORANGE

if TYPE_CHECKING:
    from simline.studies.paper_tables import PaperResults

_BARS = {True: ("With the idle term", ORANGE), False: ("Without it", BLUE)}
_OWN_BAR = ("Your own", GREEN)
_BAR_HEIGHT = 0.38


def paper(
    results: "PaperResults",
    *,
    ax: Axes | None = None,
    title: style.Title = True,
    legend: bool = True,
) -> Axes:
    """Draw a bar per procedure: its lost work above the optimum, over all the instances."""
    ax = style.axes(ax, 5)
    overall = results.gaps[results.gaps.by == "all"]
    methods = list(dict.fromkeys(overall.method))
    for row, method in enumerate(methods):
        variants = overall[overall.method == method]
        for nth, variant in enumerate(variants.itertuples()):
            middle = row + _BAR_HEIGHT * (nth - (len(variants) - 1) / 2)
            _, colour = _OWN_BAR if method in results.own_methods else _BARS[variant.idle_term]
            bar = ax.barh(middle, variant.lost_work_gap, 0.92 * _BAR_HEIGHT, color=colour)
            ax.bar_label(bar, fmt="{:.1f}%", padding=3, color=INK)
    ax.set_yticks(range(len(methods)), methods)
    ax.invert_yaxis()
    ax.margins(x=0.08)
    ax.xaxis.set_major_formatter(PercentFormatter(decimals=None))
    ax.set_xlabel("Lost work above the proven optimum")
    totals = results.totals
    style.title(
        ax,
        title,
        "How far each procedure is from the optimum",
        f"The {totals['instances']} instances of Bautista, Cano and Pereira (2005), "
        f"which lose {totals['least_lost_work']:g} cycles at best",
    )
    kinds = [*_BARS.values(), _OWN_BAR] if results.own_methods else _BARS.values()
    style.legend(ax, legend, {label: Patch(color=colour) for label, colour in kinds})
    return ax
