import json
import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pandas.testing import assert_frame_equal
from scipy import stats

from simline import CrossCheckError, InputError, Scenario, SimlineWarning, simulate, studies
from simline.analytic.batch import BatchEvaluator
from simline.scenario.day import plan_day
from simline.scenario.policy import POLICIES
from simline.scenario.variation import VaryingTimes
from simline.simulation.run import simulate_day
from simline.studies import days
from simline.studies.measures import TOTALS
from tests.common import sequenced_lines

ONE_JOB = Scenario([[10]], [1], cycle_time=10, window=11, cv=0.2)


def one_jobs_closed_form():
    """For lognormal p: E[max(0, p − L)], and P(p > L)."""
    sigma = np.sqrt(np.log(1 + 0.2**2))
    d = np.log(10 / 11) / sigma + sigma / 2
    return 10 * stats.norm.cdf(d) - 11 * stats.norm.cdf(d - sigma), stats.norm.cdf(d - sigma)


@given(sequenced_lines(), st.sampled_from([*POLICIES]))
def test_without_variation_a_replication_equals_the_plain_run(case, policy):
    with pytest.warns(SimlineWarning, match="cv is 0"):
        summary = studies.replicate(*case, policy, replications=3).to_dict()
    plain = simulate(*case, policy)
    for total in ("cost", "lost_work", "idle_time", "overloads", "stop_time", "complete_share"):
        assert {summary[total][key] for key in ("mean", "low", "high")} == {getattr(plain, total)}


@given(sequenced_lines(), st.sampled_from([*POLICIES]), st.sampled_from([1e-6, 0.3]))
def test_every_replication_equals_simpy_on_the_same_draws(case, policy, cv):
    line, sequence = case[0].replace(cv=cv), case[1]
    runs = studies.replicate(line, sequence, policy, replications=4, seed=9).runs
    day = plan_day(line, sequence, seed=9)
    drawn = VaryingTimes(line, day.rows, 9).days(range(4))
    for work, run in zip(drawn, runs.to_dict("records"), strict=True):
        replay = simulate_day(day._replace(work=work), policy)
        assert [run[total] for total in TOTALS] == [getattr(replay, total) for total in TOTALS]


def test_one_unit_at_one_station_matches_its_closed_form():
    lost, chance = one_jobs_closed_form()
    result = studies.replicate(ONE_JOB, replications=400_000)
    summary = result.to_dict()["lost_work"]
    assert summary["low"] < lost < summary["high"] < 1.02 * lost
    assert result.stations["overload_chance"][0] == pytest.approx(chance, abs=0.002)
    time = stats.lognorm(np.sqrt(np.log(1.04)), scale=10 / np.sqrt(1.04))
    assert summary["quantiles"]["p95"] == pytest.approx(time.ppf(0.95) - 11, abs=0.03)


@pytest.mark.slow
def test_the_intervals_cover_at_about_their_stated_rate(monkeypatch):
    monkeypatch.setattr(days, "_MOST_REPLAYS", 1)
    lost = one_jobs_closed_form()[0]
    results = (studies.replicate(ONE_JOB, replications=500, seed=seed) for seed in range(600))
    intervals = [result.to_dict()["cost"] for result in results]
    assert 0.925 < np.mean([each["low"] <= lost <= each["high"] for each in intervals]) < 0.975


def test_the_chance_of_overload_is_given_per_unit_and_per_day():
    """Each unit is on its own here, so three of them overload independently."""
    stations = studies.replicate(
        ONE_JOB.replace(demand=[3], cycle_time=20), replications=50_000
    ).stations
    chance = one_jobs_closed_form()[1]
    assert stations["overload_chance"][0] == pytest.approx(chance, abs=0.005)
    assert stations["daily_overload_chance"][0] == pytest.approx(1 - (1 - chance) ** 3, abs=0.01)


@pytest.mark.parametrize("policy", POLICIES)
@pytest.mark.parametrize(
    "more", [{}, {"mtbf": 40, "mttr": 9, "buffer": 2, "dropout": 0.3, "delay": 2}]
)
def test_threads_and_block_size_change_nothing(example, monkeypatch, policy, more):
    line = example.replace(cv=0.2, **more)
    whole = studies.replicate(line, policy=policy, replications=500, threads=1)
    monkeypatch.setattr(days, "_BLOCK_OPERATIONS", 50)
    in_blocks = studies.replicate(line, policy=policy, replications=500, threads=3)
    assert_frame_equal(whole.runs, in_blocks.runs, check_exact=True)
    assert whole.to_dict() == in_blocks.to_dict()


def test_memory_does_not_grow_with_the_days_work():
    line = Scenario([[1] * 20], [250], cycle_time=1, window=2, cv=0.1)
    studies.replicate(line, replications=1)
    tracemalloc.start()
    studies.replicate(line, replications=5000, threads=2)  # 200 MB of work, if it were kept
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 30e6


@pytest.mark.parametrize(("policy", "total"), [("abandon", "cost"), ("stop", "stop_time")])
def test_replications_go_on_until_the_interval_is_as_narrow_as_asked(example, policy, total):
    result = studies.replicate(example.replace(cv=0.1), policy=policy, precision=0.01)
    summary = result.to_dict()[total]
    assert 0.007 < summary["high"] / summary["mean"] - 1 <= 0.01


def test_a_precision_out_of_reach_stops_at_the_most_with_a_warning(example):
    with pytest.warns(SimlineWarning, match="still wider than ± 0.01%"):
        result = studies.replicate(example.replace(cv=0.1), precision=1e-4, replications=700)
    assert result.count == 700


def test_a_rare_loss_is_not_taken_for_none():
    result = studies.replicate(ONE_JOB.replace(window=19), precision=0.5)
    assert result.runs["cost"][:200].sum() == 0 < result.to_dict()["cost"]["low"]


@pytest.mark.parametrize(
    "total", ["lost_work", "idle_time", "overloads", "stop_time", "unfinished_units"]
)
def test_a_batch_that_is_wrong_by_one_fails_the_cross_check(example, monkeypatch, total):
    honest = BatchEvaluator.tally_with_halts

    def wrong(*arguments):
        tally, halts = honest(*arguments)
        getattr(tally, total).flat[-1] += 1
        return tally, halts

    monkeypatch.setattr(BatchEvaluator, "tally_with_halts", wrong)
    with pytest.raises(CrossCheckError, match=f"replication 50: .* {total.replace('_', ' ')}"):
        studies.replicate(example.replace(cv=0.1), replications=50)


def test_one_replication_is_the_seeded_day_and_has_no_interval(example):
    line = example.replace(cv=0.3)
    result = studies.replicate(line, replications=1, seed=4)
    cost = json.loads(json.dumps(result.to_dict(), allow_nan=False))["cost"]
    assert (cost["mean"], cost["low"], cost["high"]) == (simulate(line, seed=4).cost, None, None)
    assert "1 day under abandon" in result._repr_html_()


def test_progress_ends_at_the_count(example):
    seen = []
    studies.replicate(example.replace(cv=0.1), progress=lambda *step: seen.append(step))
    assert seen[-1] == (1000, 1000)


@pytest.mark.parametrize(
    "bad",
    [
        {"replications": 0},
        {"replications": 10**12},
        {"replications": 2.5},
        {"precision": 0},
        {"precision": 5},
        {"precision": float("nan")},
        {"seed": -1},
        {"threads": 0},
        {"policy": "panic"},
    ],
)
def test_bad_arguments_are_refused_by_name(example, bad):
    with pytest.raises(InputError, match=next(iter(bad))):
        studies.replicate(example.replace(cv=0.1), **bad)


@pytest.mark.parametrize("policy", POLICIES)
def test_days_with_overlaps_teams_and_a_pool_have_the_simulations_totals(example, policy):
    line = example.replace(cv=0.3, overlap=4, teams=[2, 1], pool=1, travel=30)
    days = studies.replicate(line, "AABBAB", policy, replications=20, seed=1)
    first = simulate(line, "AABBAB", policy, seed=1)
    for total in ("blocked_time", "helped_cost", "unfinished_cost"):
        assert days.runs[total][0] == pytest.approx(getattr(first, total))
        assert days.to_dict()[total]["mean"] == pytest.approx(days.runs[total].mean())
    assert days.runs.blocked_time.any()
    assert ("not used" in str(days)) == (policy != "skip")


@given(sequenced_lines(scales=(1,)), st.sampled_from([*POLICIES]), st.data())
def test_the_shortcuts_agree_with_simpy_on_lines_full_of_ties(case, policy, data):
    """Without variation, operations reach their ends together and share their halts."""
    line, sequence = case
    width = len(line.stations)
    teams = data.draw(st.lists(st.integers(1, 3), min_size=width, max_size=width))
    overlap = min(data.draw(st.integers(0, 3)), line.window.min() - 1)
    beside = [0, *(0 if overlap else data.draw(st.integers(0, 1)) for _ in teams[1:])]
    line = line.replace(beside=beside)
    line = line.replace(teams=teams, overlap=overlap, pool=data.draw(st.sampled_from([None, 1])))
    with pytest.warns(SimlineWarning, match="cv is 0"):
        result = studies.replicate(line, sequence, policy, replications=2)
    day = simulate(line, sequence, policy)
    assert result.runs["idle_time"].tolist() == [day.idle_time] * 2
    assert sorted(result.standing[["station", "time"]].to_numpy().tolist()) == sorted(
        day.standing[["station", "time"]].to_numpy().tolist()
    )
