"""A rule applied to a day: which rows it selects, and which positions it covers.

The counter and the search both start from this, and share nothing else.
"""

import warnings
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from simline.errors import InputError, SimlineWarning
from simline.scenario.rules.before import DayBefore, reach
from simline.scenario.rules.doubts import doubts_of
from simline.scenario.rules.row import whole
from simline.scenario.rules.rule import LOST_WORK, TOMORROW, Rule
from simline.scenario.rules.selection import UNSELECTED, Attributes, terms
from simline.support.limits import MAX_RULE_NUMBER, MAX_RULE_WORK
from simline.support.ticks import Ints

if TYPE_CHECKING:
    from simline.scenario import Scenario

_ASK_FOR_SOME = ("at least", "exactly")


class AppliedRule(NamedTuple):
    """Positions count from 0 here, and the units of the day before have negative ones."""

    rule: Rule
    group: Ints  # per table row: -1 if it is not selected, else the number of its value
    other: np.ndarray  # per table row: whether `other` selects it
    group_before: Ints  # the same for the last units of the day before, as far as the rule looks
    other_before: np.ndarray
    groups: int  # at least 1; each is held to the rule on its own
    first: int
    end: int  # the first position past the rule's range
    earliest: Ints  # per table row, for `within`
    latest: Ints
    values: tuple[str, ...] = ()  # what each group is called, if a bare column made them

    @property
    def to_tomorrow(self) -> bool:
        return self.rule.last == TOMORROW

    @property
    def tallies(self) -> int:
        """How many running counts it takes to follow the rule along the day."""
        return self.groups if self.rule.rule in ("at most", *_ASK_FOR_SOME, "spread") else 1

    def value_of(self, group: int) -> str:
        return self.values[group] if 0 <= group < len(self.values) else ""


def applied_to(scenario: "Scenario") -> tuple[AppliedRule, ...]:
    """All its rules but the row `lost work`, in the table's order."""
    rules = [rule for rule in scenario.rules if rule.rule != LOST_WORK]
    if not rules:
        return ()
    day = _Day(scenario, rules)
    applied, work = [], 0
    for rule in rules:
        applied.append(day.apply(rule))
        work += applied[-1].tallies * day.units
        if work > MAX_RULE_WORK:
            raise rule.error(
                "units",
                f"with this rule, which counts {applied[-1].tallies:,} values apart, "
                f"the rules' work (units × values counted) is {work:,}, "
                f"more than the limit of {MAX_RULE_WORK:,}",
            )
    doubts = doubts_of(applied, day.attributes, scenario.demand)
    if scenario.before and not any(rule.looks_back for rule in rules):
        doubts.append("The day before is not used: no rule looks back on it.")
    for doubt in doubts:
        warnings.warn(doubt, SimlineWarning, stacklevel=5)
    return tuple(applied)


class _Day:
    """The columns that the rules name: today's rows, and below them the units of the day before."""

    def __init__(self, scenario: "Scenario", rules: Sequence[Rule]) -> None:
        self.units, self._products = scenario.units, scenario.products
        self._rows, self._is_built = len(scenario.products), scenario.demand > 0
        self._before = DayBefore(scenario.before, scenario.products, scenario.is_order_list)
        self._last_unknown: dict[str, int] = {}
        self._no_limit = self._for_all(0), self._for_all(self.units - 1)

        named = dict.fromkeys(name for rule in rules for name in rule.columns)
        self._today = _columns_of(scenario, named)
        both = {name: self._joined(name) for name in named if self._today.heading(name)}
        self.attributes = Attributes(both, self._rows + self._before.units)

    def apply(self, rule: Rule) -> AppliedRule:
        self._check_columns(rule)
        rows = self._rows
        group, other = self.attributes.groups(rule.units), self.attributes.selected(rule.other)
        seen = len(group) - reach(rule, group[rows:])  # the first that it sees of the day before
        self._check_known(rule, seen - rows, group[rows:])
        group, values = self._held_groups(rule, group, seen)

        first, end, (earliest, latest) = 0, self.units, self._no_limit
        if rule.rule == "within":
            chosen = group[:rows] != UNSELECTED
            earliest = self._limits(rule, "from", rule.first, chosen, earliest)
            latest = self._limits(rule, "to", rule.last, chosen, latest)
        else:
            first = self._position(rule.first) if isinstance(rule.first, int) else first
            end = self._position(rule.last) + 1 if isinstance(rule.last, int) else end
        return AppliedRule(
            rule,
            group[:rows],
            other[:rows],
            group[seen:],
            other[seen:],
            groups=max(1, len(values)),
            first=min(self.units, max(0, first)),
            end=min(self.units, max(0, end)),
            earliest=earliest,
            latest=latest,
            values=values,
        )

    def _joined(self, name: str) -> list[str]:
        today = self._today.texts(name)
        before = self._before.texts(name, today)
        unknown = (unit for unit, text in enumerate(before) if text is None)
        self._last_unknown[name] = max(unknown, default=-1)
        return [*today, *(text or "" for text in before)]

    def _check_columns(self, rule: Rule) -> None:
        selections = {"units": rule.units, "other": rule.other}
        named = [(cell, term.column) for cell, text in selections.items() for term in terms(text)]
        ends = (("from", rule.first), ("to", rule.last))
        for cell, name in named + [(cell, str(end)) for cell, end in ends if end in rule.columns]:
            try:
                self._today.texts(name)
            except InputError as error:
                raise rule.error(cell, str(error)) from None

    def _check_known(self, rule: Rule, seen: int, groups: Ints) -> None:
        if seen == len(groups):
            return
        if rule.rule.endswith(" run") and groups[-1] != UNSELECTED:
            seen = max(0, seen - 1)  # the unit before the run tells where it began
        for name in rule.columns:
            if (unit := self._last_unknown[name]) >= seen:
                raise rule.error("units", self._before.why_unknown(name, unit))

    def _held_groups(self, rule: Rule, group: Ints, seen: int) -> tuple[Ints, tuple[str, ...]]:
        """Only the values that occur, numbered anew: nobody asks for a colour that is not built."""
        columns = list(self.attributes.dividing(rule.units))
        if not columns:
            return group, ()
        rows = np.flatnonzero(self._is_built)
        if rule.rule not in _ASK_FOR_SOME:
            rows = np.concatenate([rows, np.arange(seen, len(group))])
        rows = rows[group[rows] != UNSELECTED]
        held, examples = np.unique(group[rows], return_index=True)
        renumbered = np.full(len(group) + 1, UNSELECTED, np.int64)  # the last is for the unselected
        renumbered[held] = np.arange(len(held))
        names = ([c.spellings[code] for code in c.codes[rows[examples]].tolist()] for c in columns)
        return renumbered[group], tuple(map(", ".join, zip(*names, strict=True)))

    def _for_all(self, position: int) -> Ints:
        return np.full(self._rows, position, np.int64)

    def _position(self, given: int) -> int:
        return given - 1 if given > 0 else self.units + given

    def _limits(
        self, rule: Rule, cell: str, given: int | str | None, chosen: np.ndarray, default: Ints
    ) -> Ints:
        """The `from` or `to` of `within`, per table row."""
        if not isinstance(given, str):
            return default if given is None else self._for_all(self._position(given))
        limits, texts = default.copy(), self._today.texts(given)
        for row in np.flatnonzero(chosen).tolist():
            position = whole(texts[row])
            if position and abs(position) <= MAX_RULE_NUMBER:
                limits[row] = self._position(position)
            elif texts[row].strip():
                raise rule.error(
                    cell,
                    f"the column {given!r} must hold positions, counted from 1 or back from -1, "
                    f"but has {texts[row][:60]!r} for {self._products[row]!r}",
                )
        return limits


def _columns_of(scenario: "Scenario", named: dict[str, None]) -> Attributes:
    """Every column of the day's table. Numbers are put in words only where a rule names them."""
    numbers = dict(zip(scenario.stations, scenario.times.T, strict=True))
    if not scenario.is_order_list:
        numbers["demand"] = scenario.demand
    texts = {"product": scenario.products, "order": scenario.products} | dict(scenario.details)
    worded = Attributes(texts, 0)
    columns: dict[str, Sequence[str]] = {name: () for name in numbers if not worded.heading(name)}
    for heading in filter(None, map(Attributes(columns, 0).heading, named)):
        columns[heading] = [f"{value:.15g}" for value in numbers[heading].tolist()]
    return Attributes(texts | columns, len(scenario.products))
