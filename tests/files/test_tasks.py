"""Long tables and task lists give the times that were added up by hand."""

import random

import pandas as pd
import pytest

from simline import InputError, load
from simline.support import limits
from tests.files.plants import (
    BY_PRODUCT,
    CONDITIONS,
    FOREIGN,
    HEAD,
    LINE,
    LONG,
    MARKED,
    ORDER_BOOK,
    ORDER_TIMES,
    TIMES,
    WORK,
    lines,
)
from tests.files.tables import doubts, read, refusal, save, times_of, with_sheets, workbook


@pytest.fixture
def book(tmp_path):
    return save(tmp_path, lines(ORDER_BOOK), "orders.csv")


@pytest.mark.parametrize("form", [str, workbook], ids=["csv", "xlsx"])
@pytest.mark.parametrize("text", WORK.values(), ids=WORK)
def test_the_work_is_the_same_in_any_layout(tmp_path, text, form):
    scenario, warned = doubts(tmp_path, form(lines(text)), **LINE)
    assert (times_of(scenario), scenario.stations) == (TIMES, ("S1", "S2"))
    assert "one of each is built" in warned


@pytest.mark.parametrize(("text", "layout"), FOREIGN.values(), ids=FOREIGN)
def test_unknown_headings_name_the_layout_that_settles_them(tmp_path, text, layout):
    try:
        said = doubts(tmp_path, lines(text), **LINE)[1]
    except InputError as error:
        said = str(error)
    assert ("`layout='products'`" if layout == "stations" else f"`layout='{layout}'`") in said
    scenario, warned = doubts(tmp_path, lines(text), layout=layout, **LINE)
    assert (times_of(scenario), scenario.stations) == (TIMES, ("S1", "S2"))
    assert "`layout=" not in warned


@pytest.mark.parametrize(
    "text",
    [
        f"{HEAD} / {BY_PRODUCT} / Quantity,,3,2 / Window,,75 / Takt,,60",
        f"Takt time,60 / Window,75 / {HEAD} / ,Demand,3,2 / {BY_PRODUCT}",
        f"Task,Station,Time,Sedan,Wagon / {MARKED} / Qty,,,3,2 / window,,75 / takt,,60",
        f"{HEAD},Window,Takt / A,S1,30,30,75,60 / B,S1,0,25,75,60 / C,S2,40,62,75,60 / Qty,,3,2",
        f"Model,Station,Time / {LONG} / Sedan,demand,3 / Wagon,demand,2 / window,S1,75 / "
        "window,S2,75 / cycle_time,,60",
        "Model,Qty,Station,Time,Window / Sedan,3,S1,30,75 / ,,S2,40,75 / Wagon,2,S1,55, / "
        ",,S2,62, / Takt,,,60",
    ],
)
def test_a_list_may_hold_the_plan_and_the_line_too(tmp_path, text):
    scenario, warned = doubts(tmp_path, lines(text))
    assert (times_of(scenario), scenario.demand.tolist(), warned) == (TIMES, [3, 2], "")
    assert (scenario.window.tolist(), scenario.cycle_time) == ([75, 75], 60)


@pytest.mark.parametrize(
    ("header", "layout"),
    [
        ("task,station,time,when", None),
        ("Tätigkeit,Station,Zeit,Bedingung", None),
        ("Task,Station,Time,Ehto", "tasks"),
    ],
)
def test_an_order_book_and_a_task_list_are_all_that_is_needed(tmp_path, book, header, layout):
    text = lines(CONDITIONS.replace("task,station,time,when", header))
    scenario, warned = doubts(tmp_path, text, orders=book, layout=layout, **LINE)
    assert (times_of(scenario), warned) == (ORDER_TIMES, "")
    assert scenario.details["colour"] == ("red", "red", "blue", "blue")


def test_products_may_stand_where_conditions_are_expected(tmp_path, book):
    text = lines("Task,Station,Time,Applies to / A,S1,30,All / B,S1,25,Wagon / C,S2,40,Sedan")
    assert read(tmp_path, text, orders=book, **LINE)[0].times[:2].tolist() == [[30, 40], [55, 0]]


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("04,Wagon", "04,Wagon.", "different values of 'model': 'Wagon', 'Wagon.'"),
        ("Wagon", "Estate", "values that no order has today: 'model=Wagon'"),
        (",x,", ",kyllä,", None),
    ],
)
def test_values_that_the_conditions_may_miss_are_named(tmp_path, old, new, expected):
    orders = save(tmp_path, lines(ORDER_BOOK.replace(old, new)), "orders.csv")
    scenario, said = read(tmp_path, lines(CONDITIONS), orders=orders, **LINE)
    assert expected in said if expected else times_of(scenario) == ORDER_TIMES


def test_conditions_add_up_as_a_plain_loop_does():
    rng = random.Random(4)
    orders = [
        {"order": f"V{at}", "roof": rng.choice("01"), "trim": rng.choice("abc")} for at in range(40)
    ]
    meets = {
        "": lambda order: True,
        "roof": lambda order: order["roof"] == "1",
        "trim=a|c": lambda order: order["trim"] != "b",
        "roof & trim!=a": lambda order: order["roof"] == "1" and order["trim"] != "a",
        "order=V7": lambda order: order["order"] == "V7",
    }
    tasks = [
        (f"T{at}", f"S{at % 5}", rng.randint(1, 40) / 4, rng.choice([*meets])) for at in range(60)
    ]
    frame = pd.DataFrame(tasks, columns=["task", "station", "time", "when"])
    scenario = load(frame, orders=pd.DataFrame(orders), window=999, cycle_time=99)
    assert scenario.times.tolist() == [
        [
            sum(time for _, at, time, when in tasks if at == station and meets[when](order))
            for station in scenario.stations
        ]
        for order in orders
    ]


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("25,sunroof", "25,sunrof", ["cell D3", "did you mean 'sunroof'"]),
        ("25,sunroof", "25,=x", ["cell D3", "no selection"]),
        ("25,", "-25,", ["cell C3", "negative"]),
        ("25,", "about 25,", ["cell C3", "not a number"]),
        ("Harness,S1", "Harness,", ["cell B2", "station is missing"]),
        ("Seats,S2", "Seats,#REF!", ["cell B4", "spreadsheet's error"]),
        ("when / Harness,S1,30,", "when,unless / A,S1,30,,sunroof", ["cell E1", "second column"]),
        ("station,time", "time,duration", ["no column says at which station"]),
    ],
)
def test_a_bad_task_is_refused_by_its_cell(tmp_path, book, old, new, expected):
    message = refusal(tmp_path, lines(CONDITIONS.replace(old, new)), orders=book, **LINE)
    assert all(part in message for part in expected) and "`exclude=" not in message, message


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (CONDITIONS, "give `orders=`"),
        (
            f"Task,Station,Time,Sedan,Wagon / {MARKED.replace('25,,', '25,?,')}",
            "cell D3: '?' is no mark",
        ),
        (
            "Task,Station,Time,Window / A,S1,5,70 / B,S1,5,80",
            "cell D3: a station's window takes one",
        ),
        ("Task,Station,Time,Duration / A,S1,5,6", "could be the time"),
    ],
)
def test_what_is_left_open_is_asked(tmp_path, text, expected):
    assert expected in refusal(tmp_path, lines(text), **LINE)


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        (
            "seats=7",
            "seats=9",
            "No order meets the condition of 'Third row (model=Wagon & seats=9)'",
        ),
        ("25,sunroof", "25,colour", "'colour' is no yes/no column"),
        ("Sunroof,S1", "Sunroof,S 1", "different names: 'S1', 'S 1'"),
        ("time,when", "time,unless", "'unless' was read as who needs each task"),
        ("Seats,S2,40,", "Seats,S2,40, / Seats,S2,40,", "listed again, as in cell A5"),
        ("Third row,S2", ",S2", "name no task, as in cell A5"),
        ("25,", ",", "empty time cell as no work, the first being cell C3"),
        ("Third row,S2", "Third row,", "as in cell B5, the one above holds"),
        ("when / Harness,S1,30,", "when,Frequency / Harness,S1,30,,4", "hold numbers: 'Frequency'"),
        (
            "when / Harness,S1,30, / Sunroof,S1,25,sunroof",
            "when,Side / A,S1,30,,L / B,S1,25,,R",
            "whatever their 'Side'",
        ),
    ],
)
def test_a_doubtful_task_earns_a_warning(tmp_path, book, old, new, expected):
    assert expected in doubts(tmp_path, lines(CONDITIONS.replace(old, new)), orders=book, **LINE)[1]


def test_tasks_without_products_are_one_product(tmp_path, book):
    text = lines("Element,Kind,Station,Time / A,VA,Frame,27 / B,NVA,Frame,26 / C,VA,Cables,48")
    scenario, _ = read(tmp_path, text, total=7, **LINE)
    assert (scenario.times.tolist(), scenario.units) == ([[53, 48]], 7)
    assert read(tmp_path, text, orders=book, **LINE)[0].times.tolist() == [[53, 48]] * 4


def test_a_station_with_too_much_work_is_named_with_its_tasks(tmp_path, book):
    _, said = read(tmp_path, lines(CONDITIONS), orders=book, window=75, cycle_time=50)
    assert "The mean load of 'S2' is 51, above the cycle time of 50: no sequence can mend" in said
    assert "needs balancing. Its tasks: Seats, Third row." in said and "'S1'" not in said
    assert (
        "mean load"
        not in read(tmp_path, lines(CONDITIONS), orders=book, window=75, cycle_time=51)[1]
    )


def test_too_many_tasks_are_refused(tmp_path, book, monkeypatch):
    text = "task,station,time\n" + "T,S1,1\n" * (limits.MAX_TASKS + 1)
    assert "100,001 rows of tasks are more than the limit" in refusal(tmp_path, text, **LINE)
    monkeypatch.setattr("simline.files.tasks.listed.MAX_TASK_CHECKS", 7)
    assert "2 tasks with a condition × 4 orders" in refusal(
        tmp_path, lines(CONDITIONS), orders=book, **LINE
    )


def test_a_long_table_of_orders_is_not_added_up_by_model(tmp_path):
    text = lines("Model,Order,Station,Time / A,1,S1,50 / A,1,S2,55 / A,2,S1,40 / A,2,S2,45")
    scenario, _ = read(tmp_path, text, **LINE)
    assert times_of(scenario) == {"1": [50, 55], "2": [40, 45]}
    assert scenario.details == {"Model": ("A", "A")}


def test_a_column_of_units_holds_under_any_heading(tmp_path):
    text = lines("Model,Station,Time,UoM / A,S1,0.9,min / A,S2,1.1,min")
    assert read(tmp_path, text, window=1.5, cycle_time=1)[0].time_unit == "min"
    message = refusal(tmp_path, text.replace("0.9,min", "54,s"), **LINE)
    assert "cell D3" in message and "'min' here and 's'" in message


@pytest.mark.parametrize(
    ("when", "cells", "expected"),
    [
        ("extra=P3", ("P1 P3", "P3"), "is no list: 'P1 P3'"),
        ('"extra!=P1,P3"', ("P1", "P3"), "is no list: 'P1,P3'"),
        ("extra", ("nein", "ja"), "write extra=ja"),
        ("extra", ("N", ""), "'extra' is no yes/no column"),
    ],
)
def test_a_condition_that_may_select_other_orders_earns_a_warning(tmp_path, when, cells, expected):
    book = save(tmp_path, "order,extra\n1,{}\n2,{}".format(*cells), "orders.csv")
    text = lines(f"task,station,time,when / A,S1,50, / B,S1,9,{when}")
    assert expected in doubts(tmp_path, text, orders=book, **LINE)[1]


def test_a_condition_in_other_words_is_shown_how_to_write_it(tmp_path, book):
    text = lines(CONDITIONS.replace("25,sunroof", "25,not sunroof"))
    assert "written like sunroof=no" in refusal(tmp_path, text, orders=book, **LINE)


def test_a_misspelt_product_is_pointed_out_beside_a_plan(tmp_path, book):
    text = lines("Model,Station,Time / Sedan.,S1,55 / Sedan,S2,62 / Wagon,S1,68 / Wagon,S2,51")
    assert "different names: 'Sedan.', 'Sedan'" in doubts(tmp_path, text, orders=book, **LINE)[1]


def test_months_are_a_plan_and_no_stations(tmp_path):
    text = lines("Model,Jan,Feb,Body / A,30,40,55 / B,20,35,68")
    scenario, _ = read(tmp_path, text, demand="Feb", **LINE)
    assert (scenario.stations, scenario.demand.tolist()) == (("Body",), [40, 35])


def test_a_sheet_of_stations_in_another_order_is_pointed_out(tmp_path):
    work, line = CONDITIONS.replace("S1", "Roof"), "station,window / S2,80 / Roof,75"
    day = with_sheets(work=work, orders=ORDER_BOOK, stations=line)
    scenario, warned = doubts(tmp_path, day, cycle_time=60)
    assert scenario.window.tolist() == [75, 80] and "in the order of the work" in warned


def test_an_option_column_beside_the_tasks_is_not_dropped_silently(tmp_path, book):
    text = lines("task,station,time,model,colour / A,S1,50,Sedan, / B,S1,55,Wagon,red")
    assert "orders have them too: 'colour'" in doubts(tmp_path, text, orders=book, **LINE)[1]
