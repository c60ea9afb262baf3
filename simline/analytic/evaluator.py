"""The analytic evaluator: a sequence's schedule, computed without simulating."""

from collections.abc import Iterable

from simline.analytic import dispatch, recurrences
from simline.scenario import Scenario
from simline.scenario.day import Day, check_policy, plan_day, pool_in_use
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
    log, pool = Log.blank(*day.work.shape), pool_in_use(day.scenario, check_policy(policy))
    if not day.scenario.stations:
        return Schedule(day, policy, log)
    if policy == "stop":
        recurrences.halting_belt(day.line, day.work, recurrences.exit_order(day), log)
    else:
        if pool:
            dispatch.answer_calls(day.line, day.work, pool, log.worker)
        recurrences.steady_belt(day.line, day.work, policy == "skip" and pool is None, log)
    return Schedule(day, policy, log)
