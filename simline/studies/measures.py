"""The totals that studies report, and the one that they rank by."""

import math
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from simline.scenario.policy import POLICIES
from simline.support.wording import counted, number

if TYPE_CHECKING:
    from pandas import DataFrame, Series

    from simline.scenario import Scenario
    from simline.scenario.rules.rule import Rule

TOTALS = ("cost", "lost_work", "idle_time", "overloads", "stop_time", "complete_share")
LINE_TOTALS = ("blocked_time", "helped_cost", "unfinished_cost")
PRIORITY_PREFIX = "violations_"
DEFAULT_REPLICATIONS = 1000
NOTHING_IS_RANDOM = "cv is 0 at every station, and nothing breaks down or drops out"

_COSTS = ("cost", "helped_cost", "unfinished_cost")
_TIMES = ("lost_work", "idle_time", "stop_time", "blocked_time")


def ranked_by(policy: str) -> str:
    """Return the total that measures a policy's loss. Under `stop` every cost is 0."""
    return POLICIES[policy].measure


def cost_unit(scenario: "Scenario") -> str:
    """Return the time unit or, where stations are weighted by their people, such as "person-s"."""
    return weighted(scenario.time_unit) if (scenario.weight != 1).any() else scenario.time_unit


def weighted(time_unit: str) -> str:
    """Return the unit of a time that is weighted by people."""
    return time_unit and f"person-{time_unit}"


def unit_in(table: "DataFrame", total: str | None = None) -> str:
    """Return the unit of one of a study's totals, by default of what it is ranked by."""
    time_unit = table.attrs.get("time_unit", "")
    totals = [total] if total else sorted({ranked_by(policy) for policy in table["policy"]})
    units = {name: table.attrs.get("cost_unit", time_unit) for name in _COSTS}
    units |= dict.fromkeys(_TIMES, time_unit)
    return " or ".join(dict.fromkeys(filter(None, map(units.get, totals))))


def randomness_of(scenario: "Scenario") -> list[str]:
    """Return what is random about a scenario's days, in words."""
    drawn = [word for word in scenario.disturbances if word in ("breakdowns", "drop-outs")]
    return ["varying times", *drawn] if scenario.times_vary else drawn


def priority_groups(rules: "Sequence[Rule]") -> dict[str, list[int]]:
    """Return the rules that each column of violations adds up: all, then those of each priority."""
    groups = {"violations": list(range(len(rules)))}
    for n, rule in sorted(enumerate(rules), key=lambda pair: pair[1].priority):
        if rule.weight:
            groups.setdefault(f"{PRIORITY_PREFIX}{rule.level}", []).append(n)
    return groups


def scores(table: "DataFrame") -> "Series":
    """Return, for each row of a study, the total that it is ranked by."""
    return table["cost"].where(table["policy"].map(ranked_by) == "cost", table["stop_time"])


def score_name(policies: Iterable[str]) -> str:
    """Return a heading for what `scores` holds."""
    totals = sorted({ranked_by(policy).replace("_", " ") for policy in policies})
    return " or ".join(totals).capitalize()


def priority_columns(table: "DataFrame") -> dict[str, str]:
    """Return the column of violations and the heading of each priority, the highest first."""
    after_axes = table.columns[table.columns.get_loc("rank") :]
    after_axes = after_axes[~after_axes.str.endswith(("_low", "_high"))]
    named = {
        c: c.removeprefix(PRIORITY_PREFIX) for c in after_axes if c.startswith(PRIORITY_PREFIX)
    }
    return {c: "hard" if level == "hard" else f"priority {level}" for c, level in named.items()}


def deciding_priority(table: "DataFrame") -> str:
    """Return the column of the highest priority at which the cases differ."""
    return next(
        (column for column in priority_columns(table) if table[column].nunique() > 1), "violations"
    )


def total_name(column: str) -> str:
    """Return the heading for a total's column."""
    level = column.removeprefix(PRIORITY_PREFIX)
    if level != column:
        return "Violations of hard rules" if level == "hard" else f"Violations of priority {level}"
    return column.replace("_", " ").capitalize()


def is_simulated(table: "DataFrame") -> bool:
    """Return whether the day has stations. Without any, it has only violations to show."""
    return table.attrs.get("simulated", True)


def caption(table: "DataFrame") -> str:
    """Return a caption that says what the figures are, and what ranks before the loss."""
    first = ["the rules"] * bool(priority_columns(table)) + ["unfinished work"] * (
        "unfinished_cost" in table
    )
    ranking = f"; ranked first by {', then '.join(first)}" if first and is_simulated(table) else ""
    return variation_text(table) + ranking


def varied_columns(table: "DataFrame") -> list[str]:
    """Return the axes of a sweep that have more than one value."""
    axes = table.columns[: table.columns.get_loc("rank")]
    return [column for column in axes if table[column].nunique() > 1]


def axis_text(column: str, value: float | str) -> str:
    """Return one value of a sweep's axis as a reader wants it."""
    if isinstance(value, str):
        return value
    return f"{number(100 * value)}%" if column.startswith("share_") else number(value)


def variation_text(table: "DataFrame") -> str:
    """Return whether the figures are those of one day or means, in words."""
    if not is_simulated(table) and "replications" not in table:
        return "Violations alone: the day has no stations, so nothing is simulated"
    if "replications" not in table:
        return "At standard times"
    days = counted(int(table["replications"].max()), "replication")
    if not is_simulated(table):
        return f"Mean violations over {days} with drop-outs"
    *others, last = table.attrs.get("randomness") or ["varying times"]
    what = f"{', '.join(others)} and {last}" if others else last
    return f"Mean of {days} with {what}, and its 95% interval"


def figure_text(value: float, margin: float = math.nan) -> str:
    """Format a figure as 2.206 or 14,968 ± 12: to four digits, or to those of its margin."""
    if math.isnan(value):
        return ""
    if not margin > 0:
        return number(value, decimals_for(value, digits=4))
    decimals = decimals_for(margin, digits=2)
    return f"{value:,.{decimals}f} ± {margin:,.{decimals}f}"


def decimals_for(value: float, digits: int) -> int:
    """Return the decimals that show this many significant digits."""
    return min(6, max(0, digits - 1 - math.floor(math.log10(abs(value) or 1))))
