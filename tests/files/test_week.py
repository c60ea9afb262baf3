"""Shifts, dates and stoppages in the tables of a day, and the starter files that have them."""

import csv
import pickle
from datetime import date, datetime, time

import pandas as pd
import pytest

from simline import InputError, SimlineWarning, load, simulate
from simline.data.week import week_tables
from simline.files.output.template import write_template
from simline.files.sequences.old_plan import OldPlan
from simline.files.source import read_source
from simline.planning.order_book import with_rows_of_plan
from tests.common import ROOT
from tests.files.plants import lines
from tests.files.tables import PRODUCTS, answers, doubts, read, refusal, save, with_sheets

HOURLY = "order,due,S1 / A,,50 / B,,40 / C,,45 / window,,90 / cycle_time,,60 / time_unit,,min"
SHIFTS = "shift,days,from,to / Day,Mon-Fri,06:00,08:00"
DUE = [{"rule": "within", "to": "due"}]
TASKS = lines("task,station,time,when / a,S1,6, / b,S1,7,seats=7 / window,,14, / cycle_time,,10,")


def launches(scenario):
    return scenario.calendar.timetable(scenario.units).clock.tolist()


def test_a_sheet_of_shifts_with_real_dates_and_times(tmp_path):
    book = with_sheets(work=HOURLY, shifts=SHIFTS)
    book["work"].append(["begin", date(2027, 1, 15)])
    book["shifts"]["C2"], book["shifts"]["D2"] = time(6), time(8)
    book["shifts"]["D2"].number_format = "h:mm AM/PM"
    friday, monday = datetime(2027, 1, 15, 6), datetime(2027, 1, 18, 6)
    assert launches(read(tmp_path, book)[0]) == [friday, friday.replace(hour=7), monday]
    assert launches(read(tmp_path, book, begin="2027-01-18")[0])[0] == monday


def test_shifts_without_a_begin_ask_for_one_or_take_the_fallback(tmp_path):
    path = save(tmp_path, with_sheets(work=HOURLY, shifts=SHIFTS))
    with pytest.raises(InputError, match="begin"):
        load(path)
    monday = date(2027, 1, 11)
    assert read_source(path, fallback_begin=monday).scenario.begin == monday
    assert read_source(save(tmp_path, PRODUCTS), fallback_begin=monday).scenario.begin is None


def test_a_sheet_that_only_shares_the_name_is_left_aside(tmp_path):
    book = with_sheets(work=HOURLY, shifts="team,lead / A,Kim", stoppages="week,remark / 2,few")
    scenario, said = doubts(tmp_path, book)
    assert (scenario.shifts, scenario.stoppages) == ((), ())
    assert "not 'shifts', 'stoppages'" in said


def test_a_sheet_of_stoppages_halts_the_belt(tmp_path):
    book = with_sheets(work=PRODUCTS, stoppages="station,unit,length / S2,3,25")
    assert simulate(read(tmp_path, book)[0]).stop_time == 25


@pytest.mark.parametrize("begin", ["begin,1/2/2027 / ", ""])
def test_day_and_month_that_could_be_swapped_are_asked_for(tmp_path, begin):
    table = lines(begin + HOURLY.replace("A,,", "A,3/2/2027,").replace("B,,", "B,2027-04-01,"))
    found = answers(tmp_path, table, rules=DUE, begin=None if begin else "2027-01-01")
    assert [day.details["due"][0] for day in found.values()] == ["2027-02-03", "2027-03-02"]
    if begin:
        assert [day.begin for day in found.values()] == [date(2027, 2, 1), date(2027, 1, 2)]


def test_an_impossible_date_is_refused_with_its_cell(tmp_path):
    table = lines(HOURLY.replace("B,,", "B,13/1/2027,"))
    assert "cell B3" in refusal(tmp_path, table, rules=DUE, begin="2027-01-01", dates="mdy")
    assert "cell B1" in refusal(tmp_path, lines(f"begin,2027-02-30 / {HOURLY}"))
    assert "cell B8" in refusal(tmp_path, lines(f"{HOURLY} / begin,46400.25"))


def test_a_day_without_stations_can_have_a_calendar(tmp_path):
    table = lines("order,due / A,2027-01-12 / B,2027-01-11")
    options = {"cycle_time": 12, "time_unit": "h", "begin": "2027-01-11 18:00", "rules": DUE}
    scenario = read(tmp_path, table, **options)[0]
    assert scenario.stations == ()
    assert launches(scenario) == [datetime(2027, 1, 11, 18), datetime(2027, 1, 12, 6)]
    above = lines("cycle_time,12 / time_unit,h / begin,2027-01-11 18:00") + "\n" + table
    assert read(tmp_path, above, rules=DUE)[0] == scenario


@pytest.mark.parametrize("error", ["#DIV/0!", "#N/A", "Err:502"])
def test_an_error_cell_is_refused_in_a_column_that_is_used(tmp_path, error):
    orders = save(tmp_path, lines(f"order,seats,paint / 1,7,{error} / 2,{error},red"), "orders.csv")
    with pytest.raises(InputError, match=r"orders.csv, cell B3: the 'seats' of '2'"):
        load(save(tmp_path, TASKS), orders=orders)
    rules = [{"rule": "changes", "units": "paint"}]
    with pytest.raises(InputError, match=r"orders.csv, cell C2: the 'paint' of '1'"):
        load(orders, rules=rules)
    assert load(orders, rules=[{"rule": "changes", "units": "order"}]).units == 2


def test_a_launch_list_is_read_back_without_its_results(tmp_path):
    plan = lines(
        "position,order,day,shift,launch_at,seats,day (table),launch_time,lost_work,overloads / "
        "1,B,2027-01-11,Day,2027-01-11 06:00:00,7,Mon,0,0,0 / "
        "2,A,2027-01-12,Day,2027-01-12 06:00:00,5,Mon,10,2,1"
    )
    scenario, said = doubts(tmp_path, TASKS, orders=save(tmp_path, plan, "plan.csv"))
    assert (dict(scenario.details), said) == ({"seats": ("7", "5"), "day": ("Mon", "Mon")}, "")
    own = save(tmp_path, lines("position,order,seats,shift / 1,B,7,Day"), "own.csv")
    assert "shift" in read(tmp_path, TASKS, orders=own)[0].details


def test_the_work_of_orders_that_have_left_the_order_book(tmp_path):
    orders = pd.DataFrame({"order": ["1"], "model": ["A"], "seats": [5]})
    source = read_source(save(tmp_path, TASKS), orders=orders)
    source = pickle.loads(pickle.dumps(source))

    def work_of(source, names, **columns):
        return with_rows_of_plan(source, OldPlan(names, columns), len(names)).times[-len(names) :]

    assert work_of(source, ["8", "9"], seats=["7", "5"]).tolist() == [[13], [6]]
    source = read_source(save(tmp_path, PRODUCTS), orders=orders)
    assert work_of(source, ["8"], model=["b"]).tolist() == [[6, 12]]
    with pytest.warns(SimlineWarning, match="is not known"):
        assert work_of(source, ["8"], model=["C"]).tolist() == [[0, 0]]


@pytest.mark.filterwarnings("error")
def test_the_template_is_the_same_day_in_every_format(tmp_path):
    paths = [tmp_path / f"day.{ending}" for ending in ("csv", "tsv", "XLSX")]
    for path in paths:
        write_template(path)
    (scenario,) = {load(path, rules=False, shifts=False, begin="2027-01-11") for path in paths}
    assert scenario.products == ("Sedan", "Estate", "Coupe", "Hybrid")
    assert simulate(scenario).units_per_hour == 60
    assert len(load(paths[2]).rules) == 6

    shown = [row[3:-1] for row in paths[0].read_text().splitlines() if row.startswith('"# ')]
    rules = save(tmp_path, "\n".join(shown[:-2]), "rules.csv")
    with_tables = load(paths[0], rules=rules, shifts=save(tmp_path, "\n".join(shown[-2:]), "s.csv"))
    assert len(with_tables.rules) == 4
    assert launches(with_tables) == launches(load(paths[2]))
    assert launches(with_tables)[-1] == datetime(2027, 1, 11, 6, 19)


@pytest.mark.filterwarnings("error")
def test_the_example_week_is_the_one_in_scenarios(tmp_path):
    files = {name: ROOT / "scenarios" / "week" / f"{name}.csv" for name in week_tables()}
    for name, rows in week_tables().items():
        assert list(csv.reader(files[name].read_text().splitlines())) == rows
    write_template(tmp_path / "week.xlsx", week=True)
    week = load(tmp_path / "week.xlsx")
    from_text = load(files.pop("tasks"), **files)
    assert week.times.tolist() == from_text.times.tolist()
    for one, other in zip(week.applied_rules, from_text.applied_rules, strict=True):
        assert (one.earliest == other.earliest).all()
        assert (one.latest == other.latest).all()
    assert week.applied_rules[0].earliest.max() < week.units  # no order waits beyond the week
    # After four days of 174, the 54th of Friday is 53 cycles and one break after 06:00.
    assert launches(week)[-1] == datetime(2027, 1, 15, 10, 40)
    with pytest.raises(InputError, match="several tables"):
        write_template(tmp_path / "week.csv", week=True)
