"""Headings that name a day, a month or a shift, and so stand over a demand and not a station."""

import re

from simline.files.grids.grid import Grid
from simline.files.table.headings import matching
from simline.files.vocabulary import bare, meaning

_WEEKS = [
    week.split()
    for week in (
        "monday tuesday wednesday thursday friday saturday sunday",
        "montag dienstag mittwoch donnerstag freitag samstag sonntag",
        "lundi mardi mercredi jeudi vendredi samedi dimanche",
        "lunes martes miercoles jueves viernes sabado domingo",
        "lunedi martedi mercoledi giovedi venerdi sabato domenica",
        "segunda terca quarta quinta sexta sabado domingo",
        "maandag dinsdag woensdag donderdag vrijdag zaterdag zondag",
        "понедельник вторник среда четверг пятница суббота воскресенье",
        "月曜日 火曜日 水曜日 木曜日 金曜日 土曜日 日曜日",
        "周一 周二 周三 周四 周五 周六 周日",
    )
]
_YEAR = "january february march april may june july august september october november december"
_MONTH = "|".join(f"{month[:3]}({month[3:]})?" for month in _YEAR.split())
_DATE = re.compile(
    r"\d{4}[-/.]\d\d?[-/.]\d\d?([ T].*)?|\d\d?[-.]\d\d?[-.]\d{4}|\d\d\.\d\d\.(\d\d)?"
    rf"|\d\d?/\d\d?(/\d\d|/\d{{4}})?|\d\d?\W*({_MONTH})\W*\d*|({_MONTH})\W+\d+|\d+月\d+日",
    re.IGNORECASE,
)
_SHIFT = "(shift|schicht|turno|equipe|zmiana|smena)"
_NAMED = re.compile(
    rf"(early|late|night|morning|afternoon|evening|fruh|spat|nacht){_SHIFT}?|today|tomorrow"
    rf"|({_SHIFT}|day|week|wk|woche|kw|semana|semaine|jour|dia)\d+|{_SHIFT}[a-d]"
    rf"|(day|[a-d]|\d(st|nd|rd)?){_SHIFT}|\d直|[早中晚夜白]班"
)
_WORD = re.compile(r"[^\W\d_]+")


def periods(headings: dict[int, str]) -> list[int]:
    """Return the keys of the headings that name a period.

    'Sun' alone may be a station that fits sunroofs, so a short name counts only among other days of
    its week.
    """
    texts = {at: _without_demand(text) for at, text in headings.items() if len(text) < 40}
    found = {
        at for at, text in texts.items() if _DATE.fullmatch(text) or _NAMED.fullmatch(bare(text))
    }
    if len(months := {at for at in texts if re.fullmatch(_MONTH, bare(texts[at]))}) > 1:
        found |= months
    if "night" in map(bare, texts.values()):
        found |= {at for at, text in texts.items() if bare(text) == "day"}
    words = {at: bare(re.sub(r"\s[\d./-]+$", "", text)) for at, text in texts.items()}
    for week in _WEEKS:
        days = {
            at: number
            for at, word in words.items()
            for number, day in enumerate(week)
            if day.startswith(word) and len(word) >= 1 + day.isascii()
        }
        distinct = set(days.values())
        is_week = len(distinct) > 2 or any(number + 1 in distinct for number in distinct)
        found |= {at for at in days if is_week or words[at] in week}
    return sorted(found)


def _without_demand(heading: str) -> str:
    """Return a heading without its word for demand: 'Monday' for 'Monday qty'."""
    return _WORD.sub(
        lambda word: "" if meaning(word[0]) == "demand" or bare(word[0]) == "plan" else word[0],
        heading,
    ).strip(" _-()")


def rows_of_day(grid: Grid, day: str | None) -> Grid:
    """Return a table without the rows of other days, if one of its columns lists this `day`."""
    for column in range(grid.width) if day else ():
        texts = grid.texts(slice(None), column)
        headers = [row for row, text in enumerate(texts) if text and len(grid.filled(row)) > 1][:1]
        if headers and (rows := [row for row in matching(day or "", texts) if row > headers[0]]):
            return grid.only_rows([*range(headers[0] + 1), *rows])
    return grid
