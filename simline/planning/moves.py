"""Moves by hand: putting units elsewhere, what that does, and where a unit would stand best."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from simline.analytic.evaluator import evaluate
from simline.analytic.rules import rank
from simline.analytic.rules.counter import count_rule
from simline.errors import InputError
from simline.scenario import Scenario
from simline.schedule import Schedule
from simline.schedule.violations import RuleCount
from simline.support.compiling import working_clock
from simline.support.ticks import Ints


def with_pins(sequence: list[str], pins: Mapping[str, int]) -> list[str]:
    """Return the sequence with each pinned order or lot at its position, which counts from 1.

    The other units keep their order, and fill the positions around them.
    """
    if not pins:
        return sequence
    units = Counter(name for name in sequence if name in pins)
    arranged = [name for name in sequence if name not in pins]
    for name in sorted(pins, key=pins.__getitem__):
        arranged[pins[name] - 1 : pins[name] - 1] = [name] * units[name]
    return arranged


@dataclass(frozen=True, eq=False)
class Arrangement:
    """A sequence that can be changed by hand, with its violations and its schedule.

    Sequences are table rows, and positions count from 0.
    """

    scenario: Scenario
    policy: str
    rows: Ints
    reference: Ints  # the sequence from which `stay` and `keep order` measure
    kept: int  # the units at the front that cannot move
    pinned: Collection[int] = ()  # further positions whose units cannot move

    @cached_property
    def counts(self) -> tuple[RuleCount, ...]:
        rules = self.scenario.applied_rules
        return tuple(count_rule(rule, self.rows, self.reference) for rule in rules)

    @cached_property
    def schedule(self) -> Schedule:
        """The evaluator's schedule at standard times."""
        return evaluate(self.scenario, self.scenario.names_of(self.rows), self.policy)

    @cached_property
    def rank(self) -> tuple[Fraction, ...]:
        """Its total at each priority. Of two arrangements, the lesser tuple is the better."""
        schedule = self.schedule
        paid = getattr(schedule, schedule.policy_record.measure)
        if schedule.pool is None:
            return rank(self.scenario, self.counts, paid)
        return (*rank(self.scenario, self.counts, schedule.unfinished_cost), Fraction(str(paid)))

    def with_rows(self, rows: Ints) -> "Arrangement":
        return Arrangement(self.scenario, self.policy, rows, self.reference, self.kept, self.pinned)

    def move(self, positions: Sequence[int], to: int) -> tuple["Arrangement", list[int]]:
        """Return the result of a move, and the positions at which the moved units then stand.

        They keep their order, and the first comes at `to` or as near as it can. The units in
        between close up, but kept and pinned ones stay where they are.
        """
        free = self._free_positions
        is_moved = np.isin(free, positions)
        if not len(positions) or is_moved.sum() < len(set(positions)):
            raise InputError("only units that are not launched, frozen or pinned can be moved")
        moved, others = free[is_moved], free[~is_moved]
        before = min(int(np.searchsorted(free, to)), len(others))
        rows = self.rows.copy()
        rows[free] = self.rows[np.concatenate([others[:before], moved, others[before:]])]
        return self.with_rows(rows), free[before : before + len(moved)].tolist()

    def best_places(self, position: int, most: int, seconds: float) -> tuple[list[int], list[int]]:
        """Return the best other positions for one unit, and all that were tried in the time.

        Near positions are tried first, and of equally good ones the nearer is the better.
        """
        from simline.sequencing.line_objective import LineObjective
        from simline.sequencing.open_problem import OpenProblem
        from simline.sequencing.ranked_objective import RankedObjective

        scenario = self.scenario.undisturbed
        line = LineObjective.of(scenario, "line", self.policy)._replace(varies=False)
        objective = RankedObjective(OpenProblem(scenario, self.reference, self.kept), line)
        others = self._free_positions[self._free_positions != position]
        costs, deadline = {}, working_clock() + seconds
        for to in others[np.argsort(abs(others - position), kind="stable")].tolist():
            costs[to] = objective.cost(objective.units_of(self.move([position], to)[0].rows))
            if working_clock() > deadline:
                break
        return sorted(costs, key=costs.__getitem__)[:most], sorted(costs)

    @cached_property
    def _free_positions(self) -> Ints:
        return np.setdiff1d(np.arange(self.kept, len(self.rows)), list(self.pinned))
