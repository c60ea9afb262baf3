"""Every claim of a plan, held to enumeration on small days that combine all options."""

from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from simline import Scenario, count_violations, evaluate, solve
from simline.analytic.rules import compliance_of, rank
from simline.planning.conflicts import explain
from simline.scenario.rules.rule import FIXED, Rule
from simline.scenario.sequence import rows_of
from simline.sequencing.methods import METHODS
from tests.analytic.rules.days import ALL_KINDS, quietly, ruled_days, sequences
from tests.sequencing.days import POLICIES, real_lines

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::simline.SimlineWarning")]

OFTEN = ("auto", "auto", "auto", "search", "exact", "level", "ud1-ex")


@dataclass
class Case:
    scenario: Scenario
    current: list[str]
    keep: int
    policy: str
    method: str

    def paid(self, sequence, policy):
        """Return what ranks first, and the whole of what the line pays."""
        day = evaluate(self.scenario.undisturbed, sequence, policy)
        if policy == "stop":
            return (day.stop_time,) * 2
        has_pool = policy == "skip" and self.scenario.pool is not None
        return day.unfinished_cost if has_pool else day.cost, day.cost

    def ranking(self, sequence, policy):
        first, whole = self.paid(sequence, policy)
        counts = count_violations(self.scenario, sequence, current=self.current)
        is_sought = all(rule.weight for rule in self.scenario.rules if rule.rule == "lost work")
        return (*rank(self.scenario, counts, Fraction(str(first))), whole * is_sought)

    def broken(self, sequence):
        """Return the titles of the hard rules that the open units break."""
        rows, current = (rows_of(self.scenario, each) for each in (sequence, self.current))
        compliance = compliance_of(self.scenario, rows, current, self.keep)
        pairs = zip(compliance.now, compliance.launched, strict=True)
        return {rule.title for (rule, count, _), kept in pairs if rule.is_hard and count > kept}


def line_settings(draw):
    choices = {
        "overlap": [0, 0, [2, 0]],
        "teams": [1, 1, [1, 2]],
        "pool": [None, None, 0, 1],
        "walk": [0, 0, 1],
        "weight": [1, [1, 2], [0, 0.5]],
    }
    changes = {name: draw(st.sampled_from(values)) for name, values in choices.items()}
    if not changes["overlap"] and draw(st.integers(0, 3)) == 0:
        changes |= {"buffer": [2, 0], "mtbf": 40, "mttr": 5}
    elif not changes["overlap"]:
        changes["beside"] = [0, draw(st.integers(0, 1))]
    return changes


@st.composite
def cases(draw, methods=OFTEN):
    if draw(st.integers(0, 3)):
        scenario = draw(ruled_days(units=5, rules=4, kinds=ALL_KINDS, timed=True))
        rules = list(scenario.rules)
        changes = line_settings(draw) if scenario.stations else {}
        if draw(st.integers(0, 3)) == 0:  # a hold or a pin
            first = draw(st.integers(1, scenario.units))
            last, order = (
                draw(st.sampled_from([None, first])),
                draw(st.sampled_from(scenario.products)),
            )
            rules.append(Rule("within", orders=(order,), first=first, last=last, priority=FIXED))
        if scenario.stations and rules[-1].rule != "lost work" and draw(st.integers(0, 3)) == 0:
            priority, weight = draw(st.sampled_from([(1, 0), (0, 1)]))
            rules = [rule for rule in rules if rule.rule != "lost work"]
            rules.append(Rule("lost work", priority=priority, weight=weight))
        if not scenario.is_order_list and draw(st.integers(0, 2)) == 0:
            changes["lots"] = True
        scenario = quietly(scenario.replace, rules=rules, **changes)
    else:
        scenario = draw(real_lines(products=3, stations=3, demand=2))
    current = draw(st.just(scenario.current_sequence) | st.permutations(scenario.current_sequence))
    keep = draw(st.integers(0, min(3, scenario.units)))
    return Case(scenario, list(current), keep, draw(POLICIES), draw(st.sampled_from(methods)))


def check_plan(case):
    scenario, policy, kept = case.scenario, case.policy, case.current[: case.keep]
    how = {"sequence": case.current, "keep": case.keep, "iterations": 400_000, "threads": 1}
    plan = solve(scenario, case.method, plan_for="line", policy=policy, **how)
    every = sequences(scenario, kept)
    assert plan.sequence in every

    ours, best = case.ranking(plan.sequence, policy), min(case.ranking(e, policy) for e in every)
    least = min(case.paid(each, policy)[1] for each in every)
    assert plan.objective.value == case.paid(plan.sequence, policy)[1]
    assert (plan.objective.lower_bound or 0) <= least
    assert plan.cost == case.paid(plan.sequence, "abandon")[1]
    assert plan.lower_bound <= min(case.paid(each, "abandon")[1] for each in every)
    counted = count_violations(scenario, plan.sequence, current=case.current)
    assert [rule.violations for rule in plan.rules] == [count.violations for count in counted]
    assert plan.hard_rules_kept == (not case.broken(plan.sequence))

    is_proven = "proven" in plan.proof.replace("not proven", "")
    if METHODS[case.method].never_worse:
        assert ours <= case.ranking(case.current, policy)
    if METHODS[case.method].enumerates or case.method == "auto":
        assert is_proven
    if is_proven:
        assert ours == best
    if not plan.seeks_loss and plan.objective.optimal:  # nothing was traded for it
        rivals = [each for each in every if case.ranking(each, policy) == best]
        assert plan.objective.value == min(case.paid(each, policy)[1] for each in rivals)
    if plan.optimal:
        standard = [case.ranking(each, "abandon") for each in every]
        assert case.ranking(plan.sequence, "abandon") == min(standard)
    if any("cannot hold" in notice or "No sequence keeps" in notice for notice in plan.notices):
        assert all(case.broken(each) for each in every)


def check_conflicts(case):
    conflicts = explain(
        case.scenario, sequence=case.current, keep=case.keep, time_limit=60, threads=1
    )
    broken = [case.broken(each) for each in sequences(case.scenario, case.current[: case.keep])]
    assert bool(conflicts) == all(broken)
    for conflict in conflicts:
        assert conflict.proven
        assert all(titles & set(conflict.rules) for titles in broken)
    if conflicts and not explain(case.scenario, sequence=case.current, keep=case.keep):
        (searched,) = conflicts
        rules = case.scenario.applied_rules
        lots = {each.rule.title for each in rules if each.is_lots}
        fewer = combinations(set().union(*broken) - lots, len(set(searched.rules) - lots) - 1)
        assert searched.smallest
        assert not any(all(titles & {*some, *lots} for titles in broken) for some in fewer)


@settings(max_examples=150)
@given(cases())
def test_every_claim_of_a_plan_is_true(case):
    check_plan(case)


@settings(max_examples=60)
@given(cases())
def test_a_conflict_is_reported_just_where_no_sequence_keeps_the_hard_rules(case):
    check_conflicts(case)


@settings(max_examples=500)
@given(cases([name for name in METHODS if name not in ("yr", "ud1")] + ["auto"] * 8))
def test_the_same_for_every_method_on_many_more_days(case):
    check_plan(case)
    check_conflicts(case)
