"""Where a table could be read in two ways, the reader asks, and a column's role settles it."""

import pandas as pd
import pytest

from simline import InputError, load
from simline.errors import Place
from simline.files.source import read_sequence, read_source
from tests.files.plants import lines
from tests.files.tables import (
    PRODUCTS,
    answers,
    doubts,
    products,
    read,
    refusal,
    save,
    times_of,
    with_sheets,
)

LINE = {"window": 90, "cycle_time": 60}
KINDS = lines(
    "Station,Time,Art / 1,30,Wert / 1,20,Weg / 1,7,Rest / 2,25,Wert / 2,16,Weg / 2,9,Rest"
)
PARTS = lines("Platz,Hand,Maschine,Pause / Presse,30,18,9 / Niete,27,12,6")
CELLS = lines("id,cell,process,seconds / a,Left,Seat,45 / b,Left,Press,40 / c,Right,Cover,50")
COLOURS = lines("rule,units / changes,Shade")
WORK_ORDERS = lines(
    "DATE,WORKS NO,ITEMCODE,Shade,QTY / 2031-03-04,K1,P,red,4 / 2031-03-05,K2,P,red,3 / "
    "2031-03-05,K3,P,blue,2 / 2031-03-05,K4,Q,red,2"
)


@pytest.mark.parametrize(
    ("table", "options", "flag", "added_up"),
    [
        (KINDS, {}, "`role={'Art': 'task'}`", [57, 50]),
        (PARTS, {"layout": "stations"}, "`role={'Hand': 'time', 'Maschine': 'time'}`", [57, 45]),
        (
            PARTS.replace("Platz", "Station"),
            {},
            "`role={'Hand': 'time', 'Maschine': 'time'}`",
            [57, 45],
        ),
    ],
)
def test_products_that_nobody_orders_may_be_parts_of_one_job(
    tmp_path, table, options, flag, added_up
):
    said = doubts(tmp_path, table, **LINE, **options)[1]
    assert "products, or parts of one job?" in said
    assert flag in said
    assert "`layout='long'`" not in said
    found = answers(tmp_path, table, **LINE, **options)
    assert found["They are parts of one job"].times.tolist() == [added_up]
    assert len(found["They are products"].products) == 3


def test_a_long_table_by_guess_names_the_other_reading(tmp_path):
    table = KINDS.replace("\n", ",1\n").replace(",1\n", ",demand\n", 1)
    assert "tasks of one product, give `role={'Art': 'task'}`" in doubts(tmp_path, table, **LINE)[1]
    found = answers(tmp_path, table, **LINE)
    assert found["They are tasks of one product"].times.tolist() == [[57, 50]]
    assert len(found["That is right"].products) == 3


def test_so_does_one_whose_products_are_a_guess(tmp_path):
    said = read(tmp_path, KINDS, layout="long", **LINE)[1]
    assert "tasks of one product, give `role={'Art': 'task'}`" in said
    scenario = read(tmp_path, KINDS, layout="long", role={"Art": "task"}, **LINE)[0]
    assert scenario.times.tolist() == [[57, 50]]


@pytest.mark.parametrize("book", ["order,roof / 1,x / 2,", "order,model,roof / 1,Van,x / 2,Van,"])
def test_a_column_of_marks_that_is_no_product_is_named(tmp_path, book):
    tasks = lines(
        "task,station,time,when,audited / Seat,S1,40,,x / Roof,S1,15,roof, / Trim,S2,50,,x"
    )
    options = LINE | {"orders": save(tmp_path, lines(book), "orders.csv")}
    with pytest.raises(InputError, match=r"day.csv, cell E1: .* `exclude='audited'`"):
        read(tmp_path, tasks, **options)
    assert answers(tmp_path, tasks, **options)["Ignore 'audited'"].times.tolist() == [
        [55, 50],
        [40, 50],
    ]


def test_an_answered_question_is_not_asked_again(tmp_path):
    for table, role in ((KINDS, {"Art": "product"}), (PARTS, {"Hand": "product"})):
        layout = "stations" if table is PARTS else None
        assert "parts of" not in read(tmp_path, table, role=role, layout=layout, **LINE)[1]
    orders = pd.DataFrame({"product": ["Wert", "Weg", "Rest"], "demand": [1, 2, 3]})
    assert "parts of" not in read(tmp_path, KINDS, orders=orders, **LINE)[1]


@pytest.mark.parametrize("options", [{"layout": "tasks"}, {"role": {"cell": "station"}}])
def test_a_process_is_the_task_where_another_column_groups_the_rows(tmp_path, options):
    scenario = read(tmp_path, CELLS, **options, **LINE)[0]
    assert (scenario.stations, scenario.times.tolist()) == (("Left", "Right"), [[85, 50]])


def test_a_guessed_column_of_stations_is_named_with_the_flag_for_another(tmp_path):
    said = doubts(tmp_path, CELLS, layout="tasks", **LINE)[1]
    assert "'cell' was taken to name the stations" in said
    found = answers(tmp_path, CELLS, layout="tasks", **LINE)
    assert found["'process' names the stations"].stations == ("Seat", "Press", "Cover")


@pytest.mark.parametrize("last", ["Clip", "Wipe"])
def test_tasks_do_not_become_stations(tmp_path, last):
    table = lines(f"Ref,Steps,Time / R1,Mount,40 / R2,Clip,35 / R3,Fill oil,50 / R4,{last},45")
    assert "no column says at which station" in refusal(tmp_path, table, layout="tasks", **LINE)


def test_several_columns_of_times_are_picked_from_or_added_up(tmp_path):
    table = lines("task,station,time,duration / a,S1,30,4 / b,S1,20,2 / c,S2,50,1")
    assert "`role={'time': 'time'}`" in refusal(tmp_path, table, **LINE)
    found = {label: day.times.tolist() for label, day in answers(tmp_path, table, **LINE).items()}
    assert found == {
        "'time' is the time": [[50, 50]],
        "'duration' is the time": [[6, 1]],
        "Add them up": [[56, 51]],
    }


def test_a_role_overrules_the_headings_of_a_wide_table(tmp_path):
    table = lines("order,Tag,Year,S1,kg / 1,x7,50,40,55 / 2,y8,62,45,51")
    role = {"tag": "order", "Year": "station", "kg": "ignore"}
    scenario, said = doubts(tmp_path, table, role=role, **LINE)
    assert times_of(scenario) == {"x7": [50, 40], "y8": [62, 45]}
    assert "Year" not in said


def test_roles_reach_the_order_book(tmp_path):
    work = lines("product,S1 / A,50 / B,70")
    orders = pd.DataFrame({"product": ["A", "A"], "Ersatz": ["B", "A"], "Tag": ["x", "y"]})
    role = {"Ersatz": "product", "Tag": "order"}
    scenario = read(tmp_path, work, orders=orders, role=role, **LINE)[0]
    assert times_of(scenario) == {"x": [70], "y": [50]}


@pytest.mark.parametrize(
    ("role", "cause"),
    [
        ({"cel": "station"}, "unknown column 'cel' .did you mean 'cell'"),
        ({"cell": "place"}, "unknown role 'place'"),
        ({"cell": "task", "id": "task"}, "only one column can name the tasks"),
        (dict.fromkeys("ABCD", "ignore"), "every column is left out"),
        (["cell=task"], "`role=` is a mapping"),
    ],
)
def test_a_bad_role_is_refused(tmp_path, role, cause):
    with pytest.raises(InputError, match=cause):
        load(save(tmp_path, CELLS), role=role, **LINE)


def test_notes_beside_the_table_are_left_aside(tmp_path):
    table = PRODUCTS.replace("B,2,6,12", "B,2,6,12,,aim,40") + ",,,,,,7\n"
    scenario, said = doubts(tmp_path, table)
    assert scenario == products()
    assert "'40' in cell G3" in said
    assert doubts(tmp_path, table, exclude=["F", "G"]) == (products(), "")


def test_the_advice_on_a_number_without_a_heading_works(tmp_path):
    table = PRODUCTS.replace("B,2,6,12", "B,2,6,12,40")
    assert "`exclude='E'`" in refusal(tmp_path, table)
    assert answers(tmp_path, table) == {"Ignore column E": products()}


def test_orders_keep_their_names_behind_a_column_of_days(tmp_path):
    rules = save(tmp_path, COLOURS, "rules.csv")
    scenario = read(tmp_path, WORK_ORDERS, rules=rules, demand="2031-03-05")[0]
    assert scenario.products == ("K2", "K3", "K4")
    found = answers(tmp_path, WORK_ORDERS, rules=rules)
    units = {"2031-03-04": 4, "2031-03-05": 7, "'WORKS NO' names the orders": 11}
    assert {answer: each.units for answer, each in found.items()} == units


def test_a_table_of_several_days_is_the_sequence_of_the_day_that_is_picked(tmp_path):
    path = save(tmp_path, WORK_ORDERS)
    rules = save(tmp_path, COLOURS, "rules.csv")
    source = read_source(path, rules=rules, demand="2031-03-05")
    assert read_sequence(path, source.scenario, source.day) == [*["K2"] * 3, "K3", "K3", "K4", "K4"]


def test_lots_are_suggested_for_work_orders_and_go_by_their_numbers(tmp_path):
    table = lines("Work order,Item,Shade,Qty / W1,Shelf,red,2 / W2,Door,blue,1 / W3,Rail,red,2")
    rules = save(tmp_path, COLOURS, "rules.csv")
    (lots,) = answers(tmp_path, table, rules=rules).values()
    assert lots.current_sequence == ["W1", "W1", "W2", "W3", "W3"]
    assert "`lots=True`" in read(tmp_path, table, rules=rules)[1]
    assert "`lots=True`" not in read(tmp_path, table, rules=rules, lots=True)[1]
    assert "`lots=True`" not in read(tmp_path, PRODUCTS)[1]


def test_a_decimal_mark_is_asked_for_with_its_cell(tmp_path):
    table = lines("product;demand;S1 / A;1;1,250")
    with pytest.raises(InputError) as caught:
        load(path := save(tmp_path, table), window=2000, cycle_time=1500)
    assert caught.value.place == Place(str(path), "", "C2")
    found = answers(tmp_path, table, window=2000, cycle_time=1500)
    assert {label: day.times.item() for label, day in found.items()} == {
        "It is 1250": 1250,
        "It is 1.25": 1.25,
    }


def test_each_column_is_reported_with_its_role(tmp_path):
    book = with_sheets(
        work="task,station,time,when,window,note / a,S1,50,,90,hm / b,S1,9,roof,90,",
        orders="order,model,roof / 1,Van,x / 2,Car,",
    )
    columns = read_source(save(tmp_path, book), cycle_time=60).columns
    assert [(each.place.sheet, each.place.cell, each.role) for each in columns] == [
        ("work", "A1", "task"),
        ("work", "B1", "station"),
        ("work", "C1", "time"),
        ("work", "D1", "condition"),
        ("work", "E1", "setting"),
        ("work", "F1", "ignore"),
        ("orders", "A1", "order"),
        ("orders", "B1", "product"),
        ("orders", "C1", "attribute"),
    ]


@pytest.mark.parametrize(
    "table",
    [
        PRODUCTS,
        KINDS,
        lines("station,A,B,window / S1,50,60,90 / S2,55,40,80 / demand,2,3,"),
        lines("task,station,time,A,B / a,S1,50,x,x / b,S1,9,,x / c,S2,40,1,1"),
        lines("task,station,A,B / a,S1,50,52 / b,S1,9,4 / c,S2,40,41"),
        lines("order,model,S1,S2 / 1,A,50,52 / 2,A,50,52 / 3,B,40,41"),
    ],
)
def test_giving_the_reported_roles_changes_nothing(tmp_path, table):
    source = read_source(path := save(tmp_path, table), **LINE)
    settable = ("station", "task", "time", "product", "order", "ignore")
    role = {each.heading: each.role for each in source.columns if each.role in settable}
    assert len(role) > 2
    assert read_source(path, role=role, **LINE).scenario == source.scenario
