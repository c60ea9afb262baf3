"""Known stoppages from lists, files and frames, and the place of each mistake."""

import pandas as pd
import pytest

from simline import InputError, SimlineWarning, evaluate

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
    ("row", "cell", "cause"),
    [
        ("S3,5,1,,", "A2", "unknown station 'S3'"),
        ("S1,,1,,", "B2", "needs a length"),
        ("S1,-5,1,,", "B2", "from 0 to"),
        ("S1,long,1,,", "B2", "not 'long'"),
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
        ([{"station": "S1", "length": 1, "unit": 1}] * 10_001, "the limit is 10,000"),
    ],
)
def test_a_bad_list_is_named(example, stoppages, cause):
    with pytest.raises(InputError, match=cause):
        example.replace(stoppages=stoppages)
