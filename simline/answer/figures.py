"""How a day's figures are written, and which day they are of."""

import math
from collections.abc import Callable

from simline.plan import joined
from simline.schedule import Schedule
from simline.studies.measures import cost_unit, randomness_of
from simline.support.wording import figure, number, roughly


def number_format(schedule: Schedule) -> Callable[[float], str]:
    """Return how to write a day's figures. The later digits of a random day mean nothing."""
    return figure if schedule.day.order is None else roughly


def unit_of(total: str, schedule: Schedule) -> str:
    """Return the unit of one of a schedule's totals, such as "cost" or "stop_time"."""
    return cost_unit(schedule.scenario) if total.endswith("cost") else schedule.scenario.time_unit


def verb_for(total: str) -> str:
    """Return what a sequence does to have so much of a total."""
    return {"cost": "costs", "stop_time": "stands for"}.get(total, "leaves")


def with_unit(written: str, unit: str) -> str:
    return f"{written} {unit}".strip()


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def duration(value: float, schedule: Schedule) -> str:
    return with_unit(number_format(schedule)(value), schedule.scenario.time_unit)


def share(saving: float, before: float) -> str:
    """Return a saving in per cent, rounded down so that it is 100% only if nothing is left."""
    return f"{number(math.floor(round(1000 * saving / before, 6)) / 10)}%"


def which_day(schedule: Schedule) -> str:
    """Return which of a random line's days a schedule shows, or "" if all its days are alike."""
    if not (randomness := randomness_of(schedule.scenario)):
        return ""
    if schedule.day.order is not None:
        return f"on one day with {joined(randomness)}, drawn at random"
    left_out = [word for word in randomness if word != "varying times"]
    return "at standard times" + (f", without {joined(left_out, 'or')}" if left_out else "")
