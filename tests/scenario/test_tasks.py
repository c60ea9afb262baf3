"""The task list that a scenario keeps, and the times that follow from it."""

import pickle
import random

import pandas as pd
import pytest

import simline
from simline import InputError, Scenario
from simline.files import read_scenario

TASKS = """\
task,station,time,when,after,allowed,fixed,side,group
Seats,S1,6,,,,x,E,
"Row, third",S1,5,seats=7,Seats,S1..S2,,L,rear
Belts,S2,8,,"Row, third",,,right,rear
Cable,S2,3,model=EV,"Seats, Belts",S2|S1,,,
window,,14,,,,,,
cycle_time,,10,,,,,,
"""
ORDERS = "order,model,seats\n01,EV,7\n02,Van,5\n03,EV,5\n"


@pytest.fixture
def read(tmp_path):
    def reading(tasks=TASKS, orders=ORDERS, **options):
        (tmp_path / "tasks.csv").write_text(tasks)
        (tmp_path / "orders.csv").write_text(orders or "")
        book = orders and tmp_path / "orders.csv"
        return read_scenario(tmp_path / "tasks.csv", orders=book, **options)

    return reading


def test_the_tasks_are_kept_with_where_they_may_go(read):
    line, notices = read()
    assert [tuple(task) for task in pickle.loads(pickle.dumps(line)).tasks] == [
        ("Seats", "S1", 6, "", (), (), (), True, "", ""),
        ("Row, third", "S1", 5, "seats=7", (), ("Seats",), ("S1..S2",), False, "L", "rear"),
        ("Belts", "S2", 8, "", (), ("Row, third",), (), False, "R", "rear"),
        ("Cable", "S2", 3, "model=EV", (), ("Seats", "Belts"), ("S2", "S1"), False, "", ""),
    ]
    assert line.times.tolist() == [[11, 11], [6, 8], [6, 11]]
    assert not [notice for notice in notices if notice.kind == "warning" or "aside" in notice]
    assert line.fingerprint == line.replace(tasks=None).fingerprint


def test_a_column_fixed_is_a_product_only_if_that_is_ordered(read):
    tasks = "task,station,time,Fixed,Sliding\nFrame,S1,6,x,x\nMotor,S1,5,,x\nwindow,,14\ntakt,,10\n"
    line = read(tasks, "order,product\n1,Sliding\n2,Fixed\n").scenario
    assert (line.times.tolist(), line.tasks[0].fixed) == ([[11], [6]], False)
    line = read(tasks, "order,product\n1,Sliding\n").scenario
    assert (line.times.tolist(), line.tasks[0].fixed) == ([[11]], True)


def test_moving_a_task_or_changing_its_time_changes_the_stations_times(read):
    line = read().scenario
    moved = line.replace(tasks={"Row, third": {"station": "S2"}, "Cable": {"time": 1}})
    assert moved.times.tolist() == [[6, 14], [6, 8], [6, 9]]
    assert (moved.tasks[1].after, line.tasks[1].station) == (("Seats",), "S1")
    assert line.replace(tasks=pd.DataFrame(moved.tasks)) == moved
    assert line.replace(tasks=[task for task in line.tasks if task.when]).times[0].tolist() == [
        5,
        3,
    ]
    assert line.replace(window=15, demand={"02": 3}).tasks == line.tasks
    assert not line.replace(times={"01": {"S1": 1}}).tasks  # they would no longer add up


def test_a_scenario_can_be_made_of_tasks():
    tasks = [
        {"task": "Weld", "station": "S1", "time": {"A": 13, "B": 6}},
        {"task": "Fit", "station": "S2", "time": 8},
        {"task": "Hang", "station": "S2", "time": 4, "products": ["B"]},
    ]
    line = Scenario(demand={"A": 3, "B": 3}, tasks=tasks, cycle_time=10, window=[14, 12])
    assert line.times.tolist() == [[13, 8], [6, 12]]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"Seat": {"time": 1}}, r"unknown task 'Seat' \(did you mean 'Seats'"),
        ({"Seats": {"station": "S9"}}, "the task 'Seats' is at an unknown station 'S9'"),
        ({"Seats": {"time": -1}}, "the time of the task 'Seats' must be a number from 0"),
        ({"Seats": {"tme": 1}}, "unknown field 'tme'"),
        ({"Seats": "S2"}, "takes the fields that change"),
        ({"Seats": {"when": "roof"}}, "the condition 'roof' does not fit the orders"),
    ],
)
def test_a_change_that_cannot_be_made_is_named(read, change, cause):
    with pytest.raises(InputError, match=cause):
        read().scenario.replace(tasks=change)


@pytest.mark.filterwarnings("ignore::simline.SimlineWarning")
@pytest.mark.parametrize("form", ["marks", "own times", "column"])
@pytest.mark.parametrize("seed", range(4))
def test_moved_tasks_give_the_times_of_the_table_that_lists_them_there(form, seed):
    rng = random.Random(seed)
    orders = pd.DataFrame(
        {"order": range(8), "model": list("AB" * 4), "roof": [*rng.choices(["x", ""], k=7), "x"]}
    )
    table = pd.DataFrame(
        {"task": [f"T{n}" for n in range(9)], "station": sorted(["S1", "S2"] * 5)[1:]}
    )
    times = [rng.randrange(1, 99) / 10 for _ in range(9)]
    needs = ["A", "B", *rng.choices(["A", "B", "A|B"], k=7)]
    if form == "own times":
        table = table.assign(A=times, B=times[::-1])
    elif form == "marks":
        table = table.assign(time=times, **{m: ["x" * (m in n) for n in needs] for m in "AB"})
    else:
        table = table.assign(time=times, product=needs)
    table["when"] = [*rng.choices(["", "roof", "model=A & roof=no"], k=8), "roof"]
    line = {"orders": orders, "cycle_time": 30, "window": 60}
    before = simline.load(table, **line)
    table.loc[3, "station"] = "S2"
    after = before.with_shares({"roof": 0.5}, seed).replace(tasks={"T3": {"station": "S2"}})
    expected = simline.load(table, **line)
    rows = [int(name.partition("#")[0]) for name in after.products]
    assert after.times.tolist() == expected.times[rows].tolist()
