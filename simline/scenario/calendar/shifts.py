"""One row of a shift table, and how it is read from its cells."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, datetime, time

from simline.errors import InputError, Place
from simline.scenario.blame import blaming
from simline.support.dates import read_moment, with_iso_dates
from simline.support.wording import unknown

COLUMNS = ("shift", "days", "from", "to", "breaks")
DAY = 86_400  # seconds
WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")

Span = tuple[int, int]  # from and to, in seconds since the production day's midnight

_LIST = re.compile(r"[|;]|,(?! ?\d{4}\b(?![./-]))")  # not the comma in "Jan 16, 2027"
_THROUGH = re.compile(r"\s*(?:[-–—]|\.\.|\bto\b)\s*")
_DATES_THROUGH = re.compile(r"\s*(?:\s-\s|[–—]|\.\.|\bto\b)\s*")
_LONGEST_RANGE = 366  # days


@dataclass(frozen=True)
class Shift:
    """A shift with its days and breaks. A row without `hours` closes its dates."""

    name: str
    weekdays: tuple[int, ...] = ()  # Monday is 0
    dates: tuple[date, ...] = ()
    hours: Span | None = None  # a night shift ends after `DAY`
    breaks: tuple[Span, ...] = ()
    place: Place = field(default=Place("shifts"), compare=False, repr=False)  # where it was read

    @property
    def working_spans(self) -> list[Span]:
        """Its hours without its breaks."""
        if not self.hours:
            return []
        edges = [self.hours[0], *(edge for pause in self.breaks for edge in pause), self.hours[1]]
        return [(a, b) for a, b in zip(edges[::2], edges[1::2], strict=True) if a < b]

    def __str__(self) -> str:
        return f"{self.name!r} ({_span_in_words(self.hours) if self.hours else 'closed'})"


def shift_of(
    cells: Mapping[str, str], places: Mapping[str, Place], order: str | None = None
) -> Shift:
    """Return the shift that a row's texts describe. `places` says where each cell stands."""
    texts = {column: cells.get(column, "") for column in COLUMNS}
    name = " ".join(texts["shift"].split())
    with blaming(places["days"]):
        weekdays, dates = _days(with_iso_dates(texts["days"], order))
        if not (texts["from"] + texts["to"] + texts["breaks"]).strip():
            if weekdays and name:
                raise InputError(f"the shift {name!r} needs a time under 'from' and 'to'")
            return Shift(name, weekdays, dates, place=places["days"])
    with blaming(places.get("from") or places["days"]):
        start = _seconds(texts["from"], "from") % DAY
    with blaming(places.get("to") or places["days"]):
        hours = start, _next(_seconds(texts["to"], "to"), start + 1)
    with blaming(places.get("breaks") or places["days"]):
        breaks = _breaks(texts["breaks"], hours)
    return Shift(name or _span_in_words(hours), weekdays, dates, hours, breaks, places["days"])


def _days(text: str) -> tuple[tuple[int, ...], tuple[date, ...]]:
    weekdays: set[int] = set()
    dates: set[date] = set()
    for part in filter(None, map(str.strip, _LIST.split(text.casefold()))):
        if part in ("daily", "every day"):
            weekdays.update(range(7))
        elif any(map(str.isdigit, part)):
            dates.update(_dates(part))
        else:
            for word in _THROUGH.sub("-", part).split():
                ends = [_weekday(name) for name in word.split("-", 1)]
                first, last = ends[0], ends[-1]
                weekdays.update((first + step) % 7 for step in range((last - first) % 7 + 1))
    if not weekdays and not dates:
        raise InputError("'days' is missing; give days such as Mon-Fri, or a date")
    return tuple(sorted(weekdays)), tuple(sorted(dates))


def _weekday(word: str) -> int:
    word = word.removesuffix(".")
    for number, name in enumerate(WEEKDAYS):
        if len(word) > 1 and name.startswith(word):
            return number
    raise InputError(unknown("day", word[:60].title(), (name[:3].title() for name in WEEKDAYS)))


def _dates(text: str) -> list[date]:
    ends = []
    for word in _DATES_THROUGH.split(text, maxsplit=1):
        day = read_moment(word)
        if not isinstance(day, date) or (isinstance(day, datetime) and day.time() != time.min):
            wanted = "a date such as 2027-01-16, or a range such as 2027-08-02 to 2027-08-20"
            raise InputError(f"{text[:60]!r} is not {wanted}")
        ends.append(day.toordinal())
    if not 0 <= ends[-1] - ends[0] <= _LONGEST_RANGE:
        raise InputError(f"the range {text!r} must run forward, for at most a year")
    return [date.fromordinal(day) for day in range(ends[0], ends[-1] + 1)]


def _breaks(text: str, hours: Span) -> tuple[Span, ...]:
    breaks = []
    for part in filter(None, map(str.strip, re.split("[|;,]", text))):
        ends = _THROUGH.split(part)
        if len(ends) != 2:
            raise InputError(f"{part[:60]!r} is not a break such as 09:00-09:15")
        start = _next(_seconds(ends[0], "breaks"), hours[0])
        breaks.append((start, _next(_seconds(ends[1], "breaks"), start)))
    free_from = hours[0]
    for pause in sorted(breaks):
        if pause[1] > hours[1]:
            shift = _span_in_words(hours)
            raise InputError(f"the break {_span_in_words(pause)} is not within the shift, {shift}")
        if pause[0] < free_from:
            raise InputError(f"the break {_span_in_words(pause)} overlaps the one before it")
        free_from = pause[1]
    return tuple(sorted(breaks))


def _seconds(text: str, column: str) -> int:
    clock = read_moment(text)
    if not isinstance(clock, time):
        found = f"not {text.strip()[:60]!r}" if text.strip() else "but is empty"
        raise InputError(f"{column!r} needs a time of day such as 06:00, {found}")
    return clock.hour * 3600 + clock.minute * 60 + round(clock.second + clock.microsecond / 1e6)


def _next(time_of_day: int, earliest: int) -> int:
    """Return when the clock first shows this time, at or after `earliest`."""
    return earliest + (time_of_day - earliest) % DAY


def _span_in_words(span: Span) -> str:
    return "-".join(f"{seconds // 3600 % 24:02}:{seconds // 60 % 60:02}" for seconds in span)
