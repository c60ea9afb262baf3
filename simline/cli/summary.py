"""The short summary that `run` and `simulate` print."""

from typing import TYPE_CHECKING

from simline.cli import terminal
from simline.plan import Plan
from simline.result import Result
from simline.schedule import Schedule
from simline.studies.measures import ranked_by
from simline.support.wording import counted, figure, number, some

if TYPE_CHECKING:
    from simline.studies import Replications

_WORST_STATIONS = 5
_NAMES_SHOWN = 20


def show(result: Result) -> None:
    schedule = result.schedule
    terminal.say(f"{result.source.title}: {schedule.scenario}")
    for notice in result.notices:
        terminal.say(notice)
    terminal.say()

    facts = {"Sequence": some(schedule.sequence, _NAMES_SHOWN if _is_short(schedule) else 6)}
    if result.plan is not None:
        facts |= _plan(result.plan, schedule)
    facts |= _halting(result) if schedule.policy == "stop" else _losing(result)
    facts["Idle time"] = _time(schedule, schedule.idle_time)
    if (checked := result.operations_checked) is not None:
        facts["Cross-check"] = (
            f"SimPy and the evaluator agree on all {counted(checked, 'operation')}"
        )
    terminal.print_facts(facts)

    _worst_stations(schedule)
    if result.replications is not None:
        _varying_days(result.replications, schedule)
    if files := result.files:
        terminal.say(f"\nIn {files[0].parent}: {', '.join(path.name for path in files[:-1])}")
        terminal.say(f"Open {files[-1]} to watch the line.")


def _plan(plan: Plan, schedule: Schedule) -> dict[str, str]:
    under = "" if schedule.policy == "abandon" else " under abandon"
    return {
        "Method": f"{plan.method}, {plan.seconds:.2f} s",
        "Cost": f"{number(plan.cost)}{under}, {plan.verdict}",
        "Lower bound": number(plan.lower_bound),
        "Saving": _against_current(plan.cost, plan.current_cost),
    }


def _against_current(ours: float, current: float) -> str:
    if ours == current:
        return f"none against the current sequence's {number(current)}"
    if ours > current:
        return f"none: {number(ours - current)} more than the current sequence's {number(current)}"
    share = f"{number(int(1000 * (1 - ours / current)) / 10)}%"  # never rounded up to 100
    return f"{number(current - ours)} ({share}) against the current sequence's {number(current)}"


def _losing(result: Result) -> dict[str, str]:
    schedule = result.schedule
    facts = {} if result.plan else {"Cost": figure(schedule.cost)}
    lost = f"{_time(schedule, schedule.lost_work)} in {counted(schedule.overloads, 'overload')}"
    if schedule.policy == "skip":
        lost += " under skip"
        if result.current is not None:
            lost += f" (current sequence: {_time(schedule, result.current.lost_work)})"
    facts["Lost work"] = lost
    if schedule.overloads:
        complete = round(schedule.complete_share * schedule.scenario.units)
        how = "leave complete" if schedule.policy == "abandon" else "need no hand-over"
        workers = counted(schedule.utility_workers, "utility worker")
        facts["Units"] = (
            f"{complete:,} of {schedule.scenario.units:,} {how}; at most {workers} at a time"
        )
    return facts


def _halting(result: Result) -> dict[str, str]:
    schedule = result.schedule
    halts = schedule.in_units(schedule.belt_halts.length)
    stopped = f"{_time(schedule, schedule.stop_time)} in {counted(len(halts), 'halt')}"
    if len(halts) > 1:
        stopped += f", the longest {_time(schedule, halts.max())}"
    if result.current is not None:
        stopped += f" (current sequence: {_time(schedule, result.current.stop_time)})"
    facts = {"Stop time": stopped}
    if schedule.units_per_hour is not None:
        facts["Output"] = f"{number(schedule.units_per_hour, 2)} units per hour"
    return facts


def _worst_stations(schedule: Schedule) -> None:
    stations = schedule.stations
    loss = ["stop_time"] if schedule.policy == "stop" else ["cost", "lost_work"]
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


def _varying_days(replications: "Replications", schedule: Schedule) -> None:
    total = ranked_by(schedule.policy)
    days = replications.to_dict()[total]
    interval = ""
    if days["low"] is not None:
        interval = f" (95% interval {figure(days['low'])} to {figure(days['high'])})"
    low, median, high = (figure(days["quantiles"][share]) for share in ("p05", "p50", "p95"))
    terminal.say(f"\nThat is at standard times. Over {counted(replications.count, 'varying day')}:")
    terminal.print_facts(
        {
            f"Mean {total.replace('_', ' ')}": figure(days["mean"]) + interval,
            "Single days": f"median {median}; nine in ten lie between {low} and {high}",
            "Cross-check": f"SimPy replayed {replications.replayed} of them, and agrees",
        }
    )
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


def _is_short(schedule: Schedule) -> bool:
    return len(", ".join(schedule.sequence[:_NAMES_SHOWN])) <= 80


def _time(schedule: Schedule, amount: float) -> str:
    return f"{figure(amount)} {schedule.scenario.time_unit}".strip()
