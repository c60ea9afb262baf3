"""A goal: the levels by which sequences are ranked, from the hard rules to what the line pays."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from simline.scenario.kinds import hand_back, kinds_of
from simline.scenario.rules.rule import LOST_WORK
from simline.sequencing.aim import Aim
from simline.sequencing.attempt import Record, Settings
from simline.sequencing.remainder import Remainder
from simline.sequencing.search.losses import Loss, losses_of
from simline.sequencing.search.rules import pricing
from simline.sequencing.search.rules.entries import Rulebook
from simline.support.ticks import Ints

Score = tuple[Fraction, ...]  # a total for each level


class Level(NamedTuple):
    rules: dict[int, Fraction]  # weights, by the rules' numbers
    loss: Loss | None = None
    loss_weight: Fraction = Fraction(0)


class Goal:
    """Its sequences list the open units, each by its position in the current sequence."""

    def __init__(self, remainder: Remainder, aim: Aim) -> None:
        self.remainder, self.aim = remainder, aim
        self.rules = remainder.scenario.applied_rules
        self.current = np.arange(len(remainder.kept), len(remainder.current), dtype=np.int64)
        self.levels = self._levels()
        self._book = Rulebook(self.rules, remainder.current)
        self._kind_of_unit = kinds_of(self._book.marks.T.astype(np.int64))
        self._ledger = self._book.ledger(self._book.entries, self._kind_of_unit, 0, 0)
        at_stations = remainder.scenario.kind_of_row[remainder.current]
        by_rules = self._kind_of_unit[self._book.today : -1]
        self.kind_of = kinds_of(np.column_stack([at_stations, by_rules]))

    def cost(self, units: Ints) -> Score:
        rows = self.remainder.current[self._whole_day(units)]
        return self.score(self.violations(units), lambda loss: loss.of_day(rows))

    def score(self, violations: Sequence[int], amount_of: Callable[[Loss], Fraction]) -> Score:
        return tuple(
            sum((weight * violations[rule] for rule, weight in level.rules.items()), Fraction(0))
            + (level.loss_weight * amount_of(level.loss) if level.loss else 0)
            for level in self.levels
        )

    def violations(self, units: Ints) -> list[int]:
        """Of each rule, as the search counts them."""
        return self.violations_on(self._whole_day(units)[np.newaxis])[0].tolist()

    def violations_on(self, days: Ints) -> Ints:
        """The same for each of many whole days."""
        found = np.zeros((len(days), len(self.rules)), np.int64)
        if self.entries:
            pricing.survey(self._ledger, self._kind_of_unit[self._book.today + days], found)
        return found

    @property
    def entries(self) -> int:
        return len(self._ledger.entries)

    def rows_of(self, units: Ints) -> Ints:
        """The table rows of the whole day. Orders that nothing tells apart keep their order."""
        tidy = hand_back(self.kind_of[self._in_turn(units)], self.current, self.kind_of)
        return self.remainder.current[self._whole_day(tidy)]

    def units_of(self, rows: Ints) -> Ints:
        """The reverse of `rows_of`."""
        return hand_back(rows[len(self.remainder.kept) :], self.current, self.remainder.current)

    def _whole_day(self, units: Ints) -> Ints:
        return np.concatenate([np.arange(len(self.remainder.kept)), self._in_turn(units)])

    def _in_turn(self, units: Ints) -> Ints:
        """The units of one product come in their old order, which is how `stay` takes them."""
        row_of = self.remainder.current
        return hand_back(row_of[units], self.current, row_of)

    def _levels(self) -> list[Level]:
        scenario = self.remainder.scenario
        weights: dict[float, dict[int, Fraction]] = {}
        for number, applied in enumerate(self.rules):
            if weight := Fraction(str(applied.rule.weight)):
                weights.setdefault(applied.rule.priority, {})[number] = weight
        levels = {priority: Level(rules) for priority, rules in weights.items()}

        priced = [(row.priority, row.weight) for row in scenario.rules if row.rule == LOST_WORK]
        priority, price = priced[0] if priced else (math.inf, 1)
        later = []
        if scenario.stations and price:
            first, *others = losses_of(self.remainder, self.aim)
            levels[priority] = Level(weights.get(priority, {}), first, Fraction(str(price)))
            later = [Level({}, loss, Fraction(1)) for loss in others]
        return [levels[priority] for priority in sorted(levels)] + later


class Pursuit(Record[Score]):
    """An attempt at a goal. Each level's bound holds if the levels before it are at theirs."""

    def __init__(
        self, goal: Goal, settings: Settings, on_change: Callable[[], None] = lambda: None
    ) -> None:
        nothing = (Fraction(0),) * len(goal.levels)
        super().__init__(goal.cost, goal.current, nothing, settings, on_change)
        self.goal = goal
