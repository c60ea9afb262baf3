"""`auto` and `search` against enumeration and the reference instances. Budgets are in moves."""

from threading import Event

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import simline
from simline import evaluate, solve
from simline.support.compiling import working_clock
from tests.common import ROOT, lines, optimum, sequenced_lines, shared

both = pytest.mark.parametrize("method", ["auto", "search"])


@pytest.fixture(scope="module")
def order_book():
    return simline.load(ROOT / "scenarios" / "order-book.csv")


@settings(max_examples=150)
@given(lines())
def test_search_finds_the_optimum_of_a_small_line(scenario):
    plan = solve(scenario, "search", iterations=200_000, threads=1)
    assert plan.cost == evaluate(scenario, plan.sequence).cost == optimum(scenario)
    assert plan.lower_bound <= plan.cost


@settings(max_examples=100)
@given(sequenced_lines(), st.data())
def test_auto_proves_the_best_day_that_begins_with_the_kept_units(case, data):
    scenario, current = case
    keep = data.draw(st.integers(0, scenario.units))
    plan = solve(scenario, sequence=current, keep=keep)
    assert plan.sequence[:keep] == current[:keep]
    assert plan.optimal
    assert plan.lower_bound == plan.cost == optimum(scenario, current[:keep])
    assert plan.cost == evaluate(scenario, plan.sequence).cost
    assert plan.current_cost == evaluate(scenario, current).cost


@both
@pytest.mark.parametrize(("threads", "copies"), [(1, 1), (2, 1), (2, 3), (4, 3)])
def test_a_budget_of_moves_repeats(order_book, method, threads, copies):
    """Threads copy the day of 400 units, and share the one of 1,200."""
    day = order_book.replace(demand=copies)

    def found(seed):
        return solve(day, method, iterations=3_000_000, seed=seed, threads=threads).sequence

    assert found(1) == found(1) != found(2)


@both
@pytest.mark.parametrize("budget", [{"time_limit": 0}, {"iterations": 0}, {"iterations": 10_000}])
def test_never_worse_than_the_current_sequence(order_book, method, budget):
    good = solve(order_book, iterations=5_000_000)
    assert solve(order_book, method, sequence=good.sequence, **budget).cost <= good.cost


@both
def test_ctrl_c_returns_the_best_so_far(order_book, method):
    seen = []

    def press_ctrl_c(milestone):
        seen.append(milestone.cost)
        if len(seen) == 4:
            raise KeyboardInterrupt

    plan = solve(order_book, method, time_limit=600, progress=press_ctrl_c)
    assert plan.interrupted
    assert plan.cost == evaluate(order_book, plan.sequence).cost <= min(seen) < plan.current_cost


@pytest.mark.parametrize(
    ("name", "best"),
    [("plant/engine-270c", 182), ("csplib/6-76", 240), ("csplib/21-90", 80), ("csplib/90-01", 0)],
)
def test_auto_stops_when_search_and_bound_meet(name, best):
    """Were it not to stop by itself, it would go on for an hour, so it is then interrupted."""
    scenario, overdue = simline.load(shared(f"instances/{name}.csv")), Event()
    deadline = working_clock() + 60  # compiling does not count
    overdue.is_set = lambda: working_clock() > deadline
    plan = solve(scenario, time_limit=3600, threads=2, stop=overdue)
    assert not plan.interrupted
    assert (plan.cost, plan.lower_bound, plan.optimal) == (best, best, True)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "plain_annealer"),
    [("engine-270a", 160), ("renault-1260", 108), ("trim-500", 334), ("trim-1000", 24_508)],
)
def test_a_short_search_beats_two_minutes_of_a_plain_annealer(name, plain_annealer):
    scenario = simline.load(shared(f"instances/plant/{name}.csv"))
    plan = solve(scenario, "search", iterations=300_000_000, threads=2)
    assert evaluate(scenario, plan.sequence).cost == plan.cost <= plain_annealer


@pytest.mark.slow
def test_one_very_heavy_station_does_not_hide_the_others(order_book):
    """A sequence planned with a mild weight there is the yardstick."""
    mild, heavy = (order_book.replace(weight={"S31": weight}) for weight in (10, 100_000))
    budget = {"iterations": 200_000_000, "threads": 2}
    yardstick = solve(mild, "search", **budget).cost
    assert solve(heavy, "search", **budget).cost < 1.3 * yardstick


@pytest.mark.slow
@pytest.mark.parametrize(("day", "gurobi"), [("0220", 59), ("0223", 182), ("0224", 198)])
def test_a_short_search_has_fewer_colour_changes_than_three_hours_of_gurobi(day, gurobi):
    table, rules = (shared(f"instances/rules/day-{day}{end}.csv") for end in ("", "-rules"))
    plan = solve(simline.load(table, rules=rules), iterations=200_000_000, threads=2)
    assert plan.hard_rules_kept
    assert plan.rules[-1].violations < gurobi


@pytest.mark.parametrize(("name", "published"), [("4-72", 0), ("6-76", 6), ("21-90", 2)])
def test_csplib_reaches_its_best_published_counts(name, published):
    day = simline.load(shared(f"instances/rules/csplib/{name}.txt"))
    plan = solve(day, "search", iterations=100_000_000, threads=2)
    assert sum(rule.violations for rule in plan.rules) == published
