"""Which stations and units a plot shows, and in which colours."""

import numpy as np
import pytest

from scenarios.benchmarks.synthetic import order_book
from simline import InputError, Scenario, evaluate, plots
from simline.plots.colours import colouring
from simline.plots.selection import check_choice, choose


def worst(schedule, units=None):
    return choose(schedule, None, units, most_stations=3, most_units=10)


def test_the_default_is_the_costliest_stations_and_their_costliest_stretch():
    schedule = evaluate(order_book(200, 12))
    view = worst(schedule)
    assert set(view.stations) == set(schedule.stations.nlargest(3, "cost").index)

    lost = schedule.operations.lost_work.to_numpy().reshape(200, 12)
    cost = (lost * schedule.scenario.weight)[:, view.stations].sum(axis=1)
    assert cost[view.units].sum() == max(cost[first : first + 10].sum() for first in range(191))
    first, last = view.numbers[[0, -1]]
    assert view.caption == (f"3 worst of 12 stations, worst stretch: units {first}–{last} of 200")


def test_given_units_the_worst_stations_are_those_of_these_units():
    times = np.full((40, 5), 5)
    times[:20, :3], times[30, 4] = 11, 12
    schedule = evaluate(Scenario(times, cycle_time=10, window=10))
    assert worst(schedule).stations.tolist() == [0, 1, 2]
    assert 4 in worst(schedule, (25, 35)).stations


def test_a_lone_overload_stands_in_the_middle_of_its_stretch():
    schedule = evaluate(Scenario([[5]] * 50 + [[11]] + [[5]] * 50, cycle_time=10, window=10))
    assert worst(schedule).numbers.tolist() == list(range(47, 57))


def test_a_day_without_loss_shows_its_busiest_stations_and_claims_no_worst():
    view = worst(evaluate(Scenario([[1, 9, 2, 8, 7]], [30], cycle_time=10, window=10)))
    assert view.stations.tolist() == [1, 3, 4]
    assert view.caption == "3 busiest of 5 stations, units 1–10 of 30"


@pytest.mark.parametrize(
    ("choice", "message"),
    [
        ({"stations": ["S1", "S22"]}, "unknown station 'S22'.*did you mean 'S2'"),
        ({"stations": 0}, "unknown station '0'"),
        ({"stations": []}, "at least one station"),
        ({"units": (0, 3)}, "first unit to plot must be a whole number from 1 to 6"),
        ({"units": (4, 3)}, "last unit to plot must be a whole number from 4 to 6"),
        ({"units": (1, 7)}, "from 1 to 6, not 7"),
        ({"units": (1.5, 3)}, "whole number"),
        ({"units": 3}, r"a pair \(first, last\)"),
        ({"units": "13"}, r"a pair \(first, last\)"),
    ],
)
def test_a_bad_choice_is_refused_by_the_check_and_by_every_plot(example, choice, message):
    with pytest.raises(InputError, match=message):
        check_choice(example, **choice)
    for plot in (plots.gantt, plots.positions, plots.heatmap):
        with pytest.raises(InputError, match=message):
            plot(evaluate(example), **choice)


def test_products_without_demand_take_no_colour():
    scenario = Scenario([[n] for n in range(20)], [0] * 18 + [1, 1], cycle_time=30, window=30)
    assert colouring(evaluate(scenario)).labels == list(scenario.products[18:])


def test_many_orders_of_few_kinds_are_coloured_by_kind():
    times = {f"V{n}": [5 + n % 2] for n in range(30)} | {"odd": [9]}
    colours = colouring(evaluate(Scenario(times, cycle_time=10, window=10)))
    assert colours.labels == ["like V0", "like V1", "odd"]
    assert colours.group[:, 0].tolist() == [0, 1] * 15 + [2]


def test_many_kinds_are_coloured_by_whether_the_job_and_its_walk_fit_a_cycle():
    scenario = Scenario([[n] for n in range(1, 13)], cycle_time=10, window=20, walk=1)
    assert colouring(evaluate(scenario)).group[:, 0].tolist() == [0] * 9 + [1] * 3
