"""Known stoppages from lists, files and frames, and the place of each mistake."""

import re
from datetime import timedelta

import openpyxl
import pandas as pd
import pytest

from simline import InputError, SimlineWarning, evaluate
from simline.scenario.stoppages import Stoppage
from simline.support.notices import collecting

SHIFTS = [{"days": "Mon-Fri", "from": "06:00", "to": "14:00", "breaks": "06:20-06:35"}]


@pytest.fixture
def table(tmp_path):
    def write(text):
        (tmp_path / "halts.csv").write_text(text)
        return tmp_path / "halts.csv"

    return write


def test_a_file_a_frame_and_a_list_are_the_same(example, table):
    rows = [
        {"station": "S1", "length": 2.5, "unit": 3},
        {"station": "S2", "length": 4, "at": 20, "cause": "no seats"},
    ]
    file = table("Station;Duration;Unit;At;Reason;Note\nS1;2,5;3;;;x\nS2;4;;20;no seats;\n")
    line = example.replace(stoppages=rows)
    assert line == example.replace(stoppages=file) == example.replace(stoppages=pd.DataFrame(rows))
    assert line != example == line.replace(stoppages=None)
    assert evaluate(line).stop_time == 6.5


@pytest.mark.parametrize("at", ["06:45", "2027-01-11 06:45", "11.01.2027 6:45 AM"])
def test_a_clock_time_leaves_out_the_breaks(example, at):
    timed = example.replace(time_unit="min", shifts=SHIFTS, begin="2027-01-11")
    day = evaluate(timed.replace(stoppages=[{"station": "S1", "length": 5, "at": at}]))
    assert day.halts[["unit", "start"]].to_numpy().tolist() == [[4, 30]]


@pytest.mark.parametrize(
    ("at", "doubt"), [("2027-01-08 12:00", "before the plan begins"), (46398.25, "If it is a date")]
)
def test_a_doubtful_time_earns_a_warning(example, at, doubt):
    stoppages = [{"station": "S1", "length": 5, "at": at}]
    with pytest.warns(SimlineWarning, match=doubt):
        example.replace(time_unit="min", begin="2027-01-11", stoppages=stoppages)


@pytest.mark.parametrize(
    ("heading", "length"),
    [
        ("length", "20 min"),
        ("length", "0:20:00"),
        ("length", timedelta(minutes=20)),
        ("length", pd.Timedelta(minutes=20)),
        ("Length (min)", 20),
        ("duration [min]", "1200 s"),
        ("length_min", 20),
    ],
)
def test_a_length_may_have_a_unit(example, table, heading, length):
    rows = [{"station": "S1", "unit": 2, heading: length}]
    frame = pd.DataFrame(rows)
    for given in (rows, frame, table(frame.to_csv(index=False))):
        assert evaluate(example.replace(time_unit="s", stoppages=given)).stop_time == 1200
    assert evaluate(example.replace(time_unit="min", stoppages=rows)).stop_time == 20


def test_a_workbook_may_show_the_unit_in_a_cells_format(example, tmp_path):
    book = openpyxl.Workbook()
    for row in (["station", "unit", "length"], ["S1", 2, 20]):
        book.active.append(row)
    book.active["C2"].number_format = '0 "min"'
    book.save(tmp_path / "halts.xlsx")
    line = example.replace(time_unit="s", stoppages=tmp_path / "halts.xlsx")
    assert evaluate(line).stop_time == 1200


@pytest.mark.parametrize(
    ("rows", "buffer", "doubt"),
    [
        ("S1,06:00,10\nS2,06:09,5", 0, "cell B3: this stoppage overlaps another"),
        ("S1,06:00,10\nS2,06:09,5", 1, None),
        ("S1,06:00,10\nS2,06:10,10", 0, None),
        ("S1,06:10,11", 0, "cell B2: this stoppage reaches into a pause"),
        ("S1,06:30,1\nS1,13:00,90", 0, "into a pause.* The same holds for 1 more row"),
    ],
)
def test_stoppages_that_may_come_from_a_log_earn_a_warning(example, table, rows, buffer, doubt):
    timed = example.replace(time_unit="min", shifts=SHIFTS, begin="2027-01-11", buffer=buffer)
    with collecting() as notices:
        timed.replace(stoppages=table(f"station,at,length\n{rows}\n"))
    assert len(notices) == bool(doubt)
    assert all(re.search(doubt, notice) and "'start' and 'end'" in notice for notice in notices)


@pytest.mark.parametrize(
    ("row", "cell", "cause"),
    [
        ("S3,5,1,,", "A2", "unknown station 'S3'"),
        ("S1,,1,,", "B2", "needs a length"),
        ("S1,-5,1,,", "B2", "from 0 to"),
        ("S1,long,1,,", "B2", "not 'long'"),
        ("S1,0:20,1,,", "B2", "such as '20 min' or '0:20:00'"),
        ("S1,5,7,,", "C2", "only 6 units"),
        ("S1,5,0,,", "C2", "a position from 1"),
        ("S1,5,1.5,,", "C2", "a position from 1"),
        ("S1,5,,,", "D2", "either 'unit'"),
        ("S1,5,1,3,", "D2", "not both"),
        ("S1,5,,soon,", "D2", "a working time or a clock time"),
        ("S1,5,,10:40,", "D2", "needs a calendar"),
        ("S1,5,1,,Buffer Full", "E2", "the line's own halts"),
    ],
)
def test_a_bad_cell_is_named(example, table, row, cell, cause):
    with pytest.raises(InputError, match=f"halts.csv, cell {cell}: .*{cause}") as refusal:
        example.replace(stoppages=table(f"station,length,unit,at,cause\n{row}\n"))
    assert refusal.value.place.cell == cell


@pytest.mark.parametrize(
    ("stoppages", "cause"),
    [
        ({"station": "S1"}, "a list of mappings, not dict"),
        ([("S1", 5)], r"stoppages\[0\] must be a mapping"),
        ([{"station": "S1", "lenght": 5}], "did you mean 'length'"),
        ([Stoppage("S1", 1, 1)] * 200_001, "the limit is 200,000"),
        ([{"station": "S1", "length": "2 min", "unit": 1}], "the line needs one too"),
        ([{"station": "S1", "length": "1,200 s", "unit": 1}], "could be a decimal mark"),
    ],
)
def test_a_bad_list_is_named(example, stoppages, cause):
    with pytest.raises(InputError, match=cause):
        example.replace(stoppages=stoppages)
