"""How a sequence keeps the plant's rules, beside the sequence that it replaces."""

from collections.abc import Iterator
from itertools import zip_longest
from typing import NamedTuple

import numpy as np

from simline.plan import RuleOutcome
from simline.scenario.rules.rule import Rule
from simline.schedule.tally import VIOLATIONS, Tally, in_words
from simline.schedule.violations import RuleCount, Violation
from simline.support.wording import counted, some

_PAIRS = ("changes", "never after")  # of which the second unit is the one at fault
_NAME_ALL = (*_PAIRS, "at least", "exactly", "spread")  # unselected units can be at fault too


class Compliance(NamedTuple):
    """The violations of both sequences, rule by rule. Without rules it is empty."""

    now: tuple[RuleCount, ...] = ()
    before: tuple[RuleCount, ...] = ()
    launched: tuple[int, ...] = ()  # how many of `now` lie among launched units alone
    lateness: tuple[str, ...] = ()  # such as "3 orders late, by at most 1 day", or ""
    sequence: tuple[str, ...] = ()  # the names of the units
    # For each broken rule, the value that it sees at each position, or None if that is unselected.
    values: tuple[tuple[str | None, ...], ...] = ()
    tallies: tuple[tuple[Tally, Tally], ...] = ()  # of `now` and of `before`

    @property
    def compares(self) -> bool:
        """Whether there are two sequences, and not just the current one."""
        return self.before is not self.now

    @property
    def outcomes(self) -> list[RuleOutcome]:
        return [
            RuleOutcome(rule.title, rule.rule, rule.level, violations, before.violations)
            for (rule, violations, _), before in zip(self.now, self.before, strict=True)
        ]

    def among_launched(self, number: int) -> int:
        """Return the violations of the rule `now[number]` that lie among launched units alone."""
        return self.launched[number] if self.launched else 0

    def tally(self, number: int, of_current: bool = False) -> Tally:
        """Return one rule's result as a planner counts it, for this sequence or the current one."""
        if self.tallies:
            return self.tallies[number][of_current]
        return {VIOLATIONS: (self.before if of_current else self.now)[number].violations}

    @property
    def hard_rules_kept(self) -> bool:
        """Whether all hard rules hold, apart from violations among launched units alone."""
        return not self.alarm

    @property
    def alarm(self) -> str:
        """A sentence that names the hard rules that the open units break, or ""."""
        broken = []
        for (rule, violations, _), launched, lateness in self._by_rule():
            if violations > launched and rule.is_hard:
                amount = counted(violations - launched, "violation")
                broken.append(f"{rule.title} ({lateness if lateness and not launched else amount})")
        rules = counted(len(broken), "hard rule")
        return f"This sequence breaks {rules}: {some(broken, 3)}." if broken else ""

    @property
    def launched_note(self) -> str:
        """A sentence on the violations among launched units alone, or ""."""
        broken = [
            f"{count.rule.title} ({counted(launched, 'violation')})"
            for count, launched, _ in self._by_rule()
            if launched and not count.rule.is_minimised
        ]
        if not broken:
            return ""
        rules = counted(len(broken), "rule")
        return (
            f"The units already launched break {rules}, which no plan can mend: {some(broken, 3)}."
        )

    def orders_at(self, number: int, place: Violation) -> list[str]:
        """Return the names of the units at fault in one place of the rule `now[number]`."""
        covered = slice(place.first - 1, place.last)
        if not self.values or self.now[number].rule.rule in _NAME_ALL:
            return list(dict.fromkeys(self.sequence[covered]))
        units = zip(self.sequence[covered], self.values[number][covered], strict=True)
        return list(dict.fromkeys(name for name, value in units if value == place.value))

    def table(self) -> dict[str, list[str]]:
        """Return a row per rule, for people to read."""
        numbers = range(len(self.now))
        table = {
            "rule": [count.rule.title for count in self.now],
            "priority": [_priority(count.rule) for count in self.now],
            "result": [in_words(self.tally(number)) for number in numbers],
        }
        if self.compares:
            table["current sequence"] = [in_words(self.tally(number, True)) for number in numbers]
        return table

    def positions_at_fault(self, number: int) -> list[int]:
        """Return the positions, from 0, at which the rule `now[number]` is broken."""
        rule, _, places = self.now[number]
        # In a short window the units between matter too. In a whole shift they do not.
        is_quota = rule.rule == "at most" and not (rule.slides and rule.span)
        covered = np.zeros(max((place.last for place in places), default=0), bool)
        for place in () if rule.is_minimised else places:
            first = (place.last if rule.rule in _PAIRS else place.first) - 1
            if is_quota and self.values:
                values = self.values[number][first : place.last]
                covered[first : place.last] |= [value == place.value for value in values]
            else:
                covered[first : place.last] = True
        return np.flatnonzero(covered).tolist()

    def marks(self, units: int) -> list[str]:
        """Return for each position the rules that are broken there."""
        titles: list[list[str]] = [[] for _ in range(units)]
        for number, title in enumerate(count.rule.title for count in self.now):
            for position in self.positions_at_fault(number):
                titles[position].append(title)
        return ["; ".join(broken) for broken in titles]

    def _by_rule(self) -> Iterator[tuple[RuleCount, int, str]]:
        """Yield each rule's count, its violations among launched units, and its lateness."""
        for count, launched, lateness in zip_longest(self.now, self.launched, self.lateness):
            yield count, launched or 0, lateness or ""

    def __repr__(self) -> str:
        return f"Compliance(now={self.now!r}, before={self.before!r})"


NO_RULES = Compliance()


def _priority(rule: Rule) -> str:
    if not rule.weight:
        return f"{rule.level}, not sought"
    return str(rule.level) if rule.weight == 1 else f"{rule.level}, weight {rule.weight:g}"
