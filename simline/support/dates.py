"""Dates, times and durations, as spreadsheets and ERP systems write them."""

import re
import unicodedata
from collections.abc import Iterable
from datetime import date, datetime, time, timedelta
from typing import TYPE_CHECKING

from simline.errors import Choice, InputError
from simline.support.arguments import argument
from simline.support.time_units import seconds_in

if TYPE_CHECKING:
    from simline.support.ticks import Floats

Moment = datetime | date | time  # a date alone stands for a whole day

DAY_FIRST, MONTH_FIRST = "dmy", "mdy"
SPREADSHEET_DATES = range(43_831, 54_789)  # 2020 to 2049, as a spreadsheet stores them

UNFORMATTED_DATES = "these look like dates that have lost their format; format them as dates"

_MONTHS = (
    *("january", "february", "march", "april", "may", "june", "july"),
    *("august", "september", "october", "november", "december"),
)
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
_CLOCK = re.compile(
    r"(?:^|,? |(?<=\d)t)(\d\d?)(?::(\d\d)(?::(\d\d(?:[.,]\d+)?))?|(?= ?[ap]\.?m))"
    r"(?: ?([ap])\.?m\.?)?( ?(?:z|utc|[+-]\d\d(?::?\d\d)?))?$"
)
_DAY_AND_MONTH = re.compile(
    r"(?<![\w./-])([0-9]{1,2})([./-]) ?([0-9]{1,2})\2 ?([0-9]{4}|[0-9]{2})(?![0-9./-])"
)
_UNMISTAKABLE = (
    re.compile(r"(?P<year>\d{4})([./-])(?P<month>\d\d?)\2(?P<day>\d\d?)\.?"),
    re.compile(r"(?P<year>20\d\d|9999)(?P<month>\d\d)(?P<day>\d\d)"),
    re.compile(r"(?P<day>\d\d?)\.?[ /-]?(?P<month>[a-z]{3,9})\.?,?[ /-]?(?P<year>\d{4}|\d\d)"),
    re.compile(r"(?P<month>[a-z]{3,9})\.? (?P<day>\d\d?),? (?P<year>\d{4})"),
)
_NO_DATE = re.compile(
    r"(|[-–—]|0000-00-00|00[./]00[./]0000|0{8}"  # as ERP systems export "none"
    r"|1900-01-00|0?0[./-]0?1[./-](19)?00|0?1/0?0/(19)?00|0?0-jan-(19)?00"  # 0, as Excel shows it
    r"|1899-12-30|30[./-]12[./-]1899|12/30/1899)"  # and as other spreadsheets do
    r"( 0?0:00(:00)?| 12:00(:00)? am)?"
)
_AMOUNT = re.compile(r"([0-9]{1,9}(?:[.,][0-9]+)?) ?([a-z]+)\.? ?")


def read_moment(given: object, order: str | None = None) -> Moment | None:
    """Return the date, time or both that a text or an object holds, or `None` if it holds neither.

    An impossible date is refused, and so is one whose day and month could be swapped.
    """
    if isinstance(given, datetime | time) and given.tzinfo is None:
        is_missing = given != given  # pandas' NaT
        return None if is_missing else read_moment(given.isoformat())
    text = _tidy(given)
    clock = _CLOCK.search(text)
    day_text = text[: clock.start()] if clock else text
    try:
        day = _date(day_text, order)
        if not clock or (day_text and not day):
            return day
        if clock[5]:
            raise InputError(f"{given!s:.60} has a time zone; give the plant's local time")
        since_midnight = _since_midnight(*clock.groups("")[:4])
        if day:
            return midnight(day) + since_midnight
        return time.max if since_midnight.days else (datetime.min + since_midnight).time()
    except InputError:
        raise
    except (ValueError, OverflowError):
        raise InputError(f"there is no such date or time as {str(given)[:60]!r}") from None


def order_shown_by(texts: Iterable[str]) -> str | None:
    """Return whether the day or the month comes first, if one of these dates shows it."""
    shown: dict[str, str] = {}
    for text in texts:
        for found in _DAY_AND_MONTH.finditer(text):
            first, second = int(found[1]), int(found[3])
            if min(first, second) <= 12 < max(first, second) <= 31:
                shown.setdefault(DAY_FIRST if first > 12 else MONTH_FIRST, found[0])
    if len(shown) > 1:
        raise InputError(
            f"{shown[DAY_FIRST]!r} has the day first, but {shown[MONTH_FIRST]!r} the month"
        )
    return next(iter(shown), None)


def with_iso_dates(text: str, order: str | None) -> str:
    """Return the text with each date such as 1/2/2027 as 2027-02-01, if the order is known."""
    if order is None:
        return text
    return _DAY_AND_MONTH.sub(lambda found: str(read_moment(found[0], order) or found[0]), text)


def means_no_date(text: str) -> bool:
    """Return whether a cell is empty, or holds what systems export in place of a date."""
    return bool(_NO_DATE.fullmatch(_tidy(text)))


def unformatted_hint(text: str) -> str:
    """Return the end of a message for a number that may be a date without its format, or ''."""
    found = re.fullmatch(r"([0-9]{5})([.,][0-9]+)?", text.strip())
    is_date = found and int(found[1]) in SPREADSHEET_DATES
    return "; if it is a date, format its cell as one" if is_date else ""


def are_date_serials(starts: "Floats", ends: "Floats") -> bool:
    """Return whether spans of working time look like moments that a spreadsheet counts in days."""
    in_range = SPREADSHEET_DATES.start <= starts.min() and ends.max() < SPREADSHEET_DATES.stop
    return bool(in_range and (ends - starts).mean() < 1)


def read_duration(given: object) -> timedelta | None:
    """Return the length that "45min" or "1 h 30 min" stands for, or `None` for any other text."""
    if isinstance(given, timedelta):
        return given
    text = _tidy(given)
    if not text or _AMOUNT.sub("", text):
        return None
    seconds = 0.0
    for amount, unit in _AMOUNT.findall(text):
        if (length := seconds_in(unit)) is None:
            return None
        seconds += float(amount.replace(",", ".")) * length
    return timedelta(seconds=seconds)


def written(moment: Moment) -> str:
    """Return 2027-01-11, 2027-01-11 06:02 or 06:02, with seconds only where there are some."""
    if isinstance(moment, datetime):
        return f"{moment.date()} {written(moment.time())}"
    if isinstance(moment, time):
        detail = "auto" if moment.second or moment.microsecond else "minutes"
        return "24:00" if moment == time.max else moment.isoformat(detail)
    return moment.isoformat()


def midnight(day: date) -> datetime:
    """Return the moment at which a date begins."""
    return datetime(day.year, day.month, day.day)


def _tidy(given: object) -> str:
    return _WEEKDAY.sub("", " ".join(unicodedata.normalize("NFKC", str(given)).casefold().split()))


def _date(text: str, order: str | None) -> date | None:
    if means_no_date(text):
        return None
    if found := _DAY_AND_MONTH.fullmatch(text.removesuffix(".")):
        return _day_and_month(found, order or order_shown_by([text]))
    for form in _UNMISTAKABLE:
        if (found := form.fullmatch(text)) and (month := _month(found["month"])) is not None:
            return date(_year(found["year"]), month, int(found["day"]))
    return None


def _day_and_month(found: re.Match[str], order: str | None) -> date:
    """Return a date such as 1/2/2027. With dots, the day comes first unless `order` says not."""
    first, second, year = int(found[1]), int(found[3]), _year(found[4])
    if order == MONTH_FIRST:
        return date(year, first, second)
    day_first = date(year, second, first)
    if order or first == second or found[2] == ".":
        return day_first
    readings = {DAY_FIRST: day_first, MONTH_FIRST: date(year, first, second)}
    labels = {name: f"{day.day} {day:%B %Y}" for name, day in readings.items()}
    raise InputError(
        f"{found[0]!r} could be {' or '.join(labels.values())}; "
        f"say which with {argument('dates', DAY_FIRST)} or {argument('dates', MONTH_FIRST)}, "
        f"or write it as {day_first}",
        choices=[Choice(f"{found[0]} is {labels[name]}", {"dates": name}) for name in labels],
    )


def _month(text: str) -> int | None:
    if text.isdigit():
        return int(text)
    return next((number for number, name in enumerate(_MONTHS, 1) if name.startswith(text)), None)


def _year(digits: str) -> int:
    return int(digits) + (2000 if len(digits) == 2 else 0)


def _since_midnight(hour: str, minute: str, second: str, half: str) -> timedelta:
    hours, minutes, seconds = int(hour), int(minute or 0), float(second.replace(",", ".") or 0)
    if minutes > 59 or seconds >= 60 or (half and not 1 <= hours <= 12):
        raise ValueError
    hours = hours % 12 + 12 * (half == "p") if half else hours
    since = timedelta(hours=hours, minutes=minutes, seconds=seconds)
    if since > timedelta(days=1):
        raise ValueError
    return since
