"""Shift tables: hours past midnight, and rows that are valid but likely slips."""

import pytest

from simline import InputError, Scenario, SimlineWarning
from tests.files.tables import doubts, save, with_sheets

WORK = "product,demand,S1\nA,4,200\n"
# Friday, with a launch every four hours.
LINE = {"cycle_time": 240, "window": 240, "time_unit": "min", "begin": "2027-01-15"}


def with_shifts(folder, shifts):
    """The scenario and the warnings about shifts, for rows with ' / ' between them."""
    if isinstance(shifts, str):
        shifts = f"shift,days,from,to,breaks / {shifts}".replace(" / ", "\n")
    name = "shifts.csv" if isinstance(shifts, str) else "shifts.xlsx"
    return doubts(folder, WORK, shifts=save(folder, shifts, name), **LINE)


def launches(scenario):
    """Each launch as its production day and its time on the clock."""
    table = scenario.calendar.timetable(scenario.units)
    pairs = zip(table.day.tolist(), table.clock.tolist(), strict=True)
    return [f"{day:%a}: {clock:%a %H:%M}" for day, clock in pairs]


@pytest.mark.parametrize("end", ["08:00", "32:00", "32:00:00"])
def test_a_shift_from_24_belongs_to_the_day_before(tmp_path, end):
    scenario, said = with_shifts(tmp_path, f"B,Mon-Fri,16:00,24:00 / C,Mon-Fri,24:00,{end}")
    expected = ["Fri: Fri 16:00", "Fri: Fri 20:00", "Fri: Sat 00:00", "Fri: Sat 04:00"]
    assert (launches(scenario), said) == (expected, "")


@pytest.mark.parametrize("pause", ["24:30-25:30", "00:30-01:30", "24:30-01:30"])
def test_breaks_may_count_on_past_midnight(tmp_path, pause):
    scenario = with_shifts(tmp_path, f"N,Mon-Fri,22:00,31:00,{pause}")[0]
    expected = ["Fri: Fri 22:00", "Fri: Sat 03:00", "Mon: Mon 22:00", "Mon: Tue 03:00"]
    assert launches(scenario) == expected


@pytest.mark.parametrize("shown_as", ["h:mm", "h:mm:ss", "[h]:mm", "[h]:mm:ss", "h:mm AM/PM"])
def test_a_workbooks_times_may_be_sums_beyond_a_day(tmp_path, shown_as):
    book = with_sheets(shifts="days,from,to / Mon-Fri / Mon-Fri")
    for address, hours in {"B2": 20, "C2": 24, "B3": 25, "C3": 25 + 8}.items():
        book["shifts"][address] = hours / 24
        book["shifts"][address].number_format = shown_as
    expected = ["Fri: Fri 20:00", "Fri: Sat 01:00", "Fri: Sat 05:00", "Mon: Mon 20:00"]
    assert launches(with_shifts(tmp_path, book)[0]) == expected


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("N,Fri,22:00,48:00", "cell D2: there is no such date or time as '48:00'"),
        ("N,Fri,22:00,25:61", "cell D2: there is no such date or time as '25:61'"),
        ("N,Fri,46:00,06:00", "cell D2: a shift that begins on the next date must also end on it"),
        ("N,Fri,06:00,14:00,33:00-33:15", "cell E2: the break .* is not within the shift"),
        ("N,Fri,24:00,08:00 / D,Sat,06:00,14:00", "overlap on Saturday"),
        ("N,Fri,30:00,34:00 / D,Sat,01:00,05:00", "'D' .* comes before 'N' .* of the day before"),
    ],
)
def test_hours_that_cannot_be_are_refused(tmp_path, rows, message):
    with pytest.raises(InputError, match=message):
        with_shifts(tmp_path, rows)


@pytest.mark.parametrize(
    ("times", "hours"), [("00:00,00:00", 24), ("7:00,3:00", 20), ("06:00,22:30", 16.5)]
)
def test_a_very_long_shift_earns_a_warning(tmp_path, times, hours):
    scenario, said = with_shifts(tmp_path, f"D,Fri,{times}")
    assert f"lasts {hours} hours" in said
    assert [end - start for start, end in scenario.shifts[0].working_spans] == [hours * 3600]


@pytest.mark.parametrize("times", ["00:00,24:00", "06:00,24:00", "06:00,00:00", "06:00,22:00"])
def test_unless_it_ends_with_the_day_or_within_16_hours(tmp_path, times):
    assert not with_shifts(tmp_path, f"D,Fri,{times}")[1]


@pytest.mark.parametrize(
    ("dated", "dropped"),
    [
        ("Extra,2027-01-15,22:00,23:00", ["Early", "Late"]),
        ("Late,2027-01-15,22:00,23:00", ["Early", "Late"]),
        ("Early,2027-01-15,06:00,12:00", ["Late"]),
        ("Long,2027-01-15,06:00,22:00", []),
        ("Early,2027-01-15,06:00,14:00 / Late,2027-01-15,14:00,23:00", []),
        ("Extra,2027-01-16,06:00,10:00", []),
        (",2027-01-15,,", []),
    ],
)
def test_a_dated_row_names_the_shifts_that_it_drops(tmp_path, dated, dropped):
    weekly = "Early,Mon-Fri,06:00,14:00 / Late,Mon-Fri,14:00,22:00"
    said = with_shifts(tmp_path, f"{weekly} / {dated}")[1]
    assert [name for name in ("Early", "Late") if name in said] == dropped
    assert ("2027-01-15" in said) == bool(dropped)


def test_a_list_of_shifts_warns_of_those_that_it_drops_and_only_once():
    shifts = [
        {"shift": "Early", "days": "Mon-Fri", "from": "06:00", "to": "14:00"},
        {"shift": "Extra", "days": "2027-01-15", "from": "22:00", "to": "23:00"},
    ]
    with pytest.warns(SimlineWarning, match="drops 1 shift on 2027-01-15") as warned:
        Scenario({"A": [200]}, [4], shifts=shifts, **LINE).replace(window=250)
    assert len(warned) == 1
