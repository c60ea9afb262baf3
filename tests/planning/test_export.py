"""`simline export`, on the small week."""

from datetime import datetime
from pathlib import Path

import openpyxl
import pytest

from tests.planning.small_week import NAMES, ORDERS, rewrite_orders

PLAN = "--plan monday/sequence.csv"


def exported():
    return Path("simline-out/export.csv").read_text().splitlines()


def test_a_suppliers_list_has_the_time_at_a_station_less_the_lead(command):
    command(f"export {PLAN} --day 2027-01-11 --select seats=7 --columns Order --at Final --lead 1h")
    # Final is 40 min down the line. The second of these cars meets the break on its way.
    assert exported() == [
        "order,needed_at",
        "001,2027-01-11 05:40:00",
        "004,2027-01-11 07:40:00",
        "006,2027-01-11 08:40:00",
    ]


def test_a_workbook_has_date_cells(command):
    command(f"export {PLAN} --day 2027-01-12 --columns position,launch_at --out mes.xlsx")
    _, first, *others = openpyxl.load_workbook("mes.xlsx").active.values
    assert (first, len(others)) == ((8, datetime(2027, 1, 12, 6)), 4)


def test_the_times_of_a_line_that_is_behind_are_kept(command):
    command(f"replan {PLAN} --launched 2 --now 07:10 --out behind")
    rewrite_orders(without=["001", "002"])
    command("export --plan behind/sequence.csv --now 07:10 --columns order,launch_at --at Final")
    assert exported()[1:3] == [
        "003,2027-01-11 07:10:00,2027-01-11 07:50:00",
        "004,2027-01-11 07:40:00,2027-01-11 08:50:00",
    ]


def test_a_plan_that_breaks_a_hard_rule_is_refused_unless_forced_or_past(command):
    Path("plan.txt").write_text("\n".join(["001", "004", "002", "003", *NAMES[4:]]))
    assert "breaks 1 hard rule" in command("export --plan plan.txt", status=2)
    assert not Path("simline-out/export.csv").exists()
    assert "Warning: This sequence breaks" in command("export --plan plan.txt --force")
    assert len(exported()) == 13
    assert command("export --plan plan.txt --launched 2").startswith("Wrote 10 units")


def test_the_plan_is_never_overwritten(command):
    before = Path("monday/sequence.csv").read_text()
    assert "sequence-2.csv" in command(f"export {PLAN} --out monday/sequence.csv")
    assert Path("monday/sequence.csv").read_text() == before


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--day 2027-01-16", "nothing is launched on 2027-01-16; the days are 2027-01-11"),
        ("--day 06:00", "--day takes a date"),
        ("--select seats=9", "the list would be empty"),
        ("--select seat=7", "did you mean 'seats'"),
        ("--columns order,color", "did you mean 'colour'"),
        ("--at Paint", "--at: unknown station 'Paint'"),
        ("--lead 90", "--lead takes a duration such as 90min"),
        ("--out list.pdf", "must end in .csv or .xlsx"),
    ],
)
def test_bad_input_is_named(command, flags, cause):
    assert cause in command(f"export {PLAN} {flags}", status=2)


def test_an_apostrophe_is_announced_and_can_be_left_out(command):
    Path("orders.csv").write_text(ORDERS.replace("white", "+PK").replace("blue", "-"))
    said = command(f"export {PLAN} --columns colour")
    assert "Warning: These values got an apostrophe" in said and "'-', '+PK'" in said
    assert set(exported()) == {"colour", "red", "'-", "'+PK"}
    assert "Warning" not in command(f"export {PLAN} --columns colour --verbatim")
    assert set(exported()) == {"colour", "red", "-", "+PK"}


def test_launched_units_that_are_left_out_are_counted(command):
    said = command(f"export {PLAN} --begin 2027-01-12 --select seats=7")
    assert said.endswith("The list leaves out 3 units already launched.")
    assert "are launched" in command(f"export {PLAN} --launched 7 --day 2027-01-11", status=2)
