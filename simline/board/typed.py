"""What the planner types into the page's fields: numbers, days and times."""

import re
from collections.abc import Mapping
from datetime import date, datetime, time
from typing import Any

from simline.errors import InputError
from simline.scenario.rules.row import whole
from simline.support.dates import read_moment, written

Asked = Mapping[str, Any]  # the values of a request


def text_in(asked: Asked, key: str) -> str:
    value = asked.get(key)
    return "" if value is None else str(value).strip()


def number_in(asked: Asked, key: str) -> int:
    """Return a whole number that the page sent as it was typed."""
    if (value := whole(text_in(asked, key))) is None or value < 0:
        raise InputError(f"{text_in(asked, key)[:60]!r} is not a whole number from 0 up")
    return value


def moment_in(asked: Asked) -> str:
    """Return what the fields "day" and "time" say: a date with or without a time, or ""."""
    day, clock = text_in(asked, "day"), text_in(asked, "time")
    if not day:
        if clock:
            raise InputError(f"choose the day on which it is {clock[:60]}")
        return ""
    if not clock:
        return written(date.fromisoformat(day))
    if digits := re.fullmatch(r"(\d\d?)(?:[.,h ]?(\d\d))?", clock):  # 15, 1500 and 15.00
        clock = f"{digits[1]}:{digits[2] or '00'}"
    if not isinstance(read_moment(clock), time):
        raise InputError(f"{clock[:60]!r} is no time of day such as 15:00")
    moment = read_moment(f"{day} {clock}")
    assert isinstance(moment, datetime)
    return written(moment)


def as_fields(moment: str) -> dict[str, str]:
    """Return the fields "day" and "time" that give this moment."""
    day, _, clock = moment.partition(" ")
    return {"day": day, "time": clock}
