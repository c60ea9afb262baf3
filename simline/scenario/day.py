"""A day: the units in launch order with the work that each needs. Both engines start from it."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from simline.scenario.line import Line
from simline.scenario.policy import POLICIES, policy_named  # noqa: F401
from simline.scenario.scenario import Scenario
from simline.scenario.sequence import rows_of
from simline.support.ticks import Ints
from simline.support.wording import counted, number

Progress = Callable[[int, int], None]  # (done, total)


class Day(NamedTuple):
    scenario: Scenario
    rows: Ints  # the table row of each unit
    line: Line
    work: Ints  # ticks on the line's grid, units by stations


def plan_day(scenario: Scenario, sequence: Iterable[str] | None, seed: int | None = None) -> Day:
    """The day at standard times or, given a seed and a scenario with `cv`, at drawn times."""
    rows = rows_of(scenario, sequence)
    if seed is None or not scenario.cv.any():
        return Day(scenario, rows, scenario.line, scenario.time_ticks[rows])

    from simline.scenario.variation import draw_work  # loads numba

    return Day(scenario, rows, scenario.line.on_finest_grid(), draw_work(scenario, rows, seed))


def check_policy(policy: str) -> str:
    return policy_named(policy).name


def pool_in_use(scenario: Scenario, policy: str) -> int | None:
    """How many utility workers can be called. Only `skip` calls any."""
    return scenario.pool if policy == "skip" and scenario.stations else None


def unused_settings(scenario: Scenario, policy: str) -> tuple[str, ...]:
    """A sentence for each setting that has no effect under this policy."""
    if not scenario.stations:
        return ()
    if scenario.pool is None and scenario.travel:
        return (f"The travel of {number(scenario.travel)} is not used without a limited pool.",)
    if scenario.pool is not None and policy != "skip":
        pool = counted(scenario.pool, "utility worker")
        return (f"The pool of {pool} is not used under {policy}: only skip calls on it.",)
    return ()
