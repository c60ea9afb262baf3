"""Puts the violations of a `within` rule in a planner's words: how many are late, and how late."""

from datetime import date, datetime, time, timedelta
from math import ceil

import numpy as np

from simline.scenario import Scenario
from simline.scenario.calendar import Calendar, Timetable
from simline.scenario.rules.applied import AppliedRule
from simline.scenario.rules.rule import Limit
from simline.scenario.rules.selection import UNSELECTED
from simline.support.dates import Moment
from simline.support.ticks import Ints
from simline.support.wording import counted


def lateness(scenario: Scenario, applied: AppliedRule, rows: Ints) -> str:
    """Return words such as "3 orders late, by at most 1 day", or "" if all are in time."""
    if applied.rule.rule != "within":
        return ""
    positions, selected = np.arange(len(rows)), applied.group[rows] != UNSELECTED
    late = np.flatnonzero(selected & (positions > applied.latest[rows])).tolist()
    early = np.flatnonzero(selected & (positions < applied.earliest[rows])).tolist()
    calendar, noun = scenario.calendar, "order" if scenario.is_order_list else "unit"
    overdue = {at for at in late if calendar and _is_overdue(applied.due[rows[at]], calendar)}

    phrases = []
    for word, found, limits, edges in (
        ("late", [at for at in late if at not in overdue], applied.due, applied.latest),
        ("early", early, applied.ready, applied.earliest),
    ):
        if not found:
            continue
        timed = {at: limit for at in found if isinstance(limit := limits[rows[at]], date | time)}
        if calendar and len(timed) == len(found):
            table = calendar.timetable(len(rows), scenario.time_to(applied.rule.at))
            most = _in_words(max(_apart(limit, at, table, calendar) for at, limit in timed.items()))
        else:
            most = counted(int(abs(found - edges[rows[found]]).max()), "place")
        phrases.append(f"{counted(len(found), noun)} {word}, by at most {most}")
    if overdue:
        phrases.append(f"{counted(len(overdue), noun)} overdue before the plan began")
    return "; ".join(phrases)


def _is_overdue(due: Limit, calendar: Calendar) -> bool:
    if isinstance(due, datetime | time):
        return calendar.moment(due) < calendar.start
    return isinstance(due, date) and due < calendar.first_day


def _apart(limit: Moment, position: int, table: Timetable, calendar: Calendar) -> timedelta:
    """Return how far a position is from a time on the clock, or from a date in whole days."""
    if isinstance(limit, datetime | time):
        return abs(table.clock[position].item() - calendar.moment(limit))
    return abs(table.day[position].item() - limit)


def _in_words(duration: timedelta) -> str:
    """Return "2 days", "1 day 3 h" or "1 h 5 min", rounded up."""
    minutes = ceil(duration.total_seconds() / 60)
    if minutes >= 24 * 60:
        days, hours = divmod(ceil(minutes / 60), 24)
        return counted(days, "day") + (f" {hours} h" if hours else "")
    parts = zip(divmod(minutes, 60), ("h", "min"), strict=True)
    return " ".join(f"{amount} {unit}" for amount, unit in parts if amount)
