"""The rows of a shift table: how each is read from its cells, and what earns a warning."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date, datetime, time

from simline.errors import InputError, Place
from simline.scenario.blame import blaming
from simline.support.dates import read_moment, unformatted_hint, with_iso_dates
from simline.support.notices import warn
from simline.support.wording import counted, figure, some, unknown

COLUMNS = ("shift", "days", "from", "to", "breaks")
DAY = 86_400  # seconds
WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")

Span = tuple[int, int]  # from and to, in seconds since the production day's midnight

_LIST = re.compile(r"[|;]|,(?! ?\d{4}\b(?![./-]))")  # not the comma in "Jan 16, 2027"
_THROUGH = re.compile(r"\s*(?:[-–—]|\.\.|\bto\b)\s*")
_DATES_THROUGH = re.compile(r"\s*(?:\s-\s|[–—]|\.\.|\bto\b)\s*")
_ON_THE_NEXT_DATE = re.compile(r"(2[4-9]|3\d|4[0-7])(:\d\d(?::\d\d)?)")
_LONGEST_RANGE = 366  # days
_LONGEST_USUAL_SHIFT = 16 * 3600  # seconds


@dataclass(frozen=True)
class Shift:
    """A shift with its days and breaks. A row without `hours` closes its dates."""

    name: str
    weekdays: tuple[int, ...] = ()  # Monday is 0
    dates: tuple[date, ...] = ()
    hours: Span | None = None  # a night shift ends after `DAY`, and may begin there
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
        start = _seconds(texts["from"], "from")
    with blaming(places.get("to") or places["days"]):
        to = _seconds(texts["to"], "to")
        hours = start, _next(to, start + 1)
        if hours[1] > 2 * DAY:
            raise InputError("a shift that begins on the next date must also end on it")
    with blaming(places.get("breaks") or places["days"]):
        breaks = _breaks(texts["breaks"], hours)
    shift = Shift(name or _span_in_words(hours), weekdays, dates, hours, breaks, places["days"])
    ends_with_day = hours[1] == DAY and to != start  # 00:00 to 00:00 often stands for no work
    if (length := hours[1] - start) > _LONGEST_USUAL_SHIFT and not ends_with_day:
        warn(
            f"The shift {shift} lasts {figure(length / 3600)} hours. If that is not meant, write "
            "its times by the 24-hour clock, or leave out the row of a day without work.",
            place=places.get("to") or places["days"],
        )
    return shift


def warn_of_dropped(shifts: Sequence[Shift]) -> None:
    """Warn of the weekly shifts that do not run on a date, because it has shifts of its own."""
    dated: dict[date, list[Shift]] = {}
    for shift in shifts:
        for day in shift.dates if shift.hours else ():
            dated.setdefault(day, []).append(shift)
    weekly = [shift for shift in shifts if shift.weekdays]
    dropped: dict[date, list[Shift]] = {}
    for day, own in sorted(dated.items()):
        for usual in weekly:
            if day.weekday() in usual.weekdays and not any(_stands_for(new, usual) for new in own):
                dropped.setdefault(day, []).append(usual)
    if dropped:
        names = dict.fromkeys(str(shift) for lost in dropped.values() for shift in lost)
        warn(
            f"Rows with a date replace all weekly rows, which drops {counted(len(names), 'shift')} "
            f"on {some(map(str, dropped))}: {some(names)}. To keep a shift, give it a row with "
            "that date too.",
            place=dated[min(dropped)][0].place,
        )


def _stands_for(dated: Shift, usual: Shift) -> bool:
    """Return whether a dated shift covers a usual one, or is that shift with other hours."""
    if not dated.hours or not usual.hours:
        return True
    (start, end), (usual_start, usual_end) = dated.hours, usual.hours
    if dated.name.casefold() == usual.name.casefold():
        return start < usual_end and usual_start < end
    return start <= usual_start and usual_end <= end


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
            raise InputError(f"{text[:60]!r} is not {wanted}{unformatted_hint(word)}")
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
    """Return a time in seconds since midnight. Hours from 24 to 47 are on the next date."""
    if late := _ON_THE_NEXT_DATE.fullmatch(text.strip()):
        with suppress(InputError):  # below, the message quotes the time as it was written
            return DAY + _seconds(f"{int(late[1]) - 24}{late[2]}", column)
    clock = read_moment(text)
    if not isinstance(clock, time):
        found = f"not {text.strip()[:60]!r}" if text.strip() else "but is empty"
        raise InputError(f"{column!r} needs a time of day such as 06:00, {found}")
    return clock.hour * 3600 + clock.minute * 60 + round(clock.second + clock.microsecond / 1e6)


def _next(seconds: int, earliest: int) -> int:
    """Return this time or, if it lies before `earliest`, when the clock next shows it."""
    return max(seconds, earliest + (seconds - earliest) % DAY)


def _span_in_words(span: Span) -> str:
    return "-".join(f"{seconds // 3600 % 24:02}:{seconds // 60 % 60:02}" for seconds in span)
