"""The totals that studies report, and the one that they rank by."""

import math
from collections.abc import Iterable
from typing import TYPE_CHECKING

from simline.support.wording import counted, number

if TYPE_CHECKING:
    from pandas import DataFrame, Series

TOTALS = ("cost", "lost_work", "idle_time", "overloads", "stop_time", "complete_share")
LINE_TOTALS = ("blocked_time", "helped_cost", "unfinished_cost")
LEVEL_PREFIX = "violations_"
DEFAULT_REPLICATIONS = 1000


def ranked_by(policy: str) -> str:
    """Under `stop` no work is lost, so every cost is 0."""
    return "stop_time" if policy == "stop" else "cost"


def scores(table: "DataFrame") -> "Series":
    """For each row of a study, the total that it is ranked by."""
    return table["cost"].where(table["policy"].map(ranked_by) == "cost", table["stop_time"])


def score_name(policies: Iterable[str]) -> str:
    """What `scores` holds, as a heading."""
    totals = sorted({ranked_by(policy).replace("_", " ") for policy in policies})
    return " or ".join(totals).capitalize()


def levels(table: "DataFrame") -> dict[str, str]:
    """The column of each level of rules, the first level first, and its heading."""
    after_axes = table.columns[table.columns.get_loc("rank") :]
    named = {c: c.removeprefix(LEVEL_PREFIX) for c in after_axes if c.startswith(LEVEL_PREFIX)}
    return {c: "hard" if level == "hard" else f"priority {level}" for c, level in named.items()}


def deciding_level(table: "DataFrame") -> str:
    """The column of the first level on which the cases differ."""
    return next((column for column in levels(table) if table[column].nunique() > 1), "violations")


def total_name(column: str) -> str:
    """A total's column as a heading."""
    level = column.removeprefix(LEVEL_PREFIX)
    if level != column:
        return "Violations of hard rules" if level == "hard" else f"Violations of priority {level}"
    return column.replace("_", " ").capitalize()


def is_simulated(table: "DataFrame") -> bool:
    """A day without stations has only its violations to show."""
    return table.attrs.get("simulated", True)


def caption(table: "DataFrame") -> str:
    """What the figures are, and what the rank goes by, where that is more than the score."""
    first = ["the rules"] * bool(levels(table)) + ["unfinished work"] * ("unfinished_cost" in table)
    ranking = f"; ranked first by {', then '.join(first)}" if first and is_simulated(table) else ""
    return variation_text(table) + ranking


def varied_columns(table: "DataFrame") -> list[str]:
    """The axes of a sweep that have more than one value."""
    axes = table.columns[: table.columns.get_loc("rank")]
    return [column for column in axes if table[column].nunique() > 1]


def variation_text(table: "DataFrame") -> str:
    """What the figures of a study are."""
    if not is_simulated(table):
        return "Violations alone: the day has no stations, so nothing is simulated"
    if "replications" not in table:
        return "At standard times"
    days = counted(int(table["replications"].max()), "replication")
    return f"Mean of {days} with varying times, and its 95% interval"


def figure_text(value: float, margin: float = math.nan) -> str:
    """2.206 or 14,968 ± 12: four digits or so, or as many as the margin leaves meaningful."""
    if math.isnan(value):
        return ""
    if not margin > 0:
        return number(value, decimals_for(value, digits=4))
    decimals = decimals_for(margin, digits=2)
    return f"{value:,.{decimals}f} ± {margin:,.{decimals}f}"


def decimals_for(value: float, digits: int) -> int:
    """The decimals that show this many significant digits."""
    return min(6, max(0, digits - 1 - math.floor(math.log10(abs(value) or 1))))
