from dataclasses import replace

import pytest

from simline import plots, solve
from simline.plan import Milestone, Objective, Plan, RuleOutcome
from tests.plots.looking import collisions, drawn


def plan_with(*history):
    seconds, cost, bound = history[-1]
    milestones = tuple(Milestone(*step) for step in history)
    return Plan([], cost, bound, cost == bound, "search", seconds, history[0][1], False, milestones)


def curve(ax, name):
    (line,) = (found for found in ax.lines if found.get_label() == name)
    return line.get_xydata().tolist()


def test_the_curves_are_the_history_of_the_plan():
    ax = drawn(plots.convergence, plan_with((0, 50, 0), (1, 30, 10), (4, 25, 20)))
    assert curve(ax, "best found") == [[0, 50], [1, 30], [4, 25]]
    assert curve(ax, "lower bound") == [[0, 0], [1, 10], [4, 20]]
    assert "Cost 25 by search, at most 5 above the optimum" in ax.get_title()
    assert ax.get_yscale() == "linear"


@pytest.mark.parametrize("last", [108, 0])
def test_a_steep_fall_gets_a_log_scale_that_still_shows_zero(last):
    ax = drawn(plots.convergence, plan_with((0, 97_000, 0), (5, 300, 0), (10, last, 0)))
    assert "log scale" in ax.get_ylabel()
    assert ax.get_ylim()[0] == 0
    assert collisions(ax.figure) == []


def test_a_method_that_reports_nothing_on_the_way_gives_one_point(example):
    ax = drawn(plots.convergence, solve(example, lambda _: list("AAABBB")))
    assert [cost for _, cost in curve(ax, "best found")] == [13]


@pytest.mark.parametrize(
    ("sought", "words"),
    [
        ({"rules": (RuleOutcome("paint", "changes", 1, 3, 9),)}, "judged by the rules too"),
        ({"objective": Objective("stop time", 4, 9, None, False)}, "judged by the stop time"),
    ],
)
def test_no_optimum_is_claimed_where_more_than_the_cost_was_sought(sought, words):
    plain = plan_with((0, 50, 0), (1, 20, 20))
    assert drawn(plots.convergence, plain).collections  # the band that holds the optimum
    ax = drawn(plots.convergence, replace(plain, **sought))
    assert words in ax.get_title()
    assert "optim" not in ax.get_title()
    assert not ax.collections
