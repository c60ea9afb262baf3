"""What the plots show of overlaps, teams and a pool."""

import pytest

from simline import InputError, Scenario, evaluate, plots
from simline.scenario.policy import POLICIES
from tests.plots.looking import collisions, drawn, legend, shapes, spans
from tests.simulation.test_real_line import crowded_lines


def lane_names(ax):
    return [label.get_text() for label in ax.get_yticklabels()]


@pytest.fixture
def pooled(example):
    """The worker is away from 13 to 56, so the call at 46 finds nobody."""
    return evaluate(example.replace(pool=1, travel=30), "AABBAB", "skip")


def test_each_team_has_a_lane_with_every_nth_unit(example):
    ax = drawn(plots.gantt, evaluate(example.replace(teams=[2, 1]), "AAABBB"), units=(2, 6))
    assert lane_names(ax) == ["S1, team 1", "S1, team 2", "S2"]
    assert spans(ax, "work", 0) == [(20, 33), (40, 46)]
    assert spans(ax, "work", 1) == [(10, 23), (30, 36), (50, 56)]


@pytest.mark.parametrize("plot", [plots.gantt, plots.positions])
def test_blocked_time_lasts_until_the_job_upstream_ends(example, plot):
    ax = drawn(plot, evaluate(example.replace(overlap=4), "ABABAB"))
    assert spans(ax, "blocked", 1) == [(10, 13), (32, 33), (52, 53)]


def test_a_utility_worker_has_a_lane_with_the_job_and_the_travel(pooled):
    ax = drawn(plots.gantt, pooled)
    assert lane_names(ax) == ["S1", "S2", "utility worker 1"]
    assert (spans(ax, "utility work", 2), spans(ax, "travel", 2)) == ([(13, 26)], [(26, 56)])
    assert spans(ax, "left unfinished") == [(56, 58)]
    assert not collisions(ax.figure)


def test_only_an_answered_call_brings_a_worker_into_the_window(pooled):
    ax = drawn(plots.positions, pooled)
    assert spans(ax, "utility worker") == [(13, 24)]
    assert {"handed over", "left unfinished"} <= set(legend(ax))


def test_the_unanswered_call_is_marked_over_the_day(pooled):
    (outline,) = shapes(drawn(plots.heatmap, pooled), "left unfinished")
    assert outline[:4].mean(axis=0).tolist() == [4, 1]
    ax = drawn(plots.utility_need, pooled)
    assert ax.patches[0].get_data().edges.tolist() == [13, 56]
    assert ax.lines[0].get_xdata().tolist() == [46]
    assert "1 of 2 calls unanswered" in ax.get_title()


def test_stations_that_affect_each_other_are_shown_with_their_neighbours():
    times = [[5] * 10 + [20] + [5] * 8 + [15]]
    ax = drawn(plots.gantt, evaluate(Scenario(times, cycle_time=10, window=12, overlap=2)))
    assert lane_names(ax) == [f"S{number}" for number in range(8, 14)]


@pytest.mark.parametrize("policy", POLICIES)
def test_every_wait_and_job_is_drawn_in_full(policy):
    for line in crowded_lines(3, seed=6):
        schedule = evaluate(line.replace(pool=2), policy=policy)
        for plot in (plots.gantt, plots.positions):
            ax = drawn(plot, schedule)
            for label, total in (
                ("work", schedule.operations.work_done.sum()),
                ("blocked", schedule.blocked_time),
                ("idle", schedule.idle_time),
            ):
                assert not total or sum(end - begin for begin, end in spans(ax, label)) == total


@pytest.mark.parametrize("plot", ["gantt", "positions", "heatmap", "utility_need"])
def test_a_day_without_stations_has_nothing_to_draw(plot):
    day = Scenario(details={"colour": "ab"}, rules=[{"rule": "changes", "units": "colour"}])
    with pytest.raises(InputError, match="no stations"):
        drawn(getattr(plots, plot), evaluate(day))


@pytest.mark.parametrize("plot", [plots.positions, plots.gantt])
def test_a_bracket_joins_the_lanes_of_stations_side_by_side(plot):
    line = Scenario([[9, 9, 9, 9]], [4], cycle_time=10, window=12, teams=[1, 2, 1, 1])
    ax = plot(evaluate(line.replace(beside={"S3": 1})))
    (bracket,) = (each for each in ax.lines if each.get_label() == "side by side")
    assert sorted({round(y) for y in bracket.get_ydata()}) == [1, 3]
    assert "side by side" not in [each.get_label() for each in plot(evaluate(line)).lines]
