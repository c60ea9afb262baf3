"""The words and figures that several views share."""

import re
from collections.abc import Mapping
from typing import Any

from simline.board.draft import FILE_ROLES
from simline.board.situation import Situation
from simline.plots.clock import day_name, time_of_day
from simline.scenario.rules.rule import FIXED, Rule
from simline.schedule import Schedule
from simline.support.arguments import as_flag, spelled

Data = dict[str, Any]

# The page's field for each argument. Any other argument is a flag of `simline board`.
LABELS = {
    "begin": "Begin",
    "cycle_time": "Cycle time",
    "window": "Window",
    "time_unit": "Time unit",
    "policy": "At an overload",
    "lots": "Rows are lots",
    "layout": "The rows are",
    "sheet": "Sheet of the work",
    "demand": "Column of the demand",
    "total": "Units in all, for shares",
    "role": "Role",
    "now": "The time now",
    "launched": "Units launched",
    "freeze": "Also freeze the next",
    "hold": "Hold",
    "until": "Until",
    "pin": "Pin",
    "moves": "may move",
    "day": "Day",
    "select": "Only these orders",
    "columns": "Columns",
    "at": "With the time at",
    "lead": "Less a lead time of",
    "verbatim": "Keep all values as they are",
    "force": "Export it all the same",
    **{role: label for role, label in FILE_ROLES.items() if role not in ("day", "part")},
}


def excess_title(schedule: Schedule) -> str:
    """Return the heading for the size of an overload, or "" on a day without stations."""
    name = "Held" if schedule.policy_record.stops_belt else "Lost"
    return with_unit(name, schedule.scenario.time_unit) if schedule.scenario.stations else ""


def with_unit(name: str, unit: str) -> str:
    return f"{name} ({unit})" if unit else name


def priority_name(rule: Rule) -> str:
    if rule.priority == FIXED:
        return "Never traded"
    return "Hard" if rule.is_hard else f"Priority {rule.level}"


def place_name(position: int | None, launch_at: Any = None) -> str:
    """Return a position, from 0, as "412, Mon 11 Jan 21:03"."""
    if position is None:
        return ""
    when = f", {day_name(launch_at)} {time_of_day(launch_at)}" if launch_at else ""
    return f"{position + 1:,}{when}"


def place_in(situation: Situation, position: int) -> str:
    times = situation.launch_at
    return place_name(position, None if times is None else times[position].item())


def sentence(text: str) -> str:
    """Return the text with a capital first letter, unless it begins with a file or a selection."""
    return text[:1].upper() + text[1:] if re.match(r"[a-z]+ ", text) else text


def as_label(name: str, value: Any = None) -> str:
    """Return an argument as the label of its field on the page, or else as its flag."""
    if name not in LABELS:
        return as_flag(name, value)
    if isinstance(value, Mapping):
        value = ", ".join(f"{key} = {each}" for key, each in value.items())
    return f"“{LABELS[name]}”" if value is None or value is True else f"“{LABELS[name]}: {value}”"


def for_the_page(message: object) -> str:
    """Return a message of the library as a sentence that names the page's fields."""
    return sentence(spelled(message, as_label))
