"""Overlaps, teams and the pool: worked figures, reference values, and what each must equal."""

import numpy as np
import pytest

import simline
from simline import Scenario, cross_check, evaluate, simulate
from simline.analytic.batch import BatchEvaluator
from simline.scenario.policy import POLICIES
from simline.schedule.log import Log
from tests.common import shared
from tests.simulation.lines import crowded_lines

both_engines = pytest.mark.parametrize("engine", [simulate, evaluate])


def same_operations(ours, theirs):
    fields = set(Log._fields) - {"worker"}
    return all(np.array_equal(getattr(ours.log, f), getattr(theirs.log, f)) for f in fields)


@both_engines
@pytest.mark.parametrize(
    ("sequence", "cost", "helped", "unfinished"),
    [("AAABBB", 17, 37, 0), ("AABBAB", 12, 13, 4), ("ABABAB", 6, 0, 0)],
)
def test_worked_figures(engine, example, sequence, cost, helped, unfinished):
    assert engine(example.replace(overlap=[4, 0]), sequence).cost == cost
    pooled = engine(example.replace(pool=1, travel=30), sequence, "skip")
    assert (pooled.helped_cost, pooled.unfinished_cost) == (helped, unfinished)
    assert len(pooled.unfinished) == (unfinished > 0)
    assert pooled.cost == helped + unfinished


@both_engines
def test_reference_values(engine):
    assert engine(simline.load(shared("instances/line/overlap-270.csv"))).cost == 4619
    assert engine(simline.load(shared("instances/line/teams-270.csv"))).cost == 2938
    renault = simline.load(shared("instances/plant/renault-1260.csv"))
    for pool, costs in ((1, (19028, 568)), (2, (21575, 0))):
        day = engine(renault.replace(pool=pool, travel=60), policy="skip")
        assert (day.helped_cost, day.unfinished_cost) == costs


@both_engines
def test_a_halt_holds_up_the_overlapping_station(engine):
    """S2 begins at 6. S1 holds the belt from 10 to 15, so S2 waits 9, and begins 4 inside."""
    line = Scenario({"A": [15, 7]}, cycle_time=10, window=10, overlap=4)
    second = engine(line, policy="stop").operations.iloc[1]
    assert second[["entry", "blocked", "start", "offset", "held"]].tolist() == [6, 9, 15, 4, 1]


@both_engines
def test_simultaneous_calls_are_served_upstream_first(engine):
    """At 10, B calls at S1 and A at S2. The worker is back at 30, just as D calls."""
    times = {"A": [1, 11], "B": [12, 1], "C": [11, 1], "D": [13, 1]}
    line = Scenario(times, cycle_time=10, window=10, pool=1, travel=8)
    calls = engine(line, policy="skip").calls.fillna(0)
    assert calls.drop(columns=["unit", "team"]).to_numpy().tolist() == [
        ["B", "S1", 10, True, 1, 30, 12],
        ["A", "S2", 10, False, 0, 0, 1],
        ["C", "S1", 20, False, 0, 0, 1],
        ["D", "S1", 30, True, 1, 51, 13],
    ]


@pytest.mark.parametrize("policy", POLICIES)
def test_engines_and_batch_agree_with_all_three(policy):
    for line in crowded_lines(300):
        simulated = simulate(line, policy=policy)
        cross_check(simulated, evaluate(line, policy=policy))
        work = simulated.day.work
        tally = BatchEvaluator(simulated.day, policy).tally(np.array([work[::-1], work]))
        log = simulated.log
        for ours, batch in (
            (log.lost, tally.lost_work),
            (log.idle, tally.idle_time),
            (log.blocked, tally.blocked_time),
            (simulated.helped, tally.helped_work),
            (simulated.excess > 0, tally.overloads),
        ):
            assert ours.sum(axis=0).tolist() == batch[1].tolist()


def test_the_batch_agrees_where_positions_outgrow_32_bits():
    line = Scenario([[7e8], [3e8], [9e8]], 9, cycle_time=5e8, window=9e8)
    simulated = simulate(line, policy="stop")
    tally = BatchEvaluator(simulated.day, "stop").tally(simulated.day.work[np.newaxis])
    assert (tally.stop_time[0], tally.idle_time[0, 0]) == (simulated.stop_time, simulated.idle_time)


@both_engines
def test_no_pool_abandons_and_an_endless_one_skips(engine):
    for line in crowded_lines(60, seed=1):
        assert same_operations(engine(line.replace(pool=0), policy="skip"), engine(line))
        endless, unlimited = (engine(line.replace(pool=n), policy="skip") for n in (10**9, None))
        assert same_operations(endless, unlimited)
        assert endless.helped_cost == unlimited.helped_cost == unlimited.cost


@both_engines
@pytest.mark.parametrize("policy", ["abandon", "skip"])
def test_teams_are_separate_stations_that_see_every_nth_unit(engine, policy):
    for line in crowded_lines(40, seed=2):
        log = engine(line.replace(overlap=0, pool=None), policy=policy).log
        for k, teams in enumerate(line.teams.tolist()):
            own = {name: getattr(line, name)[k] for name in ("window", "walk", "start")}
            for team in range(min(teams, line.units)):
                turn = np.s_[team::teams, k]
                alone = Scenario(line.times[turn], cycle_time=teams * line.cycle_time, **own)
                its = engine(alone, policy=policy).log
                assert its.lost[:, 0].tolist() == log.lost[turn].tolist()
                assert its.idle[:, 0].tolist() == log.idle[turn].tolist()
                assert (its.start - its.entry).T.tolist() == [list((log.start - log.entry)[turn])]


def test_a_call_goes_unanswered_only_while_every_worker_is_away():
    for line in crowded_lines(50, seed=3):
        schedule = simulate(line.replace(pool=2), policy="skip")
        back = {1: 0, 2: 0}
        for call in schedule.calls.itertuples():
            free = [worker for worker, time in back.items() if time <= call.time]
            assert call.answered == bool(free)
            if free:
                assert call.worker == free[0]
                back[call.worker] = call.back
        assert schedule.utility_workers == sum(time > 0 for time in back.values())


@pytest.mark.parametrize("policy", POLICIES)
def test_the_final_offset_is_where_one_more_unit_is_met(policy):
    for line in crowded_lines(60, seed=4):
        line = line.replace(pool=None, overlap=0 if policy == "stop" else line.overlap)
        one_more = np.vstack([line.times, 0 * line.times[0]])
        longer = evaluate(line.replace(times=one_more, products=None), policy=policy)
        met = longer.place_in_window(longer.log.start - longer.log.blocked)[-1]
        assert evaluate(line, policy=policy).final_offsets == met.tolist()


def test_the_shortest_window_loses_nothing_and_a_shorter_one_does():
    for line in crowded_lines(60, seed=5):
        shortest = evaluate(line).stations.shortest_window
        for k, station in enumerate(line.stations):
            if shortest[k] - 1 > max(line.start[k], line.overlap[k], line.overlap[k - 1]):
                fits, tight = (line.replace(window={station: shortest[k] - n}) for n in (0, 1))
                assert not evaluate(fits).log.lost[:, k].any()
                assert evaluate(tight).log.lost[:, k].any()


def test_blocked_time_counts_against_utilization():
    line = Scenario({"A": [9, 4]}, cycle_time=10, window=10, overlap=4)
    second = evaluate(line).stations.iloc[1]
    assert second[["blocked_time", "idle_time", "utilization"]].tolist() == [3, 3, 0.4]


def test_settings_that_are_not_used_are_named(example):
    pooled = example.replace(pool=1)
    assert "pool of 1 utility worker is not used under stop" in str(simulate(pooled, None, "stop"))
    assert "without a limited pool" in simulate(example.replace(travel=3), policy="skip").notices[0]
    assert not simulate(pooled, policy="skip").notices
    assert simulate(pooled, "AAABBB").calls.empty


@both_engines
@pytest.mark.parametrize("policy", POLICIES)
def test_a_day_without_stations_has_an_empty_schedule(engine, policy):
    rules = [{"rule": "changes", "units": "colour"}]
    day = Scenario(details={"colour": ["red", "blue", "red"]}, rules=rules, time_unit="s", pool=1)
    schedule = engine(day, policy=policy)
    assert cross_check(schedule, evaluate(day, policy=policy)) == 0
    assert (schedule.cost, schedule.stop_time, schedule.utility_workers) == (0, 0, 0)
    assert (schedule.final_offsets, schedule.units_per_hour) == ([], None)
    for table in ("stations", "operations", "unfinished", "calls", "utility_need", "halts"):
        assert getattr(schedule, table).empty
    assert "nothing is simulated" in schedule._repr_html_()
