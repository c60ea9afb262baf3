"""The day before: what is known of the units already launched, and how far a rule looks back."""

from collections.abc import Mapping, Sequence

import numpy as np

from simline.scenario.rules.rule import Rule
from simline.scenario.rules.selection import UNSELECTED, Attributes, plain
from simline.support.ticks import Ints


class DayBefore:
    """The units already launched. A column that they lack is looked up in today's table."""

    def __init__(
        self, columns: Mapping[str, Sequence[str]], products: Sequence[str], are_orders: bool
    ) -> None:
        self.units = len(next(iter(columns.values()), ()))
        self._own = Attributes(columns, self.units)
        keys = ("order", "product") if are_orders else ("product", "order")
        self.names = next((self._own.texts(key) for key in keys if self._own.heading(key)), None)
        row_of = {name: row for row, name in enumerate(products)} if self.names else {}
        loosely = {plain(name): row for name, row in row_of.items()}
        names = self.names or [""] * self.units
        self.rows = [row_of.get(name, loosely.get(plain(name))) for name in names]
        self._products = products

    def texts(self, heading: str, today: Sequence[str]) -> Sequence[str | None]:
        """Return their part of one of today's columns, with `None` where that is not known."""
        if self._own.heading(heading):
            return self._own.texts(heading)
        if today is self._products and self.names:
            return self.names
        return [None if row is None else today[row] for row in self.rows]

    def why_unknown(self, heading: str, unit: int) -> str:
        """Return the message for a unit of the day before whose value is not known."""
        lack = f"this rule looks back on the day before, which has no column {heading!r}"
        if not self.names:
            return f"{lack}; add it, or give the rule a 'from' of 1"
        return (
            f"{lack}, and its unit {self.names[unit]!r} is not in today's table; "
            "add the column (sequence.csv has it), or give the rule a 'from' of 1"
        )


def reach(rule: Rule, span: int | None, groups: Ints) -> int:
    """Return how many of the last units of the day before can bear on today's violations."""
    if not rule.looks_back or not len(groups):
        return 0
    if span or rule.rule == "gap":
        return min(len(groups), span - 1 if span else rule.count)
    return last_run(groups) if rule.rule.endswith(" run") and groups[-1] != UNSELECTED else 1


def last_run(groups: Ints) -> int:
    """Return the length of the run with which these units end."""
    return len(groups) - 1 - int(np.flatnonzero(groups != groups[-1]).max(initial=-1))
