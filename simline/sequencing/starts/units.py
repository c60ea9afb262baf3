"""The open units and the rules that are sought for them, as every construction takes them."""

from typing import NamedTuple

import numpy as np

from simline.scenario.kinds import kinds_of
from simline.scenario.rules.applied import AppliedRule
from simline.sequencing.open_problem import OpenProblem
from simline.support.ticks import Ints


class OpenUnits(NamedTuple):
    """The units that may be placed, in their current order."""

    rows: Ints  # the table row of each unit
    kept: Ints  # the table rows of the units in front of them
    rules: list[AppliedRule]  # those with a weight, the most important first
    work: Ints  # per unit: equal numbers mean equal times at every station
    lot: Ints  # per unit: its lot, numbered in order; without lots, each unit is one

    @classmethod
    def of(cls, open_problem: OpenProblem) -> "OpenUnits":
        """Return the units that follow the kept ones."""
        scenario = open_problem.scenario
        rows = open_problem.open
        sought = [each for each in scenario.applied_rules if each.rule.weight]
        sought.sort(key=lambda each: each.rule.priority)
        lot = kinds_of(rows[:, np.newaxis]) if scenario.lots else np.arange(len(rows))
        return cls(rows, open_problem.kept, sought, scenario.kind_of_row[rows], lot)

    @property
    def has_lots(self) -> bool:
        """Whether any lot has more than one unit."""
        return bool(self.lot.max() + 1 < len(self.rows))

    def rules_of(self, *kinds: str) -> list[AppliedRule]:
        """Return the rules of these kinds, the most important first."""
        return [each for each in self.rules if each.rule.rule in kinds]
