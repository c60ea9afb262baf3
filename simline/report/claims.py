"""What may be claimed for a plan, in the words that the summary and the report share."""

import math

from simline.plan import Objective, Plan
from simline.schedule import Schedule
from simline.support.wording import counted, figure, number, roughly

STANDARD = "under abandon at standard times"


def paid(schedule: Schedule) -> float:
    """What the line pays for its overloads."""
    return schedule.stop_time if schedule.policy == "stop" else schedule.cost


def share(saving: float, before: float) -> str:
    """Rounded down, so that it is 100% only if nothing is left."""
    return f"{number(math.floor(round(1000 * saving / before, 6)) / 10)}%"


def own_objective(plan: Plan) -> Objective | None:
    """What the plan was sought for, unless that is the standard cost, which it has anyway."""
    objective = plan.objective
    return None if objective is None or objective.name == "cost" else objective


def proof(plan: Plan) -> str:
    """How far from the best the plan may be, by what it was sought for."""
    if (objective := own_objective(plan)) is None:
        return plan.verdict
    if objective.lower_bound is None and not objective.optimal:
        return "not proven optimal: there is no lower bound"
    gap = objective.value - (objective.lower_bound or 0)
    verdict = f"at most {figure(gap)} above the optimum" if gap else "not proven best for the rules"
    verdict = "proven optimal" if objective.optimal else verdict
    return f"{verdict}, given {counted(plan.kept, 'kept unit')}" if plan.kept else verdict


def interval(mean: Objective) -> str:
    """Of the saving. It says so if the days cannot tell the two sequences apart."""
    low, high = mean.saving_interval or (0, 0)
    doubt = ", so it may be chance" if low <= 0 <= high and low != high else ""
    return f"95% interval of the saving {roughly(low)} to {roughly(high)}{doubt}"


def fresh_days(mean: Objective) -> str:
    return f"{counted(mean.days, 'day')} with varying times, which the search never saw"
