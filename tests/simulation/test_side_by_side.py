"""Stations side by side: worked figures, what they leave unchanged, and what is refused."""

import numpy as np
import pytest

import simline
from simline import InputError, Scenario, evaluate, simulate
from simline.scenario.policy import POLICIES
from tests.common import shared
from tests.simulation.lines import crowded_lines

both_engines = pytest.mark.parametrize("engine", [simulate, evaluate])


@pytest.fixture
def four():
    return Scenario({"A": [9, 9, 9, 9]}, [6], cycle_time=10, window=[10, 15, 12, 10])


@both_engines
@pytest.mark.parametrize(
    ("sequence", "stop_times", "costs"),
    [("AAABBB", [9, 7], [13, 8]), ("AABBAB", [4, 2], [6, 4]), ("BBBAAA", [5, 7], [2, 5])],
)
def test_worked_table(engine, example, sequence, stop_times, costs):
    lines = example, example.replace(beside={"S2": 1})
    assert [engine(line, sequence, "stop").stop_time for line in lines] == stop_times
    stoppages = [{"station": "S2", "length": 25, "unit": 3}]
    assert [engine(line.replace(stoppages=stoppages), sequence).cost for line in lines] == costs


@both_engines
def test_a_long_car_stops_the_belt_once_and_needs_help_on_both_sides(engine):
    times = {"basic": [100, 100, 100, 100], "EV": [150, 150, 100, 100]}
    line = Scenario(times, [9, 1], cycle_time=120, window=130, beside=[0, 1, 0, 1])
    sequence = ["basic"] * 4 + ["EV"] + ["basic"] * 5
    assert engine(line, sequence, "stop").stop_time == 20
    assert engine(line, sequence).utility_workers == 2


@both_engines
def test_the_real_day(engine):
    line = simline.load(shared("instances/plant/renault-1260.csv"))
    paired = line.replace(beside=dict.fromkeys(line.stations[1:12:2], 1))
    assert engine(paired, policy="stop").stop_time == 3030


@both_engines
def test_the_next_station_and_the_buffer_begin_where_the_longest_ends(engine, four):
    line = four.replace(beside={"S2": 1, "S3": 1})
    assert engine(line).log.entry[0].tolist() == [0, 0, 0, 15]
    day = engine(line.replace(buffer={"S3": 4}))
    assert (day.buffers[0].arrived[0], day.log.entry[0, 3]) == (15, 35)
    assert line.replace(buffer={"S3": 4}).time_to("end") == 45


@pytest.mark.parametrize("policy", ["abandon", "skip"])
def test_on_a_belt_that_never_halts_only_the_times_of_day_change(policy):
    for line in crowded_lines(60, seed=4):
        line = line.replace(pool=None)
        ours, in_series = (evaluate(each, policy=policy) for each in (line, line.replace(beside=0)))
        assert np.array_equal(ours.log.lost, in_series.log.lost)
        assert np.array_equal(ours.log.idle, in_series.log.idle)


@pytest.mark.parametrize("policy", POLICIES)
def test_a_twin_beside_a_station_changes_nothing(policy):
    alone = Scenario([13, 14, 6, 15, 15, 9], cycle_time=10, window=14, walk=1)
    twins = Scenario(alone.times.repeat(2, axis=1), cycle_time=10, window=14, walk=1, beside=1)
    one, two = (simulate(line, policy=policy) for line in (alone, twins))
    assert np.array_equal(two.log.end, one.log.end.repeat(2, axis=1))


def test_a_script_halts_the_belt_until_the_longest_station_is_left(four):
    def late_halt(plant):
        yield plant.wait(62)  # the last unit left S4 at 60, and is in S2 until 65
        yield plant.halt(7)

    assert simulate(four.replace(beside=1), processes=[late_halt]).stop_time == 7


def test_a_rule_at_a_station_counts_the_shorter_way(four):
    """The way to S4 takes 37 minutes, or 25."""
    rules = [{"rule": "within", "to": "06:55", "at": "S4"}]
    line = four.replace(time_unit="min", begin="2027-01-11 06:00", rules=rules)
    lines = line, line.replace(beside={"S3": 1})
    assert [each.applied_rules[0].latest[0] for each in lines] == [
        1,
        3,
    ]


def test_one_value_means_the_stations_at_which_it_can_apply(four):
    assert four.replace(beside=1).beside.tolist() == [0, 1, 1, 1]
    assert four.replace(beside=[0, 1, 0, 1], buffer=3).buffer.tolist() == [0, 3, 0, 0]
    assert four.replace(beside=0) == four != four.replace(beside=1)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"beside": {"S1": 1}}, "beside of station 'S1' is 1, but there is no station before"),
        ({"beside": {"S3": 2}}, "beside of station 'S3' is 2"),
        ({"overlap": {"S1": 2}}, "overlap of station 'S1' is 2, but the next station is side by"),
        ({"overlap": {"S2": 2}}, "overlap of station 'S2' is 2, but .* cannot overlap"),
        ({"overlap": {"S3": 2}}, "overlap of station 'S3' is 2, but .* cannot overlap"),
        ({"buffer": {"S2": 2}}, "buffer of station 'S2' is 2, but .* at the last of those"),
        ({"beside": 1, "buffer": 2}, "buffer of station 'S1' is 2"),
    ],
)
def test_what_no_line_allows_is_refused(four, changes, cause):
    with pytest.raises(InputError, match=cause):
        four.replace(**{"beside": {"S3": 1}} | changes)


def test_a_refusal_names_the_cell(tmp_path):
    rows = "product,demand,S1,S2,S3\nA,2,9,9,9\nwindow,,12\ncycle_time,,10\nbeside,,,1,\n"
    (tmp_path / "line.csv").write_text(rows)
    assert simline.load(tmp_path / "line.csv").beside.tolist() == [0, 1, 0]
    (tmp_path / "line.csv").write_text(rows + "overlap,,0,3,0\n")
    with pytest.raises(InputError, match="cell D6: overlap of station 'S2'"):
        simline.load(tmp_path / "line.csv")
