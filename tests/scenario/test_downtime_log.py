"""Logged stops: a worked week, a minute-by-minute count, and the place of each mistake."""

import random
from collections import Counter
from datetime import datetime, time, timedelta

import pandas as pd
import pytest

import simline
from simline import InputError, Scenario, cross_check, evaluate, simulate

MONDAY = datetime(2027, 1, 11)
SHIFTS = [
    {"shift": "Early", "days": "Mon-Fri", "from": "06:00", "to": "14:00", "breaks": "09:00-09:30"}
]
LOG = """station,start,end,cause
Trim,2027-01-11 08:50,2027-01-11 09:40,chain repair
Doors,2027-01-11 10:00,2027-01-11 10:30,no parts
Seats,2027-01-11 10:10,2027-01-11 10:20,tool fault
Doors,2027-01-11 16:00,2027-01-11 19:00,service
"""


@pytest.fixture
def line():
    return Scenario(
        {"A": {"Trim": 500, "Seats": 500, "Doors": 500}},
        [60],
        cycle_time=600,
        window=600,
        time_unit="s",
        shifts=SHIFTS,
        begin="2027-01-11",
    )


@pytest.fixture
def file(tmp_path):
    def write(text):
        (tmp_path / "log.csv").write_text(text)
        return tmp_path / "log.csv"

    return write


@pytest.mark.parametrize("engine", [simulate, evaluate])
def test_pauses_and_overlaps_are_cut_out(engine, line, file):
    day = engine(line.replace(stoppages=file(LOG)))
    assert day.stop_time == 3000
    assert day.halts[["unit", "station", "length", "cause"]].to_numpy().tolist() == [
        [18, "Trim", 1200, "chain repair"],
        [20, "Doors", 1800, "no parts"],
    ]
    assert day.notices == ("This day leaves out 1 logged stop with no working time in the plan.",)


def test_a_file_a_frame_a_list_and_a_sheet_are_the_same(line, file, tmp_path):
    frame = pd.read_csv(file(LOG), parse_dates=["start", "end"])
    logged = line.replace(stoppages=file(LOG))
    assert logged == line.replace(stoppages=frame)
    assert logged == line.replace(stoppages=frame.to_dict("records"))
    assert logged != line.replace(stoppages=frame[:3])
    with pd.ExcelWriter(tmp_path / "line.xlsx") as book:
        work = {"product": "A", "demand": 60, "Trim": 500, "Seats": 500, "Doors": 500}
        pd.DataFrame([work]).to_excel(book, sheet_name="work", index=False)
        frame.to_excel(book, sheet_name="stoppages", index=False)
    given = {"cycle_time": 600, "window": 600, "time_unit": "s", "begin": "2027-01-11"}
    assert simline.load(tmp_path / "line.xlsx", **given).stoppages == logged.stoppages


def works_at(minute):
    clock = minute.time()
    return (
        minute.weekday() < 5 and time(6) <= clock < time(14) and not time(9) <= clock < time(9, 30)
    )


def count_by_the_minute(log, begin, units, cycle):
    """Return each stop's minutes, on a belt that makes up what it owes before its next launch."""
    counted, owed, minute, until_launch = Counter(), [], begin, 0
    while units:
        if works_at(minute):
            running = [row for row in log if row["start"] <= minute < row["end"]]
            if running:
                owed.append(min(running, key=lambda row: row["start"])["cause"])
            if owed and not until_launch:
                counted[owed.pop(0)] += 1
            else:
                units -= not until_launch
                until_launch = (until_launch - 1) % cycle
        minute += timedelta(minutes=1)
    return counted


def test_the_stop_time_is_a_minute_by_minute_count():
    draw, left_out = random.Random(0), 0
    for _ in range(25):
        begin = MONDAY + timedelta(days=draw.choice([0, 4]), hours=draw.choice([0, 8]))
        log = []
        for number in range(draw.randint(1, 12)):
            start = begin + timedelta(
                days=draw.choice([0, 0, 1, 3]), minutes=draw.randint(-60, 900)
            )
            end = start + timedelta(minutes=draw.choice([0, 1, 7, 45, 200, 1200]))
            station = draw.choice(["", "S1", "S2", "S3"])
            log.append({"station": station, "start": start, "end": end, "cause": str(number)})
        units, cycle, per_minute = draw.randint(1, 80), draw.randint(3, 11), draw.choice([1, 60])
        line = Scenario(
            [[per_minute] * 3],
            [units],
            cycle_time=cycle * per_minute,
            window=12 * per_minute,
            beside=[0, draw.randint(0, 1), 0],
            time_unit="min" if per_minute == 1 else "s",
            shifts=SHIFTS,
            begin=begin,
            stoppages=log,
        )
        day, minutes = simulate(line), count_by_the_minute(log, begin, units, cycle)
        cross_check(day, evaluate(line))
        assert day.stop_time == minutes.total() * per_minute
        assert (day.halts.groupby("cause").length.sum() / per_minute).to_dict() == minutes
        left_out += bool(day.notices)
    assert 0 < left_out < 25


@pytest.mark.parametrize(("station", "standing"), [("S1", [4, 0]), ("S2", [0, 4]), ("", [4, 4])])
def test_a_stop_is_for_its_stations_belt_or_for_all(example, station, standing):
    line = example.replace(buffer=4, stoppages=[{"station": station, "start": 41, "end": 45}])
    assert evaluate(line).sections.stoppage.tolist() == standing


def test_a_stop_does_not_wait_for_a_unit_to_reach_its_station(line):
    day = evaluate(line.replace(stoppages=[{"station": "Doors", "start": "6:00", "end": "6:07"}]))
    assert day.halts[["start", "length", "station"]].to_numpy().tolist() == [[0, 420, "Doors"]]


def test_a_stop_may_end_at_midnight(line, file):
    line = line.replace(shifts=None, begin="2027-01-11 23:00")
    assert evaluate(line.replace(stoppages=file("Start,End\n23:30,24:00\n"))).stop_time == 1800


def test_after_a_replan_the_record_holds_the_earlier_stops(line, file):
    """The line is behind at 10:20, and the stop that is then under way has ten minutes to go."""
    line = line.replace(stoppages=file(LOG))
    old = simline.run(line, iterations=0)
    day = simline.replan(line, old.plan, now="2027-01-11 10:20", launched=19, iterations=0).schedule
    assert day.halts[["unit", "length"]].to_numpy().tolist() == [[20, 600]]
    assert "3 logged stops with no working time in the plan after the units" in day.notices[0]


@pytest.mark.parametrize(
    ("row", "cell", "cause"),
    [
        ("Paint,08:00,09:00,", "A2", "unknown station 'Paint'"),
        ("Trim,,09:00,", "B2", "both a start and an end"),
        ("Trim,08:00,,", "C2", "both a start and an end"),
        ("Trim,08:00,09:00,60", "D2", "takes no 'length'"),
        ("Trim,soon,09:00,", "B2", "a working time or a clock time, not 'soon'"),
        ("Trim,2027-01-11,2027-01-12,", "B2", "needs a time of day"),
        ("Trim,08:00,500,", "C2", "two clock times, or two working times"),
        ("Trim,500,400,", "C2", "ends at 400, before its start at 500"),
        ("Trim,2027-01-11 09:00,2027-01-11 08:00,", "C2", "before its start at 2027-01-11 09:00"),
        ("Trim,2027-01-12 23:50,00:10,", "C2", "give the end its date"),
        ("Trim,2027-01-11 09:00,9999-12-31 00:00,", "C2", "over a year"),
    ],
)
def test_a_bad_cell_is_named(line, file, row, cell, cause):
    with pytest.raises(InputError, match=f"log.csv, cell {cell}: .*{cause}"):
        line.replace(stoppages=file(f"station,start,end,length\n{row}\n"))


def test_clock_times_need_a_calendar(example):
    with pytest.raises(InputError, match=r"stoppages\[0\]\['start'\]: .*needs a calendar"):
        example.replace(stoppages=[{"start": "08:00", "end": "09:00"}])
