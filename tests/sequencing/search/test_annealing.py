"""The cost that the search keeps move by move is the evaluator's, in integers of every width."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from simline import Scenario, evaluate
from simline.sequencing.remainder import Remainder
from simline.sequencing.search.buffers.annealer import Round
from simline.sequencing.search.buffers.chain import Chain
from simline.sequencing.search.buffers.packing import pack
from tests.common import lines


class Bench:
    """A chain at a temperature that accepts moves of every kind, and the evaluator beside it."""

    def __init__(self, scenario):
        self.remainder = Remainder(scenario, scenario.current_rows, 0)
        self.packed = pack(self.remainder.problem)
        heat = self.packed.typical_pushes.mean()
        self.chain = Chain(self.packed, self.remainder.current_kinds, heat)
        self.orders = Round(5_000, heat, heat, 1.0, -(2**62))
        self.rng = np.random.default_rng(1)

    def tasks(self, parts):
        return self.chain.tasks(parts, self.orders, self.rng)

    def assert_costs(self, kinds, cost):
        scenario = self.remainder.scenario
        evaluated = evaluate(scenario, scenario.names_of(self.remainder.day_with(kinds))).cost
        kept = self.remainder.for_day(self.packed.unavoidable + self.packed.step * cost)
        assert float(kept) == evaluated

    def check_a_round(self):
        before = self.chain.cost
        outcome = self.tasks(1)[0]()
        self.assert_costs(self.chain.kinds, before + outcome.change)
        cost, best = self.chain.join([outcome], record=2**62)
        assert cost == before + outcome.best_change
        self.assert_costs(best, cost)


def crowded_line(room, units=60):
    """Four stations whose pushes fill or empty the whole room, as near to overflow as can be."""
    rng = np.random.default_rng(room)
    times = rng.choice([0, 1, room - 1, room + 1, 2 * room - 1, 2 * room], (units, 4))
    return Scenario(times, cycle_time=room, window=2 * room, start=[0, 1, room, room // 2])


@settings(max_examples=300)
@given(lines(products=6, demand=6, scales=(1, 0.25)))
def test_on_lines_full_of_ties(scenario):
    Bench(scenario).check_a_round()


@pytest.mark.parametrize(
    ("room", "bits"),
    [(1365, 16), (1366, 32), (40_000, 32), (89_478_485, 32), (89_478_486, 64), (499_999_999, 64)],
)
def test_on_both_sides_of_each_integer_width(room, bits):
    bench = Bench(crowded_line(room))
    assert bench.packed.room["lanes"].itemsize * 8 == bits
    bench.check_a_round()


@settings(max_examples=10)
@given(st.integers(2, 5))
def test_stretches_of_one_sequence_keep_its_units_and_its_cost(parts):
    bench = Bench(crowded_line(50, units=800))
    before = bench.chain.kinds.copy()
    cost, best = bench.chain.join([task() for task in bench.tasks(parts)], record=2**62)
    assert sorted(best) == sorted(bench.chain.kinds) == sorted(before)
    assert (bench.chain.kinds != before).mean() > 0.05
    bench.assert_costs(bench.chain.kinds, bench.chain.cost)
    bench.assert_costs(best, cost)
