"""A workbook's numbers as Excel displays them, wherever that changes what they mean."""

import datetime as dt
import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from openpyxl.styles.numbers import BUILTIN_FORMATS
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel, from_ISO8601

from simline.files.grids.cells import Cell, Labelled, Measured, Midnight, Unreadable, tidy
from simline.support.time_units import seconds_in

Display = Callable[[float], Cell]

_DECORATION = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]')
_LITERAL = re.compile(r'"([^"]*)"|\\(.)|([- ])')
_TEXT = r'(?:"[^"]*"|\\.|[- ])'
_NAMED = re.compile(rf"({_TEXT}+)([#0]+|General)({_TEXT}*)")  # such as "S"00
_FRACTION = re.compile(r"(?<=\d)[.,]\d+(?=S|Z?$)")
_SHOWS_DATE = re.compile("[dy]|mmm")
_DAY = 86_400
# Formats 27-36 and 50-58 are East Asian dates and times, which files do not spell out.
_BUILT_IN = dict.fromkeys((*range(27, 37), *range(50, 59)), "yyyy-mm-dd") | BUILTIN_FORMATS
_BUILT_IN |= {32: "h:mm", 33: "h:mm:ss"}


def display_of(number: int, own: dict[int, str], dates_from_1904: bool) -> Display:
    """Return the function that shows a number in format `number`, built in or `own`."""
    code = own.get(number) or _BUILT_IN.get(number, "general")
    unit = _literal_text(code.split(";")[0])
    named = _NAMED.fullmatch(code.split(";")[0])
    code = _DECORATION.sub("", code.lower()).split(";")[0]
    if _SHOWS_DATE.search(code) or re.search("am/pm|a/p", code):
        return _DateFormat(code, MAC_EPOCH if dates_from_1904 else WINDOWS_EPOCH)
    if re.search("[hms]", code):
        return partial(_duration, code=code)
    if "%" in code:
        return lambda value: f"{tidy(value * 100)}%"
    if named and (prefix := _literal_text(named[1]))[:1].isalpha():
        suffix = _literal_text(named[3])
        return partial(_name, prefix=prefix, digits=named[2].count("0"), suffix=suffix)
    if seconds := seconds_in(unit.strip(" -")):
        return partial(Measured, seconds=seconds)
    if re.fullmatch("00+", code):
        return lambda value: f"{value:0{len(code)}.0f}" if value.is_integer() else value
    return float


def _literal_text(code: str) -> str:
    return "".join(map("".join, _LITERAL.findall(code)))


def _name(value: float, prefix: str, digits: int, suffix: str) -> Cell:
    is_whole = value.is_integer() and value >= 0
    return Labelled(value, f"{prefix}{value:0{digits}.0f}{suffix}".strip()) if is_whole else value


def spelled_out(text: str, display: Display) -> Cell:
    """Return the cell for ISO 8601 text, which is how a strict workbook stores times."""
    try:
        # openpyxl drops seconds that have more than three decimals.
        moment = from_ISO8601(_FRACTION.sub("", text))
    except ValueError:
        return text
    if isinstance(moment, dt.time):
        moment = dt.datetime.combine(WINDOWS_EPOCH, moment)
    if fraction := _FRACTION.search(text):
        moment += dt.timedelta(seconds=round(float(fraction[0].replace(",", ".")), 3))
    if isinstance(moment, dt.datetime) and moment.year < 1900:
        moment -= dt.datetime.combine(moment, dt.time())
    if not isinstance(moment, dt.timedelta):
        return _iso(moment, isinstance(display, _DateFormat) and display.shows_time)
    seconds = moment.total_seconds()
    return f"{seconds} s" if display is float else display(seconds / _DAY)


@dataclass(frozen=True)
class _DateFormat:
    """The display of a format for dates, or for times with AM and PM."""

    code: str
    epoch: dt.datetime

    @property
    def shows_time(self) -> bool:
        return "h" in self.code

    def __call__(self, value: float) -> Cell:
        shows_date = _SHOWS_DATE.search(self.code)
        if shows_date and not value:  # what a formula makes of an empty cell
            return ""
        if not shows_date and self.shows_time and 1 <= value < 2:  # such as 10 PM + 8 h
            return _duration(value, self.code)
        if 0 <= value < 1:  # a time of day, not a duration
            moment = dt.datetime.min + dt.timedelta(seconds=round(value * _DAY))
            seconds = f":{moment:%S}" if moment.second else ""
            return f"{moment:%I:%M}{seconds} {'AP'[moment.hour // 12]}M"
        try:
            return _iso(from_excel(value, self.epoch), self.shows_time)
        except (OverflowError, ValueError):
            return "#####"


def _iso(moment: dt.date, shows_time: bool) -> Cell:
    """Return a date as ISO text, with its time of day to the second unless that is midnight."""
    if isinstance(moment, dt.datetime) and moment.year < dt.MAXYEAR:
        moment = (moment + dt.timedelta(seconds=0.5)).replace(microsecond=0)
    text = str(moment).removesuffix(" 00:00:00")
    return Midnight(text, shows_time) if shows_time and " " not in text else text


def _duration(value: float, code: str) -> Cell:
    """Return a duration as it is displayed. Typed as 1:05, it is then read as 65 seconds."""
    if not 0 <= value < 1e5:
        return "#####"
    decimals = len(found[1]) if (found := re.search(r"\.(0+)", code)) else 0
    total = math.floor(value * _DAY * 10 ** min(decimals, 6) + 0.5) / 10 ** min(decimals, 6)
    minutes, seconds = divmod(total, 60)
    hours, minute = divmod(int(minutes), 60)
    second = f"{seconds:09.6f}".rstrip("0").rstrip(".")
    in_full = f"{hours}:{minute:02}:{second}"

    largest = next(unit for unit in "hms" if unit in code)
    wraps = "[" not in code and total >= {"h": _DAY, "m": 3600, "s": 60}[largest]
    if wraps or (seconds and "s" not in code):
        return Unreadable(in_full, f"of which the format {code} hides a part; type it in seconds")
    if largest == "h" and "s" in code and hours >= 24 and not seconds:
        meant = f"{hours}:{minute:02}"
        return Unreadable(in_full, f"which is what Excel makes of {meant}; type it in seconds")
    if "s" not in code:
        return f"{hours}:{minute:02}" if largest == "h" and "m" in code else f"{total:.0f} s"
    return in_full if largest == "h" else f"{minutes:.0f}:{second}"
