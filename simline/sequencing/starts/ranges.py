"""The range of positions that each unit may take, from `within`, `stay`, precedence and quotas."""

from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from simline.scenario.rules.applied import AppliedRule
from simline.scenario.rules.selection import UNSELECTED
from simline.sequencing.starts.units import OpenUnits
from simline.support.ticks import Ints


class Ranges(NamedTuple):
    """The earliest and the latest position of each unit, both included."""

    earliest: Ints
    latest: Ints

    @property
    def misplaced(self) -> np.ndarray:
        """Per unit, whether its current position is outside its range."""
        now = np.arange(len(self.earliest))
        return (now < self.earliest) | (now > self.latest)

    @property
    def restricts(self) -> bool:
        """Whether any unit may not take every position."""
        return bool(self.earliest.any() or self.latest.min() < len(self.latest) - 1)

    def narrowed(self, chosen: np.ndarray, earliest: Ints, latest: Ints) -> "Ranges":
        """Return the ranges with the chosen units' as close to these limits as they allow."""
        earliest, latest = (np.clip(limit, *self) for limit in (earliest, latest))
        return Ranges(
            np.where(chosen, np.minimum(earliest, latest), self.earliest),
            np.where(chosen, latest, self.latest),
        )


def ranges_of(units: OpenUnits, rules: Iterable[AppliedRule]) -> Ranges:
    """Return the ranges that these rules set. Where they disagree, the earlier rule wins."""
    rows = units.rows
    kept = len(units.kept)
    now = np.arange(len(rows))
    ranges = Ranges(np.zeros_like(now), np.full_like(now, len(now) - 1))
    for each in rules:
        chosen = each.group[rows] != UNSELECTED
        if each.rule.rule == "within":
            ranges = ranges.narrowed(chosen, each.earliest[rows] - kept, each.latest[rows] - kept)
        elif each.rule.rule == "stay":
            chosen &= (each.first <= now + kept) & (now + kept < each.end)
            ranges = ranges.narrowed(chosen, now - each.rule.count, now + each.rule.count)
    return ranges


def with_precedence(units: OpenUnits, ranges: Ranges) -> Ranges:
    """Return ranges in which a unit is free and due before all that must follow it.

    Launching the unit that is due first then keeps every `all before`, unless they form a circle.
    """
    pairs = []
    for each in units.rules_of("all before"):
        first = each.group[units.rows] != UNSELECTED
        then = each.other[units.rows] & ~first
        if first.any() and then.any():
            pairs.append((first, then))
    earliest = ranges.earliest.copy()
    latest = ranges.latest.copy()
    for _ in pairs:  # each pass settles one more link of the longest chain
        totals = earliest.sum(), latest.sum()
        for first, then in pairs:
            free = max(earliest[first].max() + 1, earliest[first].min() + np.count_nonzero(first))
            due = min(latest[then].min() - 1, latest[then].max() - np.count_nonzero(then))
            earliest[then] = earliest[then].clip(min=free)
            latest[first] = latest[first].clip(max=due)
        if totals == (earliest.sum(), latest.sum()):
            break
    return Ranges(earliest, latest)


def with_quotas(units: OpenUnits, ranges: Ranges) -> Ranges:
    """Return ranges that give each block of `at least` or `exactly` its units, those due first."""
    kept = len(units.kept)
    for each in units.rules_of("at least", "exactly"):
        if each.span is not None or each.groups > 1:
            continue
        is_selected = each.group != UNSELECTED
        waiting = np.flatnonzero(is_selected[units.rows])
        waiting = waiting[np.argsort(ranges.latest[waiting], kind="stable")]
        earliest = ranges.earliest.copy()
        latest = ranges.latest.copy()
        for first, end in pairwise(each.blocks.tolist()):
            launched = np.count_nonzero(is_selected[units.kept[first:end]])
            wanted = max(0, each.rule.count - launched)
            fits = (earliest[waiting] < end - kept) & (latest[waiting] >= first - kept)
            taken = np.flatnonzero(fits)[:wanted]
            earliest[waiting[taken]] = first - kept
            latest[waiting[taken]] = end - kept - 1
            waiting = np.delete(waiting, taken)
        ranges = ranges.narrowed(is_selected[units.rows], earliest, latest)
    return ranges
