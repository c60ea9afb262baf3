"""The look-ahead over several stations, against a plain reading of the paper's section 5."""

import numpy as np
import pytest

from simline import Scenario, evaluate, load, solve
from simline.data.paper import structure
from tests.common import shared


def plain_look_ahead(scenario, method, idle_term):
    """Every prediction is a `solve` of its own, on one station. Times are in hundredths."""
    times, window = np.rint(scenario.times * 100), np.rint(scenario.window * 100)
    left, offsets, sequence = scenario.demand.copy(), np.zeros(len(window)), []

    def after(i):
        return np.maximum(0, np.minimum(offsets + times[i], window) - 100)

    def predicted(k, rest, start):
        line = {"cycle_time": 100, "window": window[k], "start": start}
        return solve(Scenario(times[:, [k]], rest, **line), method).cost if rest.any() else 0

    def score(i):
        rest = left - (np.arange(len(left)) == i)
        harm = np.maximum(0, offsets + times[i] - window)
        harm += idle_term * np.clip(100 - offsets - times[i], 0, times[i])
        harm += [predicted(k, rest, start) for k, start in enumerate(after(i))]
        return np.rint(scenario.weight * 10) @ harm

    while left.any():
        i = min(np.flatnonzero(left), key=score)
        left[i], offsets = left[i] - 1, after(i)
        sequence.append(scenario.products[i])
    return sequence


@pytest.mark.parametrize("idle_term", [True, False])
@pytest.mark.parametrize(
    "method", ["ud1-ex", "yr-ex", "regenerative", "greedy-overload", "greedy-idle"]
)
def test_the_look_ahead_equals_its_plain_reading(method, idle_term):
    """Predicting per class in one compiled batch changes no choice."""
    scenario = structure(3, [3, 1, 2, 3])
    expected = plain_look_ahead(scenario, method, idle_term)
    assert solve(scenario, method, idle_term=idle_term).sequence == expected


def test_the_idle_term_by_hand():
    """Nothing can be lost, so with the term the fuller unit leads, and without it the first."""
    scenario = Scenario({"A": [7, 9], "B": [10, 8]}, [1, 1], cycle_time=10, window=12)
    assert solve(scenario, "ud1").sequence == ["B", "A"]
    assert solve(scenario, "ud1", idle_term=False).sequence == ["A", "B"]


def test_the_idle_term_is_capped_at_the_units_time():
    """A leaves 9 of the cycle empty but is charged 1, which is less than B's 4."""
    scenario = Scenario({"B": [6, 10], "A": [1, 10]}, [1, 1], cycle_time=10, window=12)
    assert solve(scenario, "ud1").sequence == ["A", "B"]


def test_min_displacement_weighs_the_stations():
    """The stations want opposite orders, and the heavier has its way."""
    times = {"A": [14, 6], "B": [6, 14]}
    scenario = Scenario(times, [1, 1], cycle_time=10, window=30, start=4, weight=[1, 2])
    assert solve(scenario, "min-displacement").sequence == ["A", "B"]
    assert solve(scenario.replace(weight=[2, 1]), "min-displacement").sequence == ["B", "A"]


def test_ud1_ex_sequences_the_renault_day():
    """It places all 1,260 orders, and as the reference found, loses more than the plant's order."""
    scenario = load(shared("instances/plant/renault-1260.csv"))
    plan = solve(scenario, "ud1-ex")
    assert evaluate(scenario, plan.sequence).cost == plan.cost > 2 * 3861
