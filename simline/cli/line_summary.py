"""The part of the summary that tells what happens on the line."""

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from simline.cli import terminal
from simline.planning.result import Result
from simline.report import claims
from simline.schedule import Schedule
from simline.support.wording import counted, figure, number, roughly

if TYPE_CHECKING:
    from pandas import DataFrame

    from simline.studies import Replications

_WORST_STATIONS = 5


def means(result: Result) -> dict[str, str]:
    """Return the facts on a plan's mean over days with varying times."""
    *unfinished, mean = result.means
    facts = {
        each.name.capitalize(): f"{roughly(each.value)} (current sequence: "
        f"{roughly(each.current)}); {claims.interval(each)}"
        for each in unfinished
    }
    facts["Mean saving"] = _against_current(
        mean.value, mean.current, roughly, _paid_unit(result.schedule)
    )
    facts[""] = claims.interval(mean)
    facts[mean.name.capitalize()] = f"{roughly(mean.value)} over {claims.fresh_days(mean)}"
    if result.plan and mean is result.plan.objective:
        facts["Proof"] = result.plan.proof
    return facts


def standard_day(result: Result) -> dict[str, str]:
    """Return the facts on the simulated day."""
    schedule, checked = result.schedule, result.operations_checked
    facts = _pool(schedule, result.current)  # first, since unfinished work ranks first
    facts |= _halting(schedule) if schedule.policy_record.stops_belt else {"Cost": _cost(schedule)}
    if (plan := result.plan) is not None and result.current is not None:
        objective = plan.own_objective
        # A proof stands by the figure that it is about, and by no other.
        is_planned = schedule.policy_record.abandons and schedule.cost == plan.cost
        if is_plain := objective is None and is_planned:
            facts["Cost"] += f", {plan.verdict}"
            facts["Lower bound"] = number(plan.lower_bound) + ", rules aside" * bool(plan.rules)
        facts["Saving"] = _against_current(
            claims.paid(schedule), claims.paid(result.current), number, _paid_unit(schedule)
        )
        if not is_plain and not (objective and objective.days):
            aim = objective[:2] if objective else ("cost under abandon", plan.cost)
            facts["Objective"] = f"{aim[0]}: {number(aim[1])}, {plan.proof}"
    if not schedule.policy_record.stops_belt:
        facts |= _losing(schedule)
    if has_halted := len(schedule.belt_halts.start):
        facts |= _halting(schedule)
    if schedule.units_per_hour is not None and (has_halted or schedule.policy_record.stops_belt):
        facts["Output"] = f"{number(schedule.units_per_hour, 2)} units per hour"
    if schedule.adherence < 1:
        facts["Adherence"] = f"{schedule.adherence:.1%} of the units kept their planned order"
    facts["Idle time"] = _time(schedule, schedule.idle_time)
    if schedule.scenario.overlap.any():
        facts["Blocked time"] = f"{_time(schedule, schedule.blocked_time)}, by stations upstream"
    if checked is not None:
        operations = counted(checked, "operation")
        facts["Cross-check"] = f"SimPy and the evaluator agree on all {operations}"
    return facts


def _cost(schedule: Schedule) -> str:
    amount = f"{number(schedule.cost)} {claims.cost_unit(schedule.scenario)}".strip()
    return amount + (" under skip" if schedule.policy_record.hands_over else "")


def _paid_unit(schedule: Schedule) -> str:
    """Return the unit of what the policy pays, after a space, or "" if it has no name."""
    scenario, stops = schedule.scenario, schedule.policy_record.stops_belt
    return f" {scenario.time_unit if stops else claims.cost_unit(scenario)}".rstrip()


def _against_current(
    ours: float, current: float, spelled: Callable[[float], str], unit: str
) -> str:
    theirs = f"the current sequence's {spelled(current)}"
    if ours >= current:
        more = ours - current
        return (
            f"none: {spelled(more)}{unit} more than {theirs}" if more else f"none against {theirs}"
        )
    saving = current - ours
    return f"{spelled(saving)}{unit} ({claims.share(saving, current)}) against {theirs}"


def _pool(schedule: Schedule, current: Schedule | None) -> dict[str, str]:
    if schedule.pool is None:
        return {}
    answered = schedule.calls["answered"]
    before = f" (current sequence: {number(current.unfinished_cost)})" if current else ""
    return {
        "Unfinished": f"{number(schedule.unfinished_cost)} of the cost{before}",
        "Helped": f"{number(schedule.helped_cost)}: a pool of {schedule.pool:,} answered "
        f"{answered.sum():,} of {counted(len(answered), 'call')}",
    }


def _losing(schedule: Schedule) -> dict[str, str]:
    overloads = counted(schedule.overloads, "overload")
    facts = {"Lost work": f"{_time(schedule, schedule.lost_work)} in {overloads}"}
    if schedule.overloads:
        complete = round(schedule.complete_share * schedule.scenario.units)
        how = "leave complete" if schedule.policy_record.abandons else "need no help"
        workers = counted(schedule.utility_workers, "utility worker")
        facts["Units"] = (
            f"{complete:,} of {schedule.scenario.units:,} {how}; at most {workers} at a time"
        )
    return facts


def _halting(schedule: Schedule) -> dict[str, str]:
    halts = schedule.in_units(schedule.belt_halts.length)
    longest = f", the longest {_time(schedule, halts.max())}" if len(halts) > 1 else ""
    # With buffers, or after a warm-up, the halts add up to more than the stop time.
    link = " in" if np.isclose(halts.sum(), schedule.stop_time) else "; there were"
    stopped = f"{_time(schedule, schedule.stop_time)}{link} {counted(len(halts), 'halt')}"
    return {"Stop time": stopped + longest}


def print_worst_stations(schedule: Schedule) -> None:
    stations = schedule.stations
    loss = ["stop_time"] if schedule.policy_record.stops_belt else ["cost", "lost_work"]
    worst = stations[stations["overloads"] > 0].sort_values(loss, ascending=False, kind="stable")
    if worst.empty:
        return
    shown = worst.head(_WORST_STATIONS)
    terminal.say()
    terminal.print_table(
        {"worst stations": shown["station"]}
        | {column.replace("_", " "): shown[column] for column in (*loss, "overloads")}
        | {"utilization": [f"{share:.0%}" for share in shown["utilization"]]}
        | {"window": shown["window"], "window needed": shown["shortest_window"]}
    )
    if len(worst) > len(shown):
        terminal.say(f"and {counted(len(worst) - len(shown), 'more station')} with overloads")


def print_sections(sections: "DataFrame", bottleneck: int | None) -> None:
    """Print each belt's standing time by cause, and what its buffer held."""
    causes = ("overload", "breakdown", "stoppage", "buffer_full", "buffer_empty")
    shown = ["standing_time", *(cause for cause in causes if sections[cause].any())]
    if sections["buffer"].any():
        shown += ["buffer", "mean_content", "max_content"]
    ends = zip(sections["first_station"], sections["last_station"], strict=True)
    names = [first if first == last else f"{first} to {last}" for first, last in ends]
    terminal.say()
    terminal.print_table(
        {"section": [f"{number}: {name}" for number, name in enumerate(names, 1)]}
        | {column.replace("_", " "): sections[column].fillna(0) for column in shown},
        decimals=1,
    )
    if bottleneck is not None and len(sections) > 1:
        terminal.say(f"Section {bottleneck} holds the line back most.")


def print_replications(replications: "Replications", schedule: Schedule) -> None:
    """Print the means over random days, and where the line stands or overloads in them."""
    days, scenario = replications.to_dict(), schedule.scenario
    if np.isfinite(scenario.mtbf).any() or scenario.dropout:
        count = counted(replications.count, "random day")
        terminal.say(f"\nThat is a day on which nothing happens by chance. Over {count}:")
    else:
        count = counted(replications.count, "varying day")
        terminal.say(f"\nThat is at standard times. Over {count}:")
    facts = {f"Mean {total}": mean for total, mean in claims.replicated(days, schedule).items()}
    if "Mean violations" in facts and "violations_hard" in days:
        facts["Mean violations"] += f", of which {roughly(days['violations_hard']['mean'])} hard"
    measure = schedule.policy_record.measure
    if scenario.stations:
        quantiles = days[measure]["quantiles"]
        low, median, high = (roughly(quantiles[share]) for share in ("p05", "p50", "p95"))
        spread = f"{median}; nine in ten lie between {low} and {high}"
        facts["Single days"] = f"median {measure.replace('_', ' ')} {spread}"
        facts["Cross-check"] = f"SimPy replayed {replications.replayed} of them, and agrees"
    else:
        facts.pop(f"Mean {measure.replace('_', ' ')}", None)
    terminal.print_facts(facts)
    if any(row["standing_time"] > row["overload"] for row in days.get("sections", ())):
        print_sections(replications.sections, replications.bottleneck)
    worst = replications.stations.query("overloads > 0").nlargest(_WORST_STATIONS, "overloads")
    if not worst.empty:
        terminal.say()
        terminal.print_table(
            {
                "chance of overload": worst["station"],
                "per unit": [f"{chance:.2%}" for chance in worst["overload_chance"]],
                "per day": [f"{chance:.1%}" for chance in worst["daily_overload_chance"]],
            }
        )


def _time(schedule: Schedule, amount: float) -> str:
    return f"{figure(amount)} {schedule.scenario.time_unit}".strip()
