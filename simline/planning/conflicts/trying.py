"""Tries changes on a conflict: each is carried out, and the conflict's rules are counted again."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property, partial
from typing import NamedTuple

from simline.analytic.rules import least_violations
from simline.errors import InputError
from simline.planning.backlog import Deferred
from simline.planning.conflicts.changing import changed_day
from simline.planning.conflicts.hard_rules import HardRules, Outcome, plain
from simline.planning.conflicts.keeping import by_construction, by_enumeration
from simline.planning.conflicts.record import RemedyChange
from simline.planning.conflicts.shortage import has_shortage
from simline.scenario import Scenario
from simline.scenario.rules.rule import Rule

Search = Callable[[HardRules], bool]  # whether it finds a sequence that keeps the rules

_MOST_IN_TURN = 8  # values that are tried one by one


class Tried(NamedTuple):
    """A change that neither counting nor enumeration rules out."""

    change: RemedyChange
    hard: HardRules  # the conflict's rules after it
    backlog: tuple[Deferred, ...]
    outcome: Outcome  # of the enumeration


class Trier:
    """Tries changes on the rules of one conflict."""

    def __init__(self, hard: HardRules, rules: list[Rule], search: Search | None) -> None:
        self.hard, self.rules, self._search = hard, rules, search
        self._tried: dict[RemedyChange, Tried | None] = {}

    def tried(self, change: RemedyChange) -> Tried | None:
        """Return what a change leads to, or `None` if the rules are then proven to clash still."""
        if change not in self._tried:
            self._tried[change] = self._try(change)
        return self._tried[change]

    def first(
        self, values: Sequence[int], change: Callable[[int], RemedyChange], guess: int = 0
    ) -> int | None:
        """Return the first value whose change is not ruled out. Later values change more.

        Each trial builds a day, so a long list is searched in growing steps from the index `guess`,
        and then by bisection.
        """
        is_long = len(values) > _MOST_IN_TURN
        failed, passed = -1, len(values)
        at, step = min(guess, passed - 1) if is_long else 0, 1
        while passed - failed > 1:
            if self.tried(change(values[at])):
                passed, at = at, max(at - step, (failed + at) // 2)
            else:
                failed, at = at, min(at + step, (at + passed) // 2)
            step *= 3 if is_long else 1
        return values[passed] if passed < len(values) else None

    def is_enough(self, tried: Tried) -> bool:
        """Return whether a sequence is found that keeps the conflict's rules after a change."""
        if tried.outcome == "kept" or by_construction(tried.hard) == "kept":
            return True
        return self._search is not None and self._search(tried.hard)

    @cached_property
    def _day(self) -> Scenario:
        """The day with the conflict's rules, and with those that can cause a backlog."""
        rules = (each for each in self.hard.rules if each.ready or each.rule in self.rules)
        return self.hard.day_with(plain(rules))

    def _try(self, change: RemedyChange) -> Tried | None:
        try:
            day, sequence, backlog = changed_day(self._day, change, self.hard.names, self.hard.keep)
        except InputError:
            return None
        hard = HardRules(day, sequence, self.hard.keep, only=partial(self._is_ours, change))
        if has_shortage(hard):
            return None
        if hard.rules:
            bounds = least_violations(hard.day_with(plain(hard.rules)), hard.kept, hard.current)
            if any(bound.cannot_hold for bound in bounds):
                return None
        outcome = by_enumeration(hard)
        return None if outcome == "impossible" else Tried(change, hard, backlog, outcome)

    def _is_ours(self, change: RemedyChange, rule: Rule) -> bool:
        """Return whether a rule is one of the conflict's. It may have lost deferred orders."""
        return rule in change.becomes or any(
            replace(rule, orders=ours.orders) == ours and set(rule.orders) <= set(ours.orders)
            for ours in self.rules
        )
