"""From a rule's `from`, `to` and `in`, which may speak of time, to positions."""

from collections.abc import Sequence
from datetime import date, datetime, time, timedelta
from typing import NamedTuple

import numpy as np

from simline.errors import BadDetail, InputError
from simline.scenario.calendar import Calendar
from simline.scenario.rules.kinds import QUOTAS
from simline.scenario.rules.row import whole
from simline.scenario.rules.rule import Limit, Rule
from simline.support.dates import (
    Moment,
    means_no_date,
    order_shown_by,
    read_duration,
    read_moment,
    unformatted_hint,
    written,
)
from simline.support.limits import MAX_RULE_NUMBER
from simline.support.notices import notify, warn
from simline.support.ticks import Ints

NO_BLOCKS = np.zeros(0, np.int64)
_ZERO_DATE = "00:00:00"  # what pandas makes of a workbook's date cell that holds 0


class Positions(NamedTuple):
    """Finds the positions, from 0, that one rule means in a plan of so many units."""

    rule: Rule
    units: int
    calendar: Calendar | None
    offset: float  # the working time from the launch to the place that `at` names

    @property
    def last(self) -> Limit:
        """The rule's `to`. In a range such as 22:00 to 06:00, it lies on the next date."""
        first, last, calendar = self.rule.first, self.rule.last, self.calendar
        if calendar and isinstance(first, time) and isinstance(last, time):
            end = calendar.moment(last)
            if last < first and end < calendar.moment(first):
                return end + timedelta(days=1)
        return last

    def of(self, limit: int | Moment, cell: str) -> int:
        """Return the position for a `from` or a `to`. It may lie outside the plan."""
        if isinstance(limit, int):
            return limit - 1 if limit > 0 else self.units + limit
        calendar = self._calendar(cell, written(limit))
        find = calendar.first_from if cell == "from" else calendar.last_by
        return min(find(limit, self.offset), MAX_RULE_NUMBER)

    def range(self) -> tuple[int, int]:
        """Return the first position that the rule covers, and the first one past those."""
        first, last = self.rule.first, self.last
        start = 0 if first is None or isinstance(first, str) else self.of(first, "from")
        end = self.units if last is None or isinstance(last, str) else self.of(last, "to") + 1
        return min(self.units, max(0, start)), min(self.units, max(0, end))

    def span(self) -> int | None:
        """Return the length of the rule's sliding window, if it has one."""
        return self._length() if self.rule.slides else None

    def blocks(self, first: int, end: int) -> Ints:
        """Return where each block of a quota begins in this range, and where the last one ends."""
        rule = self.rule
        if rule.rule not in QUOTAS or rule.slides or first >= end:
            return NO_BLOCKS
        if rule.period not in ("shift", "day"):
            return np.arange(first, end + 1, self._length() or end - first, dtype=np.int64)
        calendar, by_day = self._calendar("in", repr(rule.window)), rule.period == "day"
        table = calendar.timetable(self.units, self.offset)
        edges = table.day_starts if by_day else table.shift_starts
        blocks = np.unique(edges.clip(first, end))
        if rule.rule == "at most":
            return blocks
        # A shift that is cut short cannot be asked for a whole shift's units.
        begins_full, ends_full = calendar.full_shifts(self.units, self.offset, days=by_day)
        whole_shifts = edges[(not begins_full) : len(edges) - (not ends_full)]
        full = np.intersect1d(blocks, whole_shifts)
        if len(full) < len(blocks):
            notify(f"The rule {rule.title!r} leaves out any {rule.period} that it covers in part.")
        return full

    def _length(self) -> int | None:
        duration = read_duration(self.rule.period)
        if duration is None:
            return self.rule.span
        length = self._calendar("in", "a duration").units_in(duration)
        if not length:
            raise self.rule.error("in", f"{self.rule.period} is shorter than one cycle")
        if self.rule.rule != "at most" and self.rule.count > length:
            cause = f"{self.rule.period} is {length:,} units, which cannot hold {self.rule.count:,}"
            raise self.rule.error("count", cause)
        return min(length, MAX_RULE_NUMBER)

    def _calendar(self, cell: str, what: str) -> Calendar:
        if self.calendar is None:
            advice = "say when the plan starts (`begin=`), and give its shifts (`shifts=`)"
            raise self.rule.error(cell, f"{what} needs a calendar; {advice}")
        return self.calendar


def limits_in_column(
    rule: Rule, cell: str, texts: Sequence[str], names: Sequence[str]
) -> dict[str, int | Moment | None]:
    """Return the position or the time that each text stands for, in a column that `within` names.

    `names` are the orders to which the texts belong.
    """
    column = rule.first if cell == "from" else rule.last
    example = dict(zip(reversed(texts), reversed(names), strict=True))  # the first order with each
    limits: dict[str, int | Moment | None] = {}
    text = None
    try:
        order = order_shown_by(example)
        for text in dict.fromkeys(texts):
            limits[text] = _limit(text, order)
    except InputError as error:
        whose = "" if text is None else f", for {example[text]!r}"
        blamed = rule.error(cell, f"in the column {column!r}{whose}: {error}", error.choices)
        raise blamed.about(BadDetail(str(column), text, str(error))) from None

    if _ZERO_DATE in limits and any(isinstance(limit, date) for limit in limits.values()):
        warn(f"Among the dates in the column {column!r}, {_ZERO_DATE} was read as no date.")
        limits[_ZERO_DATE] = None
    moments = {text: limit for text, limit in limits.items() if isinstance(limit, datetime)}
    if moments and all(moment.time() == time.min for moment in moments.values()):
        notify(f"All times in the column {column!r} are 00:00, so each stands for its whole day.")
        limits |= {text: moment.date() for text, moment in moments.items()}
    return limits


def _limit(text: str, order: str | None) -> int | Moment | None:
    position = whole(text)
    if position and abs(position) <= MAX_RULE_NUMBER:
        return position
    moment = read_moment(text, order)
    if moment is None and not means_no_date(text):
        wanted = "a position, counted from 1 or back from -1, nor a date or a time"
        cause = f"{text[:60]!r} is neither {wanted} such as 2027-01-11 13:40"
        raise InputError(cause + unformatted_hint(text))
    return moment
