"""The totals that studies report, and the one that they rank by."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pandas import DataFrame, Series

TOTALS = ("cost", "lost_work", "idle_time", "overloads", "stop_time", "complete_share")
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


def varied_columns(table: "DataFrame") -> list[str]:
    """The axes of a sweep that have more than one value."""
    axes = table.columns[: table.columns.get_loc("rank")]
    return [column for column in axes if table[column].nunique() > 1]
