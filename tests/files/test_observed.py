"""Tables of measured times give the factors that were worked out by hand."""

from datetime import datetime, timedelta

import numpy as np
import pandas as pd
import pytest

from simline import InputError, Scenario
from simline.files import read_scenario
from simline.files.grids import long_tables
from simline.files.rules import readings
from simline.support.notices import collecting
from tests.files.tables import save, with_sheets

WORK = "product,demand,S1,S2 / Van,2,50,40 / Car,1,20,0 / window,,99,99 / takt (s),,60"
LINE = Scenario({"Van": [50, 40], "Car": [20, 0]}, [2, 1], cycle_time=60, window=99, time_unit="s")
BOOK = Scenario(
    {"007": [50, 40], "008": [50, 80]}, cycle_time=60, window=99, details={"Model": ["Van", "Van"]}
)
NIGHTS = [{"days": "Mon-Fri", "from": "22:00", "to": "06:00", "breaks": "02:00-02:30"}]


@pytest.fixture(params=["short", "long"])
def read(request, tmp_path, monkeypatch):
    """The factors by station and the notices, by the way of short tables and that of long ones."""

    def factors(table, line=LINE, **options):
        if request.param == "long":
            monkeypatch.setattr(long_tables, "LONG", 20 if isinstance(table, str) else 1)
        if isinstance(table, str):
            table = save(tmp_path, table.replace(" / ", "\n") + "\n" * 20, "readings.csv")
        with collecting() as notices:
            found = line.replace(observed=readings.read_readings(table, **options)).observed
        by_station = {name: each.round(9).tolist() for name, each in found.factors.items()}
        return by_station, " ".join(notices)

    return factors


@pytest.mark.parametrize(
    "table",
    [
        "station,product,time / S1,Van,75 / S2,Van,50 / S1,Car,10",
        "Station;Model;Duration / s1;van;75,0 / S2;Van;50 / S1;CAR;10,000",
        "station,standard,time / S1,2,3 / S2,4,5 / S1,2,1",
        "station,product,standard,time / S1,Van,,75 / S2,Bus,8,10 / S1,Van,20,10",
        "station,order,product,time / S1,X1,Van,75 / S2,X2,Van,50 / S1,Car,,10",
        "station,product,time / S1,Van,1:15 / S2,Van,50 s / S1,Car,10000 ms",
        "station,standard (s),time (min) / S1,40,1 / S2,96,2 / S1,60,0.5",
        'A study /  / station,product,time,note / # Monday / S1,Van,75,"a\nb" / -,-,- / ,, / '
        "S2, Van ,50 / # a, b, c, d, e, f / S1,Car,10,,,,,,",
        "station,product,start,end / S1,Van,100,175 / S2,Van,0,50 / S1,Car,7.5,17.5",
        "station,product,time,start,end / S1,Van,75,, / S2,Van,,6:00,6:00:50 / S1,Car,10,6:00,7:00",
        "station,product,start,end / S1,Van,2027-01-11 23:59:00,2027-01-12 00:00:15 / "
        "S2,Van,2027-01-11T06:00:00.25,2027-01-11T06:00:50.25 / S1,Car,2027-01-11 06:00,"
        "2027-01-11 06:00:10",
        "station,product,start,end / S1,Van,2027-01-11 23:58:45,2027-01-11 24:00 / "
        "S2,Van,2027-01-11 06:00,2027-01-11 06:00:50 / S1,Car,2027-01-11 06:00,2027-01-11 06:00:10",
        "station;product;start;end / S1;Van;31.01.2027 23:59:00;01.02.2027 00:00:15 / "
        "S2;Van;1.2.2027 6:00;1.2.2027 6:00:50 / S1;Car;1.2.27 6:00:00,5;1.2.27 6:00:10,5",
        "station,product,start,end / S1,Van,1/31/2027 11:59:00 PM,2/1/2027 12:00:15 AM / "
        "S2,Van,2/1/2027 12:59:30 PM,2/1/2027 1:00:20 PM / S1,Car,2/1/27 6 AM,2/1/27 6:00:10 AM",
    ],
)
def test_a_factor_is_the_time_over_the_standard_time(read, table):
    assert read(table)[0] == {"S1": [0.5, 1.5], "S2": [1.25]}


def test_dataframes_and_lists_hold_numbers_moments_and_durations(read):
    start = pd.Series([datetime(2027, 1, 11), datetime(2027, 1, 11, 6), datetime(2027, 1, 12)])
    spans = pd.to_timedelta([75, 50, 10], "s")
    jobs = pd.DataFrame({"station": ["S1", "S2", "S1"], "product": ["Van", "Van", "Car"]})
    for frame in (
        jobs.assign(time=[75, 50, 10]),
        jobs.assign(time=np.float32([75, 50, 10])).astype({"station": "category"}),
        jobs.assign(time=spans),
        jobs.assign(start=start, end=start + spans),
    ):
        for given in (frame, frame.set_index("station"), frame.to_dict("records")):
            assert read(given)[0] == {"S1": [0.5, 1.5], "S2": [1.25]}


def test_an_order_book_knows_its_orders_and_their_products(read):
    table = "station,order,product,time / S2,007,Van,60 / S2,008,,60 / S1,009,Van,60"
    assert read(table, BOOK)[0] == {"S1": [1.2], "S2": [0.75, 1.5]}


def test_a_pause_is_cut_out_of_a_job_that_rested_in_it(read):
    line = LINE.replace(shifts=NIGHTS, begin="2027-01-11")
    factors, notices = read(
        "station,product,start,end / "
        "S1,Van,2027-01-05 01:59:40,2027-01-05 02:30:30 / "  # over a break before the plan
        "S1,Van,2027-01-16 05:59:00,2027-01-18 22:00:15 / "  # over the weekend
        "S2,Van,2027-01-12 01:59:40,2027-01-12 02:00:30 / "  # finished in the break
        "S2,Van,2027-01-17 12:00:00,2027-01-17 12:01:00 / "  # overtime
        "S2,Van,23:59:00,00:00:20",
        line,
    )
    assert factors == {"S1": [1, 1.5], "S2": [1.25, 1.5, 2]}
    assert "cut out of 2 readings." in notices and "2 readings whose start or end" in notices


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("station,product,time / S1,Van,5 / S3,Van,5", "A3: unknown station 'S3'"),
        ("station,product,time / ,Van,5", "A2: a reading needs a station"),
        ("station,product,time / S1,Van,5 /  / S1,Bus,5", "B4: unknown product 'Bus'"),
        ("station,order,time / S1,0401,5", "B2: unknown order '0401'"),
        ("station,product,time / S1,,5", "B2: a reading needs a product, an order or a standard"),
        ("station,product,time / S2,Car,5", "B2: the standard time of 'Car' at 'S2' is 0"),
        ("station,time,standard / S1,5,0", "C2: the standard time at 'S1' is 0"),
        ("station,product,time / S1,Van,5 / S1,Van,-5", "C3: time must be a number from 0"),
        ("station,product,time / S1,Van,inf", "C2: time must be a number from 0"),
        ("station,product,time / S1,Van,5%", "C2: time must be a number from 0"),
        ("station,product,time / S1,Van,5 / S1,Van,", "C3: a reading needs a time"),
        ("station;product;time / S1;Van;1.250", "C2: '1.250' could be 1.25 or 1250"),
        ("station,product,time / S1,Van,5,6", "D2: '6' stands in a column without a heading"),
        ('station,product,time / S1,Van,5 / S1,"Van,5 / S1,Van,5', "is never closed"),
        ("station,product,start,end / S1,Van,9,7", "D2: the reading ends at 7, before its start"),
        ("station,product,start,end / S1,Van,23:59,0:01", "D2: .* give both their dates"),
        ("station,product,start,end / S1,Van,6:00,", "D2: a reading needs a time, or a start"),
        ("station,product,start,end / S1,Van,6:00,6:61", "D2: there is no such date or time"),
        ("station,product,start,end / S1,Van,6:00,soon", "D2: 'soon' is no time"),
        ("station,product,start,end / S1,Van,2027-01-11 6:00,6:01", "D2: give both"),
        ("station,product,start,end / S1,Van,2027-01-11 6:00,2072-01-11 6:01", "over a year"),
        ("station,product,start,end / S1,Van,1/2/27 6:00,1/2/27 6:01", "C2: '1/2/27' could be"),
        ("station,product,start,end / S1,Van,2027-01-11 6:00:00Z,", "C2: .* has a time zone"),
        ("station,product,start,end / S1,Van,46398.25,46398.2507", "C2: these look like dates"),
        ("station,product,start / S1,Van,5", "need a column 'time', or 'start' and 'end'"),
        ("station,time / S1,5", "need a column 'product', 'order' or 'standard'"),
        ("station,product,tme / S1,Van,5", "C1: .*did you mean 'time'"),
        ("station,product,time", "there are no readings"),
    ],
)
def test_a_bad_reading_is_refused_with_its_cell(read, table, message):
    with pytest.raises(InputError, match=f"readings.csv.*{message}"):
        read(table)


def test_what_the_line_cannot_tell_is_asked_for(read):
    with pytest.raises(InputError, match="B2: the orders of 'Van' differ in their times at 'S2'"):
        read("station,product,time / S2,Van,5", BOOK)
    with pytest.raises(InputError, match=r"C2: .* needs a unit such as s or min"):
        read("station,order,start,end / S1,007,6:00,6:01", BOOK)
    with pytest.raises(InputError, match=r"^observed\[1\]\['station'\]: unknown station"):
        read([{"station": name, "product": "Van", "time": 5} for name in ("S1", "S3")])
    with pytest.raises(InputError, match=r"^observed\[0\] must be a mapping"):
        read([5])


def test_likely_slips_earn_a_warning_and_nothing_is_left_out(read):
    assert "0.02 times its standard" in read("station,product,time / S1,Van,1")[1]
    factors, notices = read("station,product,time / S1,Van,50 / S1,Van,1850 / S1,Van,50")
    assert factors == {"S1": [1, 1, 37]} and "cell C3: this reading is 37 times" in notices


def test_the_user_settles_dates_and_the_decimal_mark(read):
    assert read("station;standard;time / S1;1;1.250", decimal=".")[0] == {"S1": [1.25]}
    table = "station,product,start,end / S1,Van,1/2/27 23:59:30,2/2/27 0:00:20"
    assert read(table, dates="dmy")[0] == {"S1": [1]}


def test_a_long_table_names_the_cell_of_its_last_row(tmp_path):
    rows = ["station,product,time", *["S1,Van,60", "S2,Van,60"] * long_tables.LONG]
    line = LINE.replace(observed=save(tmp_path, "\r\n".join(rows)))
    assert line.variation.pace == pytest.approx([1.2, 1.5])
    path = save(tmp_path, "\r\n".join([*rows, "", "S2,Van,soon"]))
    with pytest.raises(InputError, match=f"cell C{len(rows) + 2}: time must be"):
        LINE.replace(observed=path)
    with pytest.raises(InputError, match=rf"iloc\[{len(rows) - 1}, 2\]: time must be"):
        LINE.replace(observed=pd.read_csv(path))


def test_too_many_readings_are_refused(read, monkeypatch):
    monkeypatch.setattr(readings, "MAX_READINGS", 1)
    with pytest.raises(InputError, match="2 readings are more than the limit of 1"):
        read("station,product,time / S1,Van,5 / S1,Van,5")


def test_a_log_without_stops_is_refused(tmp_path):
    log = save(tmp_path, "station,start,end", "log.csv")
    with pytest.raises(InputError, match=r"log\.csv: there are no stops"):
        read_scenario(save(tmp_path, WORK.replace(" / ", "\n")), downtime=log)


def test_a_workbook_brings_its_own_readings_and_its_own_log(tmp_path):
    book = with_sheets(
        work=f"{WORK} / mtbf,,900,900 / mttr,,9,9",
        observed="station,product,start,end",
        downtime="station,start,end / S1,0,100 / S1,700,1000",
    )
    for day in range(1, 21):
        start = datetime(2027, 1, day)
        book["observed"].append(["S1", "Van", start, start + timedelta(seconds=60)])
    path = save(tmp_path, book)
    line, notices = read_scenario(path)
    assert line.variation.pace == pytest.approx([1.2, 1])
    assert "A station with fewer than 20 readings keeps its cv: 'S2'." in notices
    assert (line.mtbf.tolist(), line.mttr.tolist()) == ([300, np.inf], [200, 0])
    assert read_scenario(path, mttr={"S1": 50}).scenario.mttr.tolist() == [50, 0]
    assert read_scenario(path, observed=False, downtime=False).scenario == LINE.replace(
        mtbf=900, mttr=9
    )
