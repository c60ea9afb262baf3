"""Reads columns of time stamps, in any spelling of dates and fast enough for millions.

NumPy reads those that follow ISO 8601. Of the others, few are alike, but they share their hours and
what follows the hour. Each of those two parts is read once.
"""

import re
from array import array
from collections import defaultdict
from contextlib import suppress
from datetime import datetime, time
from itertools import count
from typing import NamedTuple

import numpy as np

from simline.errors import InputError
from simline.files.grids.cells import Midnight, is_dash
from simline.files.grids.columns import CodedColumn
from simline.files.rules.records import Records
from simline.support.dates import read_moment, unformatted_hint
from simline.support.ticks import Ints
from simline.support.wording import quoted

NO_DATE = np.datetime64(datetime.min, "D")  # of a time of day that has none

_ISO = re.compile(r"[12]\d{3}-\d\d-\d\d[ T]\d\d:\d\d(?::\d\d(?:\.\d{1,9})?)?", re.ASCII)
_PAST_THE_HOUR = re.compile(r"([0-5][0-9])(?::([0-5][0-9](?:[.,][0-9]+)?))?(?![0-9:])(.{0,12})")


def read_stamps(records: Records, names: tuple[str, ...]) -> list[np.ndarray]:
    """Return the moment in each row of each of these columns, with NaT for an empty cell."""
    columns = {name: records.columns[name] for name in names}
    known = {name: _in_one_go(column) for name, column in columns.items()}
    moments = {name: each for name, each in known.items() if each is not None}
    stamps = {name: _Stamps.of(columns[name]) for name in names if name not in moments}
    order = records.order_shown_by(hour for each in stamps.values() for hour in each.hours)
    for name, each in stamps.items():
        moments[name] = each.moments(order)
        for code in np.flatnonzero(np.isnat(moments[name])).tolist():  # which are rare, or wrong
            try:
                moments[name][code] = _moment(each.texts[code], order)
            except InputError as error:
                raise records.blamed(code, name, error) from None
    return [moments[name][column.codes] for name, column in columns.items()]


def _in_one_go(column: CodedColumn) -> np.ndarray | None:
    """Return the moment of each code, if pandas has them already or NumPy can read them all."""
    if column.typed is not None:
        return column.typed if column.typed.dtype.kind == "M" else None
    if all(map(_ISO.fullmatch, column.texts[1:])):
        with suppress(ValueError):  # such as 24:00, or a day that the month lacks
            return np.array(column.texts, "M8[us]")
    return None


class _Stamps(NamedTuple):
    """Texts, each cut at its first colon: '1/2/27 6:02:15 PM' into '1/2/27 6' and '02:15 PM'."""

    texts: list[str]
    hours: list[str]  # the distinct first parts
    rests: list[str]
    hour_of: Ints  # each text
    rest_of: Ints

    @classmethod
    def of(cls, column: CodedColumn) -> "_Stamps":
        texts = column.texts
        if Midnight in set(map(type, column.cells)):
            pairs = zip(column.cells, texts, strict=True)
            texts = [cell.timed if isinstance(cell, Midnight) else text for cell, text in pairs]
        hours, rests = (defaultdict[str, int](count().__next__) for _ in range(2))
        hour_of, rest_of = array("q"), array("q")
        for text in texts:
            hour, _, rest = text.partition(":")
            hour_of.append(hours[hour])
            rest_of.append(rests[rest])
        return cls(texts, list(hours), list(rests), np.array(hour_of), np.array(rest_of))

    def moments(self, order: str | None) -> np.ndarray:
        """Return each text's moment, or NaT if that does not follow from its two parts."""
        past, ending_texts = zip(*map(_past_the_hour, self.rests), strict=True)
        endings, ending_of = np.unique(ending_texts, return_inverse=True)
        pairs = self.hour_of * len(endings) + ending_of[self.rest_of]
        pairs, pair_of = np.unique(pairs, return_inverse=True)
        full_hours = np.full(len(pairs), None, "M8[us]")
        for at, (hour, ending) in enumerate(zip(*np.divmod(pairs, len(endings)), strict=True)):
            with suppress(InputError):
                full_hours[at] = _moment(f"{self.hours[hour]}:00{endings[ending]}", order)
        return full_hours[pair_of] + np.array(past, "m8[us]")[self.rest_of]


def _past_the_hour(text: str) -> tuple[int | None, str]:
    """Return the microseconds in '02:15 PM', and the ending that follows them."""
    if not (found := _PAST_THE_HOUR.fullmatch(text)):
        return None, ""
    minutes, seconds, ending = found.groups("0")
    return round(1e6 * (60 * int(minutes) + float(seconds.replace(",", ".")))), ending


def _moment(text: str, order: str | None) -> datetime | None:
    """Return the moment of a stamp, or `None` for an empty cell."""
    if not text or is_dash(text):
        return None
    moment = read_moment(text, order)
    if isinstance(moment, time):
        return datetime.combine(datetime.min, moment)
    if not isinstance(moment, datetime):
        wanted = "no time such as 2027-01-11 06:02:15 or 06:02:15"
        raise InputError(f"{quoted(text)} is {wanted}{unformatted_hint(text)}")
    return moment
