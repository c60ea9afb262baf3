"""How a sequence keeps the plant's rules, beside the sequence that it replaces."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from simline.plan import RuleOutcome
from simline.scenario.rules.rule import HARD, Rule
from simline.schedule.violations import RuleCount
from simline.support.wording import counted, some

_PAIRS = ("changes", "never after")  # of which the second unit is the one at fault


class Level(NamedTuple):
    """The violations of all rules of one priority, unweighted."""

    name: str
    violations: int
    current_violations: int


class Compliance(NamedTuple):
    """The counts of both sequences, in the rule table's order. Without rules it is empty."""

    now: tuple[RuleCount, ...] = ()
    before: tuple[RuleCount, ...] = ()

    @property
    def compares(self) -> bool:
        """Not so if the current sequence itself is on show."""
        return self.before is not self.now

    @property
    def outcomes(self) -> list[RuleOutcome]:
        return [
            RuleOutcome(rule.title, rule.rule, rule.level, violations, before.violations)
            for (rule, violations, _), before in zip(self.now, self.before, strict=True)
        ]

    @property
    def levels(self) -> list[Level]:
        """Most important first. Rules that are counted but not sought belong to none."""
        now, before = (_by_priority(counts) for counts in self)
        return [
            Level("hard" if level == HARD else f"priority {level}", now[level], before[level])
            for level in sorted(now)
        ]

    @property
    def alarm(self) -> str:
        """A sentence that names the hard rules that are broken, if any are."""
        broken = [
            f"{rule.title} ({counted(violations, 'violation')})"
            for rule, violations, _ in self.now
            if violations and rule.priority == HARD
        ]
        rules = counted(len(broken), "hard rule")
        return f"This sequence breaks {rules}: {some(broken, 3)}." if broken else ""

    def table(self) -> dict[str, list[str | int]]:
        """A row per rule, for people to read."""
        table: dict[str, list[str | int]] = {
            "rule": [count.rule.title for count in self.now],
            "priority": [_priority(count.rule) for count in self.now],
            "violations": [count.violations for count in self.now],
        }
        if self.compares:
            table["current sequence"] = [count.violations for count in self.before]
        return table

    def marks(self, units: int) -> list[str]:
        """Per position, the rules that are broken by a window, run or pair in which it stands."""
        titles: list[list[str]] = [[] for _ in range(units)]
        for rule, _, places in self.now:
            covered, title = np.zeros(units, dtype=bool), rule.title
            for place in places:
                covered[(place.last if rule.rule in _PAIRS else place.first) - 1 : place.last] = 1
            for position in np.flatnonzero(covered).tolist():
                titles[position].append(title)
        return ["; ".join(broken) for broken in titles]


NO_RULES = Compliance()


def _by_priority(counts: tuple[RuleCount, ...]) -> Counter[int]:
    totals: Counter[int] = Counter()
    for rule, violations, _ in counts:
        if rule.weight:
            totals[rule.priority] += violations
    return totals


def _priority(rule: Rule) -> str:
    if not rule.weight:
        return f"{rule.level}, not sought"
    return str(rule.level) if rule.weight == 1 else f"{rule.level}, weight {rule.weight:g}"
