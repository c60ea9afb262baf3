"""The words and figures that several views share."""

import re
from typing import Any, NamedTuple

from simline.board.situation import Situation
from simline.plots.clock import day_name, time_of_day
from simline.report.claims import cost_unit
from simline.scenario.rules.rule import FIXED, Rule
from simline.schedule import Schedule

Data = dict[str, Any]

_FLAG = re.compile(r"(?<![\w'-])--([a-z][a-z-]*)( [A-Z]{3,}\b)?")  # with its metavariable, if any


class Loss(NamedTuple):
    """What the line pays for a sequence."""

    title: str
    value: float


def losses(schedule: Schedule) -> list[Loss]:
    """Return the figures by which the policy ranks a sequence, the most important first."""
    scenario = schedule.scenario
    if not scenario.stations:
        return []
    if schedule.policy_record.stops_belt:
        return [Loss(with_unit("Stop time", scenario.time_unit), schedule.stop_time)]
    unit = cost_unit(scenario)
    lost = [Loss(with_unit("Lost work", unit), schedule.cost)]
    unfinished = Loss(with_unit("Unfinished work", unit), schedule.unfinished_cost)
    return lost if schedule.pool is None else [unfinished, *lost]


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


def without_flags(message: object) -> str:
    """Return a message of the library for a reader who has no command line."""
    text = _FLAG.sub(
        lambda flag: f"the setting {flag[1].replace('-', ' ')!r}", str(message).removeprefix("--")
    )
    return sentence(text)
