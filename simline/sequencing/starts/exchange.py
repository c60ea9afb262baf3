"""The exchange of look-alikes: a unit that is out of its range trades places with one like it.

If no rule tells the two apart, the plan keeps every rule that it kept, and one other unit moves.
Where no look-alike will do, a different unit often does, because the rules have room to spare.
"""

from collections.abc import Callable
from itertools import groupby

import numpy as np

from simline.scenario.rules.applied import AppliedRule
from simline.scenario.rules.selection import UNSELECTED
from simline.sequencing.ranked_objective import AGAINST_MOVES, RankedObjective
from simline.sequencing.search.parameters import PARAMETERS
from simline.sequencing.starts.ranges import Ranges
from simline.sequencing.starts.units import OpenUnits
from simline.support.ticks import Floats, Ints

_PLACED_AT_ONCE = 1_000_000  # trades × units; it limits the memory


def exchange_look_alikes(
    objective: RankedObjective, units: OpenUnits, ranges: Ranges, is_done: Callable[[], bool]
) -> Ints:
    """Return the current order, in which each misplaced unit has traded with its best partner.

    If the likeliest partner would add a violation, the others are tried as well. Of equal
    partners, one with the unit's own times comes first, and then the nearest.
    """
    order = np.arange(len(units.rows))
    misplaced = np.flatnonzero(ranges.misplaced)
    if units.has_lots or len(misplaced) * len(order) > PARAMETERS.most_comparisons:
        return order
    steps = len(misplaced) * len(objective.open_problem.current) * objective.counter.constraints
    most_tried = min(PARAMETERS.most_trade_steps // max(1, steps), _PLACED_AT_ONCE // len(order))
    is_free = np.ones(len(order), bool)  # to trade: it is still at its own position
    tightest_first = np.argsort((ranges.latest - ranges.earliest)[misplaced], kind="stable")
    for unit in misplaced[tightest_first].tolist():
        if is_done():
            break
        fits = is_free & (ranges.earliest <= unit) & (unit <= ranges.latest)
        first = ranges.earliest[unit]
        last = ranges.latest[unit]
        partners = first + np.flatnonzero(fits[first : last + 1])
        if not is_free[unit] or not len(partners):
            continue
        differs = units.work[partners] != units.work[unit]
        partners = partners[np.lexsort((abs(partners - unit), differs))]
        partner = _likeliest(units, order, unit, partners)
        if most_tried > 1 and _adds_violations(objective, order, unit, partner):
            tried = np.append(partner, partners[:most_tried])
            totals = _totals_after(objective, order, unit, tried)
            partner = tried[np.lexsort(totals.T[::-1])[0]]
        order[[unit, partner]] = partner, unit
        is_free[[unit, partner]] = False
    return order


def _likeliest(units: OpenUnits, order: Ints, unit: int, partners: Ints) -> int:
    """Return the first of the partners with the least estimated harm, priority by priority."""
    for _, rules in groupby(units.rules, lambda each: each.rule.priority):
        harm = sum(each.rule.weight * _harm(each, units, order, unit, partners) for each in rules)
        partners = partners[harm == np.min(harm)]
    return int(partners[0])


def _adds_violations(objective: RankedObjective, order: Ints, unit: int, partner: int) -> bool:
    """Return whether a trade makes any priority worse, apart from those that count moves."""
    before, after = _totals_after(objective, order, unit, np.array([unit, partner]))
    counts_moves = [
        any(objective.rules[rule].rule.rule in AGAINST_MOVES for rule in each.rules)
        for each in objective.priorities
    ]
    return bool((after > before)[np.logical_not(counts_moves)].any())


def _totals_after(objective: RankedObjective, order: Ints, unit: int, partners: Ints) -> Floats:
    """Return the weighted violations after the trade with each partner, by priority."""
    orders = np.tile(order, (len(partners), 1))
    orders[:, unit] = partners
    orders[np.arange(len(partners)), partners] = unit
    return objective.rule_totals(objective.current[orders])


def _harm(
    rule: AppliedRule, units: OpenUnits, order: Ints, unit: int, partners: Ints
) -> np.ndarray:
    """Return for each partner an estimate of the violations of one rule that the trade adds."""
    row = units.rows[unit]
    rows = units.rows[partners]
    if rule.rule.rule == "within":
        here = unit + len(units.kept)
        there = partners + len(units.kept)
        traded = _outside(rule, row, there) + _outside(rule, rows, here)
        return traded - _outside(rule, rows, there)
    if rule.rule.rule in AGAINST_MOVES:
        return np.where(rule.group[rows] == UNSELECTED, 0, 1)
    if rule.rule.rule == "changes":
        groups = np.pad(rule.group[units.rows[order]], 1, "edge")
        own = rule.group[row]
        theirs = rule.group[rows]
        traded = _changes(groups, unit, theirs) + _changes(groups, partners, own)
        added = traded - _changes(groups, unit, own) - _changes(groups, partners, theirs)
        tie_break = np.where(theirs == own, 0, 0.5)  # so that the runs stay as they are
        return added.clip(0) + tie_break
    is_alike = (rule.group[rows] == rule.group[row]) & (rule.other[rows] == rule.other[row])
    return np.where(is_alike, 0, 1)


def _changes(groups: Ints, position: Ints | int, group: Ints) -> Ints:
    """Return the changes beside a unit of this group. `groups` is padded by one at each end."""
    return np.count_nonzero([groups[position] != group, groups[position + 2] != group], axis=0)


def _outside(rule: AppliedRule, rows: Ints, positions: Ints | int) -> Ints:
    """Return by how many places these rows would be outside the range of a `within` rule."""
    places = np.maximum(rule.earliest[rows] - positions, positions - rule.latest[rows]).clip(0)
    return np.where(rule.group[rows] == UNSELECTED, 0, places)
