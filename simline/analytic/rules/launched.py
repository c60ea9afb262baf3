"""The violations that lie among launched units alone, which no plan can mend any more."""

import numpy as np

from simline.analytic.rules.counter import count_rule, former_positions, is_held, windows_of
from simline.scenario.rules.applied import AppliedRule
from simline.scenario.rules.kinds import QUOTAS
from simline.scenario.rules.moves import moved
from simline.support.ticks import Ints


def launched_violations(applied: AppliedRule, rows: Ints, current: Ints, launched: int) -> int:
    """Return how many of a rule's violations the first `launched` units cause by themselves."""
    kind = applied.rule.rule
    if not launched:
        return 0
    if kind in QUOTAS:
        return _in_windows(applied, rows, launched)
    if kind == "keep order":
        was = former_positions(rows, current)[:launched]
        order = was[is_held(applied, rows[:launched], was)].tolist()
        return max(0, len(moved(sorted(order), order)) - applied.rule.count)
    if kind in ("longest run", "changes", "spread"):  # their places may reach into the open units
        so_far = applied._replace(end=min(applied.end, launched))
        return count_rule(so_far, rows, current).violations
    may_grow = kind == "shortest run" and launched < applied.end
    places = count_rule(applied, rows, current).places
    return sum(place.amount for place in places if place.last <= launched - may_grow)


def _in_windows(applied: AppliedRule, rows: Ints, launched: int) -> int:
    """Return the excess of the launched units in each window, and the shortfall beyond mending."""
    rule, start = applied.rule, applied.first - len(applied.group_before)
    seen = np.concatenate([applied.group_before, applied.group[rows[applied.first : launched]]])
    starts, ends = (edges - start for edges in windows_of(applied))
    firsts, lasts = starts.clip(max=len(seen)), ends.clip(max=len(seen))
    still_open = (ends - starts) - (lasts - firsts)
    violations = 0
    for group in range(applied.groups):
        so_far = np.concatenate([[0], np.cumsum(seen == group)])
        held = so_far[lasts] - so_far[firsts]
        if rule.rule != "at least":
            violations += int((held - rule.count).clip(0).sum())
        if rule.rule != "at most":
            violations += int((rule.count - held - still_open).clip(0)[firsts < lasts].sum())
    return violations
