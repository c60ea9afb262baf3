"""The exchange of look-alikes: a unit that is out of its range trades places with one like it.

If no rule tells the two apart, the plan keeps every rule that it kept, and one other unit moves.
"""

from collections.abc import Callable
from itertools import groupby

import numpy as np

from simline.scenario.rules.applied import AppliedRule
from simline.scenario.rules.selection import UNSELECTED
from simline.sequencing.starts.ranges import Ranges
from simline.sequencing.starts.units import OpenUnits
from simline.support.ticks import Ints

_MOST_COMPARISONS = 20_000_000  # misplaced units × units; beyond that it is no small repair


def exchange_look_alikes(units: OpenUnits, ranges: Ranges, is_done: Callable[[], bool]) -> Ints:
    """Return the current order, in which each misplaced unit has traded with its best partner.

    Partners are ranked by the rules that tell them from the unit, in order of priority, then by
    whether their times differ, and last by distance.
    """
    order = np.arange(len(units.rows))
    misplaced = np.flatnonzero(ranges.misplaced)
    if units.has_lots or len(misplaced) * len(order) > _MOST_COMPARISONS:
        return order
    priorities = [list(same) for _, same in groupby(units.rules, lambda each: each.rule.priority)]
    is_free = np.ones(len(order), bool)  # to trade: it is still at its own position
    tightest_first = np.argsort((ranges.latest - ranges.earliest)[misplaced], kind="stable")
    for unit in misplaced[tightest_first].tolist():
        if is_done():
            break
        fits = is_free & (ranges.earliest <= unit) & (unit <= ranges.latest)
        first, last = ranges.earliest[unit], ranges.latest[unit]
        partners = first + np.flatnonzero(fits[first : last + 1])
        if not is_free[unit] or not len(partners):
            continue
        for rules in priorities:
            harm = sum(
                each.rule.weight * _harm(each, units, order, unit, partners) for each in rules
            )
            partners = partners[harm == np.min(harm)]
        differs = units.work[partners] != units.work[unit]
        partner = partners[np.lexsort((abs(partners - unit), differs))[0]]
        order[[unit, partner]] = partner, unit
        is_free[[unit, partner]] = False
    return order


def _harm(
    rule: AppliedRule, units: OpenUnits, order: Ints, unit: int, partners: Ints
) -> np.ndarray:
    """Return for each partner an estimate of the violations of one rule that the trade adds."""
    row, rows, kept = units.rows[unit], units.rows[partners], len(units.kept)
    if rule.rule.rule == "within":
        here, there = unit + kept, partners + kept
        traded = _outside(rule, row, there) + _outside(rule, rows, here)
        return traded - _outside(rule, rows, there)
    if rule.rule.rule in ("stay", "keep order"):
        return rule.group[rows] != UNSELECTED
    if rule.rule.rule == "changes":
        groups = np.pad(rule.group[units.rows[order]], 1, "edge")
        own, theirs = rule.group[row], rule.group[rows]
        traded = _changes(groups, unit, theirs) + _changes(groups, partners, own)
        added = traded - _changes(groups, unit, own) - _changes(groups, partners, theirs)
        return added.clip(0) + 0.5 * (theirs != own)  # on a tie, the runs stay as they are
    return (rule.group[rows] != rule.group[row]) | (rule.other[rows] != rule.other[row])


def _changes(groups: Ints, position: Ints | int, group: Ints) -> Ints:
    """Return the changes beside a unit of this group. `groups` is padded by one at each end."""
    return (groups[position] != group).astype(np.int64) + (groups[position + 2] != group)


def _outside(rule: AppliedRule, rows: Ints, positions: Ints | int) -> Ints:
    """Return by how many places these rows would be outside the range of a `within` rule."""
    places = np.maximum(rule.earliest[rows] - positions, positions - rule.latest[rows]).clip(0)
    return places * (rule.group[rows] != UNSELECTED)
