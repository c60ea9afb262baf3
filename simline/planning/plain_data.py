"""The parts of a result as plain data. Keys may be added, but never dropped."""

from collections.abc import Sequence
from datetime import date
from typing import TYPE_CHECKING, Any

from simline.plan import Objective, Plan
from simline.schedule import Schedule
from simline.schedule.compliance import Compliance
from simline.support.frames import plain_records

if TYPE_CHECKING:
    from pandas import DataFrame

_OF_THE_SCHEDULE = (
    *("sequence", "policy", "lost_work", "cost", "idle_time", "overloads", "stop_time"),
    *("complete_share", "utility_workers", "units_per_hour", "final_offsets"),
    *("blocked_time", "helped_cost", "unfinished_cost", "bottleneck", "adherence"),
)
_OF_THE_PLAN = (
    *("method", "lower_bound", "optimal", "gap", "current_cost", "saving", "seconds"),
    *("interrupted", "kept"),
)
_OF_THE_OBJECTIVE = ("name", "value", "current", "lower_bound", "optimal")
_OF_THE_MEANS = ("mean_saving", "mean_unfinished_saving")


def of_schedule(schedule: Schedule) -> dict[str, Any]:
    """Return the simulated day's totals and its tables of stations and sections."""
    answered = schedule.calls["answered"]
    return {key: getattr(schedule, key) for key in _OF_THE_SCHEDULE} | {
        "halts": len(schedule.belt_halts.start),
        "calls": len(answered),
        "unanswered_calls": len(answered) - int(answered.sum()),
        "time_unit": schedule.scenario.time_unit,
        "stations": records(schedule.stations.rename(columns={"station": "name"})),
        "sections": records(schedule.sections),
        "standing": records(schedule.standing),
    }


def of_rules(compliance: Compliance) -> dict[str, Any]:
    """Return how the sequence keeps the rules."""

    def by_rule(key: str, values: Sequence[Any]) -> list[dict[str, Any]]:
        pairs = zip(compliance.now, values, strict=False)
        return [{"name": count.rule.title, key: value} for count, value in pairs if value]

    return {
        "rules": [outcome._asdict() for outcome in compliance.outcomes],
        "hard_rules_kept": compliance.hard_rules_kept,
        "launched_violations": by_rule("violations", compliance.launched),
        "lateness": by_rule("text", compliance.lateness),
    }


def of_plan(plan: Plan) -> dict[str, Any]:
    """Return what was sought, and what is proven."""
    from simline.support.compiling import seconds_compiling

    sought = plan.objective
    return {key: getattr(plan, key) for key in _OF_THE_PLAN} | {
        "planned_cost": plan.cost,
        "compile_seconds": seconds_compiling(),
        "objective": sought and {key: getattr(sought, key) for key in _OF_THE_OBJECTIVE},
    }


def of_means(means: Sequence[Objective]) -> dict[str, Any]:
    """Return the mean savings over days with varying times."""
    data = {}
    for key, mean in zip(_OF_THE_MEANS, reversed(means), strict=False):
        low, high = mean.saving_interval or (None, None)
        saving = {"mean": mean.current - mean.value, "low": low, "high": high}
        data[key] = {"of": mean.name, **saving, "days": mean.days}
    return data


def records(table: "DataFrame") -> list[dict[str, Any]]:
    """Return a table's rows, with dates as ISO text and `None` for what is missing."""
    rows = plain_records(table)
    return [
        {str(key): str(cell) if isinstance(cell, date) else cell for key, cell in row.items()}
        for row in rows
    ]
