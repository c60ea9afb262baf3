"""Small days against enumeration by the counter and the evaluator, for rules and for every line."""

from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from simline import Scenario, count_violations, evaluate, solve
from simline.analytic.rules import rank
from tests.analytic.rules.days import ruled_days, sequences
from tests.sequencing.days import POLICIES, real_lines

pytestmark = pytest.mark.filterwarnings("ignore::simline.SimlineWarning")


def paid(scenario, sequence, policy):
    day = evaluate(scenario, sequence, policy)
    if policy == "stop":
        return (day.stop_time,) * 2
    has_pool = policy == "skip" and scenario.pool is not None
    return day.unfinished_cost if has_pool else day.cost, day.cost


def ranking(scenario, sequence, policy="abandon"):
    first, total = paid(scenario, sequence, policy)
    levels = rank(scenario, count_violations(scenario, sequence), Fraction(str(first)))
    has_pool = policy == "skip" and scenario.pool is not None
    return (*levels, total) if has_pool else levels


def check(scenario, policy, keep, method):
    kept = scenario.current_sequence[:keep]
    plan = solve(
        scenario,
        method,
        keep=len(kept),
        plan_for="line",
        policy=policy,
        iterations=400_000,
        threads=1,
    )
    every = sequences(scenario, kept)
    best = min(ranking(scenario, each, policy) for each in every)
    assert plan.sequence[:keep] == kept
    assert ranking(scenario, plan.sequence, policy) == best
    assert plan.objective.value == paid(scenario, plan.sequence, policy)[1]
    assert plan.objective.optimal or method == "search"
    assert (plan.objective.lower_bound or 0) <= min(paid(scenario, e, policy)[1] for e in every)
    assert plan.cost == evaluate(scenario, plan.sequence).cost
    assert plan.lower_bound <= min(evaluate(scenario, each).cost for each in every)
    if plan.optimal:
        assert ranking(scenario, plan.sequence) == min(ranking(scenario, each) for each in every)
    counted = count_violations(scenario, plan.sequence)
    assert [rule.violations for rule in plan.rules] == [count.violations for count in counted]


@pytest.mark.parametrize("method", ["auto", "search"])
@settings(max_examples=120)
@given(ruled_days(units=5, rules=4), st.integers(0, 2))
def test_days_with_rules_get_the_best_at_every_level(method, scenario, keep):
    check(scenario, "abandon", keep, method)


@settings(max_examples=200)
@given(real_lines(products=3, stations=3, demand=2), POLICIES, st.integers(0, 2))
def test_any_line_is_proven_for_what_it_pays(scenario, policy, keep):
    check(scenario, policy, keep, "auto")


@settings(max_examples=60)
@given(ruled_days(units=5, stations=True), POLICIES, st.sampled_from([None, 0, 1]), st.booleans())
def test_rules_and_the_line_together(scenario, policy, pool, coupled):
    line = {"overlap": 2, "teams": [1, 2]} if coupled else {}
    check(scenario.replace(pool=pool, **line), policy, 0, "auto")


def hard(rule, **cells):
    return {"rule": rule, "priority": "hard", **cells}


@pytest.mark.parametrize(
    ("colours", "keep", "given"), [("rgrg", 0, ""), ("brgrg", 1, ", given 1 kept unit")]
)
def test_a_clash_that_counting_misses_is_shown_by_trying_every_order(colours, keep, given):
    """Red and green must meet, unless a blue is free to stand between them."""
    rules = [
        hard("never after", units="c=r", other="c=g"),
        hard("never after", units="c=g", other="c=r"),
    ]
    plan = solve(Scenario(details={"c": list(colours)}, rules=rules), keep=keep)
    assert plan.notices == (f"No sequence keeps all hard rules{given}: every order was tried.",)


def test_a_hard_rule_given_up_for_hard_lost_work_is_not_called_impossible():
    """All reds first keeps the rule, but loses 6 on each red after the first."""
    rules = [hard("lost work"), hard("all before", units="c=r", other="c=g")]
    line = {"times": [[16], [6]] * 4, "cycle_time": 10, "window": 16}
    scenario = Scenario(details={"c": list("rg" * 4)}, rules=rules, **line)
    plan = solve(scenario)
    assert not plan.hard_rules_kept
    assert plan.notices == ("Lost work is hard too, so it was weighed against the hard rules.",)
