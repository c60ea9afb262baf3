"""Task lists whose tasks have no stations yet, and the cells that a list remembers."""

import pickle

import pandas as pd
import pytest

import simline
from simline import InputError, Scenario
from simline.files.source import read_source
from tests.files.tables import doubts, read, refusal, save, with_sheets

LIST = """\
task,time,when,after
Start,0,,
Frame,40,,Start
Roof,30,sunroof,Frame
Walk,5,,Frame
Seats,45,,Frame|Roof
window,75,,
cycle_time,60,,
walk,2,,
"""
ORDERS = pd.DataFrame({"order": list("abcd"), "lot": [1, 1, 2, 2], "sunroof": ["x", "", "", "x"]})
PLAIN = "task,time,after\nA,4,\nB,5,A\nC,6,A\n"


def with_empty_stations(text):
    header, *rows = (line.replace(",", ",,", 1) for line in text.splitlines())
    return "\n".join([header.replace(",,", ",station,"), *rows])


@pytest.mark.parametrize("text", [LIST, with_empty_stations(LIST)])
def test_a_list_without_stations_has_one_for_the_whole_line(tmp_path, text):
    line, warned = doubts(tmp_path, text, orders=ORDERS, overlap=3)
    assert not warned
    assert [task[:3] for task in line.tasks] == [
        (name, "", time)
        for name, time in {"Start": 0, "Frame": 40, "Roof": 30, "Walk": 5, "Seats": 45}.items()
    ]
    assert line.tasks[4].after == ("Frame", "Roof")
    assert line.tasks.has_precedence
    assert not line.tasks.has_stations
    assert line.times.tolist() == [[120], [90], [90], [120]]
    assert line.split("lot")["2"].times.tolist() == [[90], [120]]
    assert line.with_shares({"sunroof": 0.75}).times.sum() == 450

    tasks = [task._replace(station="AB"[at > 2]) for at, task in enumerate(line.tasks)]
    placed = line.replace(stations=["A", "B"], tasks=tasks)
    assert placed == line.replace(tasks=tasks)
    assert placed.times[:2].tolist() == [[70, 50], [40, 50]]
    assert [*placed.window, *placed.walk, *placed.overlap] == [75, 75, 2, 2, 3, 0]
    error = pickle.loads(pickle.dumps(placed)).tasks.error(2, "after", "wrong")
    assert str(error).endswith(f"day.csv, cell {'DE'['station' in text]}4: wrong")


@pytest.mark.parametrize(
    "use",
    [
        simline.run,
        simline.solve,
        simline.simulate,
        simline.studies.capacity,
    ],
)
def test_only_balancing_takes_it(use):
    tasks = [{"name": "A", "time": 4}, {"name": "B", "time": {"Van": 9, "Bus": 2}}]
    line = Scenario(tasks=tasks, cycle_time=10)
    assert (line.window.tolist(), line.times.tolist()) == ([10], [[13], [6]])
    with pytest.raises(InputError, match=r"no stations yet.*simline balance"):
        use(line)


def test_the_sum_of_the_times_stands_in_for_a_cycle_time(tmp_path):
    source = read_source(save(tmp_path, PLAIN))
    assert (source.has_cycle_time, source.scenario.cycle_time) == (False, 15)
    for origin in (source, source.files[0]):
        timed = read_source(origin, cycle_time=9)
        assert (timed.has_cycle_time, timed.scenario.window.tolist()) == (True, [9])
    assert "no cycle time" in refusal(tmp_path, PLAIN, window=9)


@pytest.mark.parametrize(
    ("text", "times"),
    [
        ("task,time,after,side\nA,4,,L\nB,5,A,L\nC,6,A,R\nD,1,C,R", [[16]]),
        ("task,time\nA,4\nB,5", [[9]]),
        ("task,after,Van,Bus\nA,,4,3\nB,A,5,\nC,A,6,8", [[15], [11]]),
        ("task,product,time,after\nA,Van,4,\nB,Bus,5,A\nC,Van,6,A", [[10], [5]]),
        ("task,time,predecessors,Van,Bus\n1,4,-,x,x\n2,5,1,x,\n3,6,1,,x", [[9], [10]]),
    ],
)
def test_balancing_knows_that_a_table_is_a_task_list(tmp_path, text, times):
    line = read_source(save(tmp_path, text), to_balance=True, cycle_time=10).scenario
    assert not line.tasks.has_stations
    assert line.times.tolist() == times


def test_a_column_that_may_name_the_stations_still_does(tmp_path):
    text = "task,time,after,group\nA,4,,Front\nB,5,A,Front\nC,6,A,Rear\nD,1,C,Rear"
    line, said = read(tmp_path, text, window=12, cycle_time=10)
    assert line.stations == ("Front", "Rear")
    assert "add an empty column 'station'" in said
    assert "cell B2: the station is missing" in refusal(
        tmp_path, "task,station,time,after\nA,,4,\nB,S1,5,A", window=12, cycle_time=10
    )


def test_a_refusal_names_no_station(tmp_path):
    assert "cell B2: the time is 'x4'" in refusal(tmp_path, PLAIN.replace("4", "x4"))
    book = with_sheets(work=PLAIN, stations="station,window / S1,12 / S2,14")
    assert "give each setting once" in refusal(tmp_path, book, cycle_time=10)


def test_an_error_names_the_cell_or_else_the_task(tmp_path):
    rows = [{"task": name, "station": "S1", "time": 4, "after": None} for name in "AB"]
    line = {"window": 12, "cycle_time": 10}
    framed = read_source(pd.DataFrame(rows), **line).scenario
    assert str(framed.tasks.error(1, "time", "no")) == "the DataFrame, iloc[1, 2]: no"
    book = with_sheets(work="Our line / task,station,time / A,S1,4 / B,S1,4")
    in_book = read(tmp_path, book, **line)[0]
    assert in_book.tasks.error(1, "side", "no").place[1:] == ("work", "A4")
    given = Scenario(tasks=rows, **line)
    assert str(given.tasks.error(1, "time", "no")) == "task 'B': no"
    assert given.tasks == framed.tasks == in_book.tasks
    assert [each.tasks.has_precedence for each in (given, framed, in_book)] == [True, True, False]
    assert not in_book.replace(tasks=list(in_book.tasks)).tasks.has_precedence
    assert framed.replace(tasks=framed.tasks[::-1]).tasks.error(0, "time", "no").place is None
