"""The analytic evaluator: a sequence's schedule, computed without simulating."""

from collections.abc import Iterable

from simline.analytic import recurrences
from simline.scenario import Scenario
from simline.scenario.day import Day, check_policy, plan_day
from simline.schedule import Schedule
from simline.schedule.log import Log


def evaluate(
    scenario: Scenario,
    sequence: Iterable[str] | None = None,
    policy: str = "abandon",
    *,
    seed: int | None = None,
) -> Schedule:
    """Compute the schedule of a sequence, by default the current one.

    Times are the table's, unless a `seed` is given: then they vary by the scenario's `cv`, and
    are the very draws that `simulate` gets from that seed.
    """
    return evaluate_day(plan_day(scenario, sequence, seed), policy)


def evaluate_day(day: Day, policy: str) -> Schedule:
    log = Log.blank(*day.work.shape)
    if check_policy(policy) == "stop":
        recurrences.halting_belt(day.line, day.work, recurrences.exit_order(day), log)
    else:
        recurrences.steady_belt(day.line, day.work, policy == "skip", log)
    return Schedule(day, policy, log)
