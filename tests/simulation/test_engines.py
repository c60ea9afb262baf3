"""Both engines against the worked example, the real day, and each other."""

from dataclasses import replace

import pytest
from hypothesis import given, settings

import simline
from simline import CrossCheckError, Scenario, cross_check, evaluate, simulate
from simline.scenario.policy import POLICIES
from simline.schedule.log import Log
from tests.common import sequenced_lines, shared

both_engines = pytest.mark.parametrize("engine", [simulate, evaluate])


@both_engines
@pytest.mark.parametrize(
    ("sequence", "at_s1", "at_s2", "lost", "cost", "idle", "skip", "stop"),
    [
        ("AAABBB", [0, 3, 4, 4, 0, 0], [0, 0, 0, 0, 2, 2], [5, 4], 13, [8, 6], (25, 2), 9),
        ("AABBAB", [0, 3, 4, 0, 0, 3], [0, 0, 0, 2, 2, 0], [2, 2], 6, [5, 4], (25, 2), 4),
        ("ABABAB", [0, 3, 0, 3, 0, 3], [0, 0, 2, 0, 2, 0], [0, 0], 0, [3, 2], (0, 0), 0),
    ],
)
def test_worked_example(engine, example, sequence, at_s1, at_s2, lost, cost, idle, skip, stop):
    schedule = engine(example, sequence)
    offsets = schedule.operations.groupby("station").offset.apply(list)
    assert offsets.tolist() == [at_s1, at_s2]
    assert schedule.stations.lost_work.tolist() == lost
    assert schedule.stations.idle_time.tolist() == idle
    assert (schedule.cost, schedule.lost_work) == (cost, sum(lost))

    skipped = engine(example, sequence, "skip")
    assert (skipped.lost_work, skipped.overloads) == skip
    stopped = engine(example, sequence, "stop")
    assert (stopped.stop_time, stopped.lost_work) == (stop, 0)


@both_engines
def test_worked_example_with_a_walk(engine, example):
    stations = engine(example.replace(walk=1), "AAABBB").stations
    assert stations.lost_work.tolist() == [7, 6]
    assert stations.idle_time.tolist() == [4, 3]


@both_engines
def test_decimals_add_exactly(engine):
    scenario = Scenario({"A": [0.2]}, cycle_time=1, window=0.3, start=0.1)
    assert engine(scenario).overloads == 0


@both_engines
def test_a_unit_at_an_entry_waits_out_the_halt(engine):
    """The first unit holds the belt from 10 to 15 while the second stands at the entrance."""
    scenario = Scenario({"A": [15, 1], "B": [1, 1]}, cycle_time=10, window=10)
    assert engine(scenario, policy="stop").operations.entry.tolist() == [0, 15, 15, 25]


@both_engines
def test_start_is_a_place_on_the_belt(engine):
    """S2's operator stands 2 past the entrance, which the unit reaches after a halt of 5."""
    scenario = Scenario({"A": [15, 1]}, cycle_time=10, window=10, start=[0, 2])
    assert engine(scenario, policy="stop").operations.start.tolist() == [0, 17]


@both_engines
def test_operations_due_together_share_one_halt(engine):
    scenario = Scenario({"A": [1, 14], "B": [12, 1]}, cycle_time=10, window=10)
    schedule = engine(scenario, policy="stop")
    assert (schedule.stop_time, schedule.overloads) == (4, 2)
    assert schedule.halts.to_numpy().tolist() == [[1, "A", "S2", 20, 4, 1, "overload"]]


@both_engines
def test_the_real_day(engine):
    scenario = simline.load(shared("instances/plant/renault-1260.csv"))
    assert engine(scenario).lost_work == 3861
    skipped = engine(scenario, policy="skip")
    assert (skipped.lost_work, skipped.overloads) == (21575, 107)
    assert engine(scenario, policy="stop").stop_time == 2970


@pytest.mark.parametrize("policy", POLICIES)
@settings(max_examples=100)
@given(sequenced_lines(stations=5, demand=4))
def test_engines_agree_on_lines_full_of_ties(policy, case):
    scenario, sequence = case
    agreed = cross_check(simulate(scenario, sequence, policy), evaluate(scenario, sequence, policy))
    assert agreed == scenario.units * len(scenario.stations)


@pytest.mark.parametrize("field", Log._fields)
def test_one_wrong_tick_fails_the_cross_check(example, field):
    computed = evaluate(example, "AABBAB")
    wrong = getattr(computed.log, field).copy()
    wrong[3, 1] += 1
    wrong[5, 0] += 1
    tampered = replace(computed, log=computed.log._replace(**{field: wrong}))
    with pytest.raises(CrossCheckError, match=rf"unit 4 \('B'\), station 'S2': .*{field[0]}"):
        cross_check(simulate(example, "AABBAB"), tampered)


def test_schedules_of_different_days_fail_the_cross_check(example):
    twins = example.replace(times=[[9, 9], [9, 9]])
    with pytest.raises(CrossCheckError, match=r"unit 2 .* has 'A' there"):
        cross_check(simulate(twins, "ABABAB"), evaluate(twins, "AAABBB"))
    with pytest.raises(CrossCheckError, match="policies"):
        cross_check(simulate(example), evaluate(example, policy="skip"))
    with pytest.raises(CrossCheckError, match="unit 1"):
        cross_check(simulate(example), evaluate(example.replace(window=[14.1, 12])))
