"""Figures of a plan, in the words that the summary and the report share."""

import math
from collections.abc import Callable, Mapping
from typing import Any

from simline.plan import Objective
from simline.scenario import Scenario
from simline.schedule import Schedule
from simline.support.wording import counted, figure, number, roughly

_NO_BREAK = "\N{NO-BREAK SPACE}"
STANDARD = "under abandon at standard times"


def paid(schedule: Schedule) -> float:
    """Return the figure by which the policy is judged: the cost, or the stop time."""
    return getattr(schedule, schedule.policy_record.measure)


def share(saving: float, before: float) -> str:
    """Return a saving in per cent, rounded down so that it is 100% only if nothing is left."""
    return f"{number(math.floor(round(1000 * saving / before, 6)) / 10)}%"


def number_format(schedule: Schedule) -> Callable[[float], str]:
    """Return how to write a day's figures. The later digits of a random day mean nothing."""
    return figure if schedule.day.order is None else roughly


def duration(value: float, schedule: Schedule) -> str:
    return f"{number_format(schedule)(value)}{_NO_BREAK}{schedule.scenario.time_unit}".strip()


def cost(value: float, schedule: Schedule) -> str:
    return f"{number_format(schedule)(value)}{_NO_BREAK}{cost_unit(schedule.scenario)}".strip()


def cost_unit(scenario: Scenario) -> str:
    """Return the time unit or, where stations are weighted by their people, such as "person-s"."""
    unit = scenario.time_unit
    return f"person-{unit}" if unit and (scenario.weight != 1).any() else unit


def in_unit(unit: str) -> str:
    """Return the end of a heading, such as " (s)"."""
    return f" ({unit})" if unit else ""


def interval(mean: Objective) -> str:
    """Return the interval of a mean saving, with a warning if it includes 0."""
    low, high = mean.saving_interval or (0, 0)
    doubt = ", so it may be chance" if low <= 0 <= high and low != high else ""
    return f"95% interval of the saving {roughly(low)} to {roughly(high)}{doubt}"


def replicated(replications: Mapping[str, Any], schedule: Schedule) -> dict[str, str]:
    """Return the means that matter on this line, with their intervals, by their names.

    `replications` comes from `Replications.to_dict`.
    """
    disturbances = schedule.scenario.disturbances
    totals = ["unfinished_cost"] * (schedule.pool is not None) + [schedule.policy_record.measure]
    if {"buffers", "breakdowns", "stoppages"}.intersection(disturbances):
        totals += ["stop_time", "units_per_hour"]
    if "drop-outs" in disturbances:
        totals += ["adherence", "violations"]
    means = {}
    for total in filter(replications.get, totals):
        written = "{:.1%}".format if total == "adherence" else roughly
        mean, low, high = (replications[total][end] for end in ("mean", "low", "high"))
        within = "" if low is None else f" (95% interval {written(low)} to {written(high)})"
        means[total.replace("_", " ")] = written(mean) + within
    return means


def fresh_days(mean: Objective) -> str:
    return f"{counted(mean.days, 'day')} with varying times, which the search never saw"
