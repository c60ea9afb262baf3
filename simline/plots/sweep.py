"""The sweep plot: the cost along one axis of the grid, with a curve per setting of the others."""

from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes

from simline.errors import InputError
from simline.plots import labels, style
from simline.plots.colours import COLOURS
from simline.scenario.policy import POLICIES
from simline.scenario.settings import PER_STATION, SETTINGS, Trait, settings_with
from simline.studies.measures import (
    axis_text,
    deciding_priority,
    is_simulated,
    priority_columns,
    score_name,
    scores,
    total_name,
    unit_in,
    variation_text,
    varied_columns,
)
from simline.support.wording import unknown

if TYPE_CHECKING:
    from pandas import DataFrame

_MARKERS = "osD^v<>PX"
_MOST_MARKED = 40
_OUTPUT_AXES = tuple(name for name in settings_with(Trait.DISTURBANCE) if name in PER_STATION)


def sweep(
    table: "DataFrame",
    *,
    ax: Axes | None = None,
    x: str | None = None,
    y: str | None = None,
    title: style.Title = True,
    legend: bool = True,
) -> Axes:
    """Draw the table of `studies.sweep`.

    x: the axis to run along; by default the one with the most values. Names run down the side.
    y: the total to show; by default the cost or, under `stop`, the stop time. With a pool it is
        the unfinished cost, with buffers or breakdowns as an axis the output, and without
        stations the violations.
    """
    y = y or _usual_total(table)
    x = _longest_axis(table) if x is None else x
    numeric = table.select_dtypes("number").columns
    for column, known in ((x, table.columns), (y or "cost", numeric)):
        if column not in known:
            raise InputError(unknown("column", column, known))
    height = 4.2 if x in numeric else min(12, 1.8 + 0.25 * table[x].nunique())
    ax = style.axes(ax, height, grid="y" if x in numeric else "both")
    unit = table.attrs.get("time_unit", "")
    heading = score_name(table["policy"]) if y is None else total_name(y)
    y_label = style.with_unit(heading, unit_in(table, y))

    others = [column for column in varied_columns(table) if column != x]
    curves = _curves(_with_values(table, y), others)
    shown = _thinned(curves)
    if x in numeric:
        key = _draw_lines(ax, shown, x, y_label)
        if y not in ("units_per_hour", "adherence"):  # these vary by a few per cent
            ax.set_ylim(0, ax.get_ylim()[1] if ax.dataLim.ymax > 0 else 1)
        kind = next((each.kind for name, each in SETTINGS.items() if x.startswith(name)), "")
        x_label = style.as_label(_capitalized(_words(x)), 40)
        labels.number_x_axis(ax, style.with_unit(x_label, unit * (kind == "time")), kind == "count")
        if x.startswith("share_"):
            ax.xaxis.set_major_formatter(lambda share, _: axis_text(x, share))
    else:
        key = _draw_rows(ax, shown, x, table[x].unique().tolist())
        labels.number_x_axis(ax, y_label)

    has_band = interval_columns(y)[0] in table
    detail = variation_text(table) if has_band or "low" not in table else "Means over the days"
    if priority_columns(table) and is_simulated(table) and not (y or "").startswith("violations"):
        detail += "; violations of rules are not shown" * (table["violations"].nunique() > 1)
    if len(shown) < len(curves):
        detail += f"; {len(shown)} of {len(curves):,} curves"
    style.title(ax, title, f"{heading} by {style.as_label(_words(x), 40)}", detail)
    if others:
        style.legend(ax, legend, key)
    return ax


def _usual_total(table: "DataFrame") -> str | None:
    if not is_simulated(table):
        return deciding_priority(table)
    if any(column.startswith(_OUTPUT_AXES) for column in varied_columns(table)):
        has_rate = "units_per_hour" in table and table["units_per_hour"].notna().any()
        return "units_per_hour" if has_rate else "stop_time"
    hands_over = all(POLICIES[name].hands_over for name in table["policy"])
    is_pooled = "unfinished_cost" in table and hands_over
    return "unfinished_cost" if is_pooled else None


def _longest_axis(table: "DataFrame") -> str:
    def length(column: str) -> tuple[int, bool]:
        values = table[column]
        return values.nunique() * (column not in ("policy", "plan_for")), values.dtype.kind in "if"

    return max(varied_columns(table) or table.columns[:1], key=length)


def _with_values(table: "DataFrame", y: str | None) -> "DataFrame":
    """Add the columns `value`, `low` and `high`. Not every total has an interval."""
    value = scores(table) if y is None else table[y].astype(float)
    low, high = (table.get(column, value).astype(float) for column in interval_columns(y))
    return table.assign(value=value, low=low, high=high)


def interval_columns(y: str | None) -> list[str]:
    """Return the columns that would hold a total's interval. `None` is the ranking total."""
    prefix = "" if y is None else y.replace("unfinished_cost", "unfinished") + "_"
    return [f"{prefix}low", f"{prefix}high"]


def _curves(table: "DataFrame", others: list[str]) -> dict[str, "DataFrame"]:
    if not others:
        return {"": table}
    return {
        style.as_label(", ".join(map(_setting, others, values)), 48): rows
        for values, rows in table.groupby(others, sort=False)
    }


def _thinned(curves: dict[str, "DataFrame"]) -> dict[str, "DataFrame"]:
    """Return as many curves as there are colours, evenly spread from the first to the last."""
    chosen = np.linspace(0, len(curves) - 1, min(len(curves), len(COLOURS))).round()
    return {name: rows for index, (name, rows) in enumerate(curves.items()) if index in chosen}


def _draw_lines(ax: Axes, curves: dict[str, "DataFrame"], x: str, label: str) -> dict[str, Artist]:
    key: dict[str, Artist] = {}
    for (name, rows), colour, marker in zip(curves.items(), COLOURS, _MARKERS, strict=False):
        rows = rows.sort_values(x)
        look: Any = {"marker": marker if len(rows) <= _MOST_MARKED else "", "markersize": 4.5}
        key[name] = ax.plot(rows[x], rows["value"], color=colour, clip_on=False, **look)[0]
        ax.fill_between(rows[x], rows["low"], rows["high"], color=colour, alpha=0.2, linewidth=0)
    ax.set_ylabel(label)
    style.group_digits(ax.yaxis)
    return key


def _draw_rows(
    ax: Axes, curves: dict[str, "DataFrame"], x: str, names: list[str]
) -> dict[str, Artist]:
    """Draw a dot per name. Unlike bars, dots need no scale from 0, so small differences show."""
    key: dict[str, Artist] = {}
    for (name, rows), colour, marker in zip(curves.items(), COLOURS, _MARKERS, strict=False):
        places = rows[x].map({name: place for place, name in enumerate(names)})
        ax.hlines(places, rows["low"], rows["high"], color=colour, linewidth=1.2)
        key[name] = ax.plot(rows["value"], places, marker, color=colour, markersize=6)[0]
    labels.name_rows(ax, [str(name) for name in names])
    return key


def _setting(column: str, value: float | str) -> str:
    text = axis_text(column, value)
    return text if column == "policy" else f"{_words(column)} {text}"


def _words(column: str) -> str:
    """Return a column's name in words. In `window_S1`, all after `window_` is the user's."""
    return column.replace("_", " of " if column.startswith("share_") else " ", 1)


def _capitalized(text: str) -> str:
    return text if text.startswith(("cv", "mtbf", "mttr")) else text[:1].upper() + text[1:]
