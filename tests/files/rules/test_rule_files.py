"""Rule tables and the day before, as files."""

from datetime import date, datetime, time, timedelta

import openpyxl
import pandas as pd
import pytest

from simline import InputError, Scenario, SimlineWarning, count_violations, evaluate, load
from simline.files.folder import OutputFolder
from simline.files.output.results import write_results
from simline.files.rules import read_before, read_rules, read_shifts
from simline.scenario.rules.rule import HARD, Rule
from tests.files.tables import save

RULES = """\
rule,units,count,to,priority,weight
at most,c=r|b|w|g|y|k|m|n|o|p|q|s|t|u|v,1000,-1,hard,
changes,c,,,2,0.5
"""
READ = (
    Rule("at most", "c=r|b|w|g|y|k|m|n|o|p|q|s|t|u|v", 1000, last=-1, priority=HARD),
    Rule("changes", "c", priority=2, weight=0.5),
)


@pytest.mark.parametrize(
    "text",
    [
        RULES,
        RULES.replace(",", ";").replace("0.5", "0,5"),
        "Paint shop\n\n"
        + RULES.replace("rule,units", " Rule , Units ")
        + "# by the planner\n,,,\n",
        RULES.replace("-1", "'-1").replace("1000", "1 000").replace("c,,,", "c,-,,"),
    ],
)
def test_a_table_as_people_save_it(tmp_path, text):
    assert read_rules(save(tmp_path, text, "rules.csv")) == READ


def test_in_a_workbook_the_sheet_is_found_and_named(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["product", "demand"])
    sheet = book.create_sheet("Rules")
    for row in (["rule", "units", "count"], ["longest run", "c", 3], ["changes", "paint"]):
        sheet.append(row)
    book.save(tmp_path / "day.xlsx")
    with pytest.raises(InputError, match=r"day.xlsx.*Rules.*cell B3: unknown column 'paint'"):
        Scenario(details={"c": ["r"]}, rules=tmp_path / "day.xlsx")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (RULES.replace("1000", "ten"), "rules.csv, cell C2: 'count' must be a whole number"),
        (RULES.replace("priority", "priorty"), "cell E1: .*did you mean 'priority'"),
        (RULES.replace("weight", "count"), "cell F1: there are two columns 'count'"),
        (RULES.replace("0.5", "0,5"), "cell G3: '5' stands in a column without a heading"),
        (RULES.replace("changes", "never after"), "cell A3: 'never after' needs 'other'"),
        (RULES.replace(",", ";").replace("1000", "1.000"), "cell C2: '1.000' could be 1 or 1000"),
        ("product,demand\nA,3\n", "there is no column 'rule'"),
        ("", "there is no column 'rule'"),
    ],
)
def test_a_fault_is_named_by_its_cell(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        read_rules(save(tmp_path, text, "rules.csv"))


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("A\nB\n", {"order": ("A", "B")}),
        ("A, B\n", {"order": ("A", "B")}),
        ("Model\nA\nB\n", {"Model": ("A", "B"), "product": ("A", "B")}),
        ("c\nr\n'-b\n", {"c": ("r", "-b")}),
        ("Monday\n\norder;c\n7;r\n8;\nTotal;2\n", {"order": ("7", "8"), "c": ("r", "")}),
    ],
)
def test_the_day_before_as_names_or_as_a_table(tmp_path, text, columns):
    assert read_before(save(tmp_path, text, "before.csv"), READ) == columns


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("order,c\n", "no units"),
        ("7,r\n8,b\n", "needs a header"),
        ("product,demand\nA,3\n", "cell B1: the day before needs a row per unit"),
    ],
)
def test_what_is_no_day_before(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        read_before(save(tmp_path, text, "before.csv"))


def test_rows_that_disagree_with_their_positions_earn_a_warning(tmp_path):
    with pytest.warns(SimlineWarning, match="not sorted by 'position'"):
        read_before(save(tmp_path, "position,order\n2,A\n1,B\n", "before.csv"))


def test_yesterdays_results_are_todays_day_before(tmp_path):
    def day(names, colours, **more):
        line = {"cycle_time": 5, "window": 9, "rules": [{"rule": "changes", "units": "position"}]}
        return Scenario([4, 6], products=names, details={"position": colours}, **line, **more)

    write_results(OutputFolder(tmp_path / "out"), evaluate(day(["1", "2"], ["left", "-right"])))
    for name in ("sequence.csv", "results.xlsx"):
        today = day(["3", "4"], ["-right", "left"], before=tmp_path / "out" / name)
        assert [count_violations(today, order)[0].violations for order in ("34", "43")] == [1, 2]


def test_a_window_by_name_keeps_a_column_that_a_rule_names_a_station():
    day = pd.DataFrame({"order": ["a", "b", "c"], "Roof": [70, 40, 45]})
    given = {"rules": [{"rule": "at most", "units": "Roof=70", "count": 1, "in": 2}]}
    scenario = load(day, window={"Roof": 100}, cycle_time=60, **given)
    assert (scenario.stations, scenario.times.tolist()) == (("Roof",), [[70], [40], [45]])
    with pytest.raises(InputError, match="The rules name 'Roof'"):
        load(day, window=100, cycle_time=60, **given)


SHIFTS = """\
shift,days,from,to,breaks
Night,Mon|Tue|Wed|Thu|Fri|Sat|Sun,22:00,06:00,02:00-02:30
,2027-01-02,,,
"""


def test_shifts_as_people_save_them(tmp_path):
    night, closed = expected = read_shifts(save(tmp_path, SHIFTS, "shifts.csv"))
    assert (night.hours, night.breaks) == ((22 * 3600, 30 * 3600), ((93_600, 95_400),))
    assert (closed.dates, closed.hours) == ((date(2027, 1, 2),), None)

    american = SHIFTS.replace("22:00", "10:00 PM").replace("2027-01-02", "1/2/2027")
    assert read_shifts(save(tmp_path, american, "us.csv"), dates="mdy") == expected
    with pytest.raises(InputError, match=r"us.csv, cell B3: '1/2/2027' could be") as question:
        read_shifts(tmp_path / "us.csv")
    assert question.value.place.cell == "B3" and len(question.value.choices) == 2

    book = openpyxl.Workbook()
    book.active.append(["Name", "Days", "Start", "End", "Breaks"])
    book.active.append(["Night", "daily", time(22), time(6), "2:00 AM – 2:30 AM"])
    book.active.append([None, date(2027, 1, 2)])
    book.save(tmp_path / "shifts.xlsx")
    assert read_shifts(tmp_path / "shifts.xlsx") == expected
    assert read_shifts(pd.read_excel(tmp_path / "shifts.xlsx")) == expected


def test_a_shift_that_ends_at_24_in_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["days", "from", "to"])
    book.active.append(["Mon", time(16), timedelta(hours=24)])
    book.save(tmp_path / "shifts.xlsx")
    assert read_shifts(tmp_path / "shifts.xlsx")[0].hours == (16 * 3600, 24 * 3600)


def test_the_order_of_day_and_month_reaches_every_cell_of_a_rule(tmp_path):
    path = save(tmp_path, "rule,units,to\nwithin,due<1/2/2027,3/4/2027 6:00\n", "rules.csv")
    (rule,) = read_rules(path, dates="dmy")
    assert (rule.units, rule.last) == ("due<2027-02-01", datetime(2027, 4, 3, 6))


BOOK = "order,colour,due\nA,red,2027-01-11\nB,blue,{}\n"
COLOURS = [{"rule": "changes", "units": "colour"}]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("order,colour\nY,red\nZ,#N/A\n", "cell B3: the 'colour' of 'Z' is '#N/A'"),
        ("order,colour\n#REF!,red\n", "cell A2: the name is '#REF!'"),
        ("Y\n#REF!\n", "cell A2: the name is '#REF!'"),
    ],
)
def test_an_error_cell_of_the_day_before_is_refused(tmp_path, text, message):
    book = save(tmp_path, BOOK.format(""), "book.csv")
    with pytest.raises(InputError, match=f"before.csv, {message}"):
        load(book, rules=COLOURS, before=save(tmp_path, text, "before.csv"))


def test_an_error_cell_of_the_day_before_is_harmless_where_no_rule_looks(tmp_path):
    before = save(tmp_path, "order,colour,price\nZ,blue,#N/A\n", "before.csv")
    day = load(save(tmp_path, BOOK.format(""), "book.csv"), rules=COLOURS, before=before)
    assert day.before["colour"] == ("blue",)


def test_the_dates_of_the_day_before_are_spelled_like_those_of_the_orders(tmp_path):
    book = save(tmp_path, "order,due\nA,1/2/2027\nB,2/2/2027\n", "book.csv")
    before = save(tmp_path, "order,due\nZ,1/2/2027\n", "before.csv")
    day = load(book, rules=[{"rule": "changes", "units": "due"}], before=before, dates="dmy")
    assert day.before["due"] == day.details["due"][:1] == ("2027-02-01",)


@pytest.mark.parametrize("bad", ["2027-02-30", "soon", "1/2/2027"])
@pytest.mark.parametrize("rule", ["within,,,due", "at most,due<2027-01-12,1,"])
def test_a_bad_date_is_blamed_on_the_order_books_cell(tmp_path, rule, bad):
    rules = save(tmp_path, f"rule,units,count,to\n{rule}\n", "rules.csv")
    book = save(tmp_path, BOOK.format(bad), "book.csv")
    message = r"book.csv, cell C3: in the 'due' of 'B': .*rules.csv, cell [BD]2"
    with pytest.raises(InputError, match=message) as error:
        load(book, rules=rules, begin="2027-01-11", cycle_time=60, time_unit="s")
    assert error.value.place.cell == "C3"
    assert len(error.value.choices) == (2 if bad == "1/2/2027" else 0)


def test_a_bad_date_that_a_task_asks_for_is_blamed_on_the_order_books_cell(tmp_path):
    tasks = save(tmp_path, "task,station,time,when\nRush,S1,5,due<2027-01-12\n", "tasks.csv")
    book = save(tmp_path, BOOK.format("2027-13-01"), "book.csv")
    with pytest.raises(InputError, match=r"book.csv, cell C3: .*tasks.csv, cell D2"):
        load(tasks, orders=book, window=14, cycle_time=10)


def test_one_date_of_a_rule_table_shows_the_order_of_day_and_month_for_all(tmp_path):
    path = save(tmp_path, "rule,units,from,to\nwithin,a,1/2/2027,13/2/2027\n", "rules.csv")
    assert read_rules(path)[0].first == date(2027, 2, 1)
