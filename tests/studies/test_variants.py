import numpy as np
import pytest
from pandas.testing import assert_frame_equal
from scipy import stats

import simline
from simline import InputError, Scenario, SimlineWarning, studies


def test_without_randomness_the_differences_are_those_of_the_worked_example(example):
    lines = {
        "today": example,
        "overlap": example.replace(overlap=4),
        "long": example.replace(window=30),
    }
    table = studies.variants(lines, "AAABBB")
    assert table["variant"].tolist() == [*lines]
    assert table["difference"].tolist() == [0, 4, -13]
    assert "difference_low" not in table


def test_one_second_more_on_one_order_shows_as_at_most_one_second():
    """The order then becomes a kind of its own, which renumbers the kinds after it."""
    rng = np.random.default_rng(0)
    kinds = rng.integers(50, 72, (6, 5))
    times = {f"order {n}": kinds[kind].tolist() for n, kind in enumerate(rng.integers(0, 6, 80))}
    today = Scenario(times, cycle_time=60, window=75, cv=0.1)
    slower = today.replace(times={"order 1": {"S2": times["order 1"][1] + 1}})
    row = studies.variants({"today": today, "slower": slower}, replications=200).iloc[1]
    assert 0 < row["difference_low"] < row["difference_high"] < 1.1
    assert row["high"] - row["low"] > 20


def test_breakdowns_at_one_station_cost_their_expected_time(example):
    """Six units break S2 down with a chance of 10/50 each, for 7 on average."""
    today = example.replace(mtbf={"S1": 30}, mttr=20, time_unit="s", cv=0.1)
    worse = today.replace(mtbf={"S2": 50}, mttr={"S2": 7})
    first, second = studies.variants({"a": today, "b": worse}, replications=4000).to_dict("records")
    assert (first["stop_time_difference_low"], first["stop_time_difference_high"]) == (0, 0)
    low, high = second["stop_time_difference_low"], second["stop_time_difference_high"]
    assert low - 0.1 < 6 * 10 / 50 * 7 < high + 0.1
    assert high - low < (first["stop_time_high"] - first["stop_time_low"]) / 2
    rate = second["units_per_hour"] - first["units_per_hour"]
    ends = second["units_per_hour_difference_low"], second["units_per_hour_difference_high"]
    assert np.mean(ends) == pytest.approx(rate)
    assert ends[1] < 0


def test_a_steady_line_can_be_set_against_a_random_one(example):
    failing = example.replace(mtbf=30, mttr=5)
    table = studies.variants({"steady": example, "failing": failing}, "AAABBB", replications=50)
    saved = studies.replicate(failing, "AAABBB", replications=50).runs["cost"] - 13
    expected = stats.t.interval(0.95, 49, saved.mean(), stats.sem(saved))
    assert [*table.loc[1, ["difference_low", "difference_high"]]] == pytest.approx(expected)
    assert [*table.loc[0, ["difference_low", "difference_high"]]] == [0, 0]


def test_each_line_may_have_its_own_sequence_or_be_planned_anew(example):
    lines = {"a": example, "b": example.replace(demand=[2, 2])}
    given = {"a": "AABBAB", "b": simline.solve(lines["b"], "level")}
    assert studies.variants(lines, given)["cost"].tolist() == [6, 0]
    assert studies.variants(lines, method="exact")["optimal"].all()


def test_saved_variants_resume_and_share_no_draws_with_compare(example, tmp_path):
    lines, how = {"today": example.replace(cv=0.1)}, {"replications": 5, "save": tmp_path}
    studies.compare(lines["today"], ["current"], **how)
    first, again = (studies.variants(lines, **how) for _ in range(2))
    assert (first.attrs["reused"], again.attrs["reused"]) == (0, 1)
    assert_frame_equal(first, again)


def test_different_rules_are_counted_but_not_ranked(example):
    ruled = example.replace(window=30, rules=[{"rule": "changes", "units": "product"}])
    with pytest.warns(SimlineWarning, match="different rules"):
        table = studies.variants({"free": example, "ruled": ruled}, "AAABBB")
    assert (table["violations"].tolist(), table["rank"].tolist()) == ([0, 1], [2, 1])


def test_bad_arguments_are_refused_with_the_variants_name(example):
    two = {"a": example, "b": example.replace(demand=[1, 1])}
    for arguments, message in (
        (([example],), "by name"),
        (({"a": "day.csv"},), "needs a Scenario"),
        (({"a": example, "b": example.replace(time_unit="s")},), "one time unit"),
        ((two, "AAABBB"), "b: the sequence does not match"),
        ((two, {"c": "AB"}), "variant 'c'"),
    ):
        with pytest.raises(InputError, match=message):
            studies.variants(*arguments)
