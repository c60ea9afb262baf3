"""The comparison plot: a bar per candidate, the best on top."""

from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.axes import Axes

from simline.plots import labels, style
from simline.studies.measures import figure_text, score_name, scores, variation_text

if TYPE_CHECKING:
    from pandas import DataFrame

_MOST_BARS = 40


def comparison(table: "DataFrame", *, ax: Axes | None = None) -> Axes:
    """The table of `studies.compare`. Blue marks the best, and all that cannot be told from it."""
    shown = table.sort_values("rank", kind="stable").head(_MOST_BARS)
    ax = style.axes(ax, size_for(table))
    places, score = np.arange(len(shown)), scores(shown).to_numpy()
    rows, best = shown.to_dict("records"), shown["candidate"].iloc[0]
    colours = [style.BLUE if _is_among_best(row, best) else style.SKY for row in rows]
    ax.barh(places, np.nan_to_num(score), height=0.62, color=colours)
    if "low" in shown:
        reach = np.abs([score - shown["low"], shown["high"] - score])
        ax.errorbar(score, places, xerr=reach, fmt="none", ecolor=style.INK, capsize=3, lw=1)

    labels.name_rows(ax, shown["candidate"].tolist())
    labels.note_rows(ax, places, [*map(_note, rows, score, [best] * len(rows))], "right")
    heading = score_name(table["policy"])
    labels.number_x_axis(ax, style.with_unit(heading, table.attrs.get("time_unit", "")))
    ax.set_xlim(0, ax.get_xlim()[1] if np.nan_to_num(score).any() else 1)
    ax.grid(axis="x", color=style.GRID, linewidth=0.6)
    which = "each candidate" if len(shown) == len(table) else f"the best {len(shown)} candidates"
    style.title(ax, f"{heading} of {which}, under {rows[0]['policy']}", variation_text(table))
    return ax


def size_for(table: "DataFrame") -> style.Size:
    return style.WIDTH, 1.5 + 0.32 * min(len(table), _MOST_BARS)


def _is_among_best(row: dict[str, Any], best: str) -> bool:
    return row["difference"] == 0 or best in row.get("tied_with", ())


def _note(row: dict[str, Any], score: float, best: str) -> str:
    if np.isnan(score):
        return "failed"
    if row["candidate"] == best:
        return f"{figure_text(score)}, the best"
    if best in row.get("tied_with", ()):
        return f"{figure_text(score)}, cannot be told from the best"
    if row["difference"] == 0:
        return f"{figure_text(score)}, as good as the best"
    margin = row.get("difference_high", np.nan) - row["difference"]
    return f"{figure_text(score)}, worse by {figure_text(row['difference'], margin)}"
