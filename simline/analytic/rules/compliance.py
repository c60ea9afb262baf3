"""Counts a sequence and the one that it replaces, for a result to show."""

from dataclasses import replace

from simline.analytic.rules.counter import count_rule
from simline.analytic.rules.launched import launched_violations
from simline.scenario import Scenario
from simline.scenario.rules.applied import AppliedRule
from simline.schedule.compliance import NO_RULES, Compliance
from simline.schedule.lateness import lateness
from simline.schedule.tally import CHANGES, TOO_MANY, VIOLATIONS, Tally
from simline.schedule.violations import RuleCount
from simline.support.ticks import Ints


def compliance_of(scenario: Scenario, rows: Ints, current: Ints, launched: int = 0) -> Compliance:
    """Return how the table rows `rows` keep the rules, beside the `current` ones.

    The first `launched` units are on the line already. If `rows` is `current` itself, there is
    nothing to compare.
    """
    rules = scenario.applied_rules
    if not rules:
        return NO_RULES
    now = tuple(count_rule(applied, rows, current) for applied in rules)
    before = now if rows is current else tuple(count_rule(rule, current, current) for rule in rules)
    return Compliance(
        now,
        before,
        launched=tuple(launched_violations(rule, rows, current, launched) for rule in rules),
        lateness=tuple(lateness(scenario, applied, rows) for applied in rules),
        sequence=tuple(scenario.names_of(rows)),
        values=tuple(
            _values(applied, rows) if count.violations else ()
            for applied, count in zip(rules, now, strict=True)
        ),
        tallies=tuple(
            (_tally(scenario, applied, ours, rows), _tally(scenario, applied, theirs, current))
            for applied, ours, theirs in zip(rules, now, before, strict=True)
        ),
    )


def _tally(scenario: Scenario, applied: AppliedRule, count: RuleCount, rows: Ints) -> Tally:
    """Return a rule's result in the terms of its kind."""
    rule = applied.rule
    if rule.rule == "within":
        late = sum(
            place.first - 1 > applied.latest[rows[place.first - 1]] for place in count.places
        )
        noun = "order" if scenario.is_order_list else "unit"
        return {f"{noun} late": int(late), f"{noun} early": len(count.places) - int(late)}
    if rule.rule != "changes" or applied.is_lots:
        return {VIOLATIONS: count.violations}
    if not rule.count:
        return {CHANGES: count.violations}
    every_change = count_rule(applied._replace(rule=replace(rule, count=0)), rows, rows)
    return {CHANGES: every_change.violations, TOO_MANY: count.violations}


def _values(applied: AppliedRule, rows: Ints) -> tuple[str | None, ...]:
    names = [*(applied.values or [""]), None]  # the last is for the unselected
    return tuple(names[group] for group in applied.group[rows].tolist())
