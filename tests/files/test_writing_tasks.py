"""A task list that is written with new stations is read again as the same line."""

import io
import random
from functools import partial

import numpy as np
import pandas as pd
import pytest

from simline import Scenario
from simline.files import OutputFolder, read_scenario
from simline.files.output.task_list import write_task_list
from simline.files.source import read_source
from simline.scenario.settings import PER_STATION, SETTINGS
from tests.common import shared
from tests.files.tables import save, with_sheets, workbook

pytestmark = pytest.mark.filterwarnings("ignore::simline.SimlineWarning")

BOOK = pd.DataFrame(
    {"order": list("abcd"), "model": ["Van", "Bus", "Van", "Van"], "roof": ["x", "", "", "x"]}
)
WITH_BOOK, LINE = {"orders": BOOK}, {"window": 75, "cycle_time": 60}
PLAIN = (
    "task,station,time,when,after,note / A,S1,10,,,first / B,S1,12.5,roof,A, / C,S2,20,,A, / "
    "D,S2,7,,B|C,last / E,S3,9,,, / F,S3,31,model=Bus,E,"
)
ROWS = " / window,,75 / cycle_time,,60 / walk,,2"
TABLES = {
    "settings in rows": (PLAIN + ROWS, WITH_BOOK),
    "settings apart": (PLAIN, WITH_BOOK | LINE | {"teams": {"S2": 2}, "overlap": 3, "pool": 2}),
    "settings above": ("Line 4 /  / Takt (s),60 / window,75 / # checked / " + PLAIN, WITH_BOOK),
    "settings in columns": (
        "station,task,time,window,CV (%),mtbf,cycle time / S1,A,10,70,5,,60 / ,B,12,,,, / "
        "S2,C,20,80,10,900, / ,D,7,,,, / Total,,49,,,, / mttr,,30,,,,",
        {},
    ),
    "semicolons": (
        "Tätigkeit;Station;Zeit;Van;Bus / Tür;S1;10,5;x;x / B;S1;1,250;x; / C;S2;20;;x / "
        "D;S2;3;x;x / Menge;;;3;2 / window;;75,5;; / Taktzeit;;60;;",
        {},
    ),
    "durations": (
        "task,station,time / A,S1,0:10 / B,S1,0:12 / C,S2,0:20 / window,,1:15 / cycle_time,,1:00",
        {},
    ),
    "sections": ("task,time / S1 / A,10 / B,12 / Total,22 / S2 / C,20 / D,7 / Total,27", LINE),
    "numbered sections": ("no.,task,time / S1 / 1,A,10 / 2,B,12 / S2 / 3,C,20 / 4,D,7", LINE),
    "station last": ("task,Van,Bus,station / A,10,11,S1 / B,12,,S1 / C,20,5,S2 / D,7,7,S2", LINE),
    "sides": (
        "task,station,time / A,S1 L,10 / B,S1 R,12 / C,S2 L,20 / D,S2 R,7 / E,S3,4" + ROWS,
        {},
    ),
    "guessed stations": ("task,cell,time / A,Trim,10 / B,Trim,12 / C,Door,20 / D,Door,7", LINE),
    "roles": (
        "what,cell,long,kg / A,Trim,10,3 / B,Trim,12,4 / C,Door,20,5 / D,Door,7,6",
        LINE | {"role": {"what": "task", "cell": "station", "long": "time", "kg": "ignore"}},
    ),
    "products that head rows": (
        "product,task,station,time,demand / Van,A,S1,10,3 / ,B,S2,12, / Bus,C,S1,20,2 / ,D,S2,7,",
        LINE,
    ),
    "a long table": (
        "product,station,time / Van,S1,10 / Van,S2,12 / Bus,S1,20 / Bus,S2,7 / window,S1,70 / "
        "window,S2,80 / cycle_time,,60",
        {},
    ),
    "readings": (
        "task,station,time / A,S1,10 / A,S1,12 / B,S1,5 / C,S2,20 / C,S2,23" + ROWS,
        {"repeated": "mean"},
    ),
    "no stations": ("task,time,after / Start,0, / 1,10,Start / 2,12,1 / 3,20,1 / takt,60,", {}),
    "empty stations": ("task,station,time / A,,10 / B,,12 / C,,20 / window,75, / takt,60,", {}),
}
SHEETS = {
    "work": PLAIN,
    "stations": "station,window,teams,takt / S1,70,1,60 / S2,140,2,60 / S3,80,1,60",
}
TASKS = [
    {"name": "A", "station": "Trim", "time": 10.125, "side": "L", "allowed": "Trim|Door"},
    {"name": "B", "station": "Trim", "time": {"Van": 3, "Bus": 4}, "after": "A", "group": "g"},
    {"name": "=C", "station": "Door", "time": 20, "products": "Van", "fixed": True},
]


def rebalanced(line, rng):
    """The tasks anywhere on a line with stations opened and closed, and maybe another cycle."""
    if line.tasks.has_stations:
        like = {name: at for at, name in enumerate(line.stations)}
        for _ in range(rng.choice([0, 0, 1, 2])):
            pairs = list(like.items())
            at = rng.randrange(len(pairs))
            if len(pairs) > 2 and rng.random() < 0.5:
                del pairs[at]
            else:
                pairs.insert(at + 1, (rng.choice(["New", "S"]) + str(90 + at), pairs[at][1]))
            like = dict(pairs)
    else:
        like = {f"S{number + 1}": 0 for number in range(rng.randint(1, 12))}
    settings = {name: line.given_settings()[name][list(like.values())] for name in PER_STATION}
    settings["beside"][0] = 0
    tasks = [
        task
        if task.station in like and rng.random() < 0.5
        else task._replace(station=rng.choice(list(like)))
        for task in line.tasks
    ]
    new = line.replace(stations=list(like), tasks=tasks, **settings)
    return new.replace(cycle_time=new.cycle_time * rng.choice([1, 0.9375]), scale_windows=True)


def check_round_trips(folder, source, options, seeds=range(6), same_times=True):
    for seed in seeds:
        new = rebalanced(source.scenario, random.Random(seed))
        said = " ".join(write_task_list(OutputFolder(folder / "out"), source, new))
        kept = {
            key: v for key, v in options.items() if f"`{key}=`" not in said.partition("out ")[2]
        }
        again = read_scenario(folder / "out" / "tasks.csv", **kept).scenario
        assert (again.stations, again.time_unit) == (new.stations, new.time_unit)
        for name in SETTINGS:
            assert np.array_equal(getattr(again, name), getattr(new, name)), name
        orders, orders_again = (
            sorted(zip(each.products, each.times.tolist(), each.demand, strict=True))
            for each in (new, again)
        )
        assert orders_again == orders
        tasks, tasks_again = (
            sorted(repr(t if same_times else t._replace(time=0, products=())) for t in each.tasks)
            for each in (new, again)
        )
        assert tasks_again == tasks
        assert again.tasks.has_precedence == new.tasks.has_precedence


@pytest.mark.parametrize("name", TABLES)
def test_a_text_file_is_read_again_as_the_new_line(tmp_path, name):
    text, options = TABLES[name]
    source = read_source(save(tmp_path, text.replace(" / ", "\n")), **options)
    check_round_trips(tmp_path, source, options)


def in_minutes():
    book = workbook("task,station,time\nA,S1,0.5\nB,S1,12\nC,S2,0.125\ntime_unit,,s")
    book.active["C2"].number_format = book.active["C4"].number_format = '0.000 "min"'
    return book


@pytest.mark.parametrize(
    ("make", "options"),
    [
        (partial(with_sheets, **SHEETS), WITH_BOOK),
        (in_minutes, LINE),
        (lambda: "3\n6\n2\n5\n1,3\n-1,-1\n", {"cycle_time": 8}),
        (lambda: pd.read_csv(io.StringIO(PLAIN.replace(" / ", "\n"))), WITH_BOOK | LINE),
    ],
)
def test_other_sources_are_read_again_as_the_new_line(tmp_path, make, options):
    content = make()
    origin = content if isinstance(content, pd.DataFrame) else save(tmp_path, content)
    check_round_trips(tmp_path, read_source(origin, **options), options)


def test_a_scenario_gets_a_plain_table(tmp_path):
    line = {"cycle_time": 60, "window": [70, 80], "dropout": 0.1, "delay": (1, 2), "buffer": 2}
    given = Scenario(tasks=TASKS, demand={"Van": 3, "Bus": 2, "Cab": 1}, time_unit="s", **line)
    check_round_trips(tmp_path, read_source(given), {}, same_times=False)
    assert "\n=" not in (tmp_path / "out" / "tasks.csv").read_text()


@pytest.mark.parametrize("name", ["line-148", "line-297", "line-1000", "two-sided"])
def test_the_reference_lines_are_read_again(tmp_path, name):
    folder = shared(f"instances/balance/{name}")
    options = {"orders": pd.read_csv(folder / "orders.csv", dtype=str, nrows=40)}
    check_round_trips(tmp_path, read_source(folder / "tasks.csv", **options), options, [0, 1])


def test_only_the_station_of_a_moved_task_changes_and_no_input(tmp_path):
    text = f"# Line 4 / {PLAIN}{ROWS}".replace(" / ", "\n").replace(",", ";").replace(".", ",")
    path = save(tmp_path, text, "tasks.csv")
    source = read_source(path, **WITH_BOOK)
    new = source.scenario.replace(tasks={"A": {"station": "S3"}})
    assert write_task_list(OutputFolder(tmp_path), source, new) == ()
    written = (tmp_path / "tasks-2.csv").read_text()
    assert [line.rstrip(";") for line in written.splitlines()] == [
        line.rstrip(";") for line in text.replace("A;S1", "A;S3").splitlines()
    ]
    (said,) = write_task_list(OutputFolder(tmp_path), read_source(new), new)
    assert said.endswith("also needs `orders=`.")
    assert path.read_text() == text


def test_the_user_hears_what_else_to_give(tmp_path):
    orders = BOOK.to_csv(index=False)
    path = save(tmp_path, with_sheets(**SHEETS, orders=orders))
    source = read_source(path, cycle_time=58, walk=1)
    new = source.scenario.replace(cycle_time=50)
    assert write_task_list(OutputFolder(tmp_path), source, new) == (
        "tasks.csv holds only the tasks and the line, so it also needs `orders=`.",
        "tasks.csv holds the new line's settings, so read it without `cycle_time=`.",
    )
    assert read_scenario(tmp_path / "tasks.csv", orders=path).scenario == new
