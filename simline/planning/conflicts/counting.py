"""The conflicts that counting proves, each with a smallest set of rules."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from simline.analytic.rules import RuleBound, least_violations
from simline.plan import given_kept
from simline.planning.conflicts import remedies
from simline.planning.conflicts.hard_rules import HardRules, quoted, titles
from simline.planning.conflicts.record import Conflict
from simline.planning.conflicts.shortage import Limit, Shortage, limits_of, worst_shortage
from simline.scenario.rules.applied import AppliedRule
from simline.scenario.rules.rule import Rule
from simline.support.wording import counted, some

_MOST_CONFLICTS = 10
_MOST_STEPS = 10_000_000  # limits × stretches × units, in one pass over the rules
_MOST_STRETCHES = 400

Rules = list[AppliedRule]


def counted_conflicts(hard: HardRules) -> Iterator[Conflict]:
    """Yield conflicts, smaller ones first. Each one's first rule is left out of the later ones."""
    if hard.lots and (split := _split_lots(hard)):
        text = f"{quoted(hard.lots)} cannot hold: the kept units leave {some(split)} unfinished."
        yield Conflict(titles(hard.lots), text, (), proven=True)
        return  # every set of rules would seem to clash
    rules = hard.rules
    for _ in range(_MOST_CONFLICTS):
        impossible = _impossible(hard, [each.rule for each in rules])
        alone = [each for each in rules if impossible.get(each.rule, (False,))[0]]
        clash = (
            (_by_shortage(hard, alone[:1]) or _by_bounds(hard, alone[:1]))
            if alone
            else _by_shortage(hard, rules) or (_by_bounds(hard, rules) if impossible else None)
        )
        if not clash:
            return
        culprit, conflict = clash
        yield conflict
        rules = [each for each in rules if each is not culprit]


def _split_lots(hard: HardRules) -> list[str]:
    """Return the lots that have both kept and open units, apart from the one that is running."""
    split = np.setdiff1d(np.intersect1d(hard.kept, hard.open), hard.kept[-1:])
    return hard.scenario.names_of(split)


def _impossible(hard: HardRules, rules: list[Rule]) -> dict[Rule, tuple[bool, RuleBound]]:
    """Return the rules that their bounds rule out, with whether each is impossible on its own."""
    if not rules:
        return {}
    day = hard.day_with(rules)
    bounds = zip(day.applied_rules, least_violations(day, hard.kept, hard.current), strict=True)
    return {
        each.rule: (bound.violations > bound.launched, bound)
        for each, bound in bounds
        if bound.cannot_hold
    }


def _by_bounds(hard: HardRules, rules: Rules) -> tuple[AppliedRule, Conflict]:
    """Return the conflict that the rules' lower bounds show, and its first rule."""
    rules = _irreducible(rules, lambda some: bool(_impossible(hard, [r.rule for r in some])))
    plain = [each.rule for each in rules]
    rule, (_, bound) = next(iter(_impossible(hard, plain).items()))
    named = rules + [each for each in hard.lots if each.rule == rule]
    together = "together" if len(named) > 1 else "even alone"
    text = f"{quoted(named)} cannot hold {together}: {bound.reason}."
    lacking = bound.given_hard - bound.launched
    advice = remedies.other_counts(hard, plain, lacking, lambda new: not _impossible(hard, new))
    return rules[0], Conflict(titles(named), text, advice, proven=True)


def _by_shortage(hard: HardRules, rules: Rules) -> tuple[AppliedRule, Conflict] | None:
    """Return the first conflict of ranges with one another or with a limit, and its first rule."""
    within = [each for each in rules if each.rule.rule == "within"]
    limits: list[Limit | None] = [None, *(limit for each in rules for limit in limits_of(each))]
    stretches = min(_MOST_STRETCHES, max(1, _MOST_STEPS // (len(limits) * len(hard.current))))
    shortage_of = partial(worst_shortage, hard, most_stretches=stretches)
    found = (each for each in limits if shortage_of(each, within))
    for limit in found:
        needed = _irreducible(within, partial(shortage_of, limit))
        shortage = shortage_of(limit, needed)
        assert shortage
        named = [limit.applied, *needed] if limit else needed
        text = _shortage_in_words(hard, named, limit, shortage)
        advice = remedies.for_shortage(hard, limit, needed, shortage, shortage_of)
        return named[0], Conflict(titles(named), text, advice, proven=True)
    return None


def _irreducible(rules: Rules, clash: Callable[[Rules], object]) -> Rules:
    """Return the rules that remain once all are dropped without which the others still clash."""
    size = max(1, len(rules) // 2)
    while size:  # dropping many at once is quick where few of many rules matter
        for first in reversed(range(0, len(rules), size)):
            if clash(others := rules[:first] + rules[first + size :]):
                rules = others
        size //= 2
    return rules


def _shortage_in_words(
    hard: HardRules, rules: Rules, limit: Limit | None, shortage: Shortage
) -> str:
    first, end, units, room = shortage
    leave = f"{quoted(rules)} {'leave' if len(rules) > 1 else 'leaves'}"
    which = counted(units, "unit") + remedies.selection_of(limit)
    if first == end:
        return f"{leave} no position for {which}{given_kept(hard.keep)}."
    if end == len(hard.current):
        where = f"from {hard.place(first)} to the end" if first else "in the whole plan"
    else:
        where = f"from {hard.place(first)} to {hard.place(end - 1)}"
    return f"{leave} room for {room:,} of {which} {where}{given_kept(hard.keep)}."
