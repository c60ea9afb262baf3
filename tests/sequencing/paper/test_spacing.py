"""The k-out-of-l rule and its count of violations."""

from itertools import product

import pytest

from simline import InputError, Scenario, load, solve
from simline.sequencing import spacing_violations
from tests.common import shared


def test_violations_by_hand(example):
    """Each station allows one long unit in two, and AAABBB has two crowded pairs at each."""
    assert spacing_violations(example, "AAABBB").to_dict("list") == {
        "station": ["S1", "S2"],
        "most": [1, 1],
        "in_any": [2, 2],
        "violations": [2, 2],
    }
    assert spacing_violations(example, "ABABAB").violations.sum() == 0


@pytest.mark.parametrize(
    ("times", "window", "expected"),
    [
        ([13, 8], 13, [1, 3, 3]),  # AAA holds two too many, and AAB one
        ([13, 8], 12, [0, 1, 3]),  # no A fits, so each counts
        ([13, 10], 16, [2, 5, 1]),  # B never brings the operator back
        ([13, 11], 14, [1, 5, 4]),  # all are long, by 2.2 on average
        ([9, 8], 13, [5, 5, 0]),  # none is long
    ],
)
def test_rules_outside_the_papers_range(times, window, expected):
    """Every station has a rule, and a run counts by its whole excess."""
    scenario = Scenario({"A": times[:1], "B": times[1:]}, [3, 2], cycle_time=10, window=window)
    assert spacing_violations(scenario, "AAABB").iloc[0, 1:].tolist() == expected


def test_times_give_back_the_rules_that_they_were_made_from():
    """CSPLib's five options are 1 in 2, 2 in 3, 1 in 3, 2 in 5 and 1 in 5."""
    rules = spacing_violations(load(shared("instances/csplib/90-01.csv")))
    assert rules[["most", "in_any"]].values.tolist() == [[1, 2], [2, 3], [1, 3], [2, 5], [1, 5]]


def test_spacing_breaks_no_rule_that_can_be_kept():
    """With 2 in any 5, n units have room for 2 long ones in each 5, and up to 2 in the rest."""
    for longs, shorts in product(range(1, 9), range(4, 12)):
        scenario = Scenario({"A": [13], "B": [8]}, [longs, shorts], cycle_time=10, window=16)
        fives, rest = divmod(longs + shorts, 5)
        broken = spacing_violations(scenario, solve(scenario, "spacing").sequence).violations.sum()
        assert (broken == 0) == (longs <= 2 * fives + min(2, rest))


def test_a_wrong_sequence_is_refused(example):
    """The count is only for sequences that meet the demand."""
    with pytest.raises(InputError, match="does not match the demand"):
        spacing_violations(example, "AAB")
