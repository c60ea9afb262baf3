"""Date cells at midnight, date cells that hold 0, and dates that became plain numbers."""

from datetime import date, datetime, time

import openpyxl
import pandas as pd
import pytest

from simline import InputError, count_violations
from simline.files import read_scenario
from simline.support.ticks import FINEST
from tests.files.tables import doubts, read, save, with_sheets

# A unit an hour: position 1 is launched on Monday at 22:00, 3 at midnight, and 5 at 02:00.
LINE = {"cycle_time": 60, "time_unit": "min"}
HOURLY = LINE | {"begin": "2027-01-11 22:00"}
NIGHTS = [{"days": "daily", "from": "22:00", "to": "06:00"}]
DUE = [{"rule": "within", "to": "due"}]
MIDNIGHT, NOON = datetime(2027, 1, 12), datetime(2027, 1, 12, 12)
WITH_TIME, DATE_ALONE = "dd.mm.yyyy hh:mm", "dd.mm.yyyy"
FIVE = "order\nA\nB\nC\nD\nE\n"


def sheet_of(rows, shown_as=WITH_TIME, iso=False):
    book = openpyxl.Workbook(iso_dates=iso)
    for row in rows:
        book.active.append(row)
    for row in book.active:
        for cell in row:
            if cell.is_date:
                cell.number_format = shown_as
    return book


def due_book(dues):
    return [["order", "due"], *map(list, zip("ABCDE", dues, strict=True))]


def places_late(source, rules=DUE, **options):
    scenario = read_scenario(source, rules=rules, **HOURLY, **options).scenario
    return count_violations(scenario)[0].violations


@pytest.mark.parametrize("form", ["text", "workbook", "strict workbook", "frame"])
def test_midnight_among_other_times_is_a_time(tmp_path, form):
    rows = due_book([NOON, NOON, NOON, MIDNIGHT, MIDNIGHT])
    source = pd.DataFrame(rows[1:], columns=rows[0])
    if form == "text":
        source = save(tmp_path, source.to_csv(index=False))
    elif form != "frame":
        source = save(tmp_path, sheet_of(rows, iso=form == "strict workbook"))
    assert places_late(source) == 1 + 2


def test_a_column_of_midnights_holds_dates_whatever_else_has_times(tmp_path):
    rows = [[*row, NOON] for row in due_book([MIDNIGHT] * 5)]
    rows[0][2] = "material"
    frame = pd.DataFrame(rows[1:], columns=rows[0])
    workbook = save(tmp_path, sheet_of([*rows, ["begin", datetime(2027, 1, 11, 22)]]))
    for source in (frame, workbook):
        scenario = read_scenario(source, rules=DUE, **HOURLY).scenario
        assert scenario.details["due"] == ("2027-01-12",) * 5


def test_a_cell_that_shows_only_its_date_is_a_whole_day_among_times(tmp_path):
    book = sheet_of(due_book([NOON, NOON, NOON, MIDNIGHT, MIDNIGHT]))
    book.active["B6"].number_format = DATE_ALONE
    assert places_late(save(tmp_path, book)) == 1


@pytest.mark.parametrize(("shown_as", "late"), [(WITH_TIME, 1 + 2), (DATE_ALONE, 0)])
def test_a_rules_cell_is_read_as_it_is_shown(tmp_path, shown_as, late):
    rules = save(tmp_path, sheet_of([["rule", "to"], ["within", MIDNIGHT]], shown_as), "r.xlsx")
    assert places_late(save(tmp_path, FIVE), rules) == late


@pytest.mark.parametrize(("start", "late"), [(datetime(2027, 1, 11, 22), 1 + 2), (None, 0)])
def test_rules_in_a_frame_have_midnight_beside_other_times(tmp_path, start, late):
    rules = pd.DataFrame({"rule": ["within"], "from": [start], "to": [MIDNIGHT]})
    assert places_late(save(tmp_path, FIVE), rules) == late


def test_a_stoppage_at_midnight_strikes_the_night_shift(tmp_path):
    rows = [["station", "length", "at"], ["S1", 10, MIDNIGHT]]
    frame = pd.DataFrame(rows[1:], columns=rows[0])
    for log in (frame, save(tmp_path, sheet_of(rows), "log.xlsx")):
        line = {"window": 60, "shifts": NIGHTS, "stoppages": log}
        scenario = read(tmp_path, "product,demand,S1\nA,12,50\n", **line, **HOURLY)[0]
        assert [stoppage.at for stoppage in scenario.due_stoppages] == [120 * FINEST]


@pytest.mark.parametrize(("shifts", "begin"), [(NIGHTS, MIDNIGHT), (None, date(2027, 1, 12))])
def test_a_begin_at_midnight_is_a_time_where_a_night_shift_runs(tmp_path, shifts, begin):
    book = sheet_of([["product", "demand", "S1"], ["A", 2, 50], ["begin", None, MIDNIGHT]])
    scenario = read(tmp_path, book, window=60, shifts=shifts, **LINE)[0]
    assert (scenario.begin, scenario.calendar.start) == (begin, MIDNIGHT)


def test_the_day_before_keeps_its_midnights_too(tmp_path):
    before = pd.DataFrame({"order": ["Y", "Z"], "due": [NOON, MIDNIGHT]})
    rules = [{"rule": "changes", "units": "due"}]
    book = sheet_of(due_book([MIDNIGHT, MIDNIGHT, NOON, NOON, NOON]))
    assert places_late(save(tmp_path, book), rules, before=before) == 1


@pytest.mark.parametrize("shown_as", [WITH_TIME, DATE_ALONE])
def test_a_date_cell_that_holds_zero_is_no_date(tmp_path, shown_as):
    path = save(tmp_path, sheet_of(due_book([NOON] * 4 + [time(0)]), shown_as))
    assert places_late(path) == places_late(pd.read_excel(path)) == 0


@pytest.mark.parametrize(
    "zero", ["00.01.1900", "1/0/1900 0:00", "1900-01-00", "00-Jan-00", "30.12.1899 00:00:00"]
)
def test_nor_is_that_cell_once_it_is_saved_as_text(tmp_path, zero):
    assert places_late(save(tmp_path, f"order,due\nA,2027-01-12\nB,{zero}\n")) == 0


def test_a_time_cell_that_holds_zero_is_midnight(tmp_path):
    book = with_sheets(shifts="days,from,to / daily,0,06:00")
    book["shifts"]["B2"].number_format = "h:mm AM/PM"
    shifts = save(tmp_path, book, "shifts.xlsx")
    scenario = read(tmp_path, FIVE, rules=[{"rule": "stay", "count": 1}], shifts=shifts, **HOURLY)[
        0
    ]
    assert scenario.calendar.start == MIDNIGHT


@pytest.mark.parametrize("due", [202702, 202753, 2702, 27021, 270115, 150127, 11527, 22027])
def test_a_position_that_looks_like_a_date_or_a_week_earns_a_warning(tmp_path, due):
    said = doubts(tmp_path, f"order,due\nA,2\nB,{due}\n", rules=DUE, **HOURLY)[1]
    assert f"takes {due} for a position" in said
    said = doubts(tmp_path, FIVE, rules=[{"rule": "within", "to": due}], **HOURLY)[1]
    assert f"takes {due} for a position" in said


@pytest.mark.parametrize("due", [7, 999, 3000, 9999, 99999, 100000, 999999])
def test_a_position_that_only_stands_for_no_limit_earns_none(tmp_path, due):
    assert not doubts(tmp_path, f"order,due\nA,2\nB,{due}\n", rules=DUE, **HOURLY)[1]


@pytest.mark.parametrize(
    ("due", "options"),
    [
        ("46400.4375", {"rules": DUE}),
        ("1", {"rules": [{"rule": "within", "to": "46400.4375"}]}),
        ("1", {"rules": DUE, "shifts": [{"days": "46400"}]}),
    ],
)
def test_a_date_that_lost_its_format_is_refused_with_that_cause(tmp_path, due, options):
    with pytest.raises(InputError, match="if it is a date, format its cell as one"):
        read(tmp_path, f"order,due\nA,{due}\n", **options, **HOURLY)
