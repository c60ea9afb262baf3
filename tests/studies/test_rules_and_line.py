"""Studies of days with rules, overlaps, teams and a pool, and of plans for the line."""

import pytest
from pandas.testing import assert_frame_equal
from scipy import stats

import simline
from simline import InputError, Scenario, studies
from simline.studies import steps

GIVEN = ["AAABBB", "AABBAB", "ABABAB"]  # they cost 13, 6 and 0, with 1, 3 and 5 changes
CHANGES = {"rule": "changes", "units": "product"}


def paint_shop():
    rules = [
        {"rule": "changes", "units": "colour", "priority": 2},
        {"rule": "longest run", "units": "colour", "count": 2, "priority": "hard", "name": "gun"},
    ]
    return Scenario(demand={"A": 3, "B": 3}, details={"colour": ["red", "blue"]}, rules=rules)


def test_rules_rank_before_the_cost(example):
    table = studies.compare(example.replace(rules=[CHANGES]), GIVEN)
    rows = table[["rank", "violations", "cost", "difference"]].values.tolist()
    assert rows == [[1, 1, 13, 0], [2, 3, 6, -7], [3, 5, 0, -13]]


@pytest.mark.parametrize("price", [1, 3, 3.25, 4])
def test_a_change_can_be_priced_in_lost_work(example, price):
    rules = [CHANGES | {"weight": price}, {"rule": "lost work", "priority": 1}]
    table = studies.compare(example.replace(rules=rules), GIVEN)
    totals = [price + 13, 3 * price + 6, 5 * price]
    assert table["rank"].tolist() == stats.rankdata(totals, "min").tolist()


def test_a_day_without_stations_is_ranked_level_by_level():
    table = studies.compare(paint_shop(), GIVEN)
    rows = table[["rank", "violations_hard", "violations_2", "violations"]].values.tolist()
    assert rows == [[3, 2, 1, 3], [1, 0, 3, 3], [2, 0, 5, 5]]
    gun = {"name": "gun", "rule": "longest run", "priority": "hard", "violations": 2}
    assert table["rules"][0][1] == gun


def test_such_a_day_can_be_swept_only_by_demand():
    table = studies.sweep(
        paint_shop(), demand={"A": [9, 3]}, method=lambda day: sorted(day.current_sequence)
    )
    assert table[["violations_hard", "rank"]].values.tolist() == [[8, 2], [2, 1]]
    with pytest.raises(InputError, match="no stations, so it has no window"):
        studies.sweep(paint_shop(), window=[14])


def test_a_rule_tells_apart_what_varying_times_cannot():
    times = {"A": [13, 1], "B": [13, 2], "C": [13, 3], "x": [6, 1]}
    line, orders = Scenario(times, cycle_time=10, window=14, cv=0.1), ["ABxC", "ACxB"]
    never = {"rule": "never after", "units": "product=B", "other": "product=A"}
    cheap = [never | {"weight": 0.001}, {"rule": "lost work", "priority": 1}]
    ties = [
        studies.compare(line.replace(rules=rules), orders)["tied_with"].tolist()
        for rules in ([never], cheap)
    ]
    assert ties == [[[], []], [["ACxB"], ["ABxC"]]]


def test_overlaps_give_the_worked_figures(example):
    table = studies.compare(example.replace(overlap=[4, 0]), GIVEN)
    assert table["cost"].tolist() == [17, 12, 6]
    assert (table["blocked_time"] > 0).all()


def test_with_a_pool_unfinished_work_ranks_first(example):
    table = studies.compare(example.replace(pool=1, travel=30), [*GIVEN, "exact"], "skip")
    rows = table[["helped_cost", "unfinished_cost", "rank"]].values.tolist()
    assert rows == [[37, 0, 3], [13, 4, 4], [0, 0, 1], [0, 0, 1]]
    assert table["lower_bound"].isna().all()
    assert not table["optimal"].any()


def test_each_new_axis_reaches_the_line(example):
    axes = {"overlap": [0, 4], "teams": [1, 2], "pool": [0, 1], "travel": [0, 30]}
    table = studies.sweep(example, **axes, policy="skip", sequence="AABBAB")
    assert len(table) == 16
    for row in table.to_dict("records"):
        day = simline.simulate(example.replace(**{a: row[a] for a in axes}), "AABBAB", "skip")
        for total in ("cost", "blocked_time", "helped_cost", "unfinished_cost"):
            assert row[total] == getattr(day, total)


def test_a_pool_runs_from_abandon_to_skip_and_has_its_own_interval(example):
    line = example.replace(cv=0.1)
    table = studies.sweep(line, pool=[0, None], policy="skip", sequence="AAABBB")
    abandon, skip = (studies.replicate(line, "AAABBB", p).to_dict() for p in ("abandon", "skip"))
    assert table["pool"].tolist() == ["0", "unlimited"]
    assert table["cost"].tolist() == [abandon["cost"]["mean"], skip["cost"]["mean"]]
    assert table["unfinished_high"].tolist() == [abandon["cost"]["high"], 0]
    assert table["rank"].tolist() == [2, 1]


def test_a_pool_that_the_policy_leaves_unused_is_noted(example):
    table = studies.sweep(example, pool=1, policy=["skip", "stop"], sequence="current")
    assert [len(notices) for notices in table["notices"]] == [0, 1]
    assert "not used under stop" in table["notices"][1][0]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"teams": [1.5]}, "whole number"),
        ({"teams": [0]}, "whole number from 1"),
        ({"pool": [1.5]}, "whole number"),
        ({"travel": [-1]}, "negative"),
        ({"plan_for": "lime"}, "did you mean 'line'"),
        ({"plan_for": "line", "sequence": "current"}, "only a built-in method"),
    ],
)
def test_bad_values_are_refused_at_once(example, arguments, message):
    with pytest.raises(InputError, match=message):
        studies.sweep(example, **arguments)


@pytest.fixture
def searches(monkeypatch):
    """What each search was for: its objective, policy, cv and pool."""
    seen = []

    def solve(line, method, plan_for="standard", policy=None, **_):
        seen.append((plan_for, policy, line.cv[0], line.pool))
        return simline.solve(line, "level")

    monkeypatch.setattr(steps, "solve", solve)
    return seen


def test_only_a_plan_for_the_line_depends_on_policy_cv_and_pool(example, searches):
    axes = {"cv": [0, 0.1], "pool": [1], "policy": ["skip", "stop"]}
    table = studies.sweep(example, **axes, plan_for=["standard", "line"], workers=1)
    assert table["plan_for"].tolist() == ["standard", "standard", "line", "line"] * 2
    for_line = [("line", policy, cv, 1) for cv in (0, 0.1) for policy in ("skip", "stop")]
    assert searches == [("standard", None, 0, None), *for_line]


def test_a_comparison_holds_both_plans_and_saves_each_apart(example, searches, tmp_path):
    for policy in ("skip", "stop"):
        both = {"plan_for": ["standard", "line"], "save": tmp_path, "workers": 1}
        table = studies.compare(example, ["current", "level", "auto"], policy, **both)
    assert table["candidate"].tolist() == ["current", "level", "auto", "auto for the line"]
    assert table["plan_for"][1:].tolist() == ["standard", "standard", "line"]
    assert [policy for _, policy, _, _ in searches] == [None, None, "skip", "stop"]


def test_saved_cases_keep_their_violations_and_new_totals(example, tmp_path):
    line = example.replace(rules=[CHANGES], overlap=2, pool=1, cv=0.1)
    study = {"policy": "skip", "replications": 20, "save": tmp_path}
    fresh, saved = (studies.compare(line, [*GIVEN, "level"], **study) for _ in range(2))
    assert_frame_equal(saved, fresh, check_exact=True)
    assert saved.attrs["reused"] == 4
