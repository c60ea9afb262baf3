"""The conflicts that counting proves, each with a smallest set of rules."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import combinations

import numpy as np

from simline.analytic.rules import RuleBound, least_violations
from simline.plan import given_kept
from simline.planning.conflicts import remedies
from simline.planning.conflicts.hard_rules import HardRules, plain, quoted, titles
from simline.planning.conflicts.record import Conflict, size_in_words
from simline.planning.conflicts.shortage import (
    Limit,
    Shortage,
    limits_among,
    ranges_among,
    worst_shortage,
)
from simline.planning.conflicts.trying import Search, Trier
from simline.scenario.rules.applied import AppliedRule
from simline.scenario.rules.rule import Rule
from simline.support.wording import counted, some

_MOST_CONFLICTS = 10
_MOST_SETS = 300  # that are counted in the search for a smaller one

Rules = list[AppliedRule]


def counted_conflicts(hard: HardRules, search: Search | None) -> Iterator[Conflict]:
    """Yield conflicts, smaller ones first. Each one's first rule is left out of the later ones.

    `search` is for remedies after which no sequence is found in a quicker way.
    """
    if hard.lots and (split := _split_lots(hard)):
        text = f"{quoted(hard.lots)} cannot hold: the kept units leave {some(split)} unfinished."
        yield Conflict(titles(hard.lots), text, (), proven=True, smallest=True)
        return  # every set of rules would seem to clash
    rules = hard.rules
    for _ in range(_MOST_CONFLICTS):
        if not (found := _smallest_conflict(hard, rules, search)):
            return
        culprit, conflict = found
        yield conflict
        rules = [each for each in rules if each is not culprit]


def _smallest_conflict(
    hard: HardRules, rules: Rules, search: Search | None
) -> tuple[AppliedRule, Conflict] | None:
    """Return a conflict among as few of the rules as counting allows, and its first rule."""
    impossible = _impossible(hard, plain(rules))
    alone = [each for each in rules if impossible.get(each.rule, (False,))[0]]
    rules = alone[:1] or rules
    limits, stretches = limits_among(hard, rules)
    shortage_of = partial(worst_shortage, hard, most_stretches=stretches)
    limits = [limit for limit in limits if shortage_of(limit, ranges_among(rules))]
    if not limits and not impossible:
        return None

    def shortages(chosen: Rules) -> Iterator[tuple[Limit | None, Shortage]]:
        for limit in limits:
            is_chosen = limit is None or any(each is limit.applied for each in chosen)
            if is_chosen and (shortage := shortage_of(limit, ranges_among(chosen))):
                yield limit, shortage

    def clash(chosen: Rules) -> bool:
        return any(shortages(chosen)) or bool(impossible and _impossible(hard, plain(chosen)))

    if not impossible:  # only ranges and the limits that they exceed can then take part
        limiting = [limit.applied.rule for limit in limits if limit]
        rules = [each for each in rules if each.rule.rule == "within" or each.rule in limiting]
    rules, is_smallest = _smallest(rules, clash)
    trier = Trier(hard, plain(rules), search)
    if found := next(shortages(rules), None):
        limit, shortage = found
        rules = named = [limit.applied, *ranges_among(rules)] if limit else rules
        text = _shortage_in_words(hard, named, limit, shortage)
        advice = remedies.for_shortage(trier, limit, ranges_among(rules), shortage)
    else:
        named, text = _by_bounds(hard, rules)
        advice = remedies.for_each_rule(trier)
    text += size_in_words(len(rules), is_smallest, by_counting=True)
    return rules[0], Conflict(titles(named), text, advice, proven=True, smallest=is_smallest)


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


def _by_bounds(hard: HardRules, rules: Rules) -> tuple[Rules, str]:
    """Return the rules to name, and the text, of a conflict that a bound shows."""
    rule, (_, bound) = next(iter(_impossible(hard, plain(rules)).items()))
    named = rules + [each for each in hard.lots if each.rule == rule]
    together = "together" if len(named) > 1 else "even alone"
    return named, f"{quoted(named)} cannot hold {together}: {bound.reason}."


def _smallest(rules: Rules, clash: Callable[[Rules], bool]) -> tuple[Rules, bool]:
    """Return few rules that clash, and whether every smaller set was counted."""
    known = _irreducible(rules, clash)
    smaller = (list(each) for size in range(1, len(known)) for each in combinations(rules, size))
    for tried, chosen in enumerate(smaller if len(known) < len(rules) else ()):
        if tried == len(rules) + _MOST_SETS:
            return known, False
        if clash(chosen):
            return chosen, True
    return known, True


def _irreducible(rules: Rules, clash: Callable[[Rules], bool]) -> Rules:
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
    which = counted(units, "unit") + _selection_of(limit)
    if first == end:
        return f"{leave} no position for {which}{given_kept(hard.keep)}."
    last = "the end" if end == len(hard.current) else hard.place(end - 1)
    is_all = end - first == len(hard.current)
    where = "in the whole plan" if is_all else f"from {hard.place(first)} to {last}"
    return f"{leave} room for {room:,} of {which} {where}{given_kept(hard.keep)}."


def _selection_of(limit: Limit | None) -> str:
    """Return " with sunroof" or the like, to follow a number of the limited units."""
    if not limit or not limit.applied.rule.units:
        return ""
    selection = f"{limit.applied.rule.units} {limit.applied.value_of(limit.group)}".strip()
    return f" {'without' if limit.on_others else 'with'} {selection}"
