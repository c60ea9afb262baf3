"""What a result says about the rules: whose fault a violation is, and which orders have it."""

import numpy as np
import pytest

from simline import Scenario
from simline.analytic.rules import compliance_of
from tests.analytic.rules.days import day


def as_it_stands(scenario, launched=0):
    return compliance_of(scenario, scenario.current_rows, scenario.current_rows, launched)


@pytest.mark.parametrize(
    ("rule", "colours", "launched", "violations", "among_launched"),
    [
        ("at most,c=r,1,3", ".rr...", 3, 2, 2),  # one of the windows reaches past them
        ("at most,c=r,1,3", ".rrr..", 3, 4, 2),
        ("at least,c=r,2,each 3", "..rrr.", 2, 1, 1),
        ("at least,c=r,1,each 3", "...rr.", 2, 1, 0),
        ("longest run,c,2", "rrrrb", 3, 2, 1),
        ("shortest run,c,2", "rbww", 2, 2, 1),  # the second run could still have grown
        ("gap,c=r,2", "r.r.r", 4, 2, 1),
        ("changes,c,1", "rbrb", 3, 2, 1),
        ("within,c=r,,,4", "r.r.", 2, 4, 3),
    ],
)
def test_violations_among_launched_units(rule, colours, launched, violations, among_launched):
    cells = [*rule.split(","), *[""] * 7][:7]
    compliance = as_it_stands(day(colours, ",".join([*cells, "hard"])), launched)
    assert (compliance.now[0].violations, *compliance.launched) == (violations, among_launched)
    assert compliance.hard_rules_kept == (violations == among_launched)
    assert ("already launched" in compliance.launched_note) == bool(among_launched)


@pytest.mark.parametrize(
    ("rule", "orders"),
    [
        ("at most,c,1,3", [["P1", "P3"]]),
        ("at most,c=r|b,2,3", [["P1", "P2", "P3"]]),
        ("gap,c,2", [["P1", "P3"]]),
        ("never after,c=b,,,,,c=r", [["P1", "P2"]]),
    ],
)
def test_a_violation_names_the_orders_at_fault(rule, orders):
    compliance = as_it_stands(day("rbr.", rule))
    assert [compliance.orders_at(0, place) for place in compliance.now[0].places] == orders


def test_a_change_that_is_only_minimised_marks_no_unit():
    assert as_it_stands(day("rbr", "changes,c")).marks(3) == ["", "", ""]
    assert as_it_stands(day("rbr", "changes,c,1")).marks(3) == ["", "", "c changes beyond 1"]


def test_a_lot_that_comes_in_pieces_breaks_a_hard_rule_where_it_returns():
    lots = Scenario([[1], [1], [1]], [2, 1, 2], cycle_time=1, window=1, lots=True)
    assert as_it_stands(lots).hard_rules_kept
    pieces = compliance_of(lots, np.array([0, 1, 0, 2, 2]), lots.current_rows)
    assert pieces.now[0].places == ((2, 3, 1, "P1"),) and "lot in one piece" in pieces.alarm
