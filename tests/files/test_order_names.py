"""The names of orders: under a plant's own heading, on several lines, and rounded by Excel."""

import pytest

from simline import InputError, SimlineWarning, load_sequence
from simline.files.sequences.old_plan import read_old_plan
from tests.files.tables import answers, doubts, read, refusal, save

WORK = "product,S1\nLamp,50\nFan,70\nwindow,80\ncycle_time,60\n"
LONG = "order,colour\n310500000001,red\n310500000002,blue\n310600000003,red\n"
CHANGES = [{"rule": "changes", "units": "colour"}]
CAUSE = "is a long number that a spreadsheet has rounded"


def file_of(folder, rows, name="orders.csv"):
    return save(folder, rows.replace(" / ", "\n"), name)


def lots_of(scenario):
    return dict(zip(scenario.products, scenario.demand.tolist(), strict=True))


@pytest.mark.parametrize("heading", ["Name", "ID", "Ticket"])
def test_lots_with_due_dates_are_all_planned(tmp_path, heading):
    rows = "K1,Lamp,2,2031-03-04 / K2,Fan,1,2031-03-05 / K3,Lamp,5,2031-03-06"
    orders = file_of(tmp_path, f"{heading},Item,Qty,Due / {rows}")
    lots = {"K1": 2, "K2": 1, "K3": 5}
    assert lots_of(read(tmp_path, WORK, orders=orders, lots=True)[0]) == lots
    with pytest.raises(InputError, match=f"To plan all rows, .* `role={{'{heading}': 'order'}}`"):
        read(tmp_path, WORK, orders=orders)
    found = answers(tmp_path, WORK, orders=orders)
    assert lots_of(found[f"'{heading}' names the orders"]) == lots


def test_a_demand_for_several_days_is_still_asked_about_under_lots(tmp_path):
    orders = file_of(tmp_path, "When,Item,Qty / 2031-03-04,Lamp,2 / 2031-03-05,Lamp,1")
    with pytest.raises(InputError, match=r"pick one.*`role={'COLUMN': 'order'}`"):
        read(tmp_path, WORK, orders=orders, lots=True)


@pytest.mark.parametrize("lots", [True, False])
def test_the_lines_of_an_order_are_numbered(tmp_path, lots):
    rows = "K1,Lamp,2 / K2,Lamp,4 / K1,Fan,1 / K1,Lamp,3 / K1#2,Fan,5"
    orders = file_of(tmp_path, f"order,Item,Qty / {rows}")
    scenario, said = read(tmp_path, WORK, orders=orders, lots=lots)
    assert lots_of(scenario) == {"K1": 2, "K2": 4, "K1#3": 1, "K1#4": 3, "K1#2": 5}
    assert scenario.times[:, 0].tolist() == [50, 50, 70, 50, 70]
    assert "are its lines, and were named: 'K1#3', 'K1#4'" in said


def test_so_are_lines_that_have_their_own_times(tmp_path):
    table = "order,Qty,S1\nK1,2,50\nK1,1,70\n"
    scenario = read(tmp_path, table, window=80, cycle_time=60, lots=True)[0]
    assert scenario.current_sequence == ["K1", "K1", "K1#2"]


@pytest.mark.parametrize(
    "rows", ["order,Item,Qty / K1,Lamp,2 / K1,Lamp,2", "order,Item / K1,Lamp / K1,Fan"]
)
def test_a_copied_row_and_a_unit_listed_twice_are_no_lines(tmp_path, rows):
    with pytest.raises(InputError, match="'K1' is used twice"):
        read(tmp_path, WORK, orders=file_of(tmp_path, rows), lots=True)


@pytest.mark.parametrize(
    ("rows", "cell"),
    [
        ("order,Item / 3.105E+11,Lamp / 3.105E+11,Fan", "A2"),
        ("order;Item;Qty / 3,105E+11;Lamp;2 / 3,105E+11;Fan;1", "A2"),
        ("order,Item / K1,Lamp / K2,4.01234E+12", "B3"),
    ],
)
def test_rounded_numbers_in_an_order_book_are_refused(tmp_path, rows, cell):
    with pytest.raises(InputError, match=f"orders.csv, cell {cell}: .*{CAUSE}"):
        read(tmp_path, WORK, orders=file_of(tmp_path, rows), lots=True)


def test_rounded_numbers_that_still_differ_earn_a_warning(tmp_path):
    table, line = "order,S1\n3.105E+11,50\n3.106E+11,70\n", {"window": 80, "cycle_time": 60}
    assert CAUSE in doubts(tmp_path, table, **line)[1]
    assert CAUSE in refusal(tmp_path, table.replace("106", "105"), **line)


@pytest.mark.parametrize("reader", [load_sequence, read_old_plan])
@pytest.mark.parametrize(
    ("rows", "cell"),
    [
        ("position,order / 1,3.105E+11 / 2,3.105E+11 / 3,3.106E+11", "B2"),
        ("position;order / 1;3,105E+11 / 2;3,105E+11 / 3;3,106E+11", "B2"),
        ("order / 3,105E+11 / 3,105E+11 / 3,106E+11", "A2"),
        ("310500000001 / 310500000002 / 3.106E+11", "A3"),
        ("3,106E+11", "A1"),
    ],
)
def test_rounded_numbers_in_a_plan_are_not_taken_for_other_orders(tmp_path, reader, rows, cell):
    scenario = read(tmp_path, LONG, rules=CHANGES)[0]
    with pytest.raises(InputError, match=f"plan.csv, cell {cell}: .*{CAUSE}"):
        reader(file_of(tmp_path, rows, "plan.csv"), scenario)


@pytest.mark.parametrize("rows", ["3.104E+11 / 3.104E+11", "order,size / 3.104E+11,L"])
def test_rounded_numbers_of_the_day_before_cannot_be_looked_up(tmp_path, rows):
    with pytest.raises(InputError, match=f"before.csv, cell A.: .*{CAUSE}"):
        read(tmp_path, LONG, rules=CHANGES, before=file_of(tmp_path, rows, "before.csv"))


def test_a_day_before_with_the_rules_columns_serves_despite_them(tmp_path):
    before = file_of(tmp_path, "order,colour / 3.104E+11,blue", "before.csv")
    scenario, said = doubts(tmp_path, LONG, rules=CHANGES, before=before)
    assert scenario.before["colour"] == ("blue",)
    assert CAUSE in said


def test_a_number_with_an_exponent_that_has_all_its_digits_is_matched(tmp_path):
    scenario = read(tmp_path, LONG.replace("310600000003", "310600000000"), rules=CHANGES)[0]
    plan = "order / 3,10500000002E+11 / 3,10500000001E+11 / 3,10600000000E+11"
    with pytest.warns(SimlineWarning, match="matched loosely"):
        sequence = load_sequence(file_of(tmp_path, plan, "plan.csv"), scenario)
    assert sequence == ["310500000002", "310500000001", "310600000000"]
    with pytest.raises(InputError, match=CAUSE):  # which could have been any of many orders
        load_sequence(file_of(tmp_path, plan.replace("00000000E", "E"), "plan.csv"), scenario)
