"""Constructed starts: each is an order of the open units, and keeps the rules it is made for."""

from itertools import groupby

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from simline import Scenario, count_violations, solve
from simline.analytic.rules import moved
from simline.scenario.rules.rule import AFTER_HARD, FIXED, Rule
from simline.sequencing.line_objective import STANDARD
from simline.sequencing.open_problem import OpenProblem
from simline.sequencing.ranked_objective import RankedObjective
from simline.sequencing.starts import constructed_starts
from tests.analytic.rules.days import ALL_KINDS, quietly, rows_from, ruled_days

SEEDS = pytest.mark.parametrize("seed", range(3))


def started(day, **how):
    """Return the plan that the starts alone give."""
    return solve(day, "search", iterations=0, threads=1, **how)


def violations(day, sequence):
    return [count.violations for count in count_violations(day, sequence)]


def shuffled(rng, **columns):
    order = rng.permutation(len(next(iter(columns.values()))))
    return {name: np.asarray(values)[order].tolist() for name, values in columns.items()}


@settings(max_examples=80)
@given(ruled_days(units=9, rules=4, kinds=ALL_KINDS, timed=True), st.integers(0, 3), st.booleans())
def test_every_start_is_an_order_of_the_open_units(day, keep, lots):
    if lots and not day.is_order_list:
        day = quietly(day.replace, lots=True)
    keep = min(keep, day.units - 1)
    objective = RankedObjective(OpenProblem(day, day.current_rows, keep), STANDARD)
    for start in constructed_starts(objective, lambda: False):
        assert sorted(start.tolist()) == list(range(keep, day.units))


@SEEDS
def test_precedence_is_sorted_out_whatever_the_order_of_its_rules(seed):
    rng = np.random.default_rng(seed)
    pairs = rng.permutation([("a", "b"), ("a", "c"), ("b", "d"), ("c", "d"), ("d", "e")])
    rules = rows_from(*(f"all before,c={one},,,,,c={other},hard" for one, other in pairs))
    day = Scenario(details={"c": rng.choice(list("abcdef"), 200).tolist()}, rules=rules)
    assert violations(day, started(day).sequence) == [0] * 5


@SEEDS
def test_ranges_that_can_be_kept_are_kept(seed):
    rng, home = np.random.default_rng(seed), np.arange(1, 301)
    ready, due = (home - rng.integers(0, 6, 300)).clip(1), (home + rng.integers(0, 6, 300))
    details = shuffled(rng, ready=ready, due=due)
    day = Scenario(details=details, rules=rows_from("within,,,,ready,due,,hard"))
    assert violations(day, started(day).sequence) == [0]


@SEEDS
def test_batches_have_the_allowed_lengths_even_if_one_colour_has_half_of_the_units(seed):
    rng = np.random.default_rng(seed)
    runs = [colour for other in rng.choice(list("bcd"), 20) for colour in ("a", other)]
    details = shuffled(rng, c=np.repeat(runs, [6, 4] * 20))
    rules = rows_from("shortest run,c,4,,,,,hard", "longest run,c,6,,,,,hard")
    day = Scenario(details=details, rules=rules)
    assert violations(day, started(day).sequence) == [0, 0]


def test_a_quota_gets_its_units_and_a_ratio_its_pattern():
    for rule in ("exactly,van,2,5,,,,hard", "exactly,van,40,,51,90,,hard"):
        day = Scenario(details={"van": [1] * 40 + [0] * 60}, rules=rows_from(rule))
        assert violations(day, started(day).sequence) == [0]


def test_lots_stay_whole_and_the_one_that_has_begun_goes_on():
    demand, due = {"A": 4, "B": 5, "C": 3, "D": 2}, ["", "", 9, 6]
    rules = rows_from("within,,,,,due,,hard")
    day = Scenario(demand=demand, details={"due": due}, rules=rules, lots=True)
    assert [name for name, _ in groupby(started(day, keep=2).sequence)] == list("ADCB")


def test_a_held_order_trades_places_with_a_later_one_that_looks_the_same():
    names = [f"V{n}" for n in range(60)]
    details = {"roof": [1, 0, 0] * 20, "c": list("rrrbbb" * 10)}
    rules = [
        Rule("within", orders=("V3", "V6"), first=30, priority=FIXED),
        Rule("exactly", "roof", 1, 3, priority=0),
        Rule("keep order", exempt=("V3", "V6"), priority=AFTER_HARD),
        Rule("changes", "c"),
    ]
    day = Scenario(products=names, details=details, rules=rules)
    plan = started(day, keep=2)
    assert violations(day, plan.sequence) == [0, 0, 2, 19]
    assert (plan.sequence[3], plan.sequence[6]) == ("V33", "V30")


def test_where_each_look_alike_has_another_colour_a_partner_is_taken_that_the_rules_can_bear():
    """V1 is the only red car with a roof. V13 and V14 are red, and only V14 is far from a roof."""
    names = [f"V{n}" for n in range(18)]
    details = {"roof": [n in (1, 9, 12, 17) for n in range(18)], "c": list("rrrrbbbbbbbbbrrbbb")}
    rules = [
        Rule("within", orders=("V1",), first=9, priority=FIXED),
        Rule("at most", "roof", 1, 2, priority=0),
        Rule("keep order", count=1, exempt=("V1",), priority=AFTER_HARD),
        Rule("changes", "c"),
    ]
    day = Scenario(products=names, details=details, rules=rules)
    plan = started(day)
    assert violations(day, plan.sequence) == [0, 0, 0, 3]
    assert (plan.sequence[1], plan.sequence[14]) == ("V14", "V1")


def test_an_order_that_no_rule_minds_waits_or_jumps_without_moving_another():
    names = [f"V{n}" for n in range(40)]
    rules = [
        Rule("within", orders=("V3",), first=30, priority=FIXED),
        Rule("within", orders=("V39",), first=10, last=10, priority=FIXED),
        Rule("keep order", exempt=("V3", "V39"), priority=AFTER_HARD),
    ]
    sequence = started(Scenario(products=names, rules=rules)).sequence
    assert (sequence.index("V3"), sequence.index("V39")) == (29, 9)
    assert len(moved(names, sequence)) == 2


def test_a_plan_in_which_nothing_may_move_is_proven_without_the_search(monkeypatch):
    monkeypatch.delattr("simline.sequencing.ranked_objective.BatchCounter")
    rules = [Rule("keep order", priority=AFTER_HARD), Rule("changes", "c")]
    day = Scenario(details={"c": list("rb" * 20)}, rules=rules)
    plan = solve(day)
    assert (plan.sequence, plan.rules_proven) == (day.current_sequence, True)


def test_holds_and_pins_are_obeyed_with_no_time_even_against_a_hard_due_position():
    rules = [
        Rule("within", "c=a", last=5, priority=0),
        Rule("within", "c=a", first=8, priority=FIXED),
        Rule("within", "c=z", first=2, last=2, priority=FIXED),
    ]
    day = Scenario(details={"c": list("aaabbbbbbbbz")}, rules=rules)
    assert [rule.violations for rule in solve(day, time_limit=0).rules] == [12, 0, 0]
