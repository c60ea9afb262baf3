"""The comparison plot: a bar per candidate, the best on top."""

from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.axes import Axes

from simline.plots import labels, style
from simline.plots.colours import BLUE, INK, SKY
from simline.plots.sweep import interval_columns
from simline.studies.measures import (
    caption,
    deciding_priority,
    figure_text,
    is_simulated,
    priority_columns,
    ranked_by,
    score_name,
    scores,
    total_name,
    unit_in,
)

if TYPE_CHECKING:
    from pandas import DataFrame

_MOST_BARS = 40


def comparison(table: "DataFrame", *, ax: Axes | None = None, title: style.Title = True) -> Axes:
    """Draw the table of `studies.compare`. Dark blue marks the best, and those tied with it."""
    shown = table.sort_values("rank", kind="stable").head(_MOST_BARS)
    ax = style.axes(ax, 1.5 + 0.32 * len(shown), grid="x")
    total = _bar_total(table)
    lengths = scores(shown) if total is None else shown[total]
    places, score = np.arange(len(shown)), lengths.to_numpy(float, na_value=np.nan)
    rows, best = shown.to_dict("records"), shown["candidate"].iloc[0]
    colours = [BLUE if _is_among_best(row, best) else SKY for row in rows]
    ax.barh(places, np.nan_to_num(score), height=0.62, color=colours)
    if (ends := interval_columns(total))[0] in shown:
        reach = np.abs(shown[ends].to_numpy(float, na_value=np.nan).T - score)
        ax.errorbar(score, places, xerr=reach, fmt="none", ecolor=INK, capsize=3, lw=1)

    is_plain = total is None and not priority_columns(table)
    notes = [
        _note(row, value, best) if is_plain or np.isnan(value) else _ranking_figures(row, table)
        for row, value in zip(rows, score, strict=True)
    ]
    labels.name_rows(ax, shown["candidate"].tolist())
    labels.annotate_rows(ax, places, notes, "right")
    heading = score_name(table["policy"]) if total is None else total_name(total)
    unit = unit_in(table, total)
    labels.number_x_axis(ax, style.with_unit(heading, unit))
    ax.set_xlim(0, ax.get_xlim()[1] if np.nan_to_num(score).any() else 1)
    which = "each candidate" if len(shown) == len(table) else f"the best {len(shown)} candidates"
    under = f", under {rows[0]['policy']}" if is_simulated(table) else ""
    style.title(ax, title, f"{heading} of {which}{under}", caption(table))
    return ax


def _bar_total(table: "DataFrame") -> str | None:
    """Return the column that the bars show, or `None` for the cost or the stop time."""
    if not is_simulated(table):
        return deciding_priority(table)
    is_left = "unfinished_cost" in table and table["unfinished_cost"].any()
    return "unfinished_cost" if is_left else None


def _ranking_figures(row: dict[str, Any], table: "DataFrame") -> str:
    """Return the figures that decide a row's rank, the most important first."""
    priorities = priority_columns(table).items()
    parts = [f"{heading}: {figure_text(row[column])}" for column, heading in priorities]
    if "unfinished_cost" in table:
        parts.append(f"unfinished: {figure_text(row['unfinished_cost'])}")
    if is_simulated(table):
        total = ranked_by(row["policy"])
        parts.append(f"{total_name(total).lower()}: {figure_text(row[total])}")
    return ", ".join(parts)


def _is_among_best(row: dict[str, Any], best: str) -> bool:
    return row["rank"] == 1 or best in row.get("tied_with", ())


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
