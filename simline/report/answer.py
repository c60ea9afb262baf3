"""The top of the report: what the sequence costs, what it saves, and how sure that is."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from simline.plan import Plan
from simline.report.markup import Markup, join, tag
from simline.schedule import Schedule
from simline.support.wording import counted, figure, number

POLICY_IN_WORDS = {
    "abandon": "Policy abandon: at the station’s end the operator lets go, and the rest is lost.",
    "skip": "Policy skip: a utility worker takes over every job that would not fit.",
    "stop": "Policy stop: the belt halts until the job is done.",
}


def lasting(value: float, schedule: Schedule) -> str:
    return f"{figure(value)}\N{NO-BREAK SPACE}{schedule.scenario.time_unit}".strip()


def headline(schedule: Schedule) -> str:
    if not schedule.overloads:
        return "Every job fits its station: no work is lost, and the belt never halts."
    if schedule.policy == "stop":
        halts = counted(len(schedule.belt_halts.start), "halt")
        return f"The belt stands for {lasting(schedule.stop_time, schedule)}, in {halts}."
    lost, overloads = lasting(schedule.lost_work, schedule), counted(schedule.overloads, "overload")
    return f"Lost work comes to {lost}, in {overloads}."


def tiles(
    schedule: Schedule, plan: Plan | None, current: Schedule | None, checked: int | None
) -> Markup:
    """The answer in up to four figures."""
    return join(
        [_cost(schedule), _saving(schedule, plan, current), _gap(schedule, plan), _check(checked)]
    )


def totals(schedule: Schedule, replications: Mapping[str, Any] | None) -> Markup:
    """The day's other totals, under the keys that they have in the JSON."""
    rows = {"overloads": ("Overloads", f"{schedule.overloads:,}")}
    if schedule.policy != "stop":
        rows = {"lost_work": ("Lost work", lasting(schedule.lost_work, schedule))} | rows
        complete = np.floor(1000 * schedule.complete_share) / 10  # 100% only if all are
        rows["complete_share"] = "Units done without help", f"{number(complete)}%"
        rows["utility_workers"] = "Utility workers at the peak", f"{schedule.utility_workers:,}"
    rows["idle_time"] = "Idle time", lasting(schedule.idle_time, schedule)
    if (rate := schedule.units_per_hour) is not None:
        rows["units_per_hour"] = "Units per hour", number(rate, 2)
    entries = [
        tag("div", tag("dt", name), tag("dd", value, data_key=key))
        for key, (name, value) in rows.items()
    ]
    return join([tag("dl", *entries, class_="totals"), _variation(schedule, replications)])


def _tile(name: str, value: str, remark: str, key: str, mood: str = "") -> Markup:
    parts = tag("dt", name), tag("dd", value, class_="value", data_key=key), tag("dd", remark)
    return tag("div", *parts, class_=mood)


def _cost(schedule: Schedule) -> Markup:
    if schedule.policy == "stop":
        running = schedule.scenario.units * schedule.scenario.cycle_time
        remark = f"on top of {lasting(running, schedule)} of running"
        return _tile("Stop time", lasting(schedule.stop_time, schedule), remark, "stop_time")
    return _tile("Cost", figure(schedule.cost), "lost work, weighted by station", "cost")


def _saving(schedule: Schedule, plan: Plan | None, current: Schedule | None) -> Markup:
    stops, scenario = schedule.policy == "stop", schedule.scenario
    if current is not None:
        before, after = (day.stop_time if stops else day.cost for day in (current, schedule))
        level = not scenario.is_order_list and np.array_equal(
            current.day.rows, scenario.current_rows
        )
    elif plan is not None and _is_as_planned(schedule, plan):
        before, after, level = plan.current_cost, plan.cost, False
    else:
        return Markup()
    rival = "an even spread of the products" if level else "the current order"
    saving = round(before - after, 9)
    if not saving:
        return _tile("Saving", "0", f"the same as {rival}", "saving")
    value, was = (lasting(x, schedule) if stops else figure(x) for x in (abs(saving), before))
    against = f"{rival}, which {'stands for' if stops else 'costs'} {was}"
    if saving < 0:
        return _tile("Worse by", value, f"against {against}", "worse_by", "bad")
    percent = np.floor(round(1000 * saving / before, 6)) / 10
    return _tile("Saving", value, f"{number(percent)}% less than {against}", "saving", "good")


def _gap(schedule: Schedule, plan: Plan | None) -> Markup:
    if plan is None:
        return Markup()
    verdict = "proven optimal" if plan.optimal else "at most this far above the optimum"
    if not _is_as_planned(schedule, plan):
        verdict += f" under abandon at standard times, where it costs {figure(plan.cost)}"
    elif not plan.optimal:
        verdict += f", which is at least {figure(plan.lower_bound)}"
    if plan.kept:
        verdict += f", given {counted(plan.kept, 'kept unit')}"
    return _tile(
        "Gap to the bound", figure(plan.gap), verdict, "gap", "good" if plan.optimal else ""
    )


def _check(operations: int | None) -> Markup:
    if operations is None:
        return _tile("Cross-check", "Not made", "the simulation was interrupted", "cross_check")
    remark = f"simulation and formula are equal on {counted(operations, 'operation')}"
    return _tile("Cross-check", "Agrees", remark, "cross_check", "good")


def _is_as_planned(schedule: Schedule, plan: Plan) -> bool:
    return schedule.policy == "abandon" and schedule.cost == plan.cost


def _variation(schedule: Schedule, replications: Mapping[str, Any] | None) -> Markup:
    sentences = []
    standard = schedule.scenario.times[schedule.day.rows]
    if not np.allclose(schedule.in_units(schedule.day.work), standard, rtol=0, atol=1e-6):
        sentences.append("This page shows one day with times drawn at random.")
    elif replications:
        sentences.append("This page shows the day at standard times.")
    if replications:
        key = "stop_time" if schedule.policy == "stop" else "cost"
        mean, low, high = (replications[key][end] for end in ("mean", "low", "high"))
        decimals = 1 if mean >= 100 else 3
        known = low is not None and high is not None and np.isfinite(high - low)
        within = (
            f" (95% interval {number(low, decimals)} to {number(high, decimals)})" if known else ""
        )
        sentences.append(
            f"Over {counted(replications['count'], 'day')} with varying times, "
            f"the mean {key.replace('_', ' ')} is {number(mean, decimals)}{within}."
        )
    return tag("p", " ".join(sentences), id="variation") if sentences else Markup()
