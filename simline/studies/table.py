"""A study's table: a row per case. Columns for a feature appear only where a case uses it."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from simline.studies.cases import CaseResult
from simline.studies.measures import TOTALS, priority_groups, ranked_by, weighted
from simline.studies.ranking import ranks
from simline.studies.steps import IGNORED_BY_STANDARD_PLANS, SolveStep
from simline.support.notices import collecting

if TYPE_CHECKING:
    from pandas import DataFrame

Columns = dict[str, Any]

_WITH_INTERVALS = ("stop_time", "units_per_hour", "adherence")


def tabulate(found: Sequence[CaseResult], labels: Columns, **extra: list[Any]) -> "DataFrame":
    """Return the table: `labels`, rank, violations, totals, `extra`, proofs and the sequence."""
    import pandas as pd

    base = found[0].case.variant.base
    figures = pd.DataFrame([*map(_figures, found)], columns=_figure_names(found)).astype(float)
    place = {
        "policy": [each.case.policy for each in found],
        "rank": pd.array(ranks(found), "Int64"),
    }
    notices = [*map(_notices, found)]
    has_rules = any(each.case.variant.base.applied_rules for each in found)
    table = pd.DataFrame(
        labels
        | place
        | (_violations(found) if has_rules else {})
        | dict(figures.items())
        | extra
        | _proofs(found)
        | ({"notices": notices} if any(notices) else {})
        | {
            "sequence": [_sequence_of(each) for each in found],
            "error": pd.Series([each.outcome.error for each in found], dtype=object),
        }
    )
    is_weighted = any((each.case.variant.each("weight") != 1).any() for each in found)
    table.attrs = {
        "time_unit": base.time_unit,
        "cost_unit": weighted(base.time_unit) if is_weighted else base.time_unit,
        "simulated": bool(base.stations),
        "reused": sum(each.outcome.reused for each in found),
        "operations_checked": sum(each.result.get("operations_checked", 0) for each in found),
    }
    if randomness := [word for each in found for word in each.result.get("randomness", ())]:
        table.attrs["randomness"] = list(dict.fromkeys(randomness))
    return table.astype({name: "Int64" for name in ("replications", "bottleneck") if name in table})


def _figure_names(found: Sequence[CaseResult]) -> list[str]:
    disturbances = {word for each in found for word in each.result.get("disturbances", ())}
    names = [*TOTALS, "utility_workers", "units_per_hour"]
    if any(each.case.variant.each("overlap").any() for each in found):
        names += ["blocked_time"]
    if is_pooled := any(each.case.calls_on_pool for each in found):
        names += ["helped_cost", "unfinished_cost"]
    names += ["bottleneck"] * ("buffers" in disturbances)
    names += ["adherence"] * ("drop-outs" in disturbances)
    if any(each.result.get("variation") for each in found):
        names += ["replications", "low", "high", "at_standard_times"]
        names += ["unfinished_low", "unfinished_high"] if is_pooled else []
        if disturbances:
            shown = (name for name in _WITH_INTERVALS if name in names)
            names += [f"{name}_{end}" for name in shown for end in ("low", "high")]
    return names


def _figures(found: CaseResult) -> dict[str, Any]:
    if not found.result:
        return {}
    totals = {"adherence": 1.0} | found.result["totals"]
    loss, unfinished = totals[ranked_by(found.case.policy)], totals.get("unfinished_cost")
    one_day = {"replications": 1, "low": loss, "high": loss, "at_standard_times": loss}
    one_day |= {"unfinished_low": unfinished, "unfinished_high": unfinished}
    figures = totals | (found.result["variation"] or one_day)
    for name in _WITH_INTERVALS:
        ends = found.result.get("intervals", {}).get(name)
        is_exact = ends is None and (name == "adherence" or not found.result["variation"])
        figures[f"{name}_low"], figures[f"{name}_high"] = (
            [totals.get(name)] * 2 if is_exact else ends or [None, None]
        )
    return figures


def _violations(found: Sequence[CaseResult]) -> Columns:
    """Return the columns of violations: in all, per priority, and per rule."""
    import pandas as pd

    rows: list[dict[str, Any]] = []
    listed: list[list[dict[str, Any]] | None] = []
    for each in found:
        rules = [applied.rule for applied in each.case.variant.base.applied_rules]
        counts = each.result.get("violations", [math.nan] * len(rules))
        groups = priority_groups(rules).items()
        rows.append({name: sum(counts[n] for n in members) for name, members in groups})
        described = [
            {"name": rule.title, "rule": rule.rule, "priority": rule.level, "violations": count}
            for rule, count in zip(rules, counts, strict=True)
        ]
        listed.append(described if each.result else None)
    columns = dict(pd.DataFrame(rows, dtype=float).items())
    if not any(each.case.variant.single("dropout") for each in found):
        whole = {name: counts.astype("Int64") for name, counts in columns.items()}
        return whole | {"rules": listed}
    for name, means in [*columns.items()]:
        ends = [
            each.result.get("intervals", {}).get(name, (mean, mean))
            for each, mean in zip(found, means, strict=True)
        ]
        columns[f"{name}_low"], columns[f"{name}_high"] = np.array(ends, float).T
    return columns | {"rules": listed}


def _notices(found: CaseResult) -> list[str]:
    notices = [*(found.plan or {}).get("notices", ()), *found.result.get("notices", ())]
    source, disturbances = found.case.source, found.result.get("disturbances")
    if disturbances and isinstance(source, SolveStep) and found.case.plan_for:
        planned_with = source.variant.base.disturbances
        if unseen := [word for word in disturbances if word not in planned_with]:
            notices.append(f"The sequence was planned for a line without {' or '.join(unseen)}.")
    return notices


def _proofs(found: Sequence[CaseResult]) -> Columns:
    """Return the columns of bounds. A bound holds only for the line that was planned for."""
    plans, objectives = [], []
    for each in found:
        case, source = each.case, each.case.source
        plan = objective = None
        is_undisturbed = each.result and not each.result.get("disturbances")
        if isinstance(source, SolveStep) and each.plan and is_undisturbed:
            ignored = IGNORED_BY_STANDARD_PLANS - case.variant.fields_that_move_rules
            if source.variant.without(ignored) == case.variant.without(ignored):
                plan = None if case.calls_on_pool else each.plan
            if source.variant == case.variant and not case.variant.single("warm_up"):
                objective = each.plan.get("objective")
        plans.append(plan or {"lower_bound": math.nan, "optimal": False})
        objectives.append(objective or {"lower_bound": None, "optimal": False})
    columns = {name: [plan[name] for plan in plans] for name in ("lower_bound", "optimal")}
    if any(each.case.plan_for == "line" for each in found):
        bounds = (objective["lower_bound"] for objective in objectives)
        columns["line_bound"] = [math.nan if bound is None else bound for bound in bounds]
        columns["line_optimal"] = [objective["optimal"] for objective in objectives]
    return columns


def _sequence_of(found: CaseResult) -> list[str] | None:
    if found.outcome.error is not None:
        return None
    if found.sequence is not None:
        return list(found.sequence)
    variant = found.case.variant
    with collecting():  # the case has already given its warnings
        scenario = variant.scenario() if variant.changes_the_mix else variant.base
    return scenario.current_sequence
