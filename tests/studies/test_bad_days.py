"""Replications and studies of lines with breakdowns, buffers, stoppages and drop-outs."""

import json
import math
import pickle
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pandas.testing import assert_frame_equal
from scipy import stats

import simline
from simline import CrossCheckError, InputError, Scenario, studies
from simline.analytic.batch import BatchEvaluator
from simline.scenario.policy import POLICIES
from simline.studies import steps
from simline.studies.measures import LINE_TOTALS, TOTALS
from tests.common import sequenced_lines

NEVER_TWO_A = [{"rule": "at most", "units": "product=A", "count": 1, "in": 2}]


@pytest.fixture
def bad(example):
    return example.replace(
        cv=0.1, mtbf=40, mttr=12, buffer={"S1": 2}, dropout=0.3, delay=(1, 3), time_unit="s"
    )


@st.composite
def bad_lines(draw):
    line, sequence = draw(sequenced_lines(scales=(1,)))

    def each(*values):
        return [draw(st.sampled_from(values)) for _ in line.stations]

    buffer = np.array(each(0, 1, 3))
    beside = np.array([0, *each(0, 0, 1)[1:]])
    buffer[-1] = buffer[np.roll(beside, -1) > 0] = 0
    room = (np.minimum(line.window, np.roll(line.window, -1)) - 1) * (not beside.any())
    stoppage = {"station": draw(st.sampled_from(line.stations)), "length": 3}
    stoppage["cause"] = draw(st.sampled_from(["no seats", "breakdown"]))
    log = [{"start": 2, "end": 9}, {"station": line.stations[-1], "start": 4, "end": 12}]
    return line.replace(
        buffer=buffer,
        beside=beside,
        overlap=np.minimum(each(0, 2), room) * (buffer == 0),
        teams=each(1, 1, 2),
        pool=draw(st.sampled_from([None, 1])),
        cv=draw(st.sampled_from([0, 0.2])),
        mtbf=each(None, 3 * line.cycle_time),
        mttr=4,
        stoppages=draw(st.sampled_from([[], [stoppage | {"unit": 1}, stoppage | {"at": 5}], log])),
        dropout=0.3,
        delay=(1, 3),
        store=draw(st.integers(0, 2)),
        warm_up=draw(st.integers(0, line.units - 1)),
        time_unit="s",
    ), sequence


@settings(max_examples=30)
@given(bad_lines(), st.sampled_from([*POLICIES]))
def test_replications_add_up_the_days_that_simpy_simulates(case, policy):
    result = studies.replicate(*case, policy, replications=3, seed=5)
    replays = [result.day(n) for n in (1, 2, 3)]
    assert replays[0].halts.equals(simline.simulate(*case, policy, seed=5).halts)
    for total in (*TOTALS, *LINE_TOTALS, "units_per_hour", "adherence"):
        assert [*result.runs[total]] == pytest.approx([getattr(day, total) for day in replays])

    sections = pd.concat(day.sections for day in replays).groupby("section").mean(numeric_only=True)
    assert result.sections[sections.columns].to_numpy() == pytest.approx(sections.to_numpy())
    keys = ["section", "cause", "station"]
    standing = pd.concat(day.standing for day in replays).groupby(keys)[["halts", "time"]].sum() / 3
    ours = result.standing.set_index(keys)
    for column in standing:
        assert ours[column].to_dict() == pytest.approx(standing[column].to_dict())
    shares = [np.mean([day.bottleneck == n for day in replays]) for n in sections.index]
    assert [*result.sections["bottleneck_share"]] == pytest.approx(shares)


def share_of_full_output(mtbf, mttr, **more):
    """A cycle takes an hour, so the units per hour are that share."""
    line = Scenario(
        [[0.5] * len(mtbf)], [20_000], cycle_time=1, window=1, time_unit="h", mtbf=mtbf, mttr=mttr
    )
    result = studies.replicate(line.replace(**more), replications=60, threads=1)
    return result.to_dict()["units_per_hour"]


def test_one_belt_has_the_output_that_theory_gives():
    output = share_of_full_output([100, 50, 400], [10, 2, 30])
    expected = 1 / (1 + 0.1 + 0.04 + 0.075)
    assert output["low"] - 0.001 < expected < output["high"] + 0.001
    assert output["mean"] == pytest.approx(expected, rel=0.01)


def two_machine_line(mtbf, mttr, places):
    """The efficiency of the flow line with two machines that fail only while they run."""
    (l1, l2), (m1, m2) = 1 / np.array(mtbf), 1 / np.array(mttr)
    i1, i2 = l1 / m1, l2 / m2
    if (l1, m1) == (l2, m2):
        x = places * (l1 + m1)
        return (2 + x) / (2 * (1 + 2 * i1) + x * (1 + i1))
    g = math.exp(places * (l2 * m1 - l1 * m2) * (1 / (l1 + l2) + 1 / (m1 + m2)))
    return (i2 * g - i1) / (i2 * (1 + i2) * g - i1 * (1 + i1))


@pytest.mark.parametrize(
    ("mtbf", "mttr", "places", "efficiency"),
    [
        ([100, 100], [10, 10], 10, 0.8587),
        ([100, 50], [10, 6.667], 10, 0.8416),
        ([33.33, 100], [10, 5], 25, 0.7685),
    ],
)
def test_two_sections_have_the_output_of_the_two_machine_line(mtbf, mttr, places, efficiency):
    assert two_machine_line(mtbf, mttr, places) == pytest.approx(efficiency, abs=1e-4)
    output = share_of_full_output(mtbf, mttr, buffer=[places, 0])
    assert output["mean"] == pytest.approx(efficiency, rel=0.01)


def test_the_intervals_of_sections_are_students(bad):
    result = studies.replicate(bad, replications=12)
    sample = [result.day(n).sections["breakdown"][1] for n in range(1, 13)]
    low, high = stats.t.interval(0.95, 11, np.mean(sample), stats.sem(sample))
    ours = result.sections.loc[1, ["breakdown_low", "breakdown_high"]]
    assert [*ours] == pytest.approx([max(0, low), high])


def test_the_output_is_that_of_all_days_together(bad):
    result = studies.replicate(bad, replications=200)
    seconds = 200 * 6 * 10 + result.runs["stop_time"].sum()
    assert result.to_dict()["units_per_hour"]["mean"] == pytest.approx(200 * 6 / seconds * 3600)
    assert "units per hour" in str(result)


def test_the_section_that_breaks_down_most_is_the_bottleneck(example):
    line = example.replace(demand=[50, 50], mtbf=[500, 50], mttr=20, buffer={"S1": 4})
    result = studies.replicate(line, replications=100)
    assert result.bottleneck == 2
    assert result.standing.query("section == 1")["cause"].iloc[0] == "buffer full"
    assert studies.replicate(example.replace(cv=0.1), replications=5).bottleneck is None


def test_rules_are_counted_on_the_order_that_results(bad):
    line = bad.replace(rules=NEVER_TWO_A)
    result = studies.replicate(line, "ABABAB", replications=10)
    launched = ["".join(result.day(n).sequence) for n in range(1, 11)]
    pairs = [sum(text[n : n + 2] == "AA" for n in range(5)) for text in launched]
    assert result.runs["violations"].tolist() == pairs != [0] * 10
    assert result.to_dict()["rules"][0]["violations"] == pytest.approx(np.mean(pairs))


@pytest.mark.parametrize("total", ["halts", "standing_time", "mean_content", "max_content"])
def test_halts_that_are_added_up_wrongly_fail_the_cross_check(bad, monkeypatch, total):
    honest = BatchEvaluator.tally_with_halts

    def wrong(*arguments):
        tally, halts = honest(*arguments)
        getattr(halts, total).flat[-1] += 1
        return tally, halts

    monkeypatch.setattr(BatchEvaluator, "tally_with_halts", wrong)
    with pytest.raises(CrossCheckError, match=r"replication 5: .*(halts|standing|content)"):
        studies.replicate(bad, replications=5)


def test_precision_holds_for_the_stop_time_too(example):
    line = example.replace(window=30, mtbf=40, mttr=12)
    summary = studies.replicate(line, precision=0.015).to_dict()["stop_time"]
    assert 0.01 < summary["high"] / summary["mean"] - 1 <= 0.015


def test_a_plan_is_accepted_and_the_result_can_be_stored(bad):
    plan = simline.solve(bad, "level")
    result = pickle.loads(pickle.dumps(studies.replicate(bad, plan, replications=1)))
    assert result.day(1).planned_sequence == plan.sequence
    assert json.loads(json.dumps(result.to_dict(), allow_nan=False))["sections"][1]["section"] == 2
    with pytest.raises(InputError, match="`replication=` must be a whole number from 1 to 1"):
        result.day(0)
    with pytest.raises(InputError, match="without their scenario"):
        replace(result, _source=None).day(1)


def test_a_sweep_of_buffers_gives_the_worked_table(example):
    line = example.replace(stoppages=[{"station": "S1", "unit": 3, "length": 25}])
    table = studies.sweep(
        line, buffer={"S1": [0, 2]}, policy=["abandon", "stop"], sequence="AAABBB"
    )
    assert table["stop_time"].tolist() == [25, 29, 15, 19]
    assert table["cost"].tolist() == [8, 0, 8, 0]
    assert table["rank"].tolist() == [2, 2, 1, 1]


def test_a_store_as_large_as_the_greatest_delay_restores_the_plan(example):
    line = example.replace(rules=NEVER_TWO_A)
    grid = {"dropout": 0.4, "delay": (1, 3), "store": [0, 3]}
    table = studies.sweep(line, **grid, sequence="ABABAB", replications=100)
    assert table["delay"].tolist() == ["1-3"] * 2
    assert table.loc[1, ["cost", "violations", "adherence", "rank"]].tolist() == [0, 0, 1, 1]
    assert table["violations"][0] > 0 < table["adherence_high"][0] < 1


def test_disturbances_share_one_search_void_its_bound_and_resume(example, tmp_path, monkeypatch):
    grid = {"mtbf": {"S2": [None, 30, 60]}, "mttr": 5, "replications": 20, "save": tmp_path}
    table = studies.sweep(example, **grid, method="exact", workers=1)
    assert table["mtbf_S2"].tolist() == ["none", "30", "60"]
    assert len([*tmp_path.glob("plan-*")]) == 1
    assert table["optimal"].tolist() == [True, False, False]
    assert "planned for a line without breakdowns" in " ".join(table["notices"][1])
    assert table["stop_time_low"][1] > table["stop_time_high"][0] == 0

    monkeypatch.setattr(steps.SimulateStep, "run", lambda _: pytest.fail("it was saved"))
    assert_frame_equal(studies.sweep(example, **grid, method="exact", workers=1), table)


def test_candidates_tie_unless_their_violations_differ_by_more_than_chance(example):
    line = example.replace(window=40, rules=NEVER_TWO_A, dropout=0.1, delay=1)
    candidates = {"one": "ABABAB", "same": "ABABAB", "blocks": "AAABBB"}
    table = studies.compare(line, candidates, replications=100)
    assert table["tied_with"].tolist() == [["same"], ["one"], []]
    assert table["rank"].tolist() == [1, 1, 3]


@pytest.mark.parametrize(
    ("axes", "message"),
    [
        ({"buffers": [1]}, "buffer"),
        ({"buffer": [1.5]}, "whole number"),
        ({"delay": ["9-3"]}, "fewest and the most"),
        ({"mtbf": {"S9": [50]}}, "S9"),
        ({"dropout": [2]}, "dropout"),
    ],
)
def test_bad_axes_are_refused_before_any_work(example, axes, message):
    with pytest.raises(InputError, match=message):
        studies.sweep(example, **axes)


def test_drop_outs_spoil_the_rules_of_a_day_without_stations():
    line = Scenario(demand={"A": 3, "B": 3}, rules=NEVER_TWO_A, dropout=0.4, delay=(1, 3))
    result = studies.replicate(line, "ABABAB", replications=8)
    launched = ["".join(result.day(n).sequence) for n in range(1, 9)]
    pairs = [sum(text[n : n + 2] == "AA" for n in range(5)) for text in launched]
    assert result.runs["violations"].tolist() == pairs != [0] * 8
    table = studies.sweep(line, store=[0, 3], sequence="ABABAB", replications=8)
    assert table["violations"].tolist() == [np.mean(pairs), 0]
    high = stats.t.interval(0.95, 7, np.mean(pairs), stats.sem(pairs))[1]
    assert table["violations_1_high"].tolist() == pytest.approx([high, 0])
