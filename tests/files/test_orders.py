"""The plan: from another file or sheet, for one of several days, or as shares."""

import numpy as np
import pytest

from simline import InputError, count_violations, load
from simline.files.orders.demand import by_largest_remainder
from tests.files.plants import CONDITIONS, LINE, ORDER_BOOK, ORDER_TIMES, PLANS, TIMES, WORK, lines
from tests.files.tables import (
    PRODUCTS,
    doubts,
    products,
    read,
    refusal,
    save,
    times_of,
    with_sheets,
)

DAY = sorted([TIMES["Sedan"]] * 3 + [TIMES["Wagon"]] * 2)
RULES = "rule,units,count,priority / longest run,colour,1,hard"
STATIONS = "station,window,weight,note / S2,80,2,new / S1,75,, / takt,60"


def units_of(scenario):
    return sorted(scenario.times[scenario.current_rows].tolist())


@pytest.mark.parametrize("work", ["wide", "long", "marks"])
@pytest.mark.parametrize(("plan", "options"), PLANS.values(), ids=PLANS)
def test_any_plan_joins_any_work(tmp_path, work, plan, options):
    orders = save(tmp_path, lines(plan), "plan.csv")
    assert units_of(read(tmp_path, lines(WORK[work]), orders=orders, **options, **LINE)[0]) == DAY


@pytest.mark.parametrize(("plan", "options"), PLANS.values(), ids=PLANS)
def test_a_sheet_named_like_a_plan_is_found_and_never_guessed_at(tmp_path, plan, options):
    book = with_sheets(**{"Daily plan": plan, "Sheet2": WORK["wide"]})
    assert units_of(read(tmp_path, book, **options, **LINE)[0]) == DAY
    for flag in list(options)[:1]:
        try:
            said = doubts(tmp_path, book, **LINE)[1]
        except InputError as error:
            said = str(error)
        assert f"`{flag}=" in said


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("Model,Mon,Tue,S1,S2 / Sedan,1,3,30,40 / Wagon,4,2,55,62", {"demand": "Tue"}),
        ("Model,S1,S2,lunes,martes / Sedan,30,40,1,3 / Wagon,55,62,4,2", {"demand": "martes"}),
        (
            "Model,21.12.2026,22.12.2026,S1,S2 / Sedan,3,1,30,40 / Wagon,2,4,55,62",
            {"demand": "21.12.2026"},
        ),
        ("Model,Qty Day,Qty Night,S1,S2 / Sedan,1,3,30,40 / Wagon,4,2,55,62", {"demand": "night"}),
        ("Station,Sedan,Wagon / S1,30,55 / S2,40,62 / Mon,1,4 / Tue,3,2", {"demand": "Tue"}),
        (f"{WORK['by product']} / Early,,3,2 / Late,,1,4", {"demand": "Early"}),
        ("Model,Share,S1,S2 / Sedan,60,30,40 / Wagon,40,55,62", {"total": 5}),
        ("Station,Sedan,Wagon / S1,30,55 / S2,40,62 / Mix,60%,40%", {"total": 5}),
        (f"{WORK['marks']} / Mix,,,60%,40%", {"total": 5}),
    ],
)
def test_days_and_shares_beside_the_times_are_asked_about(tmp_path, text, options):
    assert f"`{next(iter(options))}=" in refusal(tmp_path, lines(text), **LINE)
    scenario, warned = doubts(tmp_path, lines(text), **options, **LINE)
    assert (units_of(scenario), warned) == (DAY, "")


def test_shifts_that_add_up_to_the_demand_are_no_stations_in_any_language(tmp_path):
    text = lines("Model,Aamu,Ilta,Qty,S1,S2 / Sedan,2,1,3,30,40 / Wagon,1,1,2,55,62")
    assert units_of(read(tmp_path, text, **LINE)[0]) == DAY
    assert read(tmp_path, text, demand="Aamu", **LINE)[0].times.tolist() == [*TIMES.values()]


@pytest.mark.parametrize(
    ("shares", "total", "units"),
    [
        ([1, 1, 1], 10, [4, 3, 3]),
        ([0.47, 0.16, 0.158, 0.12, 0.061, 0.031], 10, [5, 2, 1, 1, 1, 0]),
        ([0.1, 0.2, 0.7], 10, [1, 2, 7]),
    ],
)
def test_shares_go_by_largest_remainder(shares, total, units):
    assert by_largest_remainder(np.array(shares), total).tolist() == units


@pytest.mark.parametrize(
    ("plan", "options", "expected"),
    [
        (
            "Order,Model / 1,Sedan / 2,Coupe",
            {},
            "cell B3: the product 'Coupe' of order '2' has no work",
        ),
        ("Order,Model / 1,Sedan / 2,", {}, "cell B3: the product of order '2' is missing"),
        ("Order,Model / 1,Sedan / 1,Wagon", {}, "cell A3: the product name '1' is used twice"),
        ("Model,Qty / Sedan,3 / Wagon,", {}, "cell B3: the demand of 'Wagon' is empty"),
        ("Model,Qty / Sedan,3 / Wagon,2.5", {}, "cell B3: demand of product 'Wagon' is 2.5"),
        ("Model,Mon,Tue / Sedan,3,1", {"demand": "Fri"}, "choose from Mon, Tue"),
        ("Order,Model / 1,Sedan / 2,Wagon", {"total": 9}, "`total=` needs each product's share"),
        ("Sedan / Wagon / Sedan", {}, "needs a header"),
        ("Tilaus,Sedan,Wagon / 1,x, / 2,x,x", {}, "If those are options, list the work as"),
    ],
)
def test_a_bad_plan_is_refused_in_its_own_file(tmp_path, plan, options, expected):
    work, orders = save(tmp_path, lines(WORK["wide"])), save(tmp_path, lines(plan), "plan.csv")
    with pytest.raises(InputError, match=r"plan\.csv") as caught:
        load(work, orders=orders, **options, **LINE)
    assert expected in str(caught.value)


@pytest.mark.parametrize(
    "stations", [STATIONS, "Setting,S1,S2 / window,75,80 / weight,1,2 / takt,60"]
)
def test_a_workbook_of_work_orders_stations_and_rules_needs_no_flag(tmp_path, stations):
    book = with_sheets(Rules=RULES, Stations=stations, Orders=ORDER_BOOK, Work=CONDITIONS)
    scenario, warned = doubts(tmp_path, book)
    assert (times_of(scenario), warned) == (ORDER_TIMES, "")
    assert (scenario.window.tolist(), scenario.weight.tolist()) == ([75, 80], [1, 2])
    assert [count.violations for count in count_violations(scenario)] == [2]
    assert read(tmp_path, book, rules=False)[0] == scenario.replace(rules=None)


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"Stations": "station,window / S1,75 / takt,60"}, "the station 'S2' has no window"),
        ({"Stations": STATIONS.replace("75", "0")}, "sheet 'Stations', cell B3"),
        ({"Demand": PLANS["demand"][0]}, "pick one with `orders=`"),
    ],
)
def test_a_fault_in_a_workbook_names_its_sheet(tmp_path, changes, expected):
    sheets = {"Work": CONDITIONS, "Orders": ORDER_BOOK, "Stations": STATIONS}
    assert expected in refusal(tmp_path, with_sheets(**sheets | changes))


def test_a_plan_beside_the_times_is_not_taken_row_by_row(tmp_path):
    text = lines("Model,S1,S2,,Model,Qty / Sedan,30,40,,Wagon,2 / Wagon,55,62,,Sedan,3")
    assert "cell E1: a second table begins here" in refusal(tmp_path, text, **LINE)


@pytest.mark.parametrize(
    ("work", "plan", "expected"),
    [
        (WORK["wide"], "Típus,Darab / Sedan,1 / Wagon,0", "If 'Darab' counts units"),
        (
            "Task,Station,Time,Model / A,S1,30,Kaikki / B,S1,25,Wagon / C,S2,40,Kaikki",
            "Order,Model / 1,Wagon",
            "their work is not used: 'Kaikki'",
        ),
    ],
)
def test_what_the_join_leaves_unused_earns_a_warning(tmp_path, work, plan, expected):
    orders = save(tmp_path, lines(plan), "plan.csv")
    assert expected in doubts(tmp_path, lines(work), orders=orders, **LINE)[1]


def test_a_refusal_in_the_plan_names_the_likely_layout_of_the_work(tmp_path):
    work = lines("Hely,Sedan,Wagon / Váz,30,55 / Motor,40,62")
    orders = save(tmp_path, lines(PLANS["demand"][0]), "plan.csv")
    assert "`layout='stations'`" in refusal(tmp_path, work, orders=orders, **LINE)
    assert units_of(read(tmp_path, work, orders=orders, layout="stations", **LINE)[0]) == DAY


def test_a_table_with_its_own_plan_keeps_it_unless_told(tmp_path):
    book = with_sheets(Plan="Model,Qty / A,1 / B,1", Day=PRODUCTS)
    scenario, warned = doubts(tmp_path, book)
    assert scenario == products() and "not 'Plan'" in warned
    assert read(tmp_path, book, orders="plan")[0] == products(demand=[1, 1])
    assert "only the sheets 'Plan', 'Day'" in refusal(tmp_path, book, orders="Friday")


def test_an_order_without_options_is_an_order(tmp_path):
    orders = save(tmp_path, lines("VIN,sunroof / WA1B2,x / W00C, / Printed on Monday"), "plan.csv")
    text = lines("task,station,time,when / A,S1,30, / B,S1,25,sunroof")
    assert times_of(read(tmp_path, text, orders=orders, **LINE)[0]) == {"WA1B2": [55], "W00C": [30]}


def test_a_column_that_a_rule_names_is_no_station_unless_it_has_a_window(tmp_path):
    rules = [{"rule": "at most", "units": "Roof=1 & model=Van", "count": 1, "in": 2}]
    text = "Model,Qty,Roof,S1,S2\nVan,2,1,50,60\nCar,2,0,55,40\n"
    scenario, _ = read(tmp_path, text, rules=rules, **LINE)
    assert (scenario.stations, scenario.details["Roof"]) == (("S1", "S2"), ("1", "0"))
    scenario, _ = read(tmp_path, text + "window,,9,75,75", rules=rules, cycle_time=60)
    assert scenario.stations == ("Roof", "S1", "S2")


def test_a_day_with_rules_but_no_line_has_no_stations(tmp_path):
    rules = save(tmp_path, lines(RULES), "rules.csv")
    scenario, said = read(
        tmp_path, lines("order,colour,size / A,red,S / B,red,H / C,blue,S"), rules=rules
    )
    assert (scenario.products, scenario.stations) == (("A", "B", "C"), ())
    assert "no stations" in said
    assert "give `window=`" in doubts(tmp_path, lines("order,colour,S1 / A,red,50"), rules=rules)[1]
    assert "there is no window" in refusal(
        tmp_path, lines("order,colour,S1 / A,red,50 / takt,,60"), rules=rules
    )


@pytest.mark.parametrize(
    ("sheets", "stations"),
    [
        ({"Stations": "Station,Window,A / S1,75,50 / S2,75,55", "Notes": "a,1 / b,2"}, 2),
        ({"Line 1": "order,S1 / a,50 / window,75", "Prices": "Model,Price / a,1 / b,2"}, 1),
        ({"Prices": "Model,Price / A,1 / B,2", "Plan": "Model,Qty,Weld / A,3,50 / B,2,55"}, 1),
        ({"Orders": "Order,Model,Seats,Doors / 1,Sedan,5,4", "Sheet1": WORK["wide"]}, 2),
        ({"Cover": "By,Ito / Rev,3 / Year,2026", "Orders": "order,Weld / a,5 / b,6"}, 1),
    ],
)
def test_a_sheets_name_does_not_outweigh_what_it_holds(tmp_path, sheets, stations):
    scenario, _ = read(tmp_path, with_sheets(**sheets), **LINE)
    assert len(scenario.stations) == stations and "Seats" not in scenario.stations
