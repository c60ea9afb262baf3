"""The short summary that `run` and `simulate` print."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from simline.cli import terminal
from simline.planning.result import Result
from simline.report import claims
from simline.schedule import Schedule
from simline.schedule.compliance import Compliance
from simline.studies.measures import ranked_by
from simline.support.wording import counted, figure, number, roughly, some

if TYPE_CHECKING:
    from simline.studies import Replications

_WORST_STATIONS = 5
_NAMES_SHOWN = 20
_RULES_SHOWN = 25


def show(result: Result) -> None:
    schedule, plan = result.schedule, result.plan
    heading = [f"{result.source.title}: {schedule.scenario}", *result.source.notices]
    for line in (*result.alarms, *[""] * bool(result.alarms), *heading, *result.caveats, ""):
        terminal.say(line)

    facts = {"Sequence": some(schedule.sequence, _NAMES_SHOWN if _is_short(schedule) else 6)}
    if plan is not None:
        facts["Method"] = f"{plan.method}, {plan.seconds:.2f} s"
    for name, now, before in result.compliance.levels:
        beside = f" (current sequence: {before:,})" if result.compliance.compares else ""
        facts[f"Rules, {name}"] = counted(now, "violation") + beside
    if schedule.scenario.stations:
        facts |= _means(result) if result.means else _standard_day(result)
    else:
        if plan is not None:
            facts["Proof"] = plan.proof
        facts["Line"] = "nothing is simulated, since the day has no stations"
    terminal.print_facts(facts)
    if result.means:
        terminal.say("\nAt standard times:")
        terminal.print_facts(_standard_day(result))

    _rules(result.compliance)
    _worst_stations(schedule)
    if result.replications is not None:
        _varying_days(result.replications, schedule)
    if files := result.files:
        terminal.say(f"\nIn {files[0].parent}: {', '.join(path.name for path in files[:-1])}")
        purpose = "watch the line" if schedule.scenario.stations else "see the rules along the day"
        terminal.say(f"Open {files[-1]} to {purpose}.")


def _means(result: Result) -> dict[str, str]:
    *unfinished, mean = result.means
    facts = {
        each.name.capitalize(): f"{roughly(each.value)} (current sequence: "
        f"{roughly(each.current)}); {claims.interval(each)}"
        for each in unfinished
    }
    facts["Mean saving"] = _against_current(mean.value, mean.current, roughly)
    facts[""] = claims.interval(mean)
    facts[mean.name.capitalize()] = f"{roughly(mean.value)} over {claims.fresh_days(mean)}"
    if result.plan and mean is result.plan.objective:
        facts["Proof"] = result.plan.proof
    return facts


def _standard_day(result: Result) -> dict[str, str]:
    schedule, checked = result.schedule, result.operations_checked
    facts = _pool(schedule, result.current)  # first, since unfinished work ranks first
    facts |= _halting(schedule) if schedule.policy_record.stops_belt else {"Cost": _cost(schedule)}
    if (plan := result.plan) is not None and result.current is not None:
        objective = plan.own_objective
        # A proof stands by the figure that it is about, and by no other.
        if is_plain := objective is None and schedule.policy_record.abandons:
            facts["Cost"] += f", {plan.verdict}"
            facts["Lower bound"] = number(plan.lower_bound) + ", rules aside" * bool(plan.rules)
        facts["Saving"] = _against_current(claims.paid(schedule), claims.paid(result.current))
        if not is_plain and not (objective and objective.days):
            aim = objective[:2] if objective else ("cost under abandon", plan.cost)
            facts["Objective"] = f"{aim[0]}: {number(aim[1])}, {plan.proof}"
    if not schedule.policy_record.stops_belt:
        facts |= _losing(schedule)
    elif schedule.units_per_hour is not None:
        facts["Output"] = f"{number(schedule.units_per_hour, 2)} units per hour"
    facts["Idle time"] = _time(schedule, schedule.idle_time)
    if schedule.scenario.overlap.any():
        facts["Blocked time"] = f"{_time(schedule, schedule.blocked_time)}, by stations upstream"
    if checked is not None:
        operations = counted(checked, "operation")
        facts["Cross-check"] = f"SimPy and the evaluator agree on all {operations}"
    return facts


def _cost(schedule: Schedule) -> str:
    return number(schedule.cost) + (" under skip" if schedule.policy_record.hands_over else "")


def _against_current(ours: float, current: float, spelled: Callable[[float], str] = number) -> str:
    theirs = f"the current sequence's {spelled(current)}"
    if ours >= current:
        more = ours - current
        return f"none: {spelled(more)} more than {theirs}" if more else f"none against {theirs}"
    return f"{spelled(current - ours)} ({claims.share(current - ours, current)}) against {theirs}"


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
    stopped = f"{_time(schedule, schedule.stop_time)} in {counted(len(halts), 'halt')}"
    return {"Stop time": stopped + longest}


def _rules(compliance: Compliance) -> None:
    """Of too many, those that are broken come first."""
    table, counts = compliance.table(), compliance.now
    broken_first = sorted(range(len(counts)), key=lambda row: not counts[row].violations)
    if shown := sorted(broken_first[:_RULES_SHOWN]):
        terminal.say()
        terminal.print_table({name: [cells[n] for n in shown] for name, cells in table.items()})
    if len(counts) > len(shown):
        terminal.say(f"and {counted(len(counts) - len(shown), 'more rule')}")


def _worst_stations(schedule: Schedule) -> None:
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


def _varying_days(replications: "Replications", schedule: Schedule) -> None:
    days = replications.to_dict()
    quantiles = days[ranked_by(schedule.policy)]["quantiles"]
    low, median, high = (roughly(quantiles[share]) for share in ("p05", "p50", "p95"))
    terminal.say(f"\nThat is at standard times. Over {counted(replications.count, 'varying day')}:")
    terminal.print_facts(
        {f"Mean {total}": mean for total, mean in claims.replicated(days, schedule).items()}
        | {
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
