"""What may be claimed for a plan, in the words that the summary and the report share."""

import math
from collections.abc import Mapping
from typing import Any

from simline.plan import Objective, Plan, given_kept
from simline.schedule import Schedule
from simline.studies.measures import ranked_by
from simline.support.wording import counted, figure, number, roughly

STANDARD = "under abandon at standard times"


def paid(schedule: Schedule) -> float:
    """What the line pays for its overloads."""
    return getattr(schedule, ranked_by(schedule.policy))


def share(saving: float, before: float) -> str:
    """Rounded down, so that it is 100% only if nothing is left."""
    return f"{number(math.floor(round(1000 * saving / before, 6)) / 10)}%"


def own_objective(plan: Plan) -> Objective | None:
    """What the plan was sought for, unless that is the standard cost, which it has anyway."""
    objective = plan.objective
    return None if objective is None or objective.name == "cost" else objective


def sought(plan: Plan, schedule: Schedule) -> str:
    """All that a proof of the plan is about."""
    objective = own_objective(plan)
    first = ["the rules"] * bool(plan.rules)
    first += ["unfinished work"] * (objective is not None and schedule.pool is not None)
    last = f"the {objective.name}" if objective else "the cost"
    return f"{', '.join(first)} and {last}" if first else last


def proof(plan: Plan, schedule: Schedule) -> str:
    """How far from the best the plan may be, by what it was sought for."""
    if not schedule.scenario.stations:
        proven = f"proven optimal for the rules{given_kept(plan.kept)}"
        return proven if plan.optimal else "a better sequence may exist"
    if (objective := own_objective(plan)) is None:
        return plan.verdict
    if objective.optimal:
        is_alone = not plan.rules and schedule.pool is None
        verdict = "proven optimal" + ("" if is_alone else f" for {sought(plan, schedule)} together")
    elif objective.lower_bound is None:
        return "not proven optimal: there is no lower bound"
    elif plan.rules or schedule.pool is not None:
        floor = f"; no sequence gets below {figure(objective.lower_bound)}"
        verdict = "not proven optimal" + (floor if objective.lower_bound else "")
    else:
        verdict = f"at most {figure(objective.value - objective.lower_bound)} above the optimum"
    return verdict + given_kept(plan.kept)


def interval(mean: Objective) -> str:
    """Of the saving. It says so if the days cannot tell the two sequences apart."""
    low, high = mean.saving_interval or (0, 0)
    doubt = ", so it may be chance" if low <= 0 <= high and low != high else ""
    return f"95% interval of the saving {roughly(low)} to {roughly(high)}{doubt}"


def replicated(replications: Mapping[str, Any], schedule: Schedule) -> dict[str, str]:
    """The means of what the line pays, by name, from `Replications.to_dict`."""
    totals = ["unfinished_cost"] * (schedule.pool is not None) + [ranked_by(schedule.policy)]
    means = {}
    for total in totals:
        mean, low, high = (replications[total][end] for end in ("mean", "low", "high"))
        within = "" if low is None else f" (95% interval {roughly(low)} to {roughly(high)})"
        means[total.replace("_", " ")] = roughly(mean) + within
    return means


def fresh_days(mean: Objective) -> str:
    return f"{counted(mean.days, 'day')} with varying times, which the search never saw"
