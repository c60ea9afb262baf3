"""Which of two sequences is the better, by the rules' priorities and weights."""

from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction
from math import inf

from simline.scenario import Scenario
from simline.scenario.rules.rule import LOST_WORK
from simline.schedule.violations import RuleCount


def rank(
    scenario: Scenario, counts: Iterable[RuleCount], loss: float | Fraction
) -> tuple[Fraction, ...]:
    """Return the exact weighted total of each priority, in turn. A lesser tuple is better.

    `loss` counts at the priority and weight of the row `lost work`, or else after all rules.
    """
    totals: dict[float, Fraction] = defaultdict(Fraction)
    for rule, violations, _ in counts:
        totals[rule.priority] += Fraction(str(rule.weight)) * violations
    row = next((row for row in scenario.rules if row.rule == LOST_WORK), None)
    priority, weight = (row.priority, row.weight) if row else (inf, 1)
    totals[priority] += Fraction(str(weight)) * Fraction(str(loss))
    return tuple(totals[priority] for priority in sorted(totals))
