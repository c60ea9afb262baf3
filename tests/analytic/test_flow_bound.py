"""The flow bound against enumeration, and against values that a simplex solver found."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import simline
from simline import Scenario
from simline.analytic.flow import FlowBound
from simline.analytic.flow.certificate import certify
from simline.analytic.flow.network import build
from simline.analytic.problem import Problem
from simline.sequencing.open_problem import OpenProblem
from tests.common import lines, optimum, shared


def in_users_units(scenario, bound):
    return float(OpenProblem(scenario, scenario.current_rows, 0).for_day(bound))


@settings(max_examples=60)
@given(lines(products=3, stations=3), st.integers(0, 2))
def test_no_flow_bound_exceeds_the_optimum(scenario, memory):
    bound = FlowBound(Problem.of(scenario), work=1e8)
    bound.tighten(memory)
    assert in_users_units(scenario, bound.best) <= optimum(scenario)


@settings(max_examples=150)
@given(lines(products=3), st.integers(0, 2), st.sampled_from([0.01, 1, 50, 1e13, np.nan]))
def test_any_prices_at_all_give_a_valid_bound(scenario, memory, size):
    problem = Problem.of(scenario)
    if network := build(problem, memory, most_arcs=10**6):
        rng, kinds = np.random.default_rng(0), len(problem.demand)
        ties = size * rng.normal(size=network.stations * network.histories * kinds)
        bound = certify(network, problem.demand, ties, size * rng.normal(size=kinds), lambda: False)
        assert in_users_units(scenario, bound) <= optimum(scenario)


def test_it_sees_stations_that_want_opposite_things():
    """Each station alone could lose nothing, but any two neighbours overload one of them."""
    times = {"A": [12, 12, 8], "B": [12, 8, 12], "C": [8, 12, 12], "D": [0, 0, 0]}
    scenario = Scenario(times, [3, 3, 3, 2], cycle_time=10, window=12)
    assert FlowBound(Problem.of(scenario), work=1e8).climb() == optimum(scenario) == 12


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.slow
def test_a_grid_too_fine_to_list_gives_a_close_and_valid_bound(seed):
    times = np.random.default_rng(seed).uniform(9, 13, (3, 2)).round(6)
    scenario = Scenario(times, [3, 2, 3], cycle_time=10, window=13.000001)
    bound = in_users_units(scenario, FlowBound(Problem.of(scenario), work=2e8).climb())
    assert optimum(scenario) - 0.3 <= bound <= optimum(scenario)


@pytest.mark.parametrize(
    ("name", "published"), [("plant/engine-270a", 103), ("plant/engine-270b", 351)]
)
def test_memory_one_reaches_the_reference_value(name, published):
    bound = FlowBound(Problem.of(simline.load(shared(f"instances/{name}.csv"))), work=1e9)
    bound.tighten(memory=1)
    assert bound.best == published


def test_too_many_kinds_for_memory_one_fall_back_to_memory_zero():
    """Of 50 long units and 30 short ones, at least 19 long ones follow another."""
    long_ones = [[14, n / 10] for n in range(50)]
    scenario = Scenario([*long_ones, *[[0, 0]] * 30], cycle_time=10, window=14)
    problem = Problem.of(scenario)
    assert not FlowBound(problem, work=1e6).tighten(memory=1)
    assert in_users_units(scenario, FlowBound(problem, work=1e6).climb()) == 19 * 4
