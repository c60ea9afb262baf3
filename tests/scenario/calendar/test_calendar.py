"""The calendar, against a reading of the shift table minute by minute."""

import random
from datetime import date, datetime, timedelta
from itertools import pairwise

import numpy as np
import pytest

from simline import InputError, Scenario
from simline.scenario.calendar import Calendar, LaunchRecord
from simline.scenario.calendar.arguments import shift_table
from tests.common import shared

pytestmark = pytest.mark.filterwarnings("ignore:The shift .* lasts", "ignore:Rows with a date")

MONDAY = datetime(2027, 1, 11)
WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
DAYS = 30


def minute(number):
    return MONDAY + timedelta(minutes=number)


def random_plant(rng):
    """Return a shift table, and each working minute from Monday on with its day and shift."""

    def shifts_of_a_day():
        edges = sorted(rng.sample(range(6 * 60, 30 * 60 + 1, 60), rng.randint(2, 4)))
        spans = [(start, end) for start, end in pairwise(edges) if start < 24 * 60]
        return [
            (f"S{start}", start, end, sorted(rng.sample(range(start, end, 15), rng.randint(0, 2))))
            for start, end in spans
        ] or [("S", 360, 600, [])]

    def rows(days, shifts):
        for name, start, end, breaks in shifts:
            pauses = "|".join(f"{minute(at):%H:%M}-{minute(at + 15):%H:%M}" for at in breaks)
            hours = {"from": f"{minute(start):%H:%M}", "to": f"{minute(end):%H:%M}"}
            yield {"shift": name, "days": days, "breaks": pauses} | hours
        if not shifts:
            yield {"days": days}

    weekly = {day: shifts_of_a_day() for day in rng.sample(range(7), rng.randint(3, 7))}
    dated = {day: rng.choice([[], shifts_of_a_day()]) for day in rng.sample(range(9), 3)}
    table = [row for day, shifts in weekly.items() for row in rows(WEEKDAYS[day], shifts)]
    table += [row for day in dated for row in rows(minute(day * 1440).date(), dated[day])]
    working = [
        (minute(day * 1440 + at), minute(day * 1440).date(), name)
        for day in range(-1, DAYS)
        for name, start, end, breaks in dated.get(day, weekly.get(day % 7, []))
        for at in range(start, end)
        if at // 15 * 15 not in breaks
    ]
    return rng.sample(table, len(table)), working


@pytest.mark.parametrize("seed", range(25))
def test_it_agrees_with_a_reading_minute_by_minute(seed):
    rng = random.Random(seed)
    table, working = random_plant(rng)
    begin = minute(rng.randrange(0, 2880, 15))
    if seed % 2:
        begin, working = begin.date(), [entry for entry in working if entry[1] >= begin.date()]
    else:
        working = [entry for entry in working if entry[0] >= begin]
    cycle, offset = rng.choice([1, 5, 7, 15]), rng.choice([0, 0, 30, 44])
    calendar = Calendar(shift_table(table), begin, cycle, 60)
    launches = working[offset::cycle]
    clocks, days, shifts = zip(*launches, strict=True)

    found = calendar.timetable(len(launches), offset)
    assert list(zip(found.clock.tolist(), found.day.tolist(), found.shift, strict=True)) == launches
    for starts, labels in (
        (found.day_starts, days),
        (found.shift_starts, list(zip(days, shifts, strict=True))),
    ):
        changes = [at for at in range(1, len(labels)) if labels[at] != labels[at - 1]]
        assert starts.tolist() == [0, *changes, len(labels)]
    for moment in (minute(rng.randrange(-1440, 14_400, rng.choice([1, 15]))) for _ in range(25)):
        day = moment.date()
        assert calendar.first_from(moment, offset) == sum(clock < moment for clock in clocks)
        assert calendar.last_by(moment, offset) == sum(clock <= moment for clock in clocks) - 1
        assert calendar.first_from(day, offset) == sum(other < day for other in days)
        assert calendar.last_by(day, offset) == sum(other <= day for other in days) - 1
        if moment >= working[0][0]:
            assert calendar.working_time(moment) == sum(entry[0] < moment for entry in working)


@pytest.mark.parametrize("seed", range(15))
def test_launches_on_record_stay_under_other_shifts_and_the_rest_follow_them(seed):
    rng = random.Random(seed)
    old_table, _ = random_plant(rng)
    table, working = random_plant(rng)
    old = Calendar(shift_table(old_table), MONDAY, 5, 60).timetable(launched := rng.randint(1, 200))
    record = LaunchRecord.of(old, launched, old.clock[-1].item() + timedelta(days=2))
    calendar = Calendar(shift_table(table), MONDAY, 7, 60, record)
    expected = list(zip(old.clock.tolist(), old.day.tolist(), old.shift, strict=True))
    expected += [entry for entry in working if entry[0] >= record.next_launch][::7][:50]

    found = calendar.timetable(len(expected))
    assert list(zip(found.clock.tolist(), found.day.tolist(), found.shift, strict=True)) == expected
    changes = [at for at in range(1, len(expected)) if expected[at][1:] != expected[at - 1][1:]]
    assert found.shift_starts.tolist() == [0, *changes, len(expected)]
    assert {7 * at for at in changes if at <= launched} <= set(calendar.boundaries(7 * launched))
    for position, (clock, day, _) in enumerate(expected):
        assert calendar.first_from(clock) == calendar.last_by(clock) == position
        assert calendar.first_from(day) == sum(entry[1] < day for entry in expected)
        assert calendar.working_time(clock) == 7 * position
    assert (calendar.clock(7 * np.arange(len(expected))) == found.clock).all()


def test_the_shared_week():
    shifts = shift_table(shared("instances/week/shifts.csv"))
    table = Calendar(shifts, date(2027, 1, 11), 120, 1).timetable(2000)
    launched = [f"{table.clock[at - 1].item():%a %H:%M}" for at in (90, 91, 219, 436, 1959, 2000)]
    assert launched == [
        "Mon 08:58",
        "Mon 09:15",
        "Mon 14:01",
        "Tue 06:00",
        "Sat 06:01",
        "Sat 07:23",
    ]
    assert [b - a for a, b in pairwise(table.day_starts)] == [435, 435, 435, 435, 218, 42]


def shifts(*lines):
    columns = ("shift", "days", "from", "to", "breaks")
    return [dict(zip(columns, line.split(","), strict=False)) for line in lines]


def line(**more):
    given = {"cycle_time": 60, "window": 60, "time_unit": "min", "begin": "2027-01-11"}
    return Scenario([[50]], [30], **(given | more))


def test_without_shifts_the_line_never_pauses():
    table = line(begin="2027-01-11 22:30").calendar.timetable(30)
    assert table.clock.tolist() == [minute(22 * 60 + 30 + 60 * n) for n in range(30)]
    assert table.day_starts.tolist() == [0, 2, 26, 30]


def test_a_time_alone_lies_on_the_first_production_day_even_after_midnight():
    calendar = line(shifts=shifts("Night,Tue-Fri,22:00,06:00")).calendar
    late, small_hours = datetime(2027, 1, 12, 23), datetime(2027, 1, 13, 2)
    assert [calendar.moment(at.time()) for at in (late, small_hours)] == [late, small_hours]
    assert calendar.production_day(small_hours) == late.date()


def test_the_clock_jumps_at_the_boundaries():
    calendar = line(
        shifts=shifts("A,Mon-Fri,06:00,10:00,08:00-08:30", "B,Mon,10:00,11:00")
    ).calendar
    assert calendar.boundaries(300).tolist() == [0, 120, 210, 270]


@pytest.mark.parametrize(
    ("days", "weekdays", "dates"),
    [
        ("Fri-Mon", (0, 4, 5, 6), 0),
        ("monday to Wednesday | Sa", (0, 1, 2, 5), 0),
        ("Mon Tue, Thurs.", (0, 1, 3), 0),
        ("daily", tuple(range(7)), 0),
        ("2027-08-02 to 2027-08-20, Sun", (6,), 19),
        ("Jan 16, 2027; 17.01.2027", (), 2),
    ],
)
def test_days_as_people_write_them(days, weekdays, dates):
    (shift,) = shift_table([{"days": days, "from": "6:00 AM", "to": "24:00"}])
    assert (shift.weekdays, len(shift.dates), shift.hours) == (weekdays, dates, (21_600, 86_400))


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        (["A,Mon,06:00,14:00", "B,Mon-Fri,13:00,20:00"], r"\[1\].*'A' .* and 'B' .* on Monday"),
        (["N,Sun,22:00,07:00", "A,Mon,06:00,14:00"], "overlap on Monday"),
        (["N,Fri,22:00,07:00", "X,2027-01-16,06:00,10:00"], r"\[1\].*overlap on 2027-01-16"),
        (["A,2027-01-13,06:00,14:00", ",2027-01-13"], r"\[1\].*closes 2027-01-13"),
        (["A,Mon,06:00,14:00,13:45-14:15"], r"\['breaks'\]: .* not within the shift"),
        (["A,Mon,06:00,14:00,09:00-10:00|09:30-09:45"], "overlaps the one before"),
        (["A,Mon,06:00,14:00,30"], "not a break such as"),
        (["A,Mon,06:00"], r"\['to'\]: 'to' needs a time"),
        (["A,Mon"], "needs a time under"),
        (["A,Mno-Fri,06:00,14:00"], "unknown day 'Mno'"),
        (["A,,06:00,14:00"], "'days' is missing"),
        (["A,1/2/2027,06:00,14:00"], "`dates='dmy'`"),
        (["A,2027-01-11,06:00,14:00"], "up to 2027-01-11 have room for 8 of the 30 units"),
        (["A,2027-01-04,06:00,14:00"], "no shift works on or after"),
    ],
)
def test_bad_shifts_are_refused_with_their_place(rows, cause):
    with pytest.raises(InputError, match=cause):
        line(shifts=shifts(*rows))


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"begin": None, "shifts": shifts("A,Mon,06:00,14:00")}, "shifts need a begin"),
        ({"begin": "06:00"}, "`begin=` must be a date"),
        ({"time_unit": ""}, "needs a time unit"),
        ({"cycle_time": 10**9, "window": 10**9}, "check the cycle time"),
    ],
)
def test_what_a_calendar_needs(given, cause):
    with pytest.raises(InputError, match=cause):
        line(**given)


def test_before_the_begin_working_time_runs_back_through_earlier_shifts():
    calendar = line(shifts=shifts("A,Mon-Fri,06:00,14:00")).calendar
    friday = datetime(2027, 1, 8, 13, 15)
    assert (calendar.clock(-45).item(), calendar.working_time(friday)) == (friday, -45)


def test_past_the_last_shift_the_clock_runs_on():
    calendar = Calendar(shift_table(shifts("A,2027-01-11,06:00,08:00")), MONDAY, 60, 60)
    assert calendar.timetable(2, offset=90).clock.tolist() == [minute(450), minute(510)]


def test_clock_times_have_the_days_and_shifts_in_which_they_lie():
    calendar = line(shifts=shifts("A,Mon-Fri,06:00,14:00", "N,Mon,22:00,06:00")).calendar
    times = np.array(["2027-01-11T06:00", "2027-01-12T05:59", "2027-01-12T06:00"], "datetime64[s]")
    table = calendar.locate(times)
    assert [day.day for day in table.day.tolist()] == [11, 11, 12]
    assert (table.shift.tolist(), table.clock.tolist()) == (["A", "N", "A"], times.tolist())
