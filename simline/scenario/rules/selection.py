"""Selections such as `colour=red|blue & sunroof`, which rules and task conditions share."""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from simline.errors import InputError
from simline.support.ticks import Ints
from simline.support.wording import unknown

UNSELECTED = -1

_YES = frozenset(("1", "x", "yes", "true"))
_NO = frozenset(("0", "no", "false", ""))
_TERM = re.compile(r"([^=!]*?)\s*(?:(!?=)(.*))?", re.DOTALL)


class Attributes:
    """Columns of text, with a row per unit or product, to select from."""

    def __init__(self, columns: Mapping[str, Sequence[str]], rows: int) -> None:
        self._columns, self._rows = columns, rows
        self._heading_of = {heading.casefold(): heading for heading in columns}
        self._coded: dict[str, tuple[dict[str, int], Ints]] = {}

    def selected(self, selection: str) -> np.ndarray:
        return self.groups(selection) != UNSELECTED

    def groups(self, selection: str) -> Ints:
        """Per row `UNSELECTED`, or else 0; but a bare column numbers its values from 0."""
        groups = np.zeros(self._rows, np.int64)
        chosen = np.ones(self._rows, bool)
        for column, sign, wanted in terms(selection):
            values, codes = self._column(column)
            if sign:
                listed = [values[value] for value in map(_plain, wanted) if value in values]
                chosen &= np.isin(codes, listed) == (sign == "=")
            elif values.keys() <= _YES | _NO:
                chosen &= np.isin(codes, [values[value] for value in _YES & values.keys()])
            else:
                chosen &= codes != values.get("", -1)
                groups = groups * len(values) + codes
        groups[chosen] = np.unique(groups[chosen], return_inverse=True)[1]
        return np.where(chosen, groups, UNSELECTED)

    def texts(self, column: str) -> Sequence[str]:
        if column.casefold() not in self._heading_of:
            raise InputError(unknown("column", column, self._columns))
        return self._columns[self._heading_of[column.casefold()]]

    def _column(self, column: str) -> tuple[dict[str, int], Ints]:
        """Its distinct values with their numbers, and the number of each row's."""
        if column not in self._coded:
            values: dict[str, int] = {}
            codes = [values.setdefault(_plain(text), len(values)) for text in self.texts(column)]
            self._coded[column] = values, np.array(codes, np.int64)
        return self._coded[column]


def terms(selection: str) -> list[tuple[str, str, list[str]]]:
    """The column, the sign (=, != or none) and the values of each part between the `&`."""
    found = []
    for part in selection.split("&") if selection.strip() else ():
        if not (term := _TERM.fullmatch(part.strip())) or not term[1]:
            raise InputError(f"{selection!r} is no selection such as colour=red|blue & sunroof")
        found.append((term[1], term[2] or "", (term[3] or "").split("|")))
    return found


def _plain(value: str) -> str:
    return value.strip().casefold()
