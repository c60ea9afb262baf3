"""A task list or a request that makes no sense gets one message, with its cell if it has one."""

import pytest

import simline
from simline import InputError

HEAD = "task,station,time,after,allowed,fixed,side,group\n"
ROWS = {"A": "A,S1,6,,,,,", "B": "B,S1,5,A,,,,", "C": "C,S2,2,B,,,,", "D": "D,S3,3,C,,,,"}
LINE = "window,,10\ncycle_time,,10\n"

pytestmark = pytest.mark.filterwarnings("ignore::simline.SimlineWarning")


def refusal(tmp_path, text=None, rows=(), **arguments):
    own = "".join(f"{row}\n" for row in (ROWS | dict(rows)).values())
    (path := tmp_path / "tasks.csv").write_text(text or HEAD + own + LINE)
    with pytest.raises(InputError) as error:
        simline.balance(path, iterations=10_000, **arguments)
    return str(error.value)


def test_a_circle_is_shown_in_full(tmp_path):
    said = refusal(tmp_path, rows={"A": "A,S1,6,D,,,,"})
    assert "tasks.csv" in said and "D2" in said
    assert "'A' after 'D' after 'C' after 'B' after 'A'" in said


@pytest.mark.parametrize(
    ("rows", "arguments", "words"),
    [
        ({"B": "B,S1,5,B,,,,"}, {}, ["D3", "'B' after 'B'"]),
        ({"C": "C,S2,2,B|X,,,,"}, {}, ["D4", "unknown task 'X'"]),
        ({"C": "C,S2,2,B,S2..S9,,,"}, {}, ["E4", "unknown station 'S9'"]),
        ({"C": "C,S2,2,B,,,up,"}, {}, ["G4", "'up'"]),
        ({"A": "A,S1,6,,S1,,,g", "C": "C,S2,2,B,S2|S3,,,g"}, {}, ["H4", "'g'", "'A', 'C'"]),
        ({"A": "A,S1,6,,,x,,g", "C": "C,S2,2,B,,x,,g"}, {}, ["H4", "group"]),
        ({"C": "C,S2,2,B,,x,,"}, {"close": "S2"}, ["F4", "fixed at 'S2'"]),
        ({"C": "C,S2,2,B,S2,,,"}, {"close": ["s2"]}, ["E4", "which you close"]),
        ({"C": "C,S2,2,B,S1,x,,"}, {}, ["F4", "forbids"]),
        ({"C": "C,S2,2,B,,tooling,,"}, {}, ["F4", "'tooling' is no mark"]),
        ({}, {"open": {"Total": "S1"}}, ["not be read as a station"]),
        (
            {},
            {"close": "S2", "rules": [{"rule": "at most", "units": "S2>1", "count": 5}]},
            ["with 'S2' closed"],
        ),
        ({"E": "C,S3,1,,,,,"}, {}, ["A6", "name of its own"]),
        ({"B": "B,S1,15,A,,,,"}, {"seek": "stations"}, ["C3", "longer than every window"]),
        ({}, {"close": "S1", "moves": 1}, ["`moves=` is 1", "2 moves"]),
        ({}, {"close": "S7"}, ["`close=`", "unknown station 'S7'"]),
        ({}, {"close": ["S1", "S2", "S3"]}, ["leaves no station"]),
        ({}, {"open": {"S2": "S1"}}, ["a new name"]),
        ({}, {"open": {"S4": "S8"}}, ["`open=`", "unknown station 'S8'"]),
        ({}, {"open": "S4"}, ["`open=` maps"]),
        ({}, {"station_count": 3}, ["no stations yet"]),
        ({}, {"seek": "speed"}, ["unknown goal 'speed'"]),
        ({}, {"tolerance": 1}, ["`tolerance=` is for"]),
        ({}, {"seek": "stations", "tolerance": -1}, ["from 0 up"]),
        ({}, {"moves": -1}, ["`moves=` must be"]),
        ({}, {"time_limit": "soon"}, ["`time_limit=`"]),
        ({}, {"mooves": 3}, ["moves"]),
    ],
)
def test_a_slip_is_named(tmp_path, rows, arguments, words):
    said = refusal(tmp_path, rows=rows, **arguments)
    assert [word for word in words if word not in said] == [], said


@pytest.mark.parametrize(
    ("text", "arguments", "words"),
    [
        ("task,station,time\nA,S1,6\nB,S2,5\n" + LINE, {}, "`no_precedence=True`"),
        ("product,demand,S1,S2\nA,3,13,8\nwindow,,14,12\ncycle_time,,10,\n", {}, "a task list"),
        ("task,time,after\nA,6,\nB,5,A\ncycle_time,10\n", {}, "`station_count=`"),
        ("task,time,after\nA,6,\nB,5,A\n", {"seek": "stations"}, "has no cycle time"),
        ("task,time,after\nA,6,\nB,5,A\ncycle_time,10\n", {"moves": 0}, "needs a given balance"),
        (
            "task,time,after,allowed\nA,6,,S02\nB,5,A,S01\ncycle_time,10\n",
            {"station_count": 2},
            "no station is left",
        ),
    ],
)
def test_what_a_table_lacks_is_named(tmp_path, text, arguments, words):
    assert words in refusal(tmp_path, text, **arguments)
