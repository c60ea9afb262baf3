"""The shipped figures, against the reference transcription of the paper's tables."""

import numpy as np
import pandas as pd

from simline import load
from simline.data.example import bundled_example
from simline.data.paper import instances, published, structure
from tests.common import shared


def test_the_programs_are_those_of_table_4():
    """Every structure meets the same 45 mixes of 16 units."""
    programs = pd.read_csv(shared("paper/programs.csv")).values.tolist()
    shipped = [[case.program, case.block, *case.scenario.demand] for case in instances()]
    assert shipped == 5 * programs


def test_the_structures_are_those_of_table_5():
    """Times, windows and weights agree, and the example is the second."""
    for number in range(1, 6):
        reference = load(shared(f"paper/structure-{number}.csv")).replace(time_unit="cycles")
        assert structure(number, [4, 4, 4, 4]) == reference
        assert (bundled_example() == reference) == (number == 2)


def test_the_published_cells_give_the_published_means():
    """The paper prints the overall δ, O and G as well as the cells."""
    means = {
        "ud1-ex": {"delta": 1.178, "at_bound": 7.333, "block": 60.76, "structure": 57.78},
        "yr-ex": {"delta": 1.160, "at_bound": 7.833, "block": 51.88, "structure": 49.78},
    }
    for method, expected in means.items():
        for name, cells in published(method).items():
            assert abs(np.mean(cells) - expected[name.removeprefix("wins_by_")]) < 0.006
