"""Days on which every rule can be kept, judged by the plain counter. Budgets are in moves."""

import runpy

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import simline
from simline import Scenario, count_violations, solve
from simline.scenario.rules.moves import moved
from simline.scenario.sequence import rows_of
from simline.sequencing.search.rules.counting import BatchCounter
from tests.analytic.rules.days import ALL_KINDS, ruled_days
from tests.common import ROOT, shared

pytestmark = pytest.mark.filterwarnings("ignore::simline.SimlineWarning")

GENERATOR = runpy.run_path(str(ROOT / "scenarios" / "benchmarks" / "planted_days.py"))


def violations(day, sequence=None):
    return [count.violations for count in count_violations(day, sequence)]


@pytest.mark.parametrize("kind", [kind for kind in GENERATOR["KINDS"] if kind != "seven-kinds"])
def test_a_planted_day_ends_with_no_violation(kind):
    day, planted = GENERATOR["planted_day"](kind, 240, seed=3)
    assert not any(violations(day, planted))
    assert any(violations(day))
    assert not any(violations(day, solve(day, iterations=10**9, threads=1).sequence))


@pytest.mark.slow
def test_seven_kinds_of_rule_at_once_end_with_few_violations():
    day, planted = GENERATOR["planted_day"]("seven-kinds", 240, seed=3)
    assert not any(violations(day, planted))
    plan = solve(day, iterations=5 * 10**8, threads=1)
    assert sum(violations(day, plan.sequence)) < 25 < 1000 < sum(violations(day))


@pytest.mark.slow
@pytest.mark.parametrize("name", ["all-due", "batches-due", "small-repair", "long-runs"])
def test_two_threads_keep_every_rule_of_a_large_day(name):
    table, rules = (shared(f"instances/planted/{name}{end}.csv") for end in ("", "-rules"))
    day = simline.load(table, rules=rules)
    assert not any(violations(day, solve(day, iterations=2 * 10**9, threads=2).sequence))


def test_a_nearly_valid_sequence_stays_nearly_as_it_is():
    """Two sunroofs meet in one place, and the colours are in the fewest batches."""
    roofs = [1, 0, 0] * 200
    roofs[301], roofs[303] = 1, 0
    rules = [
        {"rule": "at most", "units": "roof", "count": 1, "in": 2, "priority": "hard"},
        {"rule": "changes", "units": "colour", "count": 5},
    ]
    day = Scenario(details={"roof": roofs, "colour": np.arange(600) // 100}, rules=rules)
    plan = solve(day, "search", iterations=10**7, threads=1)
    assert violations(day) == [1, 0]
    assert violations(day, plan.sequence) == [0, 0]
    assert len(moved(day.current_sequence, plan.sequence)) <= 40


def test_new_orders_are_fitted_in_without_moving_the_old_ones():
    """Ten sunroofs were appended to a plan that has room for them."""
    rules = [
        {"rule": "at most", "units": "roof", "count": 1, "in": 3, "priority": "hard"},
        {"rule": "keep order", "units": "old"},
    ]
    details = {"roof": ([1] + [0] * 5) * 40 + [1] * 10, "old": [1] * 240 + [0] * 10}
    day = Scenario(details=details, rules=rules)
    assert violations(day)[0] > 0
    assert violations(day, solve(day, "search", iterations=10**8, threads=1).sequence) == [0, 0]


def test_free_units_of_a_product_do_not_spoil_a_stay_on_a_range():
    """The search may not pass them across the held ones, or none of its sequences would count."""
    rules = [{"rule": "stay", "count": 0, "from": 21, "to": 40, "priority": "hard"}]
    times = {"A": [14], "B": [6]}
    day = Scenario(times, [30, 30], cycle_time=10, window=14, rules=rules)
    current = list("A" * 10 + "B" * 10 + "AB" * 10 + "A" * 10 + "B" * 10)
    plan = solve(day, "search", sequence=current, iterations=10**7, threads=1)
    assert list(plan.sequence[20:40]) == current[20:40]
    assert (plan.current_cost, plan.cost) == (72, 0)


@settings(max_examples=150)
@given(ruled_days(units=12, rules=4, kinds=ALL_KINDS, timed=True), st.randoms())
def test_the_batch_counter_agrees_with_the_plain_counter(day, random):
    sequence = random.sample(list(day.current_sequence), day.units)
    rows, current = rows_of(day, sequence), day.current_rows
    positions = np.empty_like(rows)  # a product's n-th unit is its n-th in the current sequence
    positions[np.argsort(rows, kind="stable")] = np.argsort(current, kind="stable")
    found = BatchCounter(day.applied_rules, current).violations_on(positions[np.newaxis])
    assert found[0].tolist() == violations(day, sequence)
