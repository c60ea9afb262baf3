"""A study's table: a row per case. Columns for a feature appear only where a case uses it."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from simline.studies.cases import CaseResult
from simline.studies.measures import PRIORITY_PREFIX, TOTALS, ranked_by
from simline.studies.ranking import ranks
from simline.studies.steps import SolveStep
from simline.support.notices import collecting

if TYPE_CHECKING:
    from pandas import DataFrame

Columns = dict[str, Any]


def tabulate(found: Sequence[CaseResult], labels: Columns, **extra: list[Any]) -> "DataFrame":
    """Return the table: `labels`, rank, violations, totals, `extra`, proofs and the sequence."""
    import pandas as pd

    base = found[0].case.variant.base
    figures = pd.DataFrame([*map(_figures, found)], columns=_figure_names(found)).astype(float)
    place = {
        "policy": [each.case.policy for each in found],
        "rank": pd.array(ranks(found), "Int64"),
    }
    notices = [
        [*(each.plan or {}).get("notices", ()), *each.result.get("notices", ())] for each in found
    ]
    table = pd.DataFrame(
        labels
        | place
        | (_violations(found) if base.applied_rules else {})
        | dict(figures.items())
        | extra
        | _proofs(found)
        | ({"notices": notices} if any(notices) else {})
        | {
            "sequence": [_sequence_of(each) for each in found],
            "error": pd.Series([each.outcome.error for each in found], dtype=object),
        }
    )
    table.attrs = {
        "time_unit": base.time_unit,
        "simulated": bool(base.stations),
        "reused": sum(each.outcome.reused for each in found),
        "operations_checked": sum(each.result.get("operations_checked", 0) for each in found),
    }
    return table.astype({"replications": "Int64"}) if "replications" in table else table


def _figure_names(found: Sequence[CaseResult]) -> list[str]:
    names = [*TOTALS, "utility_workers", "units_per_hour"]
    if any(each.case.variant.each("overlap").any() for each in found):
        names += ["blocked_time"]
    if is_pooled := any(each.case.calls_on_pool for each in found):
        names += ["helped_cost", "unfinished_cost"]
    if any(each.result.get("variation") for each in found):
        names += ["replications", "low", "high", "at_standard_times"]
        names += ["unfinished_low", "unfinished_high"] if is_pooled else []
    return names


def _figures(found: CaseResult) -> dict[str, Any]:
    if not found.result:
        return {}
    totals = found.result["totals"]
    loss, unfinished = totals[ranked_by(found.case.policy)], totals.get("unfinished_cost")
    one_day = {"replications": 1, "low": loss, "high": loss, "at_standard_times": loss}
    one_day |= {"unfinished_low": unfinished, "unfinished_high": unfinished}
    return totals | (found.result["variation"] or one_day)


def _violations(found: Sequence[CaseResult]) -> Columns:
    """Return the columns of violations: in all, per priority, and per rule."""
    import pandas as pd

    rules = [applied.rule for applied in found[0].case.variant.base.applied_rules]
    groups = {"violations": list(range(len(rules)))}
    for n, rule in sorted(enumerate(rules), key=lambda pair: pair[1].priority):
        if rule.weight:
            groups.setdefault(f"{PRIORITY_PREFIX}{rule.level}", []).append(n)
    counts = [each.result.get("violations") for each in found]
    columns: Columns = {
        name: pd.array([row and sum(row[n] for n in members) for row in counts], "Int64")
        for name, members in groups.items()
    }
    described = [{"name": rule.title, "rule": rule.rule, "priority": rule.level} for rule in rules]
    columns["rules"] = [
        row and [rule | {"violations": n} for rule, n in zip(described, row, strict=True)]
        for row in counts
    ]
    return columns


def _proofs(found: Sequence[CaseResult]) -> Columns:
    """Return the columns of bounds. A bound holds only for the line that was planned for."""
    plans, objectives = [], []
    for each in found:
        case, source = each.case, each.case.source
        plan = objective = None
        if isinstance(source, SolveStep) and each.plan and each.result:
            if source.variant.as_standard() == case.variant.as_standard():
                plan = None if case.calls_on_pool else each.plan
            if source.variant == case.variant:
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
        scenario = variant.scenario() if "demand" in variant.changes else variant.base
    return scenario.current_sequence
