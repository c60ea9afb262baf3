"""The plot of variants: how much each line differs from the first, with its interval."""

from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes

from simline.errors import InputError
from simline.plots import labels, style
from simline.plots.colours import BLUE, MUTED
from simline.studies.measures import figure_text, score_name, total_name, unit_in, variation_text
from simline.support.wording import unknown

if TYPE_CHECKING:
    from pandas import DataFrame

_SUFFIX = "_difference"


def variants(
    table: "DataFrame", *, ax: Axes | None = None, y: str | None = None, title: style.Title = True
) -> Axes:
    """Draw the table of `studies.variants`: a dot per variant, around the first one's 0.

    y: `"stop_time"` or `"units_per_hour"`; by default the cost or, under `stop`, the stop time.
    """
    column = "difference" if y is None else y + _SUFFIX
    if column not in table:
        totals = [name.removesuffix(_SUFFIX) for name in table if name.endswith(_SUFFIX)]
        raise InputError(unknown("total", y, totals) if totals else f"no variant differs in {y}")
    ax = style.axes(ax, min(12, 1.5 + 0.32 * len(table)), grid="x")
    places, names = np.arange(len(table)), table["variant"].tolist()
    difference = table[column].to_numpy(float, na_value=np.nan)
    low, high = (table.get(column + end, table[column]).astype(float) for end in ("_low", "_high"))
    ax.axvline(0, color=MUTED, linewidth=0.8)
    ax.hlines(places, low, high, color=BLUE, linewidth=1.5, label="interval")
    ax.plot(difference, places, "o", color=BLUE, markersize=5, label="difference")

    notes = [_note(*row) for row in zip(difference, high - difference, strict=True)]
    labels.name_rows(ax, names)
    labels.annotate_rows(ax, places, ["the reference", *notes[1:]], "right")
    heading = score_name(table["policy"]) if y is None else total_name(y)
    against = f"{heading} less that of {style.as_label(names[0])}"
    labels.number_x_axis(ax, style.with_unit(against, unit_in(table, y)))
    style.title(ax, title, f"{heading} of each variant, against the first", variation_text(table))
    return ax


def _note(difference: float, margin: float) -> str:
    if np.isnan(difference):
        return "failed"
    doubt = ", may be chance" if margin and abs(difference) <= margin else ""
    return "+" * bool(difference > 0) + figure_text(difference, margin) + doubt
