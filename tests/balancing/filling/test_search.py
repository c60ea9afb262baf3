"""The fewest stations and the shortest cycle: their values, their bounds and their budgets."""

import threading
import time

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from simline.balancing.budget import SearchBudget
from simline.balancing.filling import (
    cycle_bound,
    fewest_stations,
    search,
    shortest_cycle,
    station_bound,
)
from simline.balancing.filling.beam import Beam
from tests.balancing.filling.lines import (
    check_cycle,
    check_stations,
    fewest_by_enumeration,
    hard_line,
    random_line,
    scholl,
    small_lines,
)

both_problems = pytest.mark.parametrize(
    ("solve", "check", "given_number"),
    [(fewest_stations, check_stations, 1000), (shortest_cycle, check_cycle, 150)],
    ids=["stations", "cycle"],
)


def counted(seconds, **others):
    return SearchBudget(seconds, is_counted=True, **others)


@settings(max_examples=150)
@given(small_lines(), st.floats(1, 3), st.integers(1, 2))
def test_the_fewest_stations_are_found_and_proven(line, stretch, threads):
    capacity = int(stretch * line[0].max())
    filled = fewest_stations(*line, capacity, counted(5, threads=threads))
    check_stations(*line, capacity, filled)
    assert filled.value == filled.bound == fewest_by_enumeration(*line, capacity)
    assert station_bound(*line, capacity) <= filled.value


@settings(max_examples=150)
@given(small_lines(), st.sampled_from([1, 2, 3, 4, 5, 12]), st.integers(1, 2))
def test_the_shortest_cycle_is_found_and_proven(line, count, threads):
    filled = shortest_cycle(*line, count, counted(5, threads=threads))
    check_cycle(*line, count, filled)
    assert cycle_bound(*line, count) <= filled.bound == filled.value
    if filled.value > line[0].max():
        assert fewest_by_enumeration(*line, filled.value - 1) > count


@pytest.mark.parametrize(
    ("graph", "capacity", "optimum"),
    [("TONGE70", 160, 23), ("BARTHOL2", 85, 50), ("SCHOLL", 1394, 50)],
)
def test_published_fewest_stations(graph, capacity, optimum):
    line = scholl(graph)
    filled = fewest_stations(*line, capacity, counted(5))
    check_stations(*line, capacity, filled)
    assert filled.value == filled.bound == optimum


@pytest.mark.parametrize(
    ("graph", "count", "optimum"), [("LUTZ2", 20, 25), ("ARC111", 12, 12534), ("SCHOLL", 42, 1659)]
)
def test_published_shortest_cycles(graph, count, optimum):
    line = scholl(graph)
    filled = shortest_cycle(*line, count, counted(5))
    check_cycle(*line, count, filled)
    assert filled.value == filled.bound == optimum


@both_problems
@pytest.mark.parametrize("threads", [1, 3])
def test_a_counted_budget_repeats(solve, check, given_number, threads):
    line = hard_line()
    first, again, other = (
        solve(*line, given_number, counted(0.05, seed=seed, threads=threads)) for seed in (1, 1, 2)
    )
    check(*line, given_number, first)
    assert first.stations.tolist() == again.stations.tolist() != other.stations.tolist()


@both_problems
@pytest.mark.parametrize("seconds", [0, 0.1])
def test_ten_thousand_tasks_get_a_balance_in_any_budget(solve, check, given_number, seconds):
    line = random_line(10_000, seed=1)
    check(*line, given_number, solve(*line, given_number, counted(seconds, threads=2)))


@both_problems
def test_another_thread_can_stop_it(solve, check, given_number):
    line = hard_line()
    solve(*line, given_number, counted(0.05))  # compiles
    budget = SearchBudget(60, threads=2)
    threading.Timer(0.05, budget.stop.set).start()
    began = time.perf_counter()
    filled = solve(*line, given_number, budget)
    assert time.perf_counter() - began < 2
    check(*line, given_number, filled)
    assert filled.bound < filled.value


@both_problems
@pytest.mark.parametrize(("owner", "name"), [(search, "graph_of"), (Beam, "stations")])
def test_ctrl_c_sets_stop_and_gives_a_balance(solve, check, given_number, owner, name, monkeypatch):
    def interrupt_once(*_):
        monkeypatch.undo()
        raise KeyboardInterrupt

    monkeypatch.setattr(owner, name, interrupt_once)
    line, budget = hard_line(), counted(5, threads=2)
    check(*line, given_number, solve(*line, given_number, budget))
    assert budget.stop.is_set()
