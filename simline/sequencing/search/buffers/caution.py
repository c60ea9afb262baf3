"""A cautious line: plain buffers that lose about what a line with varying times loses on average.

Each station appears twice, once with jobs a little longer, and once with jobs much longer and a
shorter window. That is rough, but it can be searched a hundred times faster than any estimate.
"""

from fractions import Fraction

import numpy as np

from simline.analytic.problem import Problem
from simline.scenario import Scenario
from simline.sequencing.search.buffers.packing import Buffers

# By how many standard deviations jobs are longer and the window is shorter; and the weight.
COPIES = ((0.1, 0.0, 0.5), (0.5, 1.0, 0.25))
_COARSEST_ROOM = 40  # steps, on average


def cautious(scenario: Scenario) -> tuple[Problem, Fraction]:
    """With a kind for each table row, and weights multiplied in. Second, what a cost of 1 is."""
    line, spreads = scenario.line, scenario.time_ticks * scenario.cv
    usual = scenario.demand @ spreads / scenario.units
    rounds = line.teams * line.cycle - line.walk
    copies = []
    for longer, shorter, share in COPIES:
        room = line.window - shorter * usual - rounds
        push = scenario.time_ticks + longer * spreads - rounds - np.minimum(room, 0)
        room = np.maximum(room, 0)
        rows = np.vstack([room, np.minimum(line.start, room), np.clip(push, -room, room)])
        copies.append(rows * share * scenario.weight * (line.teams == 1))
    rows = np.hstack(copies)
    steps = max(Buffers.none(0).spare_room(np.int16) - len(rows.T), _COARSEST_ROOM * len(rows.T))
    step = rows[0].sum() / steps or 1.0
    whole = np.rint(rows / step).astype(np.int64)
    room, start, push = whole[0], whole[1], whole[2:]
    problem = Problem(push, scenario.demand.copy(), 0, room, start, np.ones_like(room))
    return problem, Fraction(step / line.per_unit)
