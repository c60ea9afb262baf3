"""What a plan says of itself, on small days whose answers are worked out by hand."""

import threading
import warnings

import pytest

from simline import Scenario, SimlineWarning, load, solve
from tests.common import ROOT, shared

LINE = {"times": [[13], [13], [6], [6]], "cycle_time": 10, "window": 14}
COLOURS = {"c": ["red", "red", "blue", "blue"]}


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


def test_a_cost_of_weight_zero_is_not_called_optimal():
    rules = [hard("longest run", units="c", count=2), {"rule": "lost work", "weight": 0}]
    plan = solve(Scenario(details=COLOURS, rules=rules, **LINE))
    assert (plan.cost, plan.optimal, plan.objective.optimal) == (2, False, False)
    assert plan.verdict == "not sought; the violations are proven least"
    assert plan.notices == ("Lost work has the weight 0, so the cost was counted but not sought.",)


@pytest.mark.filterwarnings("error")  # so that HiGHS did give a sequence
def test_milp_does_not_break_a_rule_that_the_current_sequence_keeps():
    day = Scenario(details=COLOURS, rules=[hard("changes", units="c", count=1)], **LINE)
    plan = solve(day, "milp", time_limit=120)
    assert (plan.hard_rules_kept, plan.cost) == (True, 2)


def test_stay_is_bounded_from_the_given_sequence():
    times = {name: [13 if name in "ABC" else 6] for name in "ABCDEF"}
    day = Scenario(times, cycle_time=10, window=14, rules=[hard("stay", count=1)])
    plan = solve(day, sequence="FABCDE", keep=1)
    assert (plan.cost, plan.optimal, plan.notices) == (2, True, ())


def test_a_replan_is_proven_only_at_its_true_least():
    folder = "instances/faults/stay-false-proof"
    day = load(shared(f"{folder}/day.csv"), rules=shared(f"{folder}/rules.csv"))
    plan = solve(day, sequence=shared(f"{folder}/plan.txt").read_text(), keep=4)
    assert ([rule.violations for rule in plan.rules], plan.optimal) == ([0, 4, 8], True)


def test_stay_in_a_range_leaves_the_rest_of_a_product_table_free():
    folder = "instances/faults/stay-in-a-range"
    day = load(shared(f"{folder}/day.csv"), rules=shared(f"{folder}/rules.csv"))
    plan = solve(day, iterations=20_000_000, threads=1)
    assert plan.hard_rules_kept
    assert plan.cost <= 1263


def test_violations_among_kept_units_do_not_break_the_plan():
    rules = [hard("within", units="roof", **{"from": 5})]
    plan = solve(Scenario(details={"roof": list("101000")}, rules=rules), keep=2)
    assert (plan.hard_rules_kept, plan.kept_violations, plan.notices) == (True, (4,), ())
    assert str(plan).startswith("4 violations (4 of hard rules among the kept units), ")


def test_a_policy_that_is_not_planned_for_is_named(example):
    with pytest.warns(SimlineWarning, match="not stop. To plan for stop, add `plan_for='line'`"):
        solve(example, policy="stop")
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert solve(example, policy="stop", plan_for="line").objective.name == "stop time"


def test_a_proof_says_that_it_leaves_out_breakdowns(example):
    plan = solve(example.replace(mtbf=100, mttr=10))
    assert plan.proof == "proven optimal, on one belt without breakdowns"
    assert "without breakdowns" in plan.notices[0]


def test_a_plan_that_may_not_move_is_proven_without_a_search():
    rules = [{"rule": "keep order"}, {"rule": "changes", "units": "colour", "priority": 2}]
    day = Scenario(details={"colour": list("rgb" * 40)}, rules=rules)
    plan = solve(day, iterations=10**15)
    assert (plan.sequence, plan.optimal) == (day.current_sequence, True)


def test_another_thread_can_watch_a_search_and_stop_it():
    line, stop = load(ROOT / "scenarios" / "engine-line.csv"), threading.Event()
    watched, seen = [], []

    def stop_at_the_first_saving(milestone):
        seen.append(watched[0]() if watched else None)
        if seen[-1] and seen[-1] != line.current_sequence:
            stop.set()

    how = {"stop": stop, "progress": stop_at_the_first_saving, "_watch": watched.append}
    plan = solve(line, "search", iterations=10**15, threads=1, **how)
    assert plan.interrupted
    assert plan.saving > 0
    assert plan.sequence == seen[-1]
