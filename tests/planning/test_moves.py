"""Moves by hand, against plain lists and the public counter and evaluator."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import simline
from simline.planning.moves import Arrangement, with_pins

RULES = [
    {"rule": "at most", "units": "sunroof", "count": 1, "in": 3, "priority": "hard"},
    {"rule": "changes", "units": "colour", "priority": 1},
    {"rule": "stay", "count": 3, "priority": 2},
]


@st.composite
def arrangements(draw):
    def each(values):
        return draw(st.lists(st.sampled_from(values), min_size=9, max_size=9))

    details = {"sunroof": each(["x", "0"]), "colour": each(["red", "blue"])}
    times = [[time] for time in each([6, 9, 13])]
    day = simline.Scenario(times, cycle_time=10, window=14, details=details, rules=RULES)
    kept = draw(st.integers(0, 2))
    rows = np.array([*range(kept), *draw(st.permutations(range(kept, 9)))])
    pinned = draw(st.lists(st.integers(0, 7), max_size=2))
    return Arrangement(
        day, draw(st.sampled_from(["abandon", "stop"])), rows, np.arange(9), kept, pinned
    )


def free_positions(before):
    return [at for at in range(before.kept, 9) if at not in before.pinned]


def plainly_moved(before, positions, to):
    free, rows = free_positions(before), before.rows.tolist()
    others = [rows[at] for at in free if at not in positions]
    ahead = sum(at < to for at in free)
    units = iter([*others[:ahead], *(rows[at] for at in sorted(positions)), *others[ahead:]])
    return [next(units) if at in free else rows[at] for at in range(9)]


@pytest.mark.filterwarnings("ignore::simline.SimlineWarning")
@given(arrangements(), st.data())
@settings(max_examples=60)
def test_a_move_shifts_only_free_units(before, data):
    positions = data.draw(
        st.lists(st.sampled_from(free_positions(before)), min_size=1, unique=True)
    )
    to = data.draw(st.integers(0, 9))
    after, places = before.move(positions, to)
    assert after.rows.tolist() == plainly_moved(before, positions, to)
    assert after.rows[places].tolist() == before.rows[sorted(positions)].tolist()
    for fixed in set(range(9)) - set(free_positions(before)):
        with pytest.raises(simline.InputError):
            before.move([*positions, fixed], to)


@pytest.mark.filterwarnings("ignore::simline.SimlineWarning")
@given(arrangements())
@settings(max_examples=25)
def test_the_best_places_are_the_best_of_all(before):
    def totals(to):
        day = before.scenario
        sequence = [day.products[row] for row in plainly_moved(before, [8], to)]
        schedule = simline.evaluate(day, sequence, before.policy)
        counts = simline.count_violations(day, sequence)
        return *(count.violations for count in counts), schedule.cost + schedule.stop_time

    best, tried = before.best_places(8, 3, seconds=60)
    assert tried == free_positions(before)[:-1]
    assert best == sorted(tried, key=lambda to: (totals(to), -to))[:3]
    assert before.move([8], best[0])[0].rank == totals(best[0])


def test_pinned_orders_and_lots_take_their_positions_among_the_others():
    assert with_pins(list("ABCCDEF"), {"F": 2, "C": 5}) == list("AFBDCCE")
