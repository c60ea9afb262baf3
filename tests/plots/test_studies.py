import io

import pytest

from simline import InputError, Scenario, SimlineWarning, plots, studies
from simline.plots import style


@pytest.fixture
def ax():
    return style.detached_axes()


def texts(labels):
    return [label.get_text() for label in labels]


def test_the_comparison_has_a_bar_per_candidate_with_the_best_on_top(example, ax):
    candidates = {"$x^$": "AAABBB", "broken": lambda _: None, "level": "level", "b": "AABBAB"}
    with pytest.warns(SimlineWarning, match="failed"):
        table = studies.compare(example.replace(time_unit="s"), candidates, "stop")
    assert plots.comparison(table, ax=ax) is ax
    style.save(ax.figure, io.BytesIO(), "png")
    assert [bar.get_width() for bar in ax.patches] == [0, 4, 9, 0]
    assert texts(ax.get_yticklabels()) == ["level", "b", r"\$x^\$", "broken"]
    assert texts(ax.get_yticklabels(minor=True))[2:] == ["9, worse by 9", "failed"]
    assert ax.get_xlabel() == "Stop time (s)"


def test_the_comparison_says_what_cannot_be_told_from_the_best(example, ax):
    table = studies.compare(example.replace(cv=0.1), ["level", "current", "AAABBB"])
    _, tied, worse = texts(plots.comparison(table, ax=ax).get_yticklabels(minor=True))
    assert "cannot be told from the best" in tied
    assert "±" in worse


def test_the_sweep_runs_along_its_longest_axis_with_a_curve_for_the_rest(example, ax):
    grid = {"window": {"S1": [19, 14, 16]}, "policy": ["abandon", "stop"]}
    table = studies.sweep(example, **grid, sequence="AAABBB")
    abandon, stop = plots.sweep(table, ax=ax).lines
    assert abandon.get_xydata().tolist() == [[14, 13], [16, 11], [19, 8]]
    assert stop.get_ydata()[0] == 9
    assert texts(ax.get_legend().get_texts()) == ["abandon", "stop"]
    assert ax.get_xlabel() == "Window S1"


def test_names_run_down_the_side_and_any_total_can_be_shown(example, ax):
    table = studies.sweep(example, window=[{}, {"S1": 19}], sequence="AAABBB")
    plots.sweep(table, ax=ax, y="lost_work")
    assert ax.lines[0].get_xdata().tolist() == [9, 4]
    assert texts(ax.get_yticklabels()) == ["unchanged", "S1=19"]


def test_of_too_many_curves_the_title_says_how_many_are_shown(example, ax):
    table = studies.sweep(example, cycle_time=range(8, 20), walk=[0, 1], method="current")
    assert "9 of 12 curves" in plots.sweep(table, ax=ax, x="walk").get_title()
    with pytest.raises(InputError, match="did you mean 'cost'"):
        plots.sweep(table, y="costs")


def test_variants_are_drawn_as_differences_from_the_first(example, ax):
    lines = {"today": example, "longer": example.replace(window={"S1": 19})}
    table = studies.variants(lines, "AAABBB")
    assert plots.variants(table, ax=ax).lines[1].get_xdata().tolist() == [0, -5]
    assert texts(ax.get_yticklabels(minor=True)) == ["the reference", "-5"]
    with pytest.raises(InputError, match="no variant differs in speed"):
        plots.variants(table, y="speed")


def test_a_sweep_over_a_buffer_shows_the_output(example, ax):
    line = example.replace(time_unit="s")
    table = studies.sweep(line, buffer={"S1": [0, 2]}, policy="stop", sequence="AAABBB")
    (curve,) = plots.sweep(table, ax=ax).lines
    assert curve.get_ydata() == pytest.approx([3600 * 6 / (60 + stood) for stood in (9, 4)])


def test_violations_that_vary_with_drop_outs_are_drawn_with_their_interval(ax):
    rules = [{"rule": "changes", "units": "paint"}]
    day = Scenario(details={"paint": "rrrrbbbb"}, rules=rules, dropout=0.3, delay=(2, 4))
    table = studies.compare(day, ["current"], replications=20)
    (interval,) = plots.comparison(table, ax=ax).collections[0].get_segments()
    assert interval[:, 0] == pytest.approx([table.violations_low[0], table.violations_high[0]])
