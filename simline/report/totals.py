"""The report's section on the line: the day's totals."""

import math

from simline.report import claims
from simline.report.markup import Markup, tag
from simline.schedule import Schedule
from simline.support.wording import number


def totals(schedule: Schedule) -> Markup:
    """Return the day's totals, each marked with the key that it has in the JSON."""
    rows = {"overloads": ("Overloads", f"{schedule.overloads:,}")}
    if not schedule.policy_record.stops_belt:
        rows = {"lost_work": ("Lost work", claims.duration(schedule.lost_work, schedule))} | rows
        complete = math.floor(1000 * schedule.complete_share) / 10  # 100% only if all are
        rows["complete_share"] = "Units done without help", f"{number(complete)}%"
        rows["utility_workers"] = "Utility workers at the peak", f"{schedule.utility_workers:,}"
    if schedule.pool is not None:
        answered = schedule.calls["answered"]
        rows["calls"] = "Calls answered", f"{answered.sum():,} of {len(answered):,}"
        rows["helped_cost"] = "Cost taken over", claims.cost(schedule.helped_cost, schedule)
        unfinished = claims.cost(schedule.unfinished_cost, schedule)
        rows["unfinished_cost"] = "Cost left unfinished", unfinished
    rows["idle_time"] = "Idle time", claims.duration(schedule.idle_time, schedule)
    if schedule.scenario.overlap.any():
        rows["blocked_time"] = "Blocked time", claims.duration(schedule.blocked_time, schedule)
    if schedule.scenario.dropout and schedule.day.order is not None:
        rows["adherence"] = "Units in the planned order", f"{schedule.adherence:.1%}"
    if (rate := schedule.units_per_hour) is not None:
        rows["units_per_hour"] = "Units per hour", number(rate, 2)
    entries = [
        tag("div", tag("dt", name), tag("dd", value, data_key=key))
        for key, (name, value) in rows.items()
    ]
    return tag("dl", *entries, class_="totals")
