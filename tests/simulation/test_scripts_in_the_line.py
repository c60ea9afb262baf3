"""A user's policies and processes, held to the built-in ones and to worked figures."""

import numpy as np
import pytest
import simpy

import simline
from simline import InputError, Scenario, cross_check, evaluate, simulate
from simline.simulation import Operator
from tests.simulation.lines import disturbed_lines


class Stopping(Operator):
    stops_belt = True


class Hurrying(Operator):
    def work_on(self, job):
        return (yield from self.work(job.work, speed=1.25))


def halting(at, length, **where):
    def process(plant):
        yield plant.wait(at)
        yield plant.halt(length, **where)

    return process


@pytest.mark.parametrize(("own", "built_in"), [(Operator, "abandon"), (Stopping, "stop")])
def test_a_plain_policy_of_ones_own_equals_the_built_in(own, built_in):
    for line in disturbed_lines(40):
        ours, theirs = simulate(line, policy=own), evaluate(line, policy=built_in)
        assert ours.operations.equals(theirs.operations)
        assert ours.halts.equals(theirs.halts)
        assert (ours.policy, ours.overloads) == (own.__name__, theirs.overloads)
        assert "not cross-checked" in ours.notices[-1]


def test_a_process_that_only_watches_changes_nothing_and_may_never_end():
    def watch(plant):
        while True:
            yield plant.wait(0.5)

    for line in disturbed_lines(30, seed=1):
        watched = simulate(line, policy="skip", processes=[watch])
        assert cross_check(watched, evaluate(line, policy="skip")) == watched.day.work.size


def test_time_spent_and_work_done_differ_for_an_operator_who_hurries():
    line = Scenario({"A": [10], "B": [15], "C": [15]}, cycle_time=10, window=12)
    operations = simulate(line, policy=Hurrying).operations
    assert (operations.end - operations.start).tolist() == [8, 12, 10]
    assert operations.work_done.tolist() == [10, 15, 12.5]
    assert operations.lost_work.tolist() == [0, 0, 2.5]


def test_a_job_says_where_the_unit_is_on_the_belt(example):
    seen = []

    class Watching(Operator):
        def work_on(self, job):
            seen.append(job)
            return super().work_on(job)

    simulate(example, "AAABBB", Watching)
    assert [job for job in seen if job.station == "S1"][1] == (2, "A", "S1", 13, 3, 11)


def test_operators_can_share_a_resource():
    """With one tool for both stations, A's second job waits until B's first is done."""

    class SharingATool(Operator):
        def work_on(self, job):
            with self.plant.tool.request() as turn:
                yield turn
                return (yield from self.work(job.work))

    def provide(plant):
        plant.tool = simpy.Resource(plant.env)
        yield plant.wait(0)

    line = Scenario({"A": [6, 6], "B": [6, 0]}, cycle_time=10, window=10)
    assert simulate(line, policy=SharingATool, processes=provide).lost_work == 2


def test_a_halt_begins_at_once_and_lets_operators_catch_up(example):
    day = simulate(example, "AAABBB", processes=[halting(23, 7, cause="no seats")])
    assert day.halts.to_numpy().tolist() == [[4, "B", "S1", 23, 7, 1, "no seats"]]
    assert (day.stop_time, day.stations.lost_work[0]) == (7, 0)
    assert day.operations.entry[day.operations.unit == 4].tolist() == [37, 51]


@pytest.mark.parametrize("policy", ["abandon", "skip", "stop"])
def test_a_halt_as_a_unit_is_about_to_enter_equals_a_stoppage(example, policy):
    line = example.replace(buffer=2)
    known = line.replace(stoppages=[{"station": "S1", "unit": 2, "length": 25}])
    scripted = simulate(line, "AAABBB", policy, processes=[halting(10, 25, station="S1")])
    assert cross_check(scripted, evaluate(known, "AAABBB", policy)) == 12


def test_halts_that_overlap_are_counted_once(example):
    scripts = [halting(5, 10, cause="a"), halting(5, 4, cause="b"), halting(12, 10, cause="c")]
    day = simulate(example, processes=[*scripts, halting(500, 10)])
    assert day.halts[["cause", "start", "length"]].to_numpy().tolist() == [
        ["a", 5, 10],
        ["c", 15, 7],
    ]


def test_a_halt_without_a_station_stops_every_belt(example):
    day = simulate(example.replace(buffer=2), processes=[halting(31, 8)])
    assert day.sections.stoppage.tolist() == [8, 8]


def test_no_unit_moves_while_a_script_holds_its_belt():
    for seed, line in enumerate(disturbed_lines(60, seed=2)):
        spans = np.random.default_rng(seed).integers(0, 20, (4, 2)).tolist()
        scripts = [halting(at, length, station="S1") for at, length in spans]
        day = simulate(line, policy="stop", processes=scripts)
        entries = day.in_units(day.log.entry[:, line.section_of == 0])
        assert not any(((at < entries) & (entries < at + length)).any() for at, length in spans)
        assert (day.place_in_window(day.log.entry) == 0).all()


def test_a_process_sees_the_line(example):
    seen = []

    def look(plant):
        yield plant.wait(45)
        seen.extend([plant.now, plant.launched, plant.content("S1")])

    simulate(example.replace(buffer=4), processes=[look])
    assert seen == [45, 5, 2]


def test_events_tell_the_day_in_order():
    line = Scenario({"A": [12], "B": [3]}, cycle_time=10, window=10)
    events = simulate(line, policy="stop").events
    assert list(zip(events.time, events.event, events.unit, strict=True)) == [
        *[(0, "enter", 1), (0, "start", 1), (10, "halt", 1), (12, "finish", 1)],
        *[(12, "resume", 1), (12, "enter", 2), (12, "start", 2), (15, "finish", 2)],
    ]


def test_a_plan_is_a_sequence(example):
    plan = simline.solve(example, "level")
    assert simulate(example, plan).sequence == evaluate(example, plan).sequence == plan.sequence


class Forgetful(Operator):
    def work_on(self, job):
        yield from self.work(job.work)


class Stuck(Operator):
    def work_on(self, job):
        yield self.plant.env.event()


@pytest.mark.parametrize(
    ("script", "cause"),
    [
        ({"policy": Forgetful}, "must return the work done, from 0 to 13 for unit 1 at 'S1'"),
        ({"policy": Stuck}, "an event that never happens"),
        ({"policy": Hurrying()}, "a subclass of simline.Operator"),
        ({"processes": [lambda plant: None]}, "takes the plant and yields"),
        ({"processes": [halting(-1, 5)]}, "the time to wait must be a number from 0"),
        ({"processes": [halting(1, float("nan"))]}, "a halt's length must be"),
        ({"processes": [halting(1, 5, station="S3")]}, "unknown station 'S3'"),
        ({"processes": [halting(1, 5, cause="overload")]}, "kept for the line's own halts"),
    ],
)
def test_a_mistake_in_a_script_is_named(example, script, cause):
    with pytest.raises(InputError, match=cause):
        simulate(example, **script)


def test_the_evaluator_refuses_a_policy_of_ones_own(example):
    with pytest.raises(InputError, match="only `simulate` can follow"):
        evaluate(example, policy=Hurrying)


def test_work_in_a_process_of_its_own_is_cut_off_too(example):
    class Delegating(Operator):
        def work_on(self, job):
            return (yield self.plant.env.process(self.work(job.work)))

    day = simulate(example, "AAABBB", Delegating)
    assert day.operations.equals(evaluate(example, "AAABBB").operations)


def test_jobs_that_outlast_their_unit_are_pointed_out(example):
    class Waiting(Operator):
        def work_on(self, job):
            yield self.plant.wait(job.work)
            return job.work

    # At S1 they end at the offsets 13, 16, 19, 15, 11 and 7, and at S2 the Bs at 12, 14 and 16.
    assert simulate(example, "AAABBB", Waiting).notices[0].startswith("5 jobs went on after")
    assert len(simulate(example, "AAABBB", Operator).notices) == 1


def test_a_script_that_yields_no_event_is_told_what_to_yield(example):
    def impatient(plant):
        yield 5

    with pytest.raises(InputError, match=r"(?s)yield plant\.wait.*in impatient"):
        simulate(example, processes=[impatient])
