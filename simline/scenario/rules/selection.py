"""Selections such as `colour=red|blue & sunroof`, which rules and task conditions share."""

import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from simline.errors import InputError
from simline.support.ticks import Ints
from simline.support.wording import unknown

UNSELECTED = -1

_YES = frozenset(("1", "x", "yes", "true"))
_NO = frozenset(("0", "no", "false", ""))

# A name and the mark that ends it. Quotation marks keep an &, | or = as part of a name.
_WORD = re.compile(r'(?:\s*"([^"]*)"\s*|(.*?))(!=|==?|[&|]|\Z)', re.DOTALL)
_AFTER_COLUMN, _AFTER_VALUE = ("=", "!=", "&", ""), ("|", "&", "")
_SCIENTIFIC = re.compile(r"-?[0-9](?:[.,][0-9]+)?e[+-][0-9]{2}")  # not a code such as 1E3
_DECIMAL = re.compile(r"([+-]?[0-9]+)(?:\.|,(?![0-9]{3}$))([0-9]+)")


class Term(NamedTuple):
    """One part between the `&`."""

    column: str
    sign: str  # "=", "!=", or "" for a bare column
    values: list[str]


class Column:
    """A column's distinct values, and the number of each row's."""

    def __init__(self, texts: Sequence[str]) -> None:
        self._number_of: dict[str, int] = {}
        self.spellings: list[str] = []  # of each value, as it first appears
        numbers = {text: self._number(text) for text in dict.fromkeys(texts)}
        self.codes = np.fromiter(map(numbers.__getitem__, texts), np.int64, len(texts))
        self.is_yes_or_no = self._number_of.keys() <= _YES | _NO

    def numbers(self, value: str) -> list[int]:
        """The values that this one stands for: itself, or else other words for yes or no."""
        wanted = [plain(value)]
        if self.is_yes_or_no and wanted[0] not in self._number_of:
            wanted = [word for words in (_YES, _NO) if wanted[0] in words for word in words]
        return [self._number_of[word] for word in wanted if word in self._number_of]

    def fits(self, sign: str, values: list[str]) -> np.ndarray:
        """Whether each row meets a term on this column."""
        if not sign:
            sign, values = ("=", list(_YES)) if self.is_yes_or_no else ("!=", [""])
        listed = np.zeros(len(self.spellings), bool)
        listed[[number for value in values for number in self.numbers(value)]] = True
        return (listed if sign == "=" else ~listed)[self.codes]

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
        self._coded: dict[str, Column] = {}

    def selected(self, selection: str) -> np.ndarray:
        chosen = np.ones(self._rows, bool)
        for column, sign, values in terms(selection):
            chosen &= self.column(column).fits(sign, values)
        return chosen

    def groups(self, selection: str) -> Ints:
        """Per row `UNSELECTED`, or else 0; but bare columns number their values from 0."""
        chosen = self.selected(selection)
        groups = np.where(chosen, 0, UNSELECTED).astype(np.int64)
        for column in self.dividing(selection):
            pairs = groups[chosen] * len(column.spellings) + column.codes[chosen]
            groups[chosen] = np.unique(pairs, return_inverse=True)[1]
        return groups

    def dividing(self, selection: str) -> Iterator[Column]:
        """The bare columns that stand for each of their values."""
        bare = (self.column(name) for name, sign, _ in terms(selection) if not sign)
        return (column for column in bare if not column.is_yes_or_no)

    def heading(self, name: str) -> str | None:
        """The column that a name means, whatever its case and spacing."""
        return name if name in self._columns else self._heading_of.get(plain(name))

    def texts(self, name: str) -> Sequence[str]:
        heading = self.heading(name)
        if heading is None:
            raise InputError(unknown("column", name, self._columns))
        return self._columns[heading]

    def column(self, name: str) -> Column:
        if name not in self._coded:
            self._coded[name] = Column(self.texts(name))
        return self._coded[name]


def terms(selection: str) -> list[Term]:
    found: list[Term] = []
    last = "&" if selection.strip() else ""
    words = _WORD.finditer(selection)
    while last:
        quoted, bare, mark = next(words).groups("")
        word, mark, is_column = quoted or bare.strip(), mark.replace("==", "="), last == "&"
        if mark not in (_AFTER_COLUMN if is_column else _AFTER_VALUE) or (is_column and not word):
            raise InputError(
                f"{selection[:80]!r} is no selection such as colour=red|blue & sunroof; "
                "put a name that holds &, | or = in double quotation marks"
            )
        if is_column:
            found.append(Term(word, mark.strip("&"), []))
        else:
            found[-1].values.append(word)
        last = mark
    return found


def plain(text: str) -> str:
    """A value without what a spreadsheet may change: case, spacing, the form of 1.0 or 1,5E+00."""
    text = " ".join(unicodedata.normalize("NFKC", text).casefold().split())
    if _SCIENTIFIC.fullmatch(text):
        text = f"{Decimal(text.replace(',', '.')):f}"
    if decimal := _DECIMAL.fullmatch(text):
        return f"{decimal[1]}.{decimal[2].rstrip('0')}".removesuffix(".")
    return text
