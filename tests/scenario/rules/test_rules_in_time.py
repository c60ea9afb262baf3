"""Rules that speak of dates, shifts and durations, on a line that launches a unit an hour."""

import pickle
from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from simline import InputError, Scenario, SimlineWarning, count_violations
from simline.analytic.rules import compliance_of
from simline.scenario.rules.backlog import kept_out
from simline.scenario.rules.rule import AFTER_HARD, FIXED, Rule
from tests.analytic.rules.days import quietly

# Positions 1 to 5 are on Monday at 6, 7, 9, 22 and 23 o'clock, and 6 at midnight. Tuesday is
# closed, and Wednesday has positions 7 to 12.
SHIFTS = [
    {"shift": "Early", "days": "Mon-Fri", "from": "06:00", "to": "10:00", "breaks": "08:00-09:00"},
    {"shift": "Night", "days": "Mon-Fri", "from": "22:00", "to": "01:00"},
    {"days": "2027-01-12"},
]


def week(*rules, units=14, **columns):
    details = {name: [*texts, *[""] * (units - len(texts))] for name, texts in columns.items()}
    line = {"cycle_time": 60, "window": [120, 60], "time_unit": "min"}
    calendar = {"shifts": SHIFTS, "begin": "2027-01-11"}
    return Scenario([[50, 50]] * units, rules=rules, details=details, **line, **calendar)


@pytest.mark.parametrize(
    ("limit", "at", "first", "last"),
    [
        ("2027-01-11 07:00", "", 2, 2),
        ("2027-01-11 08:00", "", 3, 2),
        ("2027-01-11", "", 1, 6),
        ("2027-01-12", "", 7, 6),
        ("13.01.2027", "", 7, 12),
        ("00:00", "", 6, 6),
        ("9:30 AM", "", 4, 3),
        ("2027-01-08", "", 1, 0),
        ("2027-01-11 22:00", "s2", 2, 2),
        ("2027-01-13", "End", 4, 9),
    ],
)
def test_times_become_positions(limit, at, first, last):
    rule = {"rule": "within", "at": at}
    in_cell = quietly(week, rule | {"from": limit}, rule | {"to": limit})
    in_column = week(rule | {"from": "x"}, rule | {"to": "x"}, x=[limit, "2027-01-11 06:00"])
    for scenario in (in_cell, in_column):
        since, until = scenario.applied_rules
        assert (since.earliest[0] + 1, until.latest[0] + 1) == (first, last)


@pytest.mark.parametrize(
    ("rule", "span", "blocks"),
    [
        ({"in": "each shift"}, None, [0, 3, 6, 9, 12, 14]),
        ({"in": "each day"}, None, [0, 6, 12, 14]),
        ({"in": "each day", "from": 3, "to": "2027-01-13"}, None, [2, 6, 12]),
        ({"in": "each day", "at": "end"}, None, [0, 3, 9, 14]),
        ({"in": "each shift", "rule": "at least"}, None, [0, 3, 6, 9, 12]),
        ({"in": "each day", "rule": "exactly", "at": "end"}, None, [3, 9]),
        ({"in": "each 5 h"}, None, [0, 5, 10]),
        ({"in": "2 h 59 min"}, 2, []),
    ],
)
def test_windows_in_time(rule, span, blocks):
    (applied,) = week({"rule": "at most", "count": 1} | rule).applied_rules
    assert (applied.span, applied.blocks.tolist()) == (span, blocks)


def test_an_export_that_writes_every_date_with_midnight_means_whole_days():
    (applied,) = week(
        {"rule": "within", "to": "due"}, due=["1/13/2027 0:00", "1/11/2027 0:00"]
    ).applied_rules
    assert applied.latest[:2].tolist() == [11, 5]


def test_a_spreadsheets_day_numbers_earn_a_warning():
    with pytest.warns(SimlineWarning, match="takes 46400 for a position"):
        week({"rule": "within", "to": "due"}, due=["46400"])


@pytest.mark.parametrize(
    ("rule", "cause"),
    [
        ({"to": "due"}, r"\['to'\]: in the column 'due', for 'P2': '1/2/2027' could be"),
        ({"to": "2027-02-30"}, "no such date"),
        ({"from": "2027-01-13", "to": "2027-01-11"}, "lies before"),
        ({"to": "12:00", "at": "S3"}, r"\['at'\]: unknown station 'S3'"),
        ({"to": 5, "at": "S2"}, "this rule has no time"),
        ({"rule": "at most", "count": 1, "in": "30 min"}, "shorter than one cycle"),
        ({"rule": "at least", "count": 3, "in": "2 h"}, "cannot hold 3"),
    ],
)
def test_bad_rules_in_time_are_refused(rule, cause):
    with pytest.raises(InputError, match=cause):
        week({"rule": "within"} | rule, due=["", "1/2/2027"])


def test_a_time_needs_a_calendar(example):
    with pytest.raises(InputError, match=r"\['in'\]: 'each shift' needs a calendar"):
        example.replace(rules=[{"rule": "at most", "count": 1, "in": "each shift"}])


@pytest.mark.parametrize(
    ("cell", "limits", "words"),
    [
        ("to", ["2027-01-11"] * 8, "2 orders late, by at most 2 days"),
        ("to", ["", "06:30", "07:55"], "2 orders late, by at most 1 h 5 min"),
        ("to", ["2027-01-08", "06:50"], "1 order late, by at most 10 min; 1 order overdue before"),
        ("to", ["", "", "1"], "1 order late, by at most 2 places"),
        ("from", ["2027-01-12 08:30"], "1 order early, by at most 1 day 3 h"),
    ],
)
def test_lateness_in_words(cell, limits, words):
    scenario = week({"rule": "within", cell: "x"}, x=limits)
    rows = scenario.current_rows
    assert compliance_of(scenario, rows, rows).lateness[0].startswith(words)


def test_orders_that_must_wait_beyond_the_end_are_kept_out_in_turn():
    ready = ["31.12.9999", "2027-01-14 07:00", "2027-01-13 23:00", "-1", "2027-01-14"]
    hard = week({"rule": "within", "from": "parts", "priority": "hard"}, parts=ready)
    reasons = kept_out(hard)
    assert list(reasons) == [0, 1, 4]  # positions 14 and 13 go; 11 is still there
    assert reasons[1].startswith("must wait until 2027-01-14 07:00")
    assert not kept_out(hard, kept=[0])
    assert not kept_out(week({"rule": "within", "from": "parts"}, parts=ready))


def test_rules_that_name_orders_survive_a_copy():
    hold = Rule("within", first=date(2027, 1, 13), priority=FIXED, orders=("P2", "P3"))
    keep = Rule("keep order", priority=AFTER_HARD, exempt=("P2",))
    scenario = pickle.loads(pickle.dumps(week(hold, keep).replace(cycle_time=60)))
    assert scenario.rules == (hold, keep)
    assert scenario != week(hold, replace(keep, exempt=("P3",)))
    sequence = scenario.names_of(np.array([0, *range(2, 14), 1]))
    assert [count.violations for count in count_violations(scenario, sequence)] == [5, 0]
    with pytest.raises(InputError, match="no order 'P99'"):
        week(replace(hold, orders=("P99",)))


def test_a_range_of_times_may_run_through_the_night():
    night = {"from": "22:00", "to": "07:00"}
    quota, within = week(
        night | {"rule": "at most", "count": 1}, night | {"rule": "within"}
    ).applied_rules
    assert (quota.first + 1, quota.end) == (within.earliest[0] + 1, within.latest[0] + 1) == (4, 6)
