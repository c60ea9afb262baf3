"""What `solve` does around any method."""

import math

import pytest

from simline import InputError, Scenario, solve
from simline.sequencing.methods import METHODS


def test_level_spreads_products_evenly():
    scenario = Scenario({"A": [1], "B": [2], "C": [3]}, [4, 2, 1], cycle_time=5, window=5)
    assert "".join(solve(scenario, "level").sequence) == "ABACABA"


def test_orders_of_one_kind_come_back_in_the_files_order():
    times = {"007": [13], "003": [13], "010": [6], "001": [13], "002": [6]}
    plan = solve(Scenario(times, cycle_time=10, window=13))
    assert plan.sequence == ["007", "010", "003", "002", "001"]


def test_a_users_method_is_costed_but_not_believed(example):
    def batches(scenario):
        return sorted(scenario.current_sequence)

    plan = solve(example, batches)
    assert (plan.method, plan.cost, plan.optimal, plan.saving) == ("batches", 13, False, -13)
    assert plan.verdict == "at most 13 above the optimum"
    with pytest.raises(InputError, match=r"'<lambda>'.*'B' has 0 but needs 3"):
        solve(example, lambda _: "AAA")


def test_the_history_ends_at_the_plan_and_never_gets_worse(example):
    plan = solve(example, sequence="AAABBB")
    costs = [milestone.cost for milestone in plan.history]
    assert costs == sorted(costs, reverse=True)
    assert (costs[0], costs[-1], plan.saving) == (13, 0, 13)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"method": "serch"}, "did you mean 'search'"),
        ({"time_limit": -1}, "time_limit"),
        ({"time_limit": float("nan")}, "time_limit"),
        ({"time_limit": float("inf")}, "time_limit"),
        ({"iterations": 1.5}, "iterations"),
        ({"threads": 0}, "threads"),
        ({"seed": -1}, "seed"),
        ({"keep": 7}, "`keep=` must be a whole number from 0 to 6"),
        ({"sequence": "A,B,C"}, "unknown name: 'C'"),
    ],
)
def test_a_bad_argument_is_named(example, arguments, cause):
    with pytest.raises(InputError, match=cause):
        solve(example, **arguments)


@pytest.mark.parametrize(("method", "limit"), [("milp", 10), ("exact", 10), ("search", math.inf)])
def test_iterations_lift_the_time_limit_only_where_they_count(example, monkeypatch, method, limit):
    seen = []
    monkeypatch.setattr(
        f"simline.sequencing.{METHODS[method].module}.run",
        lambda _, incumbent: seen.append(incumbent.settings),
    )
    solve(example, method, iterations=1000)
    assert seen[0].time_limit == pytest.approx(limit, abs=1)
