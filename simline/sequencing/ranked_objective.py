"""A goal: the levels by which sequences are ranked, from the hard rules to what the line pays."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from simline.scenario.kinds import hand_back, kinds_of
from simline.scenario.rules.rule import LOST_WORK
from simline.sequencing.incumbent import Incumbent, Score, Settings
from simline.sequencing.line_objective import LineObjective
from simline.sequencing.open_problem import OpenProblem
from simline.sequencing.search.losses import Loss, losses_of
from simline.sequencing.search.rules import pricing
from simline.sequencing.search.rules.entries import Rulebook
from simline.support.ticks import Ints


class Priority(NamedTuple):
    rules: dict[int, Fraction]  # weights, by the rules' numbers
    loss: Loss | None = None
    loss_weight: Fraction = Fraction(0)


class RankedObjective:
    """Its sequences list the open units, each by its position in the current sequence."""

    def __init__(self, open_problem: OpenProblem, line_objective: LineObjective) -> None:
        self.open_problem, self.line_objective = open_problem, line_objective
        self.rules = open_problem.scenario.applied_rules
        self.current = np.arange(len(open_problem.kept), len(open_problem.current), dtype=np.int64)
        self.priorities = self._levels()
        self._book = Rulebook(self.rules, open_problem.current)
        self._kind_of_unit = kinds_of(self._book.marks.T.astype(np.int64))
        self._ledger = self._book.ledger(self._book.entries, self._kind_of_unit, 0, 0)
        at_stations = open_problem.scenario.kind_of_row[open_problem.current]
        by_rules = self._kind_of_unit[self._book.today : -1]
        self.kind_of = kinds_of(np.column_stack([at_stations, by_rules]))

        self.remainder, self.aim, self.levels = open_problem, line_objective, self.priorities  # OLD

    def incumbent(
        self, settings: Settings, on_change: Callable[[], None] = lambda: None
    ) -> Incumbent[Score]:
        """Return an empty incumbent for this objective."""
        nothing = (Fraction(0),) * len(self.priorities)
        incumbent = Incumbent(self.cost, self.current, nothing, settings, on_change)
        incumbent.goal = self  # type: ignore[attr-defined]  # OLD
        return incumbent

    def cost(self, units: Ints) -> Score:
        rows = self.open_problem.current[self._whole_day(units)]
        return self.score(self.violations(units), lambda loss: loss.of_day(rows))

    def score(self, violations: Sequence[int], amount_of: Callable[[Loss], Fraction]) -> Score:
        return tuple(
            sum((weight * violations[rule] for rule, weight in level.rules.items()), Fraction(0))
            + (level.loss_weight * amount_of(level.loss) if level.loss else 0)
            for level in self.priorities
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
        return self.open_problem.current[self._whole_day(tidy)]

    def units_of(self, rows: Ints) -> Ints:
        """The reverse of `rows_of`."""
        return hand_back(
            rows[len(self.open_problem.kept) :], self.current, self.open_problem.current
        )

    def _whole_day(self, units: Ints) -> Ints:
        return np.concatenate([np.arange(len(self.open_problem.kept)), self._in_turn(units)])

    def _in_turn(self, units: Ints) -> Ints:
        """The units of one product come in their old order, which is how `stay` takes them."""
        row_of = self.open_problem.current
        return hand_back(row_of[units], self.current, row_of)

    def _levels(self) -> list[Priority]:
        scenario = self.open_problem.scenario
        weights: dict[float, dict[int, Fraction]] = {}
        for number, applied in enumerate(self.rules):
            if weight := Fraction(str(applied.rule.weight)):
                weights.setdefault(applied.rule.priority, {})[number] = weight
        levels = {priority: Priority(rules) for priority, rules in weights.items()}

        priced = [(row.priority, row.weight) for row in scenario.rules if row.rule == LOST_WORK]
        priority, price = priced[0] if priced else (math.inf, 1)
        later = []
        if scenario.stations and price:
            first, *others = losses_of(self.open_problem, self.line_objective)
            levels[priority] = Priority(weights.get(priority, {}), first, Fraction(str(price)))
            later = [Priority({}, loss, Fraction(1)) for loss in others]
        return [levels[priority] for priority in sorted(levels)] + later
