"""A rule applied to a day: which rows it selects, and which positions it covers.

The counter and the search both start from this, and share nothing else.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from simline.scenario.rules.rule import LOST_WORK, TOMORROW, Rule
from simline.scenario.rules.selection import Attributes
from simline.support.ticks import Ints

Columns = Mapping[str, Sequence[str]]

_LOOK_BACK = ("longest run", "shortest run", "changes", "never after")


class AppliedRule(NamedTuple):
    """Positions count from 0 here, and the units of the day before have negative ones."""

    rule: Rule
    group: Ints  # per table row: -1 if it is not selected, else the number of its value
    other: np.ndarray  # per table row: whether `other` selects it
    group_before: Ints  # the same per unit of the day before; empty unless the rule looks back
    other_before: np.ndarray
    groups: int  # at least 1; each is held to the rule on its own
    first: int
    end: int  # the first position past the rule's range
    earliest: Ints  # per table row, for `within`
    latest: Ints
    values: tuple[str, ...] = ()  # what each group is called, if a bare column made them

    def value_of(self, group: int) -> str:
        return self.values[group] if 0 <= group < len(self.values) else ""

    @property
    def to_tomorrow(self) -> bool:
        return self.rule.last == TOMORROW


def apply_rules(
    rules: Sequence[Rule], today: Columns, before: Columns, units: int
) -> tuple[AppliedRule, ...]:
    """All but the row `lost work`, in the table's order."""
    rows = len(next(iter(today.values())))
    launched = len(next(iter(before.values()), ()))
    both = {name: (*texts, *before.get(name, [""] * launched)) for name, texts in today.items()}
    attributes = Attributes(both, rows + launched)
    return tuple(_apply(rule, attributes, rows, units) for rule in rules if rule.rule != LOST_WORK)


def _apply(rule: Rule, attributes: Attributes, rows: int, units: int) -> AppliedRule:
    def position(given: int | str | None, default: int) -> int:
        if given is None or given in ("", TOMORROW):
            return default
        return int(given) - 1 if int(given) > 0 else units + int(given)

    def per_row(given: int | str | None, default: int) -> Ints:
        if isinstance(given, str) and given != TOMORROW:
            return np.array([position(text, default) for text in attributes.texts(given)[:rows]])
        return np.full(rows, position(given, default))

    group, other = attributes.groups(rule.units), attributes.selected(rule.other)
    slides = rule.span is not None and not rule.each
    looks_back = rule.first is None and (slides or rule.rule in _LOOK_BACK)
    before = slice(rows, None if looks_back else rows)
    first, last = (None, None) if rule.rule == "within" else (rule.first, rule.last)
    return AppliedRule(
        rule,
        group[:rows],
        other[:rows],
        group[before],
        other[before],
        groups=max(1, int(group.max()) + 1),
        first=min(units, max(0, position(first, 0))),
        end=min(units, max(0, position(last, units - 1) + 1)),
        earliest=per_row(rule.first, 0),
        latest=per_row(rule.last, units - 1),
    )
