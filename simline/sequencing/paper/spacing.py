"""`spacing`, after Bolat and Yano: at most k long units in any l in a row.

Where a station has several long or short times, their means stand for the paper's two.
"""

from collections.abc import Iterable
from fractions import Fraction
from math import ceil
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from simline.analytic.problem import Problem
from simline.scenario import Scenario
from simline.scenario.sequence import rows_of
from simline.sequencing.incumbent import Incumbent
from simline.sequencing.paper.lookahead import construct
from simline.sequencing.paper.station import (
    NONE,
    TrialBatch,
    TrialStation,
    is_long,
    place,
    pull,
    run_trials,
)
from simline.support.compiling import helper, lean_kernel
from simline.support.ticks import Ints

if TYPE_CHECKING:
    from pandas import DataFrame


class SpacingRule(NamedTuple):
    most: int  # k
    in_any: int  # l


def spacing_violations(scenario: Scenario, sequence: Iterable[str] | None = None) -> "DataFrame":
    """Return each station's rule (`most` long units `in_any` so many) and its `violations`.

    Every run of `in_any` units counts by how many long ones it holds too many. The sequence is
    by default the current one.
    """
    from pandas import DataFrame

    problem, line = Problem.of(scenario), scenario.line
    long = (scenario.time_ticks + line.walk > line.cycle)[rows_of(scenario, sequence)]
    table = []
    for k, name in enumerate(scenario.stations):
        most, in_any = _rule_at(problem, k)
        so_far = np.append(0, long[:, k].cumsum())
        excess = so_far[in_any:] - so_far[:-in_any] - most
        table.append((name, most, in_any, int(excess.clip(0).sum())))
    return DataFrame(table, columns=["station", *SpacingRule._fields, "violations"])


def run(problem: Problem, incumbent: Incumbent[int]) -> None:
    # Every order breaks a rule of "none in any one" equally often; spread the long units anyway.
    rules = [_rule_at(problem, k, at_least=1) for k in range(len(problem.window))]
    construct(problem, incumbent, _procedure, np.array(rules, np.int64))


def _rule_at(problem: Problem, station: int, at_least: int = 0) -> SpacingRule:
    """Return the rule in which k long units fill the window, and l − k short ones empty it."""
    drift = problem.times[:, station] - problem.cycle
    long, units = drift > 0, problem.units
    longs = int(problem.demand[long].sum())
    if not longs:
        return SpacingRule(units, units)
    up = Fraction(int(problem.demand[long] @ drift[long]), longs)
    down = Fraction(-int(problem.demand[~long] @ drift[~long]), max(1, units - longs))
    most = min(max(at_least, int(problem.window[station] - problem.cycle) // up), units)
    in_any = most + ceil(most * up / down) if down else units
    return SpacingRule(most, min(in_any, units)) if most else SpacingRule(0, 1)


@lean_kernel
def _procedure(rules: Ints, batch: TrialBatch, done: int) -> int:
    return run_trials(_place_next, rules, batch, done)


@helper
def _place_next(station: TrialStation, rules: Ints) -> int:
    """Place k long units, then l − k short ones, so each long unit is as early as allowed.

    Within a side, the class with the most units left × pull goes first.
    """
    most, in_any = rules[station.trial.station, 0], rules[station.trial.station, 1]
    long_is_due = station.trial.placed % in_any < most
    chosen, best = NONE, (False, 0)
    for i in range(len(station.time)):
        if station.left[i]:
            rank = (is_long(station, i) == long_is_due, station.left[i] * pull(station, i))
            if chosen == NONE or rank > best:
                chosen, best = i, rank
    place(station, chosen)
    return len(station.time)
