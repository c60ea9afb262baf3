"""Applies a rule table to one day: finds the rows that each rule selects, and its positions."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date, time

import numpy as np

from simline.errors import InputError
from simline.scenario.blame import blaming
from simline.scenario.data import ScenarioData
from simline.scenario.rules.applied import AppliedRule
from simline.scenario.rules.before import DayBefore, reach
from simline.scenario.rules.checks import range_warnings, selection_warnings, warn_of
from simline.scenario.rules.positions import Positions, limits_in_column
from simline.scenario.rules.rule import FIXED, LOST_WORK, Limit, Rule
from simline.scenario.rules.selection import UNSELECTED, Attributes
from simline.support.limits import MAX_RULE_WORK
from simline.support.notices import warn
from simline.support.ticks import Ints
from simline.support.wording import counted, some

_ASK_FOR_SOME = ("at least", "exactly")


def applied_to(scenario: ScenarioData) -> tuple[AppliedRule, ...]:
    """Return the table's rules without the row `lost work`, and then the rule for lots, if any."""
    rules = [rule for rule in scenario.rules if rule.rule != LOST_WORK]
    lots = (_lots(scenario),) if scenario.lots and scenario.demand.max() > 1 else ()
    if scenario.before and scenario.is_order_list:
        _warn_of_built_twice(scenario)
    if not rules:
        return lots
    day = _Day(scenario, rules)
    applied, work = [], 0
    for rule in rules:
        applied.append(day.apply(rule))
        work += applied[-1].tallies * scenario.units
        if work > MAX_RULE_WORK:
            raise rule.error(
                "units",
                f"with this rule, which counts {applied[-1].tallies:,} values apart, "
                f"the rules' work (units × values counted) is {work:,}, "
                f"more than the limit of {MAX_RULE_WORK:,}",
            )
    warn_of(day.warnings)
    if scenario.before and not any(rule.looks_back for rule in rules):
        warn("The day before bears on no rule: none of them looks back.")
    return (*applied, *lots)


def _warn_of_built_twice(scenario: ScenarioData) -> None:
    before = DayBefore(scenario.before, scenario.products, are_orders=True)
    if again := [scenario.products[row] for row in dict.fromkeys(before.rows) if row is not None]:
        warn(
            f"{counted(len(again), 'order')} of the day before will be launched again: "
            f"{some(again)}. Take them out of today's orders, unless they only share the names.",
            topic="built twice",
        )


def _lots(scenario: ScenarioData) -> AppliedRule:
    """Return the rule for lots: in one piece each, n rows need only n - 1 changes of row."""
    rows, changes = len(scenario.products), int(np.count_nonzero(scenario.demand)) - 1
    rule = Rule(
        "changes", "product", changes, first=1, priority=FIXED, name="each lot in one piece"
    )
    return AppliedRule(
        rule,
        group=np.arange(rows, dtype=np.int64),
        other=np.ones(rows, bool),
        group_before=np.zeros(0, np.int64),
        other_before=np.zeros(0, bool),
        groups=rows,
        first=0,
        end=scenario.units,
        earliest=np.zeros(rows, np.int64),
        latest=np.full(rows, scenario.units - 1, np.int64),
        values=scenario.products,
    )


class _Day:
    """The columns that the rules name: today's rows, and below them the units of the day before."""

    def __init__(self, scenario: ScenarioData, rules: Sequence[Rule]) -> None:
        self.warnings: list[tuple[Rule, str]] = []
        self._scenario, self._products = scenario, scenario.products
        self._rows, self._built = len(scenario.products), np.flatnonzero(scenario.demand)
        self._before = DayBefore(scenario.before, scenario.products, scenario.is_order_list)
        self._last_unknown: dict[str, int] = {}
        self._no_limit = {
            cell: np.full(self._rows, position, np.int64)
            for cell, position in (("from", 0), ("to", scenario.units - 1))
        }

        named = dict.fromkeys(name for rule in rules for name in rule.columns)
        self._today = attributes_of(scenario, named)
        both = {name: self._joined(name) for name in named if self._today.heading(name)}
        self.attributes = Attributes(both, self._rows + self._before.units)

    def apply(self, rule: Rule) -> AppliedRule:
        rows, scenario = self._rows, self._scenario
        with blaming(rule.place_of("units")):
            self._today.terms(rule.units)  # its message lists all columns
            group = np.where(self._named(rule), self.attributes.groups(rule.units), UNSELECTED)
        with blaming(rule.place_of("other")):
            self._today.terms(rule.other)
            other = self.attributes.selected(rule.other)
        with blaming(rule.place_of("at")):
            offset = scenario.time_to(rule.at)
        positions = Positions(rule, scenario.units, scenario.calendar, offset)
        span = positions.span()
        seen = len(group) - reach(rule, span, group[rows:])  # the first it sees of the day before
        self._check_known(rule, seen - rows, group[rows:])
        group, values = self._held_groups(rule, group, seen)

        first, end = (0, scenario.units) if rule.rule == "within" else positions.range()
        ready, earliest = self._limits(positions, "from", group)
        due, latest = self._limits(positions, "to", group)
        is_dated = any(isinstance(limit, date | time) for limit in {*ready, *due})
        applied = AppliedRule(
            replace(rule, dated=True) if is_dated else rule,
            group[:rows],
            other[:rows],
            group[seen:],
            other[seen:],
            groups=max(1, len(values)),
            first=first,
            end=end,
            earliest=earliest,
            latest=latest,
            values=values,
            span=span,
            blocks=positions.blocks(first, end),
            ready=ready,
            due=due,
        )
        found = (
            *selection_warnings(applied, self.attributes, self._built),
            *range_warnings(applied, scenario.units),
        )
        self.warnings += [(applied.rule, warning) for warning in found]
        return applied

    def _named(self, rule: Rule) -> np.ndarray:
        """Return whether `orders` and `exempt` leave each row to be selected."""
        allowed = np.ones(self._rows + self._before.units, bool)
        if rule.orders or rule.exempt:
            if strangers := sorted(set(rule.orders).difference(self._products)):
                raise InputError(f"the table has no order {some(map(repr, strangers))}")
            names = set(rule.orders or self._products).difference(rule.exempt)
            allowed[: self._rows] = [name in names for name in self._products]
            allowed[self._rows :] = not rule.orders
        return allowed

    def _joined(self, name: str) -> list[str]:
        today = self._today.texts(name)
        before = self._before.texts(name, today)
        unknown = (unit for unit, text in enumerate(before) if text is None)
        self._last_unknown[name] = max(unknown, default=-1)
        return [*today, *(text or "" for text in before)]

    def _check_known(self, rule: Rule, seen: int, groups: Ints) -> None:
        """Refuse a rule that looks back on a unit whose values are not known."""
        if seen == len(groups):
            return
        if rule.rule.endswith(" run") and groups[-1] != UNSELECTED:
            seen = max(0, seen - 1)  # the unit before the run tells where it began
        for name in rule.columns:
            if (unit := self._last_unknown.get(name, -1)) >= seen:
                raise rule.error("units", self._before.why_unknown(name, unit))

    def _held_groups(self, rule: Rule, group: Ints, seen: int) -> tuple[Ints, tuple[str, ...]]:
        """Return the groups numbered anew, and their names, without values that are not built."""
        columns = list(self.attributes.dividing(rule.units))
        if not columns:
            return group, ()
        rows = self._built
        if rule.rule not in _ASK_FOR_SOME:
            rows = np.concatenate([rows, np.arange(seen, len(group))])
        rows = rows[group[rows] != UNSELECTED]
        held, examples = np.unique(group[rows], return_index=True)
        renumbered = np.full(len(group) + 1, UNSELECTED, np.int64)  # the last is for the unselected
        renumbered[held] = np.arange(len(held))
        names = ([c.spellings[code] for code in c.codes[rows[examples]].tolist()] for c in columns)
        return renumbered[group], tuple(map(", ".join, zip(*names, strict=True)))

    def _limits(
        self, positions: Positions, cell: str, group: Ints
    ) -> tuple[tuple[Limit, ...], Ints]:
        """Return the `from` or `to` of `within` for each table row: as given, and as a position."""
        rule = positions.rule
        given = rule.first if cell == "from" else positions.last
        if rule.rule != "within" or given is None:
            return (), self._no_limit[cell]
        if not isinstance(given, str):
            return (given,) * self._rows, np.full(self._rows, positions.of(given, cell), np.int64)
        with blaming(rule.place_of(cell)):
            column = zip(self._today.texts(given), group.tolist(), strict=False)
        texts = ["" if number == UNSELECTED else text for text, number in column]
        limits = limits_in_column(rule, cell, texts, self._products)
        position_of = {
            text: self._no_limit[cell][0] if limit is None else positions.of(limit, cell)
            for text, limit in limits.items()
        }
        return tuple(map(limits.get, texts)), np.array([position_of[t] for t in texts], np.int64)


def attributes_of(scenario: ScenarioData, named: Iterable[str]) -> Attributes:
    """Return every column of the day's table. Columns of numbers are filled only if `named`."""
    numbers = dict(zip(scenario.stations, scenario.times.T, strict=True))
    if not scenario.is_order_list:
        numbers["demand"] = scenario.demand
    texts = {"product": scenario.products, "order": scenario.products} | dict(scenario.details)
    worded = Attributes(texts, 0)
    columns: dict[str, Sequence[str]] = {name: () for name in numbers if not worded.heading(name)}
    for heading in filter(None, map(Attributes(columns, 0).heading, named)):
        columns[heading] = [f"{value:.15g}" for value in numbers[heading].tolist()]
    return Attributes(texts | columns, len(scenario.products))
