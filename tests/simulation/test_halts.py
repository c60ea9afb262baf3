"""Stoppages, breakdowns, sections and buffers: worked figures, and what each must equal."""

import random
from dataclasses import replace

import numpy as np
import pytest

import simline
from simline import CrossCheckError, Scenario, cross_check, evaluate, simulate
from simline.analytic.evaluator import evaluate_day
from simline.scenario.day import plan_day
from simline.scenario.policy import POLICIES
from simline.simulation.run import simulate_day
from tests.common import shared
from tests.simulation.lines import disturbed_lines
from tests.simulation.tick_by_tick import tick_by_tick

pytestmark = pytest.mark.filterwarnings("ignore:.*overlaps another:simline.SimlineWarning")

both_engines = pytest.mark.parametrize("engine", [simulate, evaluate])


def stoppage(station, length, **when):
    return {"station": station, "length": length, **when}


@both_engines
@pytest.mark.parametrize(
    ("buffer", "fill", "struck", "abandon", "stop"),
    [
        (0, 0, (3, "S1"), (8, 25), 29),
        (2, 1, None, (13, 0), 4),
        (2, 1, (3, "S1"), (8, 15), 19),
        (2, 1, (1, "S2"), (13, 25), 29),
        (1, 0, (1, "S2"), (10, 25), 29),
    ],
)
def test_worked_table(engine, example, buffer, fill, struck, abandon, stop):
    stoppages = struck and [stoppage(struck[1], 25, unit=struck[0])]
    line = example.replace(buffer={"S1": buffer}, fill={"S1": fill}, stoppages=stoppages)
    day = engine(line, "AAABBB")
    assert (day.cost, day.stop_time) == abandon
    assert engine(line, "AAABBB", "stop").stop_time == stop


@both_engines
def test_standing_time_by_cause_and_station(engine, example):
    line = example.replace(buffer=1, stoppages=[stoppage("S2", 25, unit=1, cause="no seats")])
    day = engine(line, "AAABBB", "stop")
    causes = ["overload", "stoppage", "buffer_full", "standing_time", "max_content"]
    assert day.sections[causes].to_numpy().tolist() == [[2, 0, 13, 15, 1], [4, 25, 0, 29, 0]]
    assert day.standing.to_numpy().tolist() == [
        [1, "buffer full", "S1", 1, 13],
        [1, "overload", "S1", 1, 2],
        [2, "no seats", "S2", 1, 25],
        [2, "overload", "S2", 2, 4],
    ]
    assert day.stations.stop_time.tolist() == [2, 29]
    assert day.bottleneck == 2
    assert engine(example, "ABABAB").bottleneck is None


@both_engines
def test_the_real_day(engine):
    line = simline.load(shared("instances/plant/renault-1260.csv"))
    names = line.stations
    known = ((1, 600, 100), (6, 900, 400), (11, 300, 405), (12, 1200, 900))
    stoppages = [stoppage(names[k], length, unit=unit) for k, length, unit in known]
    buffer = {names[3]: 4, names[8]: 4}
    for changes, abandon, stop in (
        ({"stoppages": stoppages}, (3846, 3000), 5970),
        ({"stoppages": stoppages, "buffer": buffer}, (3846, 2520), 3836),
        ({"buffer": buffer}, (3861, 0), 1210),
    ):
        day = engine(line.replace(**changes))
        assert (day.cost, day.stop_time) == abandon
        assert engine(line.replace(**changes), policy="stop").stop_time == stop


@pytest.mark.parametrize("policy", POLICIES)
def test_engines_agree_with_every_setting_at_once(policy):
    causes, draw = set(), random.Random(0)
    for seed, line in enumerate(disturbed_lines(150)):
        day = plan_day(line.replace(mtbf=3 * line.cycle_time, mttr=2, dropout=0.3), None, seed)
        # Breakdowns of whole cycles and halves tie with other events, as drawn ones never do.
        step = day.line.cycle // draw.choice([1, 2])
        day = day._replace(breakdowns=day.breakdowns // step * step)
        simulated = simulate_day(day, policy)
        assert cross_check(simulated, evaluate_day(day, policy)) == day.work.size
        causes |= {*simulated.belt_halts.cause}
    assert causes >= {"breakdown", "stoppage", "jam", "logged", "buffer full", "buffer empty"}


@pytest.mark.parametrize("policy", POLICIES)
def test_engines_agree_with_varying_times(policy):
    for seed, line in enumerate(disturbed_lines(30, seed=1)):
        line = line.replace(cv=0.3, mtbf=5 * line.cycle_time, mttr=3)
        ours, theirs = (engine(line, None, policy, seed=seed) for engine in (simulate, evaluate))
        assert cross_check(ours, theirs) == ours.day.work.size


def test_belts_move_as_a_tick_by_tick_reading_of_the_manual():
    for line in disturbed_lines(150, seed=2):
        assert evaluate(line).log.entry.tolist() == tick_by_tick(line)


@pytest.mark.parametrize("policy", POLICIES)
def test_the_figures_add_up(policy):
    for line in disturbed_lines(40, seed=3):
        day = evaluate(line, policy=policy)
        sections, undisturbed = day.sections, line.time_to_station[-1]
        last_exit = (line.units - 1) * line.cycle_time + undisturbed + day.stop_time
        assert max(day.exit_times[-1].max(), day.log.end[-1].max()) <= last_exit
        assert day.stop_time == sections.standing_time.iloc[-1]
        by_cause = sections[["overload", "breakdown", "stoppage", "buffer_full", "buffer_empty"]]
        assert by_cause.sum(axis=1).tolist() == sections.standing_time.tolist()
        assert (sections.mean_content <= sections.max_content).all()
        assert (sections.max_content <= sections.buffer).all()
        offsets = day.operations.offset.to_numpy().reshape(line.units, -1)
        assert ((offsets >= 0) & (offsets <= line.window)).all()
        assert day.events.time.is_monotonic_increasing
        assert (day.events.event == "halt").sum() == len(day.halts) == day.standing.halts.sum()


@both_engines
def test_an_undisturbed_buffer_keeps_its_fill(engine, example):
    line = example.replace(demand=300, buffer=7)
    day = engine(line, "AB")
    assert day.sections.max_content[0] == line.fill[0] == 3
    assert day.sections.mean_content[0] == pytest.approx(3, rel=0.01)
    assert day.operations.entry[1] == 14 + 3 * 10
    assert day.halts.empty


@both_engines
def test_under_skip_an_operator_judges_by_the_belt(engine):
    """The belt stands from 10 to 30. A would be finished in time, but cannot know that."""
    line = Scenario({"A": [14], "B": [14], "C": [13]}, cycle_time=10, window=13, walk=0)
    line = line.replace(stoppages=[stoppage("S1", 20, unit=2)])
    assert engine(line).operations.lost_work.tolist() == [0, 1, 3]
    assert engine(line, policy="skip").operations.lost_work.tolist() == [14, 14, 0]
    unanswered = engine(line.replace(pool=0), policy="skip").calls
    assert unanswered[["unit", "lost_work"]].to_numpy().tolist() == [[1, 0], [2, 1], [3, 3]]


@both_engines
@pytest.mark.parametrize(("at", "unit"), [(0, 1), (20, 3), (20.5, 4)])
def test_a_timed_stoppage_strikes_the_first_unit_from_then(engine, example, at, unit):
    day = engine(example.replace(stoppages=[stoppage("S1", 5, at=at)]))
    assert day.halts[["unit", "start"]].to_numpy().tolist() == [[unit, 10 * (unit - 1)]]


def test_what_a_day_does_not_show_is_said(example):
    late = example.replace(stoppages=[stoppage("S1", 5, at=51)])
    assert "1 stoppage struck no unit" in str(evaluate(late))
    failing = example.replace(mtbf=20, mttr=5)
    assert "no breakdowns: they are drawn only with a seed" in str(evaluate(failing))
    assert not evaluate(failing, seed=1).notices
    assert "mttr is not used" in str(evaluate(example.replace(mttr=5)))
    with pytest.warns(simline.SimlineWarning, match="cv is 0"):
        simulate(example.replace(distribution=lambda rng, cv, size: np.full(size, 2)), seed=1)


def test_a_store_as_large_as_the_greatest_delay_restores_the_plan():
    line = Scenario(np.arange(60) % 7 + 6, cycle_time=10, window=14, dropout=0.3, delay=(2, 9))
    for seed in range(10):
        mixed, restored = (evaluate(line.replace(store=n), seed=seed) for n in (0, 9))
        assert mixed.sequence != mixed.planned_sequence == restored.sequence
        assert mixed.adherence < restored.adherence == 1
        assert mixed.cost == evaluate(line, mixed.sequence).cost


def test_adherence_counts_the_units_that_were_moved(example):
    day = plan_day(example, None)._replace(order=np.array([1, 2, 3, 0, 4, 5]))
    assert evaluate_day(day, "abandon").adherence == pytest.approx(5 / 6)


@both_engines
def test_a_warm_up_gives_the_halts_of_a_shift_on_a_full_line(engine):
    """From then on each further shift adds the same halts, which is the figure to match."""
    shift = Scenario(
        {"A": [13, 8, 14], "B": [6, 13, 7]}, [4, 4], cycle_time=10, window=14, time_unit="s"
    )
    three, four = (engine(shift.replace(demand=4 * n), "AAAABBBB", "stop") for n in (3, 4))
    warm = engine(shift.replace(demand=12, warm_up=16), "AAAABBBB", "stop")
    assert warm.stop_time == four.stop_time - three.stop_time
    assert warm.stop_time != engine(shift, "AAAABBBB", "stop").stop_time
    assert warm.units_per_hour == pytest.approx(3600 * 8 / (80 + warm.stop_time))
    assert "does not fill the line, which holds 5" in str(engine(shift.replace(warm_up=2)))


@pytest.mark.parametrize("field", ["start", "length", "unit", "station", "section", "cause"])
def test_one_wrong_halt_fails_the_cross_check(example, field):
    line = example.replace(buffer=1, stoppages=[stoppage("S2", 25, unit=1)])
    computed = evaluate(line)
    wrong = getattr(computed.belt_halts, field).copy()
    wrong[1] = "jam" if field == "cause" else wrong[1] + 1
    tampered = replace(computed, belt_halts=computed.belt_halts._replace(**{field: wrong}))
    with pytest.raises(CrossCheckError, match="at halt 2"):
        cross_check(simulate(line), tampered)


def test_a_wrong_stay_in_a_buffer_fails_the_cross_check(example):
    computed = evaluate(example.replace(buffer=2))
    early = computed.buffers[0]._replace(arrived=computed.buffers[0].arrived - 1)
    with pytest.raises(CrossCheckError, match="unit 1 enters the buffer"):
        cross_check(simulate(computed.scenario), replace(computed, buffers=(early,)))
