"""The bounds by counting, against enumeration."""

from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from simline import load
from simline.analytic.rules import least_violations
from simline.analytic.rules.counter import count_rule
from simline.analytic.rules.launched import launched_violations
from simline.scenario.sequence import rows_of
from tests.analytic.rules.days import ALL_KINDS, day, ruled_days, sequences
from tests.common import shared


def all_counts(scenario, kept, current):
    """A row per sequence that begins with the kept table rows, and a column per rule."""
    orders = [rows_of(scenario, names) for names in sequences(scenario, scenario.names_of(kept))]
    rules = scenario.applied_rules
    return np.array([[count_rule(a, rows, current).violations for a in rules] for rows in orders])


@pytest.mark.parametrize("kinds", [ALL_KINDS, ("changes", "longest run", "at most", "exactly")])
@settings(max_examples=80)
@given(data=st.data())
def test_no_sequence_does_better(kinds, data):
    scenario = data.draw(ruled_days(units=7, rules=5, kinds=kinds, stations=False, timed=True))
    orders = st.permutations(scenario.current_rows.tolist()).map(np.array)
    rows, is_late = data.draw(orders), data.draw(st.booleans())
    current = data.draw(st.just(rows) | orders)
    kept = rows[: data.draw(st.integers(max(0, len(rows) - 4), len(rows)))]
    counts = all_counts(scenario, kept, current)
    hard = np.array([applied.rule.is_hard for applied in scenario.applied_rules])
    for at, bound in enumerate(least_violations(scenario, kept, current, lambda: is_late)):
        others_kept = ~np.delete(counts * hard, at, axis=1).any(axis=1)
        assert bound.launched <= bound.violations <= counts[:, at].min()
        assert (bound.given_hard <= counts[others_kept, at]).all()
        assert bound.violations <= bound.given_hard and bool(bound.reason) == bool(bound.given_hard)
        assert bound.launched == launched_violations(
            scenario.applied_rules[at], rows, current, len(kept)
        )
        assert len(kept) < len(rows) or bound.launched == counts[0, at]


def test_out_of_time_a_weaker_bound_still_shows_the_conflict():
    scenario = day("r" * 40 + "." * 60, "at most,c=r,1,5")
    (exact,), (hasty,) = (
        least_violations(scenario, out_of_time=lambda late=late: late) for late in (False, True)
    )
    assert hasty.violations == 40 - 20 < exact.violations and hasty.reason == exact.reason


def test_stay_measures_from_the_given_sequence():
    scenario, current = day("rrrrrr", "stay,,0"), np.array([5, 0, 1, 2, 3, 4])
    assert least_violations(scenario, current[:1], current)[0].violations == 0


@settings(max_examples=60)
@given(data=st.data())
def test_for_one_window_rule_it_is_the_true_minimum(data):
    units, span = data.draw(st.integers(4, 11)), data.draw(st.integers(2, 5))
    red, count = data.draw(st.integers(1, units)), data.draw(st.integers(1, span - 1))
    kind, window, to = data.draw(
        st.sampled_from(
            [("at most", span, end) for end in ("", "tomorrow", -2)]
            + [("at least", span, ""), ("exactly", f"each {span}", "")]
        )
    )
    rule, before = f"{kind},c=r,{count},{window},,{to}", data.draw(st.text("r.", max_size=4))
    scenario = day("r" * red + "." * (units - red), rule, before=before)
    orders = [np.full(units, units - 1) for _ in combinations(range(units), red)]
    for rows, places in zip(orders, combinations(range(units), red), strict=True):
        rows[list(places)] = 0
    least = min(count_rule(scenario.applied_rules[0], rows, rows).violations for rows in orders)
    assert least_violations(scenario)[0].violations == least


@pytest.mark.parametrize(
    ("colours", "rules", "bound"),
    [
        (
            "r" * 23 + "." * 77,
            ["at most,c=r,1,5"],
            (4, 4, "23 units have c=r, but 1 in 5 allows 20"),
        ),
        (
            "rr.......",
            ["at least,c,1,each 3"],
            (1, 1, "only 2 units have c r, but 1 in each 3 needs 3"),
        ),
        ("rrrrrb", ["longest run,c,2"], (1, 1, "with 1 other unit between them allow 4")),
        ("rrrb", ["shortest run,c,3"], (2, 2, "only 1 unit has c b, but a run needs 3")),
        ("rrbbw", ["changes,c"], (2, 2, "c has 3 values to place, which takes 2 changes")),
        ("rrrrrbb", ["changes,c", "longest run,c,2,,,,,hard"], (1, 4, "keep runs of c to 2")),
        ("rrrr.", ["never after,c,,,,,c"], (2, 2, "only 1 to stand between them")),
        ("rrbbb", ["all before,c,,,,,c"], (2, 2, "2 values of c must each come before")),
        ("rrrr..", ["within,c,,,,2"], (3, 3, "4 units must stand by position 2")),
        ("rrrr....", ["within,c,,,4,5"], (2, 2, "more units ask for the same positions")),
        ("rrr...", ["at most,c,1,,1,3", "at most,c,1,,4,6,,hard"], (0, 1, "beside the hard rules")),
    ],
)
def test_the_reasons(colours, rules, bound):
    violations, given_hard, reason, _ = least_violations(day(colours, *rules))[0]
    assert (violations, given_hard) == bound[:2] and bound[2] in reason


def test_kept_units_can_be_the_cause():
    scenario = day("rrr...", "spread,c", "stay,,1")
    assert [bound.violations for bound in least_violations(scenario, [0, 1, 2])] == [3, 0]
    assert least_violations(scenario, [0, 1])[0].reason.endswith("already launched")
    bound = least_violations(scenario, [5])[1]
    assert bound == (4, 4, "4 violations among the 1 unit already launched", 4)
    assert not bound.cannot_hold and least_violations(scenario, [0, 1, 2])[0].cannot_hold


@pytest.mark.parametrize(
    ("name", "best"), [("022_3_4_RAF_EP_ENP", 11), ("064_38_2_RAF_EP_ENP_ch2", 27)]
)
def test_the_batch_limit_proves_the_fewest_colour_changes_found(name, best):
    scenario = load(shared(f"instances/rules/roadef/{name}"))
    assert least_violations(scenario)[1].given_hard == best
