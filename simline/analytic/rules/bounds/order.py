"""Bounds for the rules on which units may follow which."""

import numpy as np

from simline.analytic.rules.bounds.remainder import Bound, Remainder, total
from simline.analytic.rules.counter import count_rule, former_positions
from simline.scenario.rules.selection import UNSELECTED
from simline.support.wording import counted


def never_after(rest: Remainder) -> Bound:
    """Return the bound: a unit on both sides of the rule needs one on neither side before it."""
    applied = rest.applied
    selected = applied.group != UNSELECTED
    both, _ = rest.in_range(int(rest.left[selected & applied.other].sum()))
    _, neither = rest.in_range(int(rest.left[~selected & ~applied.other].sum()))
    before = [*applied.other_before[-1:], *applied.other[rest.kept[applied.first :][-1:]]]
    harmless = neither + (not before or not before[-1])
    pairs = both - harmless
    if not harmless and rest.in_range(int(rest.left[selected].sum()))[0]:
        pairs = max(pairs, 1)
    reason = (
        f"{counted(both, 'unit')} of {rest.rule.other} may not follow one another, "
        f"and there {'is' if neither == 1 else 'are'} only {neither:,} to stand between them"
    )
    return total([Bound(rest.settled.violations), Bound(pairs, reason if both > 1 else "")])


def all_before(rest: Remainder) -> Bound:
    applied, kept = rest.applied, rest.kept[rest.applied.first : rest.applied.end]
    selected = applied.group != UNSELECTED
    passed = np.unique(applied.group[kept[applied.other[kept]]])
    if len(passed):  # only the group of the units that have passed, if they share one, is in time
        late = selected & ((applied.group != passed[0]) | (len(passed) > 1))
        return Bound(rest.settled.violations + rest.in_range(int(rest.left[late].sum()))[0])
    rivals = selected & applied.other
    by_group = np.bincount(applied.group[rivals], rest.left[rivals], 1)
    losers, _ = rest.in_range(int(by_group.sum() - by_group.max()))
    values = counted(int(np.count_nonzero(by_group)), "value")
    return Bound(losers, f"{values} of {rest.rule.units} must each come before the others")


def keep_order(rest: Remainder) -> Bound:
    """Return the violations with all open units in their current order, which is the best."""
    former = former_positions(rest.rows, rest.current)
    rows = np.concatenate([rest.kept, rest.current[np.sort(former[len(rest.kept) :])]])
    return Bound(count_rule(rest.applied, rows, rest.current).violations)
