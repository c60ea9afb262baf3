"""The cost that the search keeps move by move is the evaluator's, in integers of every width."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from simline import Scenario, evaluate
from simline.scenario.kinds import hand_back
from simline.sequencing.incumbent import Incumbent, Settings
from simline.sequencing.open_problem import OpenProblem
from simline.sequencing.search.annealer import PhaseCost
from simline.sequencing.search.chain import Chain
from simline.sequencing.search.priorities import plain_phase
from simline.sequencing.search.stations.packing import pack
from tests.common import lines

NO_RECORD = PhaseCost(2**62, 0)


class HotChain:
    """A chain at a temperature that accepts moves of every kind, and the evaluator beside it."""

    def __init__(self, scenario):
        self.open_problem = OpenProblem(scenario, scenario.current_rows, 0)
        problem, self.current = self.open_problem.problem, self.open_problem.current_kinds
        self.packed = pack(problem)
        self.phase = plain_phase(problem, Incumbent.of_problem(problem, self.current, Settings()))
        heat = self.phase.cooling.hottest
        self.chain = Chain(self.phase, self.phase.kind_of[self.current], heat)
        self.settings = self.phase.settings._replace(
            effort=5_000,
            temperature=heat,
            hottest=heat,
            uphill_rate=1.0,
            enough=PhaseCost(-(2**62), 0),
        )
        self.rng = np.random.default_rng(1)

    def go(self, parts):
        results = [task() for task in self.chain.tasks(parts, self.settings, self.rng)]
        cost, best = self.chain.join(results, NO_RECORD)
        self.assert_costs(self.chain.kinds, self.chain.cost)
        self.assert_costs(best, cost)

    def assert_costs(self, kinds, cost):
        scenario = self.open_problem.scenario
        rows = self.open_problem.day_with(hand_back(kinds, self.current, self.phase.kind_of))
        kept = self.open_problem.for_day(self.packed.unavoidable + self.packed.step * cost.target)
        assert float(kept) == evaluate(scenario, scenario.names_of(rows)).cost


def crowded_line(room, units=60):
    """Four stations whose pushes fill or empty the whole room, as near to overflow as can be."""
    rng = np.random.default_rng(room)
    times = rng.choice([0, 1, room - 1, room + 1, 2 * room - 1, 2 * room], (units, 4))
    return Scenario(times, cycle_time=room, window=2 * room, start=[0, 1, room, room // 2])


@settings(max_examples=300)
@given(lines(products=6, demand=6, scales=(1, 0.25)))
def test_on_lines_full_of_ties(scenario):
    HotChain(scenario).go(1)


@pytest.mark.parametrize(
    ("room", "bits"),
    [(1365, 16), (1366, 32), (40_000, 32), (89_478_485, 32), (89_478_486, 64), (499_999_999, 64)],
)
@pytest.mark.slow
def test_on_both_sides_of_each_integer_width(room, bits):
    hot = HotChain(crowded_line(room))
    assert hot.phase.lanes["lanes"].itemsize * 8 == bits
    hot.go(1)


@settings(max_examples=10)
@given(st.integers(2, 5))
def test_stretches_of_one_sequence_keep_its_units_and_its_cost(parts):
    hot = HotChain(crowded_line(50, units=800))
    before = hot.chain.kinds.copy()
    hot.go(parts)
    assert sorted(hot.chain.kinds) == sorted(before)
    assert (hot.chain.kinds != before).mean() > 0.05
