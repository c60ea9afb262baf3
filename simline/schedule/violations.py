"""Where a sequence breaks the plant's rules."""

from typing import NamedTuple

from simline.scenario.rules.rule import Rule


class Violation(NamedTuple):
    """A block, run, pair or unit that breaks a rule, or a stretch of windows one after another."""

    first: int  # positions from 1, both included, and clipped to today
    last: int
    amount: int  # how many violations it counts for
    value: str  # which value breaks it, if the rule holds for each value of a column; else ""


class RuleCount(NamedTuple):
    """How often one rule is broken, and where. The places' amounts add up to `violations`."""

    rule: Rule
    violations: int
    places: tuple[Violation, ...]

    def __repr__(self) -> str:
        return f"<RuleCount: {self.rule.title}: {self.violations:,}>"
