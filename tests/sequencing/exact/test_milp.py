"""`milp`: equal to enumeration, honest on a coarse grid, and in control of HiGHS's process."""

import os
import threading
import time
from collections import defaultdict
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given, settings

from simline import Scenario, SimlineWarning, solve
from simline.data.example import bundled_example
from simline.data.paper import structure
from simline.sequencing.exact import highs_model, milp
from simline.sequencing.exact import highs_process as process
from tests.common import Unanswering, lines, optimum

pytestmark = pytest.mark.slow


@settings(max_examples=150)
@given(lines())
def test_milp_equals_enumeration(scenario):
    """It finds and proves the optimum, with walk, start, weights and ties."""
    plan = solve(scenario, "milp", time_limit=600)
    assert plan.optimal
    assert plan.cost == optimum(scenario)


@pytest.mark.parametrize(
    ("number", "demand"),
    [(1, [13, 1, 1, 1]), (2, [7, 1, 7, 1]), (3, [1, 7, 1, 7]), (5, [7, 7, 1, 1])],
)
def test_milp_agrees_with_exact_on_the_papers_instances(number, demand):
    """Two methods that share no search prove the same cost."""
    scenario = structure(number, demand)
    plan = solve(scenario, "milp", time_limit=600)
    assert plan.optimal
    assert plan.cost == solve(scenario, "exact").cost


@pytest.mark.parametrize("seed", range(10))
def test_the_bound_holds_where_times_and_weights_must_be_rounded(seed):
    """With 13 digits to a time, the bound is true and near the optimum."""
    rng = np.random.default_rng(seed)
    times, weight = rng.uniform(7e6, 14e6, (3, 3)).round(6), rng.uniform(1, 3, 3).round(3) * 10
    scenario = Scenario(times, [2, 2, 2], cycle_time=1e7 + 0.1, window=12e6 + 0.3, weight=weight)
    plan, least = solve(scenario, "milp", time_limit=600), optimum(scenario)
    assert 0.99 * least <= plan.lower_bound <= least <= plan.cost <= 1.01 * least


def test_a_model_too_large_is_not_built():
    """The current sequence comes back, with a warning that says why."""
    times = np.random.default_rng(0).integers(40, 80, (1000, 5))
    scenario = Scenario(times, cycle_time=60, window=80)
    with pytest.warns(SimlineWarning, match="coefficients"):
        plan = solve(scenario, "milp")
    assert plan.sequence == scenario.current_sequence


def test_a_solver_that_is_late_is_ended_and_replaced(monkeypatch):
    """After a question that it could not answer in time, the next one is answered."""
    solver = process._take()
    pid = solver.submit(os.getpid).result()
    with monkeypatch.context() as stuck, pytest.raises(TimeoutError):
        stuck.setattr(process, "_take", lambda: solver)
        stuck.setattr(process, "_solve", lambda *_: time.sleep(600))
        process.ask({}, 0, lambda: False)
    with pytest.raises(ProcessLookupError):
        os.kill(pid, 0)
    assert solve(structure(2, [2, 2, 1, 1]), "milp", time_limit=600).optimal


def test_ctrl_c_as_on_windows_reaches_the_wait_for_the_solver(monkeypatch):
    solver = Unanswering()
    monkeypatch.setattr(process, "_take", lambda: solver)
    assert solve(bundled_example(), "milp", time_limit=600).interrupted
    assert not solver.gave_up


def test_a_stop_from_another_thread_ends_the_wait_without_a_warning(monkeypatch, recwarn):
    stop, solver = threading.Event(), process._take()
    monkeypatch.setattr(process, "_take", lambda: stop.set() or solver)
    monkeypatch.setattr(process, "_solve", lambda *_: time.sleep(600))
    assert solve(bundled_example(), "milp", time_limit=600, stop=stop).interrupted
    assert not recwarn


def test_a_solver_that_cannot_start_costs_only_a_warning(monkeypatch, tmp_path):
    """The current sequence comes back."""
    monkeypatch.setattr(process, "_idle", defaultdict(list))
    monkeypatch.setattr("sys.executable", str(tmp_path / "no-python"))
    with pytest.warns(SimlineWarning, match="failed"):
        plan = solve(bundled_example(), "milp")
    assert plan.cost == plan.current_cost


def test_a_bound_above_a_known_cost_is_not_believed(monkeypatch):
    """Should the solver's arithmetic fail, there is no proof."""
    monkeypatch.setattr(milp, "ask", lambda *_: ([0, 1, 2, 3] * 4, 10**9))
    assert not solve(bundled_example(), "milp").optimal


def test_an_error_of_highs_is_not_taken_for_a_time_out(monkeypatch):
    """The warning gives HiGHS's own words."""
    failed = SimpleNamespace(status=4, message="Solve error", x=None)
    monkeypatch.setattr(highs_model, "milp", lambda *_, **__: failed)
    monkeypatch.setattr(milp, "ask", lambda line, seconds, _: highs_model.solve(line, seconds))
    with pytest.warns(SimlineWarning, match=r"HiGHS failed \(Solve error\)"):
        solve(bundled_example(), "milp")
