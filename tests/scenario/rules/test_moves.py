"""The moved units, against taking units out in every possible way."""

from itertools import combinations, permutations

from simline.scenario.rules.moves import moved


def without(units, taken):
    return [unit for unit in units if unit not in taken]


def test_no_fewer_units_turn_the_old_order_into_the_new():
    old = range(6)
    choices = [taken for size in old for taken in combinations(old, size)]
    for new in permutations(old):
        found = [new[at] for at in moved(old, new)]
        fewest = next(taken for taken in choices if without(old, taken) == without(new, taken))
        assert without(old, found) == without(new, found) and len(found) == len(fewest)


def test_new_and_dropped_units_do_not_count():
    assert moved("abcde", "xbcdya") == [5]
