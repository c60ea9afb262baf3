from functools import partial

import pytest
from scipy import stats

import simline
from simline import CrossCheckError, InputError, Scenario, SimlineWarning, studies
from simline.studies import steps
from tests.common import shared

GIVEN = ["AAABBB", "AABBAB", "ABABAB"]


def in_blocks(scenario):
    return sorted(scenario.current_sequence)


@pytest.mark.parametrize(
    ("policy", "total", "figures", "ranks"),
    [
        ("abandon", "cost", [13, 6, 0], [3, 2, 1]),
        ("skip", "lost_work", [25, 25, 0], [2, 2, 1]),
        ("stop", "stop_time", [9, 4, 0], [3, 2, 1]),
    ],
)
def test_the_worked_example_is_ranked_under_each_policy(example, policy, total, figures, ranks):
    table = studies.compare(example, GIVEN, policy)
    assert table["candidate"].tolist() == GIVEN
    assert table[total].tolist() == figures
    assert table["rank"].tolist() == ranks
    assert table.attrs["operations_checked"] == 3 * 12


def test_any_mix_of_candidates_gets_a_row_and_a_name(example):
    plan = simline.solve(example, "level")
    lambdas = [lambda _: "AABBAB", lambda line: simline.solve(line, "level")]
    mix = ["exact", "current", in_blocks, partial(in_blocks), *lambdas, list("AAABBB"), plan]
    table = studies.compare(example, mix).set_index("candidate")
    assert table["cost"].to_dict() == {
        "exact": 0,
        "current": 0,
        "in_blocks": 13,
        "in_blocks 2": 13,
        "lambda": 6,
        "lambda 2": 0,
        "sequence": 13,
        "level plan": 0,
    }
    assert table["sequence"]["lambda"] == list("AABBAB")
    assert table["optimal"]["exact"]
    assert not table["optimal"]["in_blocks"]


def test_a_mapping_names_the_candidates(example):
    table = studies.compare(example, {"Monday": "AAABBB", "Tuesday": "level"})
    assert table[["candidate", "difference"]].values.tolist() == [["Monday", 13], ["Tuesday", 0]]


def test_the_default_candidates_include_the_current_order():
    line = Scenario({"a": [13], "b": [13], "c": [6], "d": [6]}, cycle_time=10, window=14)
    costs = studies.compare(line, iterations=1000).set_index("candidate")["cost"]
    assert costs.to_dict() == {"current": 2, "level": 0, "ud1-ex": 0, "auto": 0}


def test_the_renault_day_gives_its_reference_values():
    line = simline.load(shared("instances/plant/renault-1260.csv"))
    table = studies.sweep(line, policy=["abandon", "skip", "stop"], sequence="current")
    assert table["lost_work"].tolist() == [3861, 21575, 0]
    assert table["stop_time"].tolist() == [0, 0, 2970]


@pytest.mark.parametrize(("policy", "total"), [("abandon", "cost"), ("stop", "stop_time")])
def test_differences_are_paired_day_by_day(example, policy, total):
    """They equal SciPy's paired t-test, and are narrower than if each had its own luck."""
    line = example.replace(cv=0.1)
    worse, best = studies.compare(line, GIVEN[1:], policy, seed=3).to_dict("records")
    runs = [studies.replicate(line, each, policy, seed=3).runs[total] for each in GIVEN[1:]]
    interval = [worse["difference_low"], worse["difference_high"]]
    assert interval == pytest.approx(list(stats.ttest_rel(*runs).confidence_interval()))
    assert interval[0] > stats.ttest_ind(*runs).confidence_interval().low
    assert (worse["at_standard_times"], best["rank"]) == (6 if total == "cost" else 4, 1)


def test_candidates_that_cannot_be_told_apart_are_named():
    """A, B and C differ only where nothing is lost, so they can trade places at no mean cost."""
    times = {"A": [13, 1], "B": [13, 2], "C": [13, 3], "x": [6, 1]}
    line = Scenario(times, cycle_time=10, window=14, cv=0.1)
    table = studies.compare(line, ["ABxC", "ACxB", "ABCx"])
    assert table["cost"].nunique() == 3
    assert table["tied_with"].tolist() == [["ACxB"], ["ABxC"], []]


def test_a_failed_case_is_reported_and_loses_no_others(example):
    candidates = ["AAABBB", lambda _: 1 / 0, lambda _: "AAB", "ABABAB"]
    with pytest.warns(SimlineWarning, match="2 of 4 cases failed: lambda .ZeroDivisionError"):
        table = studies.compare(example.replace(cv=0.1), candidates)
    assert table["error"].notna().tolist() == [False, True, True, False]
    assert "does not match the demand" in table["error"][2]
    assert table["rank"].dropna().to_dict() == {0: 2, 3: 1}


def test_a_failed_cross_check_is_raised_once_the_others_are_saved(example, monkeypatch, tmp_path):
    def wrong_for_blocks(line, sequence, policy):
        changed = line.replace(walk=1) if sequence == tuple("AAABBB") else line
        return simline.evaluate(changed, sequence, policy)

    monkeypatch.setattr(steps, "evaluate", wrong_for_blocks)
    with pytest.raises(CrossCheckError, match="AAABBB: the cross-check failed at unit"):
        studies.compare(example, GIVEN, save=tmp_path, workers=1)
    assert len(list(tmp_path.iterdir())) == 2


def test_each_method_gets_one_thread_and_the_studys_budget(example, monkeypatch):
    calls = []

    def solve(line, method, **arguments):
        calls.append(arguments)
        return simline.solve(line, method, **arguments)

    monkeypatch.setattr(steps, "solve", solve)
    studies.compare(example, ["level"], iterations=5, seed=2)
    assert calls == [{"threads": 1, "time_limit": None, "iterations": 5, "seed": 2}]


@pytest.mark.parametrize(
    ("candidates", "arguments", "message"),
    [
        (["ud1ex"], {}, "did you mean 'ud1-ex'"),
        (["AAB"], {}, "AAB: the sequence does not match"),
        ([7], {}, "not int"),
        ([None], {}, "None is no sequence"),
        ([], {}, "no candidates"),
        (["level"] * 10_001, {}, "more cases than the limit of 10,000"),
        (["level"] * 201, {}, "201 candidates"),
        (["level"] * 21, {"replications": 10**6}, "21,000,000 days"),
        ([], {"policy": "halt"}, "unknown policy"),
        ([], {"time_limit": -1}, "time_limit"),
        ([], {"replications": 10**7}, "replications"),
        ([], {"workers": 0}, "workers"),
        ([], {"executor": "cluster"}, "executor"),
    ],
)
def test_bad_arguments_are_refused_before_any_work(example, candidates, arguments, message):
    ran = []
    first = [ran.append] if arguments and not candidates else []
    with pytest.raises(InputError, match=message):
        studies.compare(example.replace(cv=0.1), first + candidates, **arguments)
    assert not ran


def test_replications_without_variation_earn_a_warning(example):
    with pytest.warns(SimlineWarning, match="cv is 0"):
        assert "low" not in studies.compare(example, GIVEN, replications=10)
