"""A cautious line: fixed times that lose about what a line with varying times loses on average.

Each station appears twice, once with jobs a little longer, and once with jobs much longer and a
shorter window. That is rough, but it can be searched far faster than an estimate of the mean.
"""

from fractions import Fraction

import numpy as np

from simline.analytic.problem import Problem
from simline.scenario import Scenario
from simline.sequencing.search.stations.packing import Stations

# By how many standard deviations jobs are longer and the window is shorter; and the weight.
COPIES = ((0.1, 0.0, 0.5), (0.5, 1.0, 0.25))
_COARSEST_SLACK = 40  # steps, on average


def cautious(scenario: Scenario) -> tuple[Problem, Fraction]:
    """Return the cautious problem, with a kind per table row, and what its cost 1 is worth."""
    line, times = scenario.line, scenario.time_ticks * scenario.variation.pace
    spreads = times * scenario.variation.cv
    usual = scenario.demand @ spreads / scenario.units
    rounds = line.teams * line.cycle - line.walk
    copies = []
    for longer, shorter, share in COPIES:
        slack = line.window - shorter * usual - rounds
        excess = times + longer * spreads - rounds - np.minimum(slack, 0)
        slack = np.maximum(slack, 0)
        rows = np.vstack([slack, np.minimum(line.start, slack), np.clip(excess, -slack, slack)])
        copies.append(rows * share * scenario.weight * (line.teams == 1))
    rows = np.hstack(copies)
    # With rules, their surrogates must fit into the same integers, or the annealer compiles again.
    steps = Stations.none(0).spare_range(np.int16) // (2 if scenario.applied_rules else 1)
    steps = max(steps - len(rows.T), _COARSEST_SLACK * len(rows.T))
    step = rows[0].sum() / steps or 1.0
    whole = np.rint(rows / step).astype(np.int64)
    slack, start, excess = whole[0], whole[1], whole[2:]
    problem = Problem(excess, scenario.demand.copy(), 0, slack, start, np.ones_like(slack))
    return problem, Fraction(step / line.per_unit)
