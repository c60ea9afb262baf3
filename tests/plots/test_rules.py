import numpy as np
import pytest
from matplotlib.colors import to_rgba

from simline import InputError, Scenario, load, plots
from tests.analytic.rules.days import day
from tests.common import ROOT
from tests.plots.looking import HOSTILE, collisions, drawn, legend, spans


def test_the_marks_stand_under_the_windows_and_between_the_units_that_change():
    ax = drawn(plots.rules, day("rrb.bb", "at most,c,1,2,,,,hard", "changes,c,2"))
    assert spans(ax, "violation", 0) == [(0.5, 2.5), (4.5, 6.5)]
    assert spans(ax, "violation", 1) == [(4.4, 4.6)]
    names = [label.get_text() for label in ax.get_yticklabels()]
    assert names == ["c: at most 1 in 2 [hard]: 2", "c changes beyond 2 [1]: 1"]


def test_paint_is_drawn_in_its_own_colour_and_in_the_order_given():
    rules = [{"rule": "changes", "units": "paint"}]
    scenario = Scenario(details={"paint": ["White", "black", "black"]}, rules=rules)
    ax = drawn(plots.rules, scenario, ["P2", "P1", "P3"], units=(2, 3))
    assert np.allclose(ax.images[0].get_array()[0], [to_rgba("white"), to_rgba("black")])
    assert ax.get_xlim() == (1.5, 3.5) and legend(ax)[-2:] == ["White", "black"]


def test_of_too_many_rules_the_broken_ones_are_shown():
    ax = drawn(plots.rules, day("rb", *["longest run,c,1"] * 45, "changes,c"))
    assert "40 of 46 rules" in ax.get_title() and len(spans(ax, "change", 39)) == 1


def test_no_labels_collide_and_no_name_is_a_formula():
    folder = ROOT / "scenarios"
    example = load(folder / "paint-day.csv", rules=folder / "paint-day-rules.csv")
    rules = [{"rule": "changes", "units": "c", "name": name * 3} for name in HOSTILE]
    for scenario in (example, Scenario(details={"c": HOSTILE}, rules=rules)):
        assert not collisions(drawn(plots.rules, scenario).figure)


def test_a_day_without_rules_is_refused(example):
    with pytest.raises(InputError, match="no rules"):
        plots.rules(example)


def test_a_change_that_is_only_minimised_is_no_violation():
    ax = drawn(plots.rules, day("rrb", "changes,c"))
    assert spans(ax, "change") == [(2.4, 2.6)]
    assert "violation" not in legend(ax)
