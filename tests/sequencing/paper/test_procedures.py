"""The one-station procedures, on cases worked by hand and against enumeration."""

from collections import Counter
from itertools import combinations, product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from simline import InputError, Scenario, solve
from simline.sequencing.paper import knapsack
from simline.support.compiling import lean_kernel
from tests.common import lines, optimum

FOR_ANY_LINE = (
    "yr-ex",
    "ud1-ex",
    "regenerative",
    "greedy-overload",
    "greedy-idle",
    "min-displacement",
    "spacing",
)


def station(window, cycle=10, *, start=0, walk=0, **products):
    """One station. Each product is given as (time, demand)."""
    return Scenario(
        {name: [time] for name, (time, _) in products.items()},
        {name: demand for name, (_, demand) in products.items()},
        cycle_time=cycle,
        window=window,
        start=start,
        walk=walk,
    )


def order(scenario, method, **options):
    return "".join(solve(scenario, method, **options).sequence)


@pytest.mark.parametrize(
    ("method", "scenario", "expected"),
    [
        # X = 2. One A needs two B's and idles 1 in 3 units; two A's and three B's idle nothing.
        ("yr", station(16, A=(13, 7), B=(8, 7)), "AABBB AABBB AA B A"),
        # X = 3, and no cycle is tight: (1, 1) idles 3 in 2, (2, 1) 1 in 3, (3, 2) 4 in 5.
        ("yr", station(16, A=(12, 5), B=(5, 4)), "AAB AAB A BB"),
        # X = 0: there is no cycle.
        ("yr", station(12, A=(13, 2), B=(8, 2)), "BB AA"),
        # B takes a whole cycle, so the operator never comes back.
        ("yr", station(16, A=(13, 3), B=(10, 2)), "AA BB A"),
        # Offsets 3 1 4 2 0 3 1 4 2.
        ("ud1", station(15, A=(13, 4), B=(8, 5)), "AB ABB AB AB"),
        # At offset 3, A would lose 2 and B idle 1; at 0 only A fits.
        ("ud1", station(14, A=(13, 3), B=(6, 3)), "AB AB AB"),
        # At offset 3, A would lose 2 and B idle 4; then B idles 3 and A loses 3: a tie goes to B.
        ("ud1", station(14, A=(13, 3), B=(3, 2)), "AAB AB"),
        # Up with A (r = 6 against 4), B (the one that fits), B; down with D (4 against 3), C, C
        # (D no longer fits), C; up with A, B; down with D; up with B.
        (
            "ud1-ex",
            station(15, A=(13, 2), B=(11, 4), C=(9, 3), D=(8, 2)),
            "ABB DCCC ABB D",
        ),
        # Neither side fits at offset 3: B idles 1, C idles 3, A loses 2. Then up again.
        ("ud1-ex", station(14, A=(13, 2), C=(4, 1), B=(6, 1)), "AB AC"),
        # Limits 1, 2, 4, 2 and pulls +4, +2, −1, −2: all nine units balance. Every index is 4.
        (
            "yr-ex",
            station(14, A=(14, 2), B=(12, 4), C=(9, 8), D=(8, 4)),
            "ACCCCBBDD ACCCCBBDD",
        ),
        # AABBB twice; of A, A, A and B only B fits; and then no subsequence does.
        ("yr-ex", station(16, A=(13, 7), B=(8, 7)), "AABBB AABBB B AAA"),
        # Offsets 3 1 4 2 0, twice; the rest cannot close a round.
        ("regenerative", station(16, A=(13, 5), B=(8, 7)), "ABABB ABABB AB"),
        # Offsets 3 6 4 2 5 3 6 4 2.
        ("greedy-overload", station(16, A=(13, 4), B=(8, 5)), "AABB ABAB B"),
        # At offset 3, B would idle, so A follows although it loses 2.
        ("greedy-idle", station(14, A=(13, 3), B=(6, 2)), "AAB AB"),
        # k = 2, and l = 2 + ⌈2 × 3 / 4⌉ = 4.
        ("spacing", station(16, A=(13, 5), B=(6, 6)), "AABB AABB A BB"),
        # Within 14, the least possible, an A can start at offset 0 or 1.
        ("min-displacement", station(30, A=(13, 4), B=(8, 5)), "ABABB ABAB"),
    ],
)
def test_cases_worked_by_hand(method, scenario, expected):
    """Each procedure gives the order that its description does."""
    assert order(scenario, method) == expected.replace(" ", "")


@pytest.mark.parametrize("method", ["ud1", "ud1-ex"])
def test_weights_decide_which_harm_is_accepted(method):
    """At offset 3, A loses 2 and B idles 1: dear idle time or cheap overload tips it to A."""
    scenario = station(14, A=(13, 2), B=(6, 2))
    assert order(scenario, method) == "ABAB"
    assert order(scenario, method, idle_weight=3) == "AABB"
    assert order(scenario, method, overload_weight=0.4) == "AABB"


def test_procedures_see_the_walk_and_the_start():
    """A walk of 1 is a time and a window longer by 1, and a late start begins with the way down."""
    assert order(station(15, walk=1, A=(12, 7), B=(7, 7)), "yr") == "AABBBAABBBAABA"
    assert order(station(16, start=6, A=(13, 2), B=(8, 3)), "ud1") == "BBBAA"


def test_products_of_equal_time_are_one_class():
    """Three products with two times suit YR, and keep the table's order within a class."""
    assert order(station(16, A=(13, 1), C=(13, 1), B=(8, 3)), "yr") == "ACBBB"


@pytest.mark.parametrize("method", ["yr", "ud1"])
def test_two_time_procedures_name_the_method_to_use(method):
    """A third time at any station is refused, with the station and the extension."""
    scenario = Scenario([[9, 8], [9, 12], [11, 10]], [1, 1, 1], cycle_time=10, window=14)
    with pytest.raises(InputError, match=f"station number 2 has 3: use '{method}-ex'"):
        solve(scenario, method)


@pytest.mark.parametrize(("long", "short", "window"), [(13, 8, 16), (12, 7, 17), (14, 8, 15)])
def test_yr_is_optimal_where_it_regenerates_perfectly(long, short, window):
    """With a tight cycle, no order loses less, whatever the mix."""
    for longs, shorts in product(range(1, 9), repeat=2):
        scenario = station(window, A=(long, longs), B=(short, shorts))
        assert solve(scenario, "yr").cost == optimum(scenario)


@settings(max_examples=300)
@given(
    times=st.tuples(st.integers(0, 25), st.integers(0, 25)),
    demand=st.tuples(st.integers(1, 5), st.integers(0, 5)),
    start=st.integers(0, 12),
    walk=st.integers(0, 3),
)
def test_min_displacement_equals_enumeration(times, demand, start, walk):
    """For one station and two products, no order keeps the operator nearer."""

    def displacement(is_a):
        offset, furthest = start, 0
        for a in is_a:
            offset += times[0] if a else times[1]
            offset, furthest = max(0, offset + walk - 10), max(furthest, offset)
        return furthest

    a, b = zip(times, demand, strict=True)
    found = order(station(12, start=start, walk=walk, A=a, B=b), "min-displacement")
    places = range(sum(demand))
    every = ([j in of_a for j in places] for of_a in combinations(places, demand[0]))
    assert displacement(name == "A" for name in found) == min(map(displacement, every))


@pytest.mark.parametrize("method", FOR_ANY_LINE)
@given(scenario=lines(products=5, demand=4), idle_term=st.booleans())
def test_any_line_gets_exactly_its_demand(method, scenario, idle_term):
    """Zero demand, equal times, empty sides and short windows all give a whole sequence."""
    plan = solve(scenario, method, idle_term=idle_term)
    assert Counter(plan.sequence) == Counter(scenario.current_sequence)


@pytest.mark.parametrize("method", ["yr", "ud1"])
@given(scenario=lines(products=2, demand=6))
def test_any_two_products_get_exactly_their_demand(method, scenario):
    """Also where both are long, both are short, or the window is shorter than the cycle."""
    assert Counter(solve(scenario, method).sequence) == Counter(scenario.current_sequence)


@pytest.mark.parametrize("method", FOR_ANY_LINE)
def test_a_long_run_is_resumed_where_it_paused(method):
    """2,000 distinct times take many calls of the kernel, and each order is placed once."""
    times = np.random.default_rng(0).uniform(40, 78, (2000, 1)).round(4)
    scenario = Scenario(times, cycle_time=60, window=90)
    plan = solve(scenario, method, time_limit=0)
    assert sorted(plan.sequence) == sorted(scenario.products)


@lean_kernel
def solve_knapsack(sack, times, cycle):
    knapsack.solve(sack, times, cycle)


def best_mix(times, limits, cycle, room=None):
    sack = knapsack.Knapsack.for_at_most(len(times), max(1, sum(limits)))
    sack = sack._replace(mixes=sack.mixes[:room])
    sack.counts[:] = limits
    solve_knapsack(sack, np.array(times, np.int64), cycle)
    return sack.counts


@settings(max_examples=200)
@given(st.lists(st.tuples(st.integers(0, 20), st.integers(0, 5)), min_size=1, max_size=4))
def test_the_knapsack_equals_enumeration(classes):
    """It finds the least spare time and, among those, the most units."""
    times, limits = zip(*classes, strict=True)

    def rank(mix):
        return int(np.dot(mix, 10 - np.array(times))), -sum(mix)

    mixes = (rank(mix) for mix in product(*(range(limit + 1) for limit in limits)) if any(mix))
    found = best_mix(times, limits, 10)
    assert (found <= limits).all()
    assert rank(found) == min((ranked for ranked in mixes if ranked[0] >= 0), default=(0, 0))


def test_a_knapsack_short_of_room_still_fits_closely():
    """With 2^40 mixes and room for 4,000, the mix found fits, to a hundredth of a cycle."""
    times = np.random.default_rng(1).integers(700_000, 1_300_000, 40)
    found = best_mix(times, [1] * 40, 1_000_000, room=4000)
    assert found.any()
    assert 0 <= found @ (1_000_000 - times) < 10_000
