"""A day: the units in launch order with the work that each needs. Both engines start from it."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from simline.errors import InputError
from simline.scenario.line import Line
from simline.scenario.scenario import Scenario
from simline.scenario.sequence import rows_of
from simline.support.ticks import Ints
from simline.support.wording import unknown

POLICIES = ("abandon", "skip", "stop")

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
    if policy not in POLICIES:
        raise InputError(unknown("policy", policy, POLICIES))
    return policy
