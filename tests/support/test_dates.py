"""Dates, times and durations in the forms that spreadsheets and ERP systems write."""

from datetime import UTC, date, datetime, time, timedelta

import pandas as pd
import pytest

from simline import InputError
from simline.support.dates import order_shown_by, read_duration, read_moment

DAY, AFTERNOON = date(2027, 1, 13), datetime(2027, 1, 13, 13, 40)
DAYS = (
    *("2027-01-13", "2027/1/13", "20270113", "13.01.2027", "13.1.27", "13. 1. 2027", "1/13/2027"),
    *("13/01/2027", "1/13/27", "13-01-2027", "13-Jan-27", "13JAN2027", "13 January 2027"),
    *("Jan 13, 2027", "Wednesday, January 13, 2027", " Wed 2027-01-13\u00a0"),
)


@pytest.mark.parametrize("day", DAYS)
def test_every_form_of_a_date_with_every_form_of_a_time(day):
    assert read_moment(day) == DAY
    for clock in ("13:40", "13:40:00", "13:40:00.000", "1:40 PM", "01:40:00\u202fp.m."):
        assert read_moment(f"{day} {clock}") == AFTERNOON


@pytest.mark.parametrize(
    ("given", "moment"),
    [
        ("2027-01-13T13:40", AFTERNOON),
        ("11.01.2027", date(2027, 1, 11)),
        ("2/2/2027", date(2027, 2, 2)),
        ("6:00 AM", time(6)),
        ("6pm", time(18)),
        ("12:30 AM", time(0, 30)),
        ("12:30 PM", time(12, 30)),
        ("2027-01-12 24:00", datetime(2027, 1, 13)),
        ("31.12.9999", date.max),
        (DAY, DAY),
        (pd.Timestamp(AFTERNOON), AFTERNOON),
        (pd.Timestamp(AFTERNOON).to_datetime64(), AFTERNOON),
        *((other, None) for other in ("", "due", "620", "May", "00.00.0000", "1.5", pd.NaT, None)),
    ],
)
def test_what_is_read(given, moment):
    assert read_moment(given) == moment


@pytest.mark.parametrize(
    "given",
    [
        *("2027-02-30", "13/13/2027", "25:00", "6:61", "13:00 PM", "9999-12-31 24:00"),
        *("2027-01-13T06:00Z", "2027-01-13 06:00+01:00", AFTERNOON.replace(tzinfo=UTC)),
    ],
)
def test_impossible_dates_and_time_zones_are_refused(given):
    with pytest.raises(InputError, match=r"no such date|time zone"):
        read_moment(given)


def test_where_day_and_month_could_be_swapped_it_asks():
    with pytest.raises(InputError, match="1 February 2027 or 2 January 2027") as question:
        read_moment("1/2/2027")
    answers = [choice.arguments["dates"] for choice in question.value.choices]
    assert [read_moment("1/2/2027", order).month for order in answers] == [2, 1]


def test_one_date_settles_the_order_for_its_column():
    assert order_shown_by(["1/2/2027", "", "1/13/2027 6:00"]) == "mdy"
    assert order_shown_by(["1/2/2027", "2027-01-13"]) is None
    with pytest.raises(InputError, match="'13/1/2027' has the day first, but '1/13/2027'"):
        order_shown_by(["13/1/2027", "1/13/2027"])


def test_durations():
    texts = ("45min", "0,75 h", "2700 s", "0 h 45 min")
    assert set(map(read_duration, texts)) == {timedelta(minutes=45)}
    assert not any(map(read_duration, ("45", "each shift", "3 cars", "")))
