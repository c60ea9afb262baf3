"""Rules as Python gives them: their checks, their words, and what they mean on a day."""

import pickle
import re

import pandas as pd
import pytest

from simline import InputError, Scenario, SimlineWarning, count_violations
from simline.support import limits
from tests.analytic.rules.days import day, rows_from

pytestmark = pytest.mark.filterwarnings("ignore:.* will be launched again")


def orders(*rules, **more):
    details = {"c": ["r", "r", "b"], "roof": ["Y", "N", "N"], "due": ["", "May", ""]}
    return Scenario(details=details, rules=rows_from(*rules), **more)


@pytest.mark.parametrize(
    ("rule", "column", "cause"),
    [
        ("at mots,c,1", "rule", "did you mean 'at most'"),
        (",c,1", "rule", "the rule is missing"),
        ("at most,c", "count", "needs 'count'"),
        ("at most,c,-1", "count", "from 0 to"),
        ("at most,c,1.5", "count", "whole number"),
        ("at most,c,2/5", "count", "belongs under 'in'"),
        ("at least,c,5,2", "count", "swapped"),
        ("at most,c,1,0", "in", "from 1 to"),
        ("at most,c,1,every 5", "in", "'each'"),
        ("longest run,c,2,5", "in", "no use for 'in'"),
        ("at most,c,1,2,0", "from", "counted from 1"),
        ("at most,c,1,2,due", "from", "a position"),
        ("at most,c,1,2,3,2", "to", "lies before"),
        ("at least,c,1,2,,tomorrow", "to", "only for"),
        ("within,c", "to", "needs 'from' or 'to'"),
        ("within,,,,,due", "to", "for 'P2': 'May' is neither"),
        ("within,,,,ready", "from", "unknown column 'ready'"),
        ("changes", "units", "needs 'units'"),
        ("changes,rof", "units", "did you mean 'roof'"),
        ("changes,c &", "units", "no selection"),
        ("never after,c", "other", "needs 'other'"),
        ("never after,c,,,,,x=1", "other", "unknown column 'x'"),
        ("changes,c,,,,,,0", "priority", "'hard' or"),
        ("changes,c,,,,,,1,-2", "weight", "0, or a number"),
        ("changes,c,,,,,,1,nan", "weight", "0, or a number"),
        ("changes,c,,,,,,hard,0", "weight", "a hard rule cannot have weight 0"),
        ("lost work,c", "units", "no use for"),
    ],
)
def test_a_bad_rule_is_refused_with_its_place(rule, column, cause):
    with pytest.raises(InputError, match=re.escape(f"rules[1][{column!r}]: ") + f".*{cause}"):
        orders("changes,c", rule)


@pytest.mark.parametrize(
    ("rules", "cause"),
    [
        ({"rule": "changes"}, "a list of mappings, not dict"),
        (["changes"], "must be a mapping"),
        ([{"rule": "changes", "unit": "c"}], "did you mean 'units'"),
        ([{"rule": "lost work"}] * 2, "only one row"),
        ([{"rule": "spread"}] * (limits.MAX_RULES + 1), "limit of 1,000"),
        ([{"rule": "spread", "units": "product"}], "counts 201 values apart.*limit"),
    ],
)
def test_a_bad_table_is_refused(rules, cause):
    with pytest.raises(InputError, match=cause):
        Scenario(demand=[497] * 200 + [600], rules=rules)


@pytest.mark.parametrize(
    ("rule", "doubt"),
    [
        ("at most,c=r|green,1", "names 'green', which no unit has today; 'c' has 'r', 'b'"),
        ("at most,c=b & roof=Y,1", "selects no unit"),
        ("at most,roof,1,2", "each of 'Y', 'N' on its own"),
        ("at most,c,1,2,9", "covers none of today's 3 positions"),
        ("at most,c,1,4", "no full window"),
        ("at most,c,3,2", "may be swapped"),
    ],
)
def test_a_rule_that_seems_to_miss_its_aim_earns_a_warning(rule, doubt):
    with pytest.warns(SimlineWarning, match=doubt):
        orders(rule)


@pytest.mark.parametrize(
    ("rule", "title"),
    [
        ("At_Most,c=r,2.0,5,,tomorrow", "c=r: at most 2 in 5"),
        ("at least,c,1,Each 10,151,-1", "c: at least 1 in each 10 from position 151"),
        ("exactly,c=r,2,,-2", "c=r: exactly 2 in the last 2"),
        ("changes,c,9,,3,8", "c changes beyond 9 at positions 3 to 8"),
        ("within,,,,,2", "all units: by position 2"),
        ("spread,c,1", "c: spread evenly ± 1"),
    ],
)
def test_a_title_says_what_the_rule_asks(rule, title):
    assert day("rb", rule).rules[0].title == title


def test_the_same_rules_make_the_same_scenario_however_they_come(tmp_path):
    listed = orders("at most,c=r,1,2,,,,hard", "changes,c,,,,,,,0.5")
    frame = pd.DataFrame(
        [
            {"rule": "at most", "units": "c=r", "count": 1, "in": 2, "priority": "hard"},
            {"rule": "changes", "units": "c", "weight": 0.5, "note": "paint shop"},
        ]
    )
    frame.to_csv(tmp_path / "rules.csv", index=False)
    for rules in (frame, frame.to_dict("records"), tmp_path / "rules.csv", listed.rules):
        assert listed.replace(rules=rules) == listed
    assert pickle.loads(pickle.dumps(listed)) == listed != listed.replace(rules=listed.rules[:1])


def test_a_day_before_on_which_no_rule_looks_back_earns_a_warning():
    with pytest.warns(SimlineWarning, match="The day before bears on no rule"):
        orders("changes,c,,,1", before=["P1"])


def test_a_station_selects_by_its_times(example):
    scenario = example.replace(rules=rows_from("at most,s1=13.0,1,2"), before=["A"])
    assert count_violations(scenario, "AABBAB")[0].violations == 2


@pytest.mark.parametrize(
    "before",
    [
        ["gone", "P3", "P1", "p2"],
        {"C": ["b", "R", "r"]},
        [{"order": "P3", "c": "r"}, {"order": "P3", "c": "r"}],
        pd.DataFrame({"VIN": ["P1", "P2"]}),
    ],
)
def test_the_day_before_by_its_own_columns_or_by_names(before):
    assert count_violations(orders("longest run,c,2", before=before))[0].violations == 2


@pytest.mark.parametrize(
    ("before", "cause"),
    [
        (["gone", "P1"], "no column 'c', and its unit 'gone' is not in today's table"),
        ({"roof": ["Y"]}, "no column 'c'; add it"),
        ({"c": ["r"], "roof": []}, "differ in length"),
        ({"c": "r"}, "must be a list"),
        (7, "not int"),
    ],
)
def test_a_day_before_that_does_not_tell_enough_is_refused(before, cause):
    with pytest.raises(InputError, match=cause):
        orders("longest run,c,2", before=before)


def test_an_order_of_the_day_before_that_is_built_again_is_named():
    with pytest.warns(SimlineWarning, match="2 orders .* launched again: P3, P1"):
        orders("changes,c", before=["old", "P3", "P1"])


@pytest.mark.parametrize("selection", ["c", "c=sea green"])
def test_two_spellings_of_one_value_are_named(selection):
    colours = ["Sea Green", "Sand", "SEAGREEN", "sand"]
    with pytest.warns(SimlineWarning, match="takes 'Sea Green' and 'SEAGREEN' in 'c' for"):
        Scenario(details={"c": colours}, rules=rows_from(f"changes,{selection}"))
