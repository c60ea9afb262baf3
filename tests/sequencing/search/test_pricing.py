"""What the search keeps move by move is what the counter and the evaluator find from scratch."""

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from simline import Scenario, count_violations, evaluate, studies
from simline.scenario.kinds import hand_back
from simline.sequencing.incumbent import Settings
from simline.sequencing.line_objective import LineObjective
from simline.sequencing.open_problem import OpenProblem
from simline.sequencing.ranked_objective import RankedObjective
from simline.sequencing.search.annealer import PhaseCost
from simline.sequencing.search.chain import Chain
from simline.sequencing.search.parameters import MoveMix
from simline.sequencing.search.priorities import phase_of
from tests.analytic.rules.days import ALL_KINDS, ruled_days
from tests.sequencing.days import POLICIES, real_lines

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::simline.SimlineWarning")]

EVERY_MOVE = MoveMix(
    swaps=20,
    reversals=20,
    insertions=20,
    piece_swaps=20,
    at_batches=40,
    longest_piece=8,
    local=20,
    at_violations=30,
    like_for_like=20,
    lenient=6,
)


class Walk:
    """A chain in the last phase of a goal. When it is hot, it takes any move."""

    def __init__(self, scenario, policy="abandon", keep=0, level=-1):
        open_problem = OpenProblem(scenario, scenario.current_rows, min(keep, scenario.units - 1))
        self.goal = RankedObjective(open_problem, LineObjective.of(scenario, "line", policy))
        self.level = range(len(self.goal.priorities))[level]
        self.phase = phase_of(self.goal, self.goal.incumbent(Settings()), self.level)
        self.chain = Chain(self.phase, self.phase.kind_of[self.goal.current], 0)
        self.rng = np.random.default_rng(1)

    def go(self, heat, effort=3_000, parts=1):
        never = PhaseCost(-(2**62), 0)
        settings = self.phase.settings._replace(
            mix=EVERY_MOVE,
            effort=effort,
            temperature=heat,
            hottest=heat,
            uphill_rate=1.0,
            enough=never,
        )
        results = [task() for task in self.chain.tasks(parts, settings, self.rng)]
        return self.chain.join(results, PhaseCost(2**62, 0))

    @property
    def sequence(self):
        units = hand_back(self.chain.kinds, self.goal.current, self.phase.kind_of)
        return self.goal.open_problem.scenario.names_of(self.goal.rows_of(units))

    @property
    def loss(self):
        loss = self.goal.priorities[self.level].loss
        return float(loss.base + loss.unit * self.chain.cost.target)

    def afresh(self, kinds):
        return Chain(self.phase, kinds, 0).cost


def walk_with_rules(scenario, keep):
    # A product's units are matched with the current ones in order, which a chain does not keep.
    matches = {"stay", "keep order"} & {rule.rule for rule in scenario.rules}
    assume(scenario.is_order_list or not matches)
    assume(any(applied.rule.weight for applied in scenario.applied_rules))
    walk = Walk(scenario, keep=keep)
    assume(walk.chain.state.rules is not None)
    return walk


def check_rules(walk):
    """Each count is exact after any moves, but that of `keep order`, which is never too low."""
    scenario = walk.goal.open_problem.scenario
    priced = [rule for priority in reversed(walk.goal.priorities) for rule in priority.rules]
    is_exact = np.array([walk.goal.rules[rule].rule.rule != "keep order" for rule in priced])

    def violations():
        each = walk.chain.state.rules.constraints
        return np.bincount(each["rule"], np.maximum(0, each["count"] - each["free"]), len(priced))

    for heat in (1e12, 1e12, 0.5, 1e12, 50.0):
        cost, best = walk.go(heat)
        counts = count_violations(scenario, walk.sequence)
        true = np.array([counts[rule].violations for rule in priced])
        assert (violations() == true)[is_exact].all()
        assert (violations() >= true).all()
        if is_exact.all():
            assert cost == walk.afresh(best)
            assert walk.chain.cost == walk.afresh(walk.chain.kinds)
        walk.chain.cost = walk.phase.recompute(walk.chain.state)
        assert (violations() == true).all()


@pytest.mark.parametrize("kind", ALL_KINDS)
@settings(max_examples=40)
@given(data=st.data())
def test_each_kind_of_rule(kind, data):
    scenario = data.draw(ruled_days(units=24, rules=2, kinds=[kind], timed=True))
    check_rules(walk_with_rules(scenario, keep=data.draw(st.integers(0, 3))))


@settings(max_examples=100)
@given(ruled_days(units=16, rules=6, kinds=ALL_KINDS, timed=True), st.integers(0, 3))
def test_rules_of_all_kinds_together(scenario, keep):
    check_rules(walk_with_rules(scenario, keep))


@pytest.mark.parametrize(
    ("count", "span"), [(1, 2), (1, 5), (2, 3), (4, 5), (2, 5), (0, 3), (3, 3)]
)
@pytest.mark.parametrize("kind", ["at most", "at least", "exactly"])
def test_ratios_that_the_buffers_price(kind, count, span):
    """Far from the ends of a long day, and near them, with and without the days around it."""
    roofs = np.random.default_rng(span).integers(0, 2, 80)
    for ends in ({}, {"from": 1}, {"to": "tomorrow"} if kind == "at most" else {"to": 70}):
        rules = [{"rule": kind, "units": "roof", "count": count, "in": span} | ends]
        day = Scenario(details={"roof": roofs}, rules=rules, before={"roof": [1, 1, 0, 1]})
        check_rules(Walk(day, keep=count))


@settings(max_examples=400)
@given(real_lines(products=5, stations=4, demand=8), POLICIES, st.integers(0, 3))
def test_what_any_line_pays(scenario, policy, keep):
    walk = Walk(scenario, policy, keep, level=0)
    for heat in (1e9, 1.0, 1e9):
        walk.go(heat)
        day = evaluate(scenario, walk.sequence, policy)
        first = day.unfinished_cost if len(walk.goal.priorities) == 2 else day.cost
        assert walk.loss == (day.stop_time if policy == "stop" else first)


def test_a_gain_at_an_earlier_priority_does_not_end_a_round():
    """Each round's end counts the whole day anew, so one per gain would take quadratic time."""
    units = range(3000)
    details = {"roof": [int(n < 1200) for n in units], "colour": [n * n % 7 for n in units]}
    rules = [
        {"rule": "at most", "units": "roof", "count": 1, "in": 2, "priority": "hard"},
        {"rule": "changes", "units": "colour"},
    ]
    walk = Walk(Scenario(details=details, rules=rules))
    goal, cost = walk.phase.goal(walk.chain.cost), walk.chain.cost
    enough = PhaseCost(goal.earlier - cost.earlier, goal.target - cost.target)
    (task,) = walk.chain.tasks(
        1, walk.phase.settings._replace(effort=5000, enough=enough), walk.rng
    )
    result = task()
    assert result.change.earlier < 0
    assert result.effort >= 5000


def long_line(units, stations=20, **line):
    rng = np.random.default_rng(stations)
    times, colours = rng.integers(5, 14, (units, stations)), rng.integers(0, 4, units)
    return Scenario(times, cycle_time=10, window=14, details={"colour": colours}, **line)


@pytest.mark.parametrize("policy", ["abandon", "skip", "stop"])
def test_threads_share_a_long_line_with_rules(policy):
    rules = [{"rule": "changes", "units": "colour", "count": 300}]
    scenario = long_line(400, overlap=3, rules=rules)
    walk = Walk(scenario, policy)
    for parts in (2, 3, 1):
        cost, best = walk.go(3.0, 50_000, parts)
        assert cost == walk.afresh(best)
        day = evaluate(scenario, walk.sequence, policy)
        assert walk.loss == day.cost + day.stop_time
    assert walk.sequence != scenario.current_sequence


@pytest.mark.parametrize(
    ("policy", "line"),
    [
        ("abandon", {}),
        ("skip", {}),
        ("abandon", {"overlap": 3}),
        ("skip", {"teams": [1, 2] * 5, "walk": 1}),
    ],
)
def test_the_estimate_of_a_mean_is_near_the_mean_of_many_days(policy, line):
    scenario = long_line(100, stations=10, cv=0.08, **line)
    walk = Walk(scenario, policy)
    walk.go(1e9)
    assert walk.chain.cost.target == pytest.approx(walk.afresh(walk.chain.kinds).target, rel=0.01)
    days = studies.replicate(scenario, walk.sequence, policy, replications=400, threads=1)
    assert walk.loss == pytest.approx(days.runs["cost"].mean(), rel=0.08)
