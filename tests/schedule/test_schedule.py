"""The figures that follow from a schedule, worked by hand or checked by running the day again."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from simline import Scenario, evaluate, solve
from tests.common import sequenced_lines


def test_what_abandon_leaves_unfinished(example):
    schedule = evaluate(example, "AAABBB")
    assert schedule.unfinished.to_numpy().tolist() == [
        [2, "A", "S1", 2],
        [3, "A", "S1", 3],
        [5, "B", "S2", 2],
        [6, "B", "S2", 2],
    ]
    assert schedule.complete_share == pytest.approx(2 / 6)


def test_utility_workers_come_in_teams_of_the_stations_weight(example):
    """Unit 2 leaves S1 at 24 with 2 undone, and unit 5 leaves S2, of weight 2, at 66."""
    schedule = evaluate(example, "AAABBB")
    need = dict(schedule.utility_need.to_numpy().tolist())
    assert need == {22: 1, 24: 0, 31: 1, 34: 0, 64: 2, 66: 0, 74: 2, 76: 0}
    assert schedule.utility_workers == 2


def test_what_stop_costs(example):
    schedule = evaluate(example.replace(time_unit="min"), "AABBAB", "stop")
    assert schedule.halts[["unit", "station", "length"]].to_numpy().tolist() == [
        [2, "S1", 2],
        [4, "S2", 2],
    ]
    assert schedule.units_per_hour == 6 / 64 * 60
    assert evaluate(example).units_per_hour is None


@given(sequenced_lines(scales=(1,)))
def test_the_shortest_window_loses_nothing_and_a_shorter_one_does(case):
    scenario, sequence = case
    shortest = evaluate(scenario, sequence).stations.shortest_window.to_numpy()
    assert evaluate(scenario.replace(window=shortest.clip(0.5)), sequence).lost_work == 0

    can_shrink = shortest - 0.5 >= scenario.start.clip(0.5)
    shorter = scenario.replace(window=(shortest - 0.5 * can_shrink).clip(0.5))
    assert (evaluate(shorter, sequence).stations.lost_work > 0).tolist() == can_shrink.tolist()


@given(sequenced_lines(scales=(1,)), st.sampled_from(["abandon", "skip"]))
def test_final_offsets_start_the_next_shift(case, policy):
    scenario, sequence = case
    first = evaluate(scenario, sequence, policy)
    second = evaluate(scenario.replace(start=first.final_offsets), sequence, policy)
    both = evaluate(scenario.replace(demand=2 * scenario.demand), 2 * sequence, policy)
    assert first.lost_work + second.lost_work == both.lost_work
    assert second.final_offsets == both.final_offsets


def test_notebook_summaries_keep_names_as_text():
    scenario = Scenario({"<b>": [1]}, cycle_time=1, window=1, stations=["<i>"])
    assert "&lt;i&gt;" in scenario._repr_html_()
    assert "&lt;i&gt;" in evaluate(scenario)._repr_html_()
    assert "&lt;b&gt;" in solve(scenario)._repr_html_()
