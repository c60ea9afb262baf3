"""Shortages: more units must stand in a stretch of positions than a rule leaves room for.

The units are those whose `within` ranges lie wholly in the stretch. The room is the most that the
rule allows there if nothing else is in the way, so a shortage proves a conflict (Hall's condition).
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from simline.planning.conflicts.hard_rules import HardRules
from simline.scenario.rules.applied import AppliedRule
from simline.scenario.rules.selection import UNSELECTED
from simline.support.ticks import Ints

_MOST_STEPS = 10_000_000  # limits × stretches × units, in one pass over the rules
_MOST_STRETCHES = 400


class Limit(NamedTuple):
    """A rule's limit on how densely one group's units may stand, or else all the other units."""

    applied: AppliedRule
    group: int
    number: int  # the rule's `count`
    span: int | None  # of a sliding window; `None` for the rule's blocks
    on_others: bool = False  # "at least k in n" is "at most n − k in n" of the other units

    def members(self, rows: Ints) -> np.ndarray:
        """Return whether it limits each of these rows."""
        return (self.applied.group[rows] == self.group) != self.on_others

    def usable(self, hard: HardRules, first: int) -> np.ndarray:
        """Return the positions from `first` on that the members fill if each comes at once."""
        rule, positions = self.applied, np.arange(first, len(hard.current))
        if self.span:
            allowed = self.span - self.number if self.on_others else self.number
            is_covered = (rule.first <= positions) & (positions < rule.end)
            is_covered &= rule.end - rule.first >= self.span
            return ~is_covered | ((positions - max(first, rule.first)) % self.span < allowed)
        if len(rule.blocks) < 2:
            return np.ones(len(positions), bool)
        so_far = np.concatenate([[0], np.cumsum(self.members(hard.kept))])
        allowed_in = np.diff(rule.blocks) - self.number if self.on_others else self.number
        room = allowed_in - np.diff(so_far[rule.blocks.clip(max=hard.keep)])
        block = (np.searchsorted(rule.blocks, positions, "right") - 1).clip(0, len(room) - 1)
        is_covered = (rule.blocks[0] <= positions) & (positions < rule.blocks[-1])
        return ~is_covered | (positions - rule.blocks[block].clip(min=first) < room[block])


class Shortage(NamedTuple):
    """`units` must stand in the positions from `first` up to `end`, which have `room` for fewer."""

    first: int
    end: int
    units: int
    room: int


def limits_of(applied: AppliedRule) -> Iterator[Limit]:
    """Yield the limits that a rule sets, which are none for most kinds."""
    kind, count = applied.rule.rule, applied.rule.count
    for group in range(applied.groups):
        if kind in ("at most", "exactly"):
            yield Limit(applied, group, count, applied.span)
        if kind in ("at least", "exactly"):
            yield Limit(applied, group, count, applied.span, on_others=True)
        if kind == "longest run":
            yield Limit(applied, group, count, count + 1)


def ranges_under(
    hard: HardRules, limit: Limit | None, within: Sequence[AppliedRule]
) -> tuple[Ints, Ints, Ints]:
    """Return the open units under a limit: their rows, first positions and those past the last."""
    rows = hard.open[limit.members(hard.open)] if limit else hard.open
    units = len(hard.current)
    first, end = np.full(len(rows), hard.keep), np.full(len(rows), units)
    for rule in within:
        chosen = rule.group[rows] != UNSELECTED
        first = np.where(chosen, np.maximum(first, rule.earliest[rows]), first)
        end = np.where(chosen, np.minimum(end, rule.latest[rows] + 1), end)
    return rows, first.clip(max=units), end


def ranges_among(rules: Sequence[AppliedRule]) -> list[AppliedRule]:
    return [each for each in rules if each.rule.rule == "within"]


def limits_among(hard: HardRules, rules: Sequence[AppliedRule]) -> tuple[list[Limit | None], int]:
    """Return `None` and the rules' limits, and how many stretches there is time to try for each."""
    limits: list[Limit | None] = [None, *(limit for each in rules for limit in limits_of(each))]
    return limits, min(_MOST_STRETCHES, max(1, _MOST_STEPS // (len(limits) * len(hard.current))))


def has_shortage(hard: HardRules) -> bool:
    """Return whether the hard rules leave too little room for some units."""
    limits, stretches = limits_among(hard, hard.rules)
    return any(worst_shortage(hard, each, ranges_among(hard.rules), stretches) for each in limits)


def worst_shortage(
    hard: HardRules, limit: Limit | None, within: Sequence[AppliedRule], most_stretches: int
) -> Shortage | None:
    """Return the greatest shortage, if any. Without a limit, each position has room for one unit.

    Only `most_stretches` beginnings of a stretch are tried: those that the most units wait for.
    """
    _, firsts, ends = ranges_under(hard, limit, within)
    beginnings, waiting = np.unique(firsts, return_counts=True)
    worst = None
    for first in beginnings[np.argsort(-waiting, kind="stable")[:most_stretches]].tolist():
        length = len(hard.current) - first
        units = np.cumsum(np.bincount((ends[firsts >= first] - first).clip(0), None, length + 1))
        usable = limit.usable(hard, first) if limit else np.ones(length, bool)
        room = np.concatenate([[0], np.cumsum(usable)])
        at = int((units - room).argmax())
        if units[at] - room[at] > (worst.units - worst.room if worst else 0):
            worst = Shortage(first, first + at, int(units[at]), int(room[at]))
    return worst
