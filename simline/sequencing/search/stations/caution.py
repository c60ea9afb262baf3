"""A cautious line: fixed times that lose about what a line with varying times loses on average.

Each station appears twice, once with jobs a little longer, and once with jobs much longer and a
shorter window. That is rough, but it can be searched far faster than an estimate of the mean.
"""

from fractions import Fraction

import numpy as np

from simline.analytic.problem import Problem
from simline.scenario import Scenario
from simline.sequencing.search.parameters import PARAMETERS
from simline.sequencing.search.stations.packing import Stations


def cautious(scenario: Scenario) -> tuple[Problem, Fraction]:
    """Return the cautious problem, with a kind per table row, and what its cost 1 is worth."""
    line = scenario.line
    times = scenario.time_ticks * scenario.variation.pace
    spreads = times * scenario.variation.cv
    usual_spread = scenario.demand @ spreads / scenario.units
    rounds = line.teams * line.cycle - line.walk
    weight = np.where(line.teams == 1, scenario.weight, 0)
    copies = []
    for copy in PARAMETERS.cautious_copies:
        slack = line.window - copy.shorter_window * usual_spread - rounds
        excess = times + copy.longer_jobs * spreads - rounds - np.minimum(slack, 0)
        slack = np.maximum(slack, 0)
        rows = np.vstack([slack, np.minimum(line.start, slack), np.clip(excess, -slack, slack)])
        copies.append(rows * copy.weight * weight)
    rows = np.hstack(copies)

    # All slacks together are rounded to as many steps as the narrowest integers can hold.
    stations = rows.shape[1]
    steps = Stations.none(0).spare_range(np.int16)
    if scenario.applied_rules:  # their surrogates must fit too, or the annealer compiles again
        steps //= 2
    steps = max(steps - stations, PARAMETERS.coarsest_slack * stations)
    step = rows[0].sum() / steps or 1.0
    whole = np.rint(rows / step).astype(np.int64)
    problem = Problem(
        times=whole[2:],
        demand=scenario.demand.copy(),
        cycle=0,
        window=whole[0],
        start=whole[1],
        weight=np.ones(stations, np.int64),
    )
    return problem, Fraction(step / line.per_unit)
