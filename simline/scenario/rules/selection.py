"""Selections such as `colour=red|blue & sunroof`, which rules and task conditions share."""

import operator
import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from datetime import date, datetime, time
from decimal import Decimal
from functools import cached_property
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from simline.errors import BadDetail, InputError
from simline.support.dates import means_no_date, midnight, order_shown_by, read_moment
from simline.support.ticks import Ints
from simline.support.wording import unknown

UNSELECTED = -1

_YES = frozenset(("1", "x", "yes", "true"))
_NO = frozenset(("0", "no", "false", ""))

# A name and the mark that ends it. Quotation marks keep a mark as part of a name.
_NAME = r'(?:\s*"([^"]*)"\s*|(.*?))'
_OR = r"(?<=\s)or(?=\s)"
_COLUMN = re.compile(rf"{_NAME}([<>]=?|[≤≥]|!=|==?|[&|]|{_OR}|\Z)", re.DOTALL | re.IGNORECASE)
_VALUE = re.compile(rf"{_NAME}(!=|==?|[&|]|{_OR}|\Z)", re.DOTALL | re.IGNORECASE)
_LITERAL = re.compile(rf"{_NAME}(!=|==?|[&|]|\Z)", re.DOTALL)  # `or`, < and > are parts of names
_SPELLINGS = {"==": "=", "≤": "<=", "≥": ">="}
_TERM_ENDS = ("&", "or", "")
_COMPARISONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_SEPARATORS = re.compile(r"[ _]|(?<=[^\W\d])-|-(?=[^\W\d])")  # not a minus sign
_NUMBER = re.compile(r"[+-]?[0-9]+(?:\.[0-9]+)?")
_SCIENTIFIC = re.compile(r"-?[0-9](?:[.,][0-9]+)?e[+-][0-9]{2}")  # not a code such as 1E3
_DECIMAL = re.compile(r"([+-]?[0-9]+)(?:\.|,(?![0-9]{3}$))([0-9]+)")


class Term(NamedTuple):
    """One condition on one column."""

    column: str
    sign: str  # "=", "!=", a comparison, or "" for a bare column
    values: list[str]


class CodedColumn:
    """A column's distinct values, and the number of each row's."""

    def __init__(self, texts: Sequence[str]) -> None:
        self._number_of: dict[str, int] = {}
        self.spellings: list[str] = []  # of each value, as it first appears
        numbers = {text: self._number(text) for text in dict.fromkeys(texts)}
        self.codes = np.fromiter(map(numbers.__getitem__, texts), np.int64, len(texts))
        self.is_yes_or_no = self._number_of.keys() <= _YES | _NO

    @cached_property
    def spelled_alike(self) -> list[list[str]]:
        """The sets of values that differ only in spaces, hyphens and underscores."""
        alike: dict[str, list[str]] = {}
        for value, spelling in zip(self._number_of, self.spellings, strict=True):
            alike.setdefault(_SEPARATORS.sub("", value), []).append(spelling)
        return [spellings for key, spellings in alike.items() if key and len(spellings) > 1]

    def numbers(self, value: str) -> list[int]:
        """Return the values that this one stands for: itself, or other words for yes or no."""
        wanted = [plain(value)]
        if self.is_yes_or_no and wanted[0] not in self._number_of:
            wanted = [word for words in (_YES, _NO) if wanted[0] in words for word in words]
        return [self._number_of[word] for word in wanted if word in self._number_of]

    def fits(self, sign: str, values: list[str]) -> np.ndarray:
        """Return whether each row meets a term on this column."""
        if sign in _COMPARISONS:
            return self._compared(sign, values[0])[self.codes]
        if not sign:
            sign, values = ("=", list(_YES)) if self.is_yes_or_no else ("!=", [""])
        listed = np.zeros(len(self.spellings), bool)
        listed[[number for value in values for number in self.numbers(value)]] = True
        return (listed if sign == "=" else ~listed)[self.codes]

    def _compared(self, sign: str, value: str) -> np.ndarray:
        """Return whether each distinct value meets a comparison. An empty cell never does."""
        limit = _quantity(value)
        if limit is None:
            raise InputError(f"{sign} needs a number, a date or a time, not {value[:60]!r}")
        meets, text = np.zeros(len(self.spellings), bool), None
        try:
            order = order_shown_by(self.spellings)
            for number, text in enumerate(self.spellings):
                if not means_no_date(text):
                    if (quantity := _quantity(text, limit, order)) is None:
                        raise InputError(f"{text[:60]!r} cannot be compared with {value[:60]!r}")
                    meets[number] = _COMPARISONS[sign](quantity, limit)
        except InputError as error:
            raise error.about(BadDetail("", text, str(error))) from None
        return meets

    def _number(self, text: str) -> int:
        number = self._number_of.setdefault(plain(text), len(self.spellings))
        if number == len(self.spellings):
            self.spellings.append(text.strip())
        return number


class Attributes:
    """Columns of text, with a row per unit or product, to select from."""

    def __init__(self, columns: Mapping[str, Sequence[str]], rows: int) -> None:
        self._columns, self._rows = columns, rows
        self._heading_of = {plain(heading): heading for heading in columns}
        self._coded: dict[str, CodedColumn] = {}

    def alternatives(self, selection: str) -> list[list[Term]]:
        """Return a selection's terms as this table means them, or refuse an unknown column.

        A column or a value whose name holds `or`, < or > needs no quotation marks, as long as
        the selection makes no other sense.
        """
        usual, *others = _readings(selection)
        strangers = [term for term in chain(*usual) if not self.heading(term.column)]
        if not strangers:
            return usual
        if others and all(map(self._knows, chain(*others[0]))):
            return others[0]
        advice = "; for one of several values, write colour=red|blue"
        is_lone_word = len(usual) > 1 and not strangers[0].sign
        raise InputError(
            unknown("column", strangers[0].column, self._columns) + advice * is_lone_word
        )

    def terms(self, selection: str) -> list[Term]:
        """Return the terms of all alternatives."""
        return list(chain(*self.alternatives(selection)))

    def selected(self, selection: str) -> np.ndarray:
        """Return whether the selection takes each row."""
        chosen = np.zeros(self._rows, bool)
        for alternative in self.alternatives(selection):
            meets_all = np.ones(self._rows, bool)
            for name, sign, values in alternative:
                try:
                    meets_all &= self.column(name).fits(sign, values)
                except InputError as error:
                    cause = f"in the column {name!r}: {error}"
                    detail = error.detail and error.detail._replace(column=name)
                    raise InputError(cause, choices=error.choices).about(detail) from None
            chosen |= meets_all
        return chosen

    def groups(self, selection: str) -> Ints:
        """Return each row's group: `UNSELECTED`, 0, or with a bare column its value's number."""
        chosen = self.selected(selection)
        groups = np.where(chosen, 0, UNSELECTED).astype(np.int64)
        for column in self.dividing(selection):
            pairs = groups[chosen] * len(column.spellings) + column.codes[chosen]
            groups[chosen] = np.unique(pairs, return_inverse=True)[1]
        return groups

    def dividing(self, selection: str) -> Iterator[CodedColumn]:
        """Return the bare columns that stand for each of their values."""
        bare = dict.fromkeys(
            self.column(name) for name, sign, _ in self.terms(selection) if not sign
        )
        return (column for column in bare if not column.is_yes_or_no)

    def heading(self, name: str) -> str | None:
        """Return the column that a name means, whatever its case and spacing."""
        return name if name in self._columns else self._heading_of.get(plain(name))

    def texts(self, name: str) -> Sequence[str]:
        heading = self.heading(name)
        if heading is None:
            raise InputError(unknown("column", name, self._columns))
        return self._columns[heading]

    def column(self, name: str) -> CodedColumn:
        if name not in self._coded:
            self._coded[name] = CodedColumn(self.texts(name))
        return self._coded[name]

    def _knows(self, term: Term) -> bool:
        """Return whether the table has a term's column, and each of its values with an `or`."""
        doubtful = [value for value in term.values if " or " in value.lower()]
        return bool(self.heading(term.column)) and all(
            map(self.column(term.column).numbers, doubtful)
        )


def _parsed(selection: str, *, literal: bool = False) -> list[list[Term]]:
    """Return the terms of each part between the `or`. If `literal`, or, < and > are no marks."""
    found: list[list[Term]] = [[]]
    last, at = "&" if selection.strip() else "", 0
    while last:
        is_column = last in _TERM_ENDS
        word = (_LITERAL if literal else _COLUMN if is_column else _VALUE).match(selection, at)
        assert word  # the text's end is a mark too
        (quoted, bare, mark), at = word.groups(""), word.end()
        name, mark = quoted or bare.strip(), _SPELLINGS.get(mark, mark.lower())
        if is_column and name and mark != "|":
            found[-1].append(Term(name, "" if mark in _TERM_ENDS else mark, []))
        elif not is_column and _can_follow(last, name, mark):
            found[-1][-1].values.append(name)
        else:
            raise InputError(
                f"{selection[:80]!r} is no selection such as colour=red|blue & sunroof; "
                "put a name that holds &, |, =, <, > or the word 'or' in double quotation marks"
            )
        found += [[]] if mark == "or" else []
        last = mark
    return found


def columns_named(selection: str) -> list[str]:
    """Return the columns that a selection may mean, before the table is known."""
    named = (term.column for reading in _readings(selection) for term in chain(*reading))
    return list(dict.fromkeys(named))


def check_syntax(selection: str) -> None:
    """Refuse a text that is no selection on any table."""
    _readings(selection)


def _readings(selection: str) -> list[list[list[Term]]]:
    """Return the usual reading of a selection and then the literal one, as far as they exist."""
    readings, errors = [], []
    for literal in (False, True):
        try:
            readings.append(_parsed(selection, literal=literal))
        except InputError as error:
            errors.append(error)
    if not readings:
        raise errors[0]
    return readings


def _can_follow(sign: str, value: str, mark: str) -> bool:
    if sign in _COMPARISONS:
        return bool(value) and mark in _TERM_ENDS
    return mark in ("|", *_TERM_ENDS)


def _quantity(text: str, like: object = None, order: str | None = None) -> Any:
    """Return a text as a number, a date or a time that can be compared with `like`, or `None`."""
    if _NUMBER.fullmatch(plain(text).replace("−", "-")) and not isinstance(like, date | time):
        return Decimal(plain(text).replace("−", "-"))
    moment = None if isinstance(like, Decimal) else read_moment(text, order)
    if like is None or type(moment) is type(like):
        return moment
    if isinstance(moment, datetime):
        return moment.time() if isinstance(like, time) else moment.date()
    return midnight(moment) if isinstance(moment, date) and isinstance(like, datetime) else None


def plain(text: str) -> str:
    """Return a text without what spreadsheets vary: case, extra spaces, 1.0 or 1,5E+00."""
    text = " ".join(unicodedata.normalize("NFKC", text).casefold().split())
    if _SCIENTIFIC.fullmatch(text):
        text = f"{Decimal(text.replace(',', '.')):f}"
    if decimal := _DECIMAL.fullmatch(text):
        return f"{decimal[1]}.{decimal[2].rstrip('0')}".removesuffix(".")
    return text
