"""Reads columns of time stamps, in any spelling of dates and fast enough for millions.

Few stamps are alike, but they share their hours, and what follows the hour. Each of those two parts
is read once.
"""

import re
from datetime import datetime, time, timedelta
from functools import cache

import numpy as np

from simline.errors import InputError
from simline.files.grids.cells import Midnight, is_dash
from simline.files.grids.columns import Column
from simline.files.rules.records import Records
from simline.support.dates import read_moment, unformatted_hint
from simline.support.wording import quoted

NO_DATE = np.datetime64(datetime.min, "D")  # of a time of day that has none

_PAST_THE_HOUR = re.compile(r"([0-5][0-9])(?::([0-5][0-9](?:[.,][0-9]+)?))?(?![0-9:])(.*)")
_MICROSECOND = timedelta(microseconds=1)


def read_stamps(records: Records, names: tuple[str, ...]) -> list[np.ndarray]:
    """Return the moment in each row of each of these columns, with NaT for an empty cell."""
    columns = {name: records.columns[name] for name in names}
    moments = {
        name: column.typed
        for name, column in columns.items()
        if column.typed is not None and column.typed.dtype.kind == "M"
    }
    texts = {name: _texts(columns[name]) for name in names if name not in moments}
    hours = dict.fromkeys([text.partition(":")[0] for each in texts.values() for text in each])
    order = records.order_shown_by(hours)
    moments |= {name: _moments(records, name, each, order) for name, each in texts.items()}
    return [moments[name][column.codes] for name, column in columns.items()]


def _texts(column: Column) -> list[str]:
    if Midnight not in set(map(type, column.cells)):
        return column.texts
    pairs = zip(column.cells, column.texts, strict=True)
    return [cell.timed if isinstance(cell, Midnight) else text for cell, text in pairs]


def _moments(records: Records, name: str, texts: list[str], order: str | None) -> np.ndarray:
    @cache
    def full_hour(hour: str, half_of_day: str) -> int:
        return _microseconds(f"{hour}:00{half_of_day}", order)

    past_the_hour, microseconds, empty = cache(_past_the_hour), list[int](), list[int]()
    for text in texts:
        hour, _, rest = text.partition(":")
        try:
            past, half_of_day = past_the_hour(rest)
            microseconds.append(full_hour(hour, half_of_day) + past)
        except ValueError:  # it is rare or wrong, so it is read as a whole
            code, is_empty = len(microseconds), not text or is_dash(text)
            if is_empty:
                empty.append(code)
            try:
                microseconds.append(0 if is_empty else _microseconds(text, order))
            except InputError as error:
                raise records.blamed(code, name, error) from None
    moments = NO_DATE + np.array(microseconds, np.int64).view("m8[us]")
    moments[empty] = None
    return moments


def _past_the_hour(text: str) -> tuple[int, str]:
    """Return the microseconds in the '02:15 PM' of '6:02:15 PM', and what follows them."""
    found = _PAST_THE_HOUR.fullmatch(text)
    if not found:
        raise ValueError(text)
    minutes, seconds, half_of_day = found.groups("0")
    return round(1e6 * (60 * int(minutes) + float(seconds.replace(",", ".")))), half_of_day


def _microseconds(text: str, order: str | None) -> int:
    """Return the time from `NO_DATE` to a stamp."""
    moment = read_moment(text, order)
    if isinstance(moment, time):
        moment = datetime.combine(datetime.min, moment)
    if not isinstance(moment, datetime):
        wanted = "no time such as 2027-01-11 06:02:15 or 06:02:15"
        raise InputError(f"{quoted(text)} is {wanted}{unformatted_hint(text)}")
    return (moment - datetime.min) // _MICROSECOND
