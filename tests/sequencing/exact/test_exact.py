"""`exact`: right when it finishes, and honest when time, work or memory runs out."""

import tracemalloc

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from simline import Scenario, solve
from simline.analytic.problem import Problem
from simline.data.example import bundled_example
from simline.data.paper import structure
from simline.scenario.kinds import spread_evenly
from simline.sequencing.exact import dynamic
from simline.sequencing.exact.states import Tables
from simline.sequencing.exact.sweep import Sweep
from simline.sequencing.incumbent import Incumbent, Settings
from tests.common import lines, optimum


def incumbent_for(scenario):
    problem = Problem.of(scenario)
    return Incumbent.of_problem(problem, spread_evenly(problem.demand), Settings(time_limit=600))


@settings(max_examples=300)
@given(lines())
def test_exact_equals_enumeration(scenario):
    """It finds and proves the optimum, with walk, start, weights and ties."""
    plan = solve(scenario, "exact")
    assert plan.optimal
    assert plan.cost == plan.lower_bound == optimum(scenario)


@pytest.mark.parametrize("seed", range(10))
def test_exact_equals_enumeration_on_tight_lines_with_huge_times(seed):
    """Where stations want opposite things and times have 13 digits, pruning loses nothing."""
    rng = np.random.default_rng(seed)
    times = rng.uniform(6e6, 14e6, (4, 3)).round(6)
    scenario = Scenario(times, [2, 2, 2, 1], cycle_time=1e7, window=13e6, weight=[1, 2, 7])
    plan = solve(scenario, "exact")
    assert plan.optimal
    assert plan.cost == optimum(scenario)


@settings(max_examples=200)
@given(lines(), st.integers(1, 3), st.integers(0, 130_000))
def test_a_narrow_or_unfinished_sweep_is_honest(scenario, width, work):
    """Wherever it ends, its bound is at most the optimum, and its sequence meets the demand."""
    incumbent, solved = incumbent_for(scenario), incumbent_for(scenario)
    problem = Problem.of(scenario)
    dynamic.run(problem, solved)
    incumbent.offer(incumbent.current)
    Sweep(Tables.of(problem), incumbent, width, work).run()
    assert incumbent.bound <= solved.cost <= incumbent.cost
    assert np.array_equal(np.bincount(incumbent.best), problem.demand)


def test_demand_that_fills_several_words_is_told_apart():
    """Seventy single orders, of which any two long ones in a row would lose work."""
    times = [[10 + (-1) ** (order // 35) * (100 + order % 35) / 50] for order in range(70)]
    scenario = Scenario(times, cycle_time=10, window=12.7)
    plan = solve(scenario, "exact")
    assert (plan.cost, plan.optimal) == (0, True)
    assert sorted(plan.sequence) == sorted(scenario.products)


@pytest.mark.parametrize("cap", [1_000, 2_000_000])
def test_the_memory_cap_holds_and_proves_nothing_falsely(monkeypatch, cap):
    """Short of memory, it returns a bound below the optimum and a sequence no worse than before."""
    scenario = structure(3, [30] * 4)
    least = solve(scenario, "exact", time_limit=600)
    monkeypatch.setattr(dynamic, "MEMORY_CAP", cap)
    tracemalloc.start()
    plan = solve(scenario, "exact", time_limit=600)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert least.optimal and not plan.optimal
    assert plan.lower_bound < least.cost <= plan.cost <= plan.current_cost
    assert peak < cap + 200_000


def test_no_time_gives_the_current_sequence():
    """A time limit of 0 is no error."""
    plan = solve(bundled_example(), "exact", time_limit=0)
    assert plan.sequence == bundled_example().current_sequence
    assert not plan.optimal


def test_kept_units_are_part_of_the_proof(example):
    """With two units launched, the proof is for the days that begin with them."""
    plan = solve(example, "exact", sequence="AAABBB", keep=2)
    assert plan.optimal
    assert plan.cost == optimum(example, kept="AA") > 0


def test_a_quick_try_proves_the_bundled_example():
    """A million steps are enough."""
    incumbent = incumbent_for(bundled_example())
    dynamic.try_quickly(Problem.of(bundled_example()), incumbent, 1e6)
    assert incumbent.proven


def test_a_quick_try_ends_with_its_work():
    """It gives up on 120 units, and does not even begin on 4,000."""
    days = structure(3, [30] * 4), structure(3, [1000] * 4)
    begun, skipped = map(incumbent_for, days)
    for day, incumbent in zip(days, (begun, skipped), strict=True):
        dynamic.try_quickly(Problem.of(day), incumbent, 1.5e7)
    assert begun.best is not None and not begun.proven
    assert skipped.best is None
