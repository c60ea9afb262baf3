"""Small balances are the best that enumeration finds, and keep their constraints."""

from itertools import combinations
from random import Random

import pytest

import simline
from simline import InputError
from tests.balancing.small_lines import small_line

BUDGET = {"iterations": 400_000, "threads": 1, "no_precedence": True}
SEEDS = [*range(1, 7), 83, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(7, 18))]


@pytest.mark.parametrize("seed", SEEDS)
def test_the_cost_is_the_least_and_then_the_moves(seed):
    random, line = Random(-seed), small_line(seed)
    names = [station.name for station in line.stations]
    moves = random.choice([None, None, 1, 2, 3])
    opened = random.choice([None, None, {"New": random.choice(names)}])
    closed = random.choice([(), (), (), [random.choice(names)]])
    wider = line.opened("New", opened["New"]) if opened else line
    possible = [each for each in wider.balances(closed) if line.moves(each) <= (moves or 6)]

    try:
        found = simline.balance(line.scenario(), moves=moves, open=opened, close=closed, **BUDGET)
    except InputError:
        assert not possible
        return
    assert found.moved == line.moves(found.assignment) <= (moves or 6)
    assert found.current_cost == line.cost(line.given)
    assert found.cost == wider.cost(found.assignment)
    assert set(found.scenario.stations) == {*names, *(opened or ())} - {*closed}
    assert bool(found.alarms) == (not possible) == (not wider.keeps_constraints(found.assignment))
    assert ("breaks" in " ".join(found.notices)) == (not wider.keeps_constraints(line.given))
    if possible:
        best = min((wider.cost(each), line.moves(each)) for each in possible)
        assert (found.cost, found.moved) == best
        assert found.lower_bound <= found.cost
        assert found.optimal == (found.lower_bound == found.cost)


@pytest.mark.parametrize("seed", [*SEEDS[::2], 46, 108])
def test_the_stations_are_the_fewest(seed):
    line, tolerance = small_line(seed, load=0.6, may_break=False), seed % 3 / 2
    names = [station.name for station in line.stations]
    bearable = tolerance * len(line.orders)
    counts = [
        3 - closing
        for closing in range(3)
        for closed in combinations(names, closing)
        if any(line.cost(each) <= bearable for each in line.balances(closed))
    ]

    found = simline.balance(line.scenario(), seek="stations", tolerance=tolerance, **BUDGET)
    assert line.keeps_constraints(found.assignment)
    assert found.cost == line.cost(found.assignment)
    assert bool(found.alarms) == (not counts) == (found.cost > bearable)
    if counts:
        assert found.lower_bound <= found.station_count == min(counts)
        assert found.optimal == (found.lower_bound == found.station_count)


@pytest.mark.parametrize("seed", SEEDS[::4])
def test_the_cycle_time_is_the_shortest(seed):
    line, tolerance = small_line(seed, load=20, may_break=False), seed % 2 * 3
    balances, bearable = list(line.balances()), tolerance * len(line.orders)

    found = simline.balance(line.scenario(), seek="cycle-time", tolerance=tolerance, **BUDGET)
    assert line.keeps_constraints(found.assignment)
    assert found.cost == pytest.approx(line.cost(found.assignment, found.cycle_time))
    assert found.cost <= bearable
    assert all(line.cost(each, found.cycle_time - 1) > bearable for each in balances)
    assert found.lower_bound <= found.cycle_time
