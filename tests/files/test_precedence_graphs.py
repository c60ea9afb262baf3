"""Scholl's .IN2 and Otto's .alb files."""

import re

import pytest

from simline import InputError
from simline.files.source import read_source
from tests.common import shared
from tests.files.tables import save

IN2 = "3\r\n6\r\n2\r\n5\r\n1,3\r\n2,3\r\n-1,-1\r\n"
ALB = """\
<number of tasks>
3

<cycle time>
8

<order strength>
0,667

<task times>
1 6
2 2
3 5

<precedence relations>
1,3
2,3

<end>
"""


@pytest.mark.parametrize(
    ("name", "content", "cycle_time", "line_of_pair"),
    [
        ("a.IN2", IN2.encode() + "gelöscht".encode("cp437"), 13, 5),
        ("a.in2", IN2.encode("utf-16"), 13, 5),
        ("a.txt", IN2, 13, 5),
        ("a.ALB", ALB, 8, 16),
        ("a.txt", ALB.upper(), 8, 16),
    ],
)
def test_a_graph_is_one_product_without_stations(tmp_path, name, content, cycle_time, line_of_pair):
    path = save(tmp_path, content, name)
    source = read_source(path)
    line = source.scenario
    assert [(*task[:3], task.after) for task in line.tasks] == [
        ("1", "", 6, ()),
        ("2", "", 2, ()),
        ("3", "", 5, ("1", "2")),
    ]
    assert (line.cycle_time, *line.window, line.units) == (cycle_time, cycle_time, 1)
    assert source.has_cycle_time == (cycle_time == 8)
    assert line.tasks.error(2, "after", "").place.cell == f"line {line_of_pair}"
    assert read_source(path, cycle_time=7).scenario.window.tolist() == [7]
    assert read_source(path, cycle_time=7, window=9).scenario.window.tolist() == [9]


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.IN2", "", "line 1: .*number of tasks.*end of the file"),
        ("a.IN2", IN2.replace("6", "six"), "line 2: .*time of task 1 of 3"),
        ("a.IN2", "4" + IN2[1:], "line 5: .*time of task 4 of 4"),
        ("a.IN2", "2" + IN2[1:], "line 4: .*such as 1,2, not '5'"),
        ("a.IN2", IN2.replace("2,3", "2,4"), "line 6: there is no task 4"),
        ("a.alb", IN2, "line 1: .*title"),
        ("a.alb", ALB.replace("2 2", "1 2"), "line 12: task 1 is also in line 11"),
        ("a.alb", ALB.replace("2 2", ""), "task 2 of 3 has no time"),
        ("a.alb", ALB.replace("<end>", ""), "line 17: .*without the section <end>"),
    ],
)
def test_a_bad_graph_is_refused_at_its_line(tmp_path, name, content, message):
    with pytest.raises(InputError, match=f"{name}.*{message}"):
        read_source(save(tmp_path, content, name))


def test_the_published_graphs_load():
    folder = shared("instances/balance")
    for path in [*folder.glob("scholl/*"), folder / "otto-100.alb"]:
        text = path.read_text("latin-1").partition("-1,-1")[0]
        tasks = read_source(path).scenario.tasks
        pairs = {(before, task.name) for task in tasks for before in task.after}
        assert pairs == set(re.findall(r"(?m)^ *(\d+), *(\d+) *$", text))
        assert len(tasks) == int(re.search(r"\d+", text)[0])
