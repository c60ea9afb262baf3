"""The plot of the readings."""

import numpy as np
import pytest

from simline import plots
from simline.scenario.observed import Observed
from tests.plots.looking import drawn, shapes


def heights(ax, label):
    return [(corners[:, 1].min(), corners[:, 1].max()) for corners in shapes(ax, label)]


def test_the_bars_span_the_readings_that_count(example):
    readings = Observed({"S1": np.append(np.linspace(1, 2, 21), 30), "S2": np.array([0.5, 1])})
    line = example.replace(observed=readings)
    assert drawn(plots.observed, line).get_yscale() == "log"
    ax = drawn(plots.observed, line.replace(trim=3))
    assert heights(ax, "all readings") == [(1, 2)]
    assert heights(ax, "the middle half") == [(1.25, 1.75)]
    assert heights(ax, "fewer than 20: not used") == [(0.5, 1)]
    assert ax.lines[0].get_ydata() == pytest.approx([1.5, 0.75])


def test_a_line_without_readings_says_so(example):
    assert drawn(plots.observed, example).texts[0].get_text() == "There are no readings"
