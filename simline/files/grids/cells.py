"""One cell: its text once tidied, and the numbers that the text could stand for."""

import math
import re
import unicodedata
from typing import NamedTuple, cast

from simline.support.time_units import seconds_in


class Unreadable(NamedTuple):
    """A workbook's cell whose value is not known."""

    shown: str
    cause: str


class Measured(NamedTuple):
    """A workbook's number whose format shows a time unit behind it."""

    value: float
    seconds: float  # in that unit


class Labelled(NamedTuple):
    """A workbook's number whose format makes a name of it, as S01 of 1."""

    value: float
    shown: str


class Midnight(NamedTuple):
    """A date with the time 00:00, which may stand for the date alone. Its text is the date."""

    day: str
    shows_time: bool  # as a workbook's format can. In a DataFrame every date has a time

    @property
    def timed(self) -> str:
        """Its text with the time."""
        return f"{self.day} 00:00:00"


Cell = str | float | Unreadable | Measured | Labelled | Midnight

PLAIN, PERCENT = 0.0, -1.0


class Numeral(NamedTuple):
    """A cell's value if the decimal mark is a point, and if it is a comma; NaN for none."""

    point: float
    comma: float
    unit: float = PLAIN  # or PERCENT, or the seconds in the time unit that the cell names


NO_NUMBER = Numeral(math.nan, math.nan)

_INVISIBLE = re.compile("[\x00\ufeff\u200b\u200e\u200f\u202a-\u202e\u2060]|\x1b\\[[0-9;]*m")
_KEPT_AS_TEXT = re.compile(r'="([^"]*)"')  # how exports make Excel keep leading zeros
_DASH = re.compile("[-–—]+")
_NO_VALUE = re.compile(r"#[A-Z/0_]+[!?]|#N/?[AV]|#{3,}|Err:\d+|[+-]?(nan|inf(inity)?)", re.I)
_CLOCK = re.compile(r"(?:(\d{1,6}):(?=\d\d?:))?(\d{1,6}):([0-5]\d)(?:[.,](\d+))?")
_WITH_UNIT = re.compile(r"(.*\d) ?(%|[^\W\d]{1,7}\.?)")
_UNMISTAKABLE = re.compile(r"[0-9]+(\.(?![0-9]{3}$)[0-9]+)?")
_LONG_NUMBER = re.compile(r"(\d)(?:[.,](\d+))?[Ee]\+(\d{2,3})")
_PLACEHOLDERS = {"n/a", "na", "null", "none", "?", "tbd"}
_LONGEST_NUMBER = 50


def _decimal(mark: str, thousands: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:[{thousands} '’]\d{{3}})+"
    digits = rf"(?:{grouped}|\d+)(?:[{mark}]\d*)?|[{mark}]\d+"
    return re.compile(rf"[+-]?(?:{digits})(?:[eE][+-]?\d+)?")


_WITH_POINT, _WITH_COMMA = _decimal(".", ","), _decimal(",", ".")
_FROM_POINT, _FROM_COMMA = str.maketrans("", "", ", '’"), str.maketrans(",", ".", ". '’")


def tidy(cell: Cell) -> str:
    """Return the text that a person sees in the cell."""
    if isinstance(cell, float):
        return f"{cell:.15g}" if abs(cell) < 1e15 else f"{cell:.0f}"
    if isinstance(cell, Unreadable | Labelled):
        return cell.shown
    if isinstance(cell, Measured):
        return tidy(cell.value)
    if isinstance(cell, Midnight):
        return cell.day
    if not (cell.isascii() and cell.isprintable()):
        cell = unicodedata.normalize("NFC", _INVISIBLE.sub("", cell)).replace("\r\n", "\n")
    text = cell.strip()
    kept = _KEPT_AS_TEXT.fullmatch(text) if text.startswith("=") else None
    return kept[1].strip() if kept else text


def tidy_all(cells: list[Cell]) -> list[str]:
    """Return what `tidy` does for each cell, far sooner where all are plain texts."""
    if set(map(type, cells)) == {str}:
        texts = cast(list[str], cells)
        whole = "".join(texts)
        if whole.isascii() and whole.isprintable() and "=" not in whole:
            return list(map(str.strip, texts))
    return list(map(tidy, cells))


def is_dash(text: str) -> bool:
    """Whether a text is a dash, which people and accounting formats write for nothing."""
    return bool(_DASH.fullmatch(text))


def long_number(text: str) -> str:
    """Return '2027??' for 2.027E+05, with a ? for each lost digit, and '' for any other text."""
    found = _LONG_NUMBER.fullmatch(text)
    if not found:
        return ""
    first, decimals, exponent = found.groups("")
    return first + decimals.ljust(int(exponent), "?") if len(decimals) <= int(exponent) else ""


def is_failed_number(cell: Cell) -> bool:
    """Whether a cell is `#REF!`, NaN or the like: neither a number nor a word."""
    return isinstance(cell, Unreadable) or bool(_NO_VALUE.fullmatch(tidy(cell)))


def is_word(cell: Cell) -> bool:
    """Whether a cell is text that does not stand in for a number, as '-' and 'tbd' do."""
    text = tidy(cell)
    return not (is_dash(text) or text.lower() in _PLACEHOLDERS or is_failed_number(cell))


def numeral(cell: Cell, text: str) -> Numeral:
    """Return the numbers that a cell could stand for."""
    if isinstance(cell, float):
        return Numeral(cell, cell)
    if isinstance(cell, Labelled):
        return Numeral(cell.value, cell.value)
    if isinstance(cell, Measured):
        return Numeral(cell.value, cell.value, cell.seconds)
    if isinstance(cell, Unreadable) or len(text) > _LONGEST_NUMBER:
        return NO_NUMBER
    if plain := _UNMISTAKABLE.fullmatch(text):  # nearly every cell of a large table
        return Numeral(float(text), math.nan if plain[1] else float(text))
    if not text.isascii():  # full-width digits, no-break spaces, a true minus
        if any(unicodedata.category(letter) == "No" for letter in text):
            return NO_NUMBER  # or 10² would become 102
        text = unicodedata.normalize("NFKC", text).replace("−", "-")
    if clock := _CLOCK.fullmatch(text):
        hours, minutes, seconds, fraction = clock.groups("0")
        total = 3600 * int(hours) + 60 * int(minutes) + float(f"{seconds}.{fraction}")
        return Numeral(total, total, 1.0)
    unit: float | None = PLAIN
    if not text[-1:].isdigit() and (named := _WITH_UNIT.fullmatch(text)):
        text, unit = named[1], PERCENT if named[2] == "%" else _unit(named[2])
    if unit is None:
        return NO_NUMBER
    return Numeral(
        float(text.translate(_FROM_POINT)) if _WITH_POINT.fullmatch(text) else math.nan,
        float(text.translate(_FROM_COMMA)) if _WITH_COMMA.fullmatch(text) else math.nan,
        unit,
    )


def _unit(word: str) -> float | None:
    return None if word in ("S", "H") else seconds_in(word)  # 911 S is a model
