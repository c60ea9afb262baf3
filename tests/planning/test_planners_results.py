"""What a run says in a planner's terms: days, shifts, the clock, the backlog and conflicts."""

from datetime import datetime
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

from tests.planning.small_week import NAMES, ORDERS

CLOCK = ["06:00", "06:30", "07:00", "07:30", "08:30", "09:00", "09:30"]


def test_the_launch_list_has_the_day_the_shift_and_the_clock(command):
    table = pd.read_csv("monday/sequence.csv", dtype=str)
    assert list(table)[:5] == ["position", "order", "day", "shift", "launch_at"]
    expected = [f"2027-01-{day} {time}:00" for day in (11, 12) for time in CLOCK][:12]
    assert table["launch_at"].tolist() == expected
    assert table["day"].tolist() == [moment[:10] for moment in expected]
    assert set(table["shift"]) == {"Early"}


def test_the_workbook_has_date_cells_a_frozen_heading_and_filters(command):
    sheet = openpyxl.load_workbook("monday/results.xlsx")["sequence"]
    row = dict(
        zip((cell.value for cell in sheet[1]), (cell.value for cell in sheet[6]), strict=True)
    )
    assert row["launch_at"] == datetime(2027, 1, 11, 8, 30)
    assert row["day"] == row["due"] == datetime(2027, 1, 11)
    assert row["order"] == "005"
    assert (sheet.freeze_panes, sheet.auto_filter.ref) == ("A2", sheet.dimensions)


def test_each_shift_has_a_row_and_lateness_and_violations_name_orders(command):
    line = "simulate --sequence " + ",".join(["004", "001", *NAMES[4:], "002", "003"])
    periods = command(f"{line} --json")["periods"]
    keys = ("day", "from", "to", "last_launch", "violations_hard", "violations_2")
    assert [[row[key] for key in keys] for row in periods] == [
        ["2027-01-11", 1, 7, "2027-01-11 09:30:00", 1, 2],
        ["2027-01-12", 8, 12, "2027-01-12 08:30:00", 0, 1],
    ]
    said = command(line)
    assert "Tue 2027-01-12 Early 06:00–08:30 5" in said
    assert "2 orders late, by at most 1 day" in said
    violations = pd.read_csv("simline-out/violations.csv", dtype=str)
    assert violations["orders"].tolist()[:3] == ["004, 001", "002", "003"]


@pytest.mark.parametrize("file", ["sequence.csv", "results.xlsx"])
def test_a_launch_list_read_back_as_the_order_book_has_each_column_once(command, file):
    command(f"simulate --orders monday/{file}")
    assert Path("simline-out/sequence.csv").read_text() == Path("monday/sequence.csv").read_text()


def test_an_order_whose_material_comes_after_the_plan_goes_to_the_backlog(command):
    Path("orders.csv").write_text(
        ORDERS.replace("due", "due,ready").replace("003,red,5,2027-01-11", "003,red,5,,2027-02-01")
    )
    Path("rules.csv").write_text("rule,from,priority\nwithin,ready,hard\n")
    assert "1 order in the backlog" in command("check")
    report = command("run --iterations 100 --threads 1 --json --out out")
    assert report["hard_rules_kept"]
    assert sorted(report["sequence"]) == [name for name in NAMES if name != "003"]
    (row,) = pd.read_csv("out/backlog.csv", dtype=str).to_dict("records")
    assert row["order"] == "003"
    assert "2027-02-01" in row["reason"]
    assert command("simulate --sequence out/sequence.csv --json")["sequence"] == report["sequence"]


def test_rules_that_clash_are_named_by_check_and_by_run(command):
    Path("rules.csv").write_text(
        "name,rule,units,count,in,from,priority\n"
        "spaced,at most,seats=7,1,3,,hard\nlate,within,seats=7,,,7,hard\n"
        "fine,longest run,colour,9,,,hard\n"
    )
    for line in ("check --json", "run --iterations 100 --threads 1 --json"):
        (conflict,) = command(line)["conflicts"]
        assert (sorted(conflict["rules"]), conflict["proven"]) == (["late", "spaced"], True)
        assert "2 of 4" in conflict["text"]
