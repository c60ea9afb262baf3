"""Remedies: the mildest change of each kind that is not ruled out, with its words.

Counting proves only that a change is too small. So a remedy says "at least", unless a sequence is
found that keeps the conflict's rules after it.
"""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date, time
from functools import partial
from typing import Any

import numpy as np

from simline.planning.conflicts.deferring import deferral
from simline.planning.conflicts.hard_rules import HardRules
from simline.planning.conflicts.record import Remedy, RemedyChange
from simline.planning.conflicts.shortage import Limit, Shortage
from simline.planning.conflicts.trying import Trier
from simline.scenario.rules.applied import AppliedRule
from simline.scenario.rules.positions import Positions
from simline.scenario.rules.rule import Rule
from simline.scenario.rules.selection import UNSELECTED
from simline.support.ticks import Ints
from simline.support.wording import counted

_EASIER_IF_MORE = ("at most", "longest run", "changes", "stay", "spread", "keep order")
_EASIER_IF_LESS = ("at least", "shortest run", "gap")
_MOST_RANGES = 3  # rules whose range gets a remedy


def for_shortage(
    trier: Trier, limit: Limit | None, within: list[AppliedRule], shortage: Shortage
) -> tuple[Remedy, ...]:
    """Return what would end a shortage: fewer units, a wider range, or a looser limit."""
    remedies: list[Remedy] = []
    if not (limit and limit.on_others):
        remedies += deferral(trier, limit, within, shortage)
    for rule in within[:_MOST_RANGES]:
        remedies += _wider_range(trier, rule)
    if limit and limit.applied.rule.rule != "exactly":
        remedies += _looser_limit(trier, limit.applied)
    return tuple(remedies) or for_each_rule(trier)


def for_each_rule(trier: Trier, is_proven: bool = True) -> tuple[Remedy, ...]:
    """Return for each rule the nearest count with which the rules may hold, or else to soften it.

    Unless the conflict `is_proven`, no count is known to be necessary, so one must be enough.
    """
    remedies: list[Remedy] = []
    for rule in (each for each in trier.hard.rules if each.rule in trier.rules):
        counts = [each for each in _other_count(trier, rule) if is_proven or each.is_enough]
        remedies += counts or _softening(trier, rule.rule)
    return tuple(remedies)


def _offer(trier: Trier, change: RemedyChange, text: str) -> Iterator[Remedy]:
    """Yield the remedy that changes a rule, unless it is ruled out."""
    if tried := trier.tried(change):
        is_enough = trier.is_enough(tried)
        yield Remedy(text if is_enough else f"at least {text}", change, is_enough)


def _with(rule: Rule, /, **cells: Any) -> RemedyChange:
    return RemedyChange(rule=rule, becomes=(replace(rule, **cells),))


def _softening(trier: Trier, rule: Rule) -> Iterator[Remedy]:
    return _offer(trier, _with(rule, priority=1), f'let "{rule.title}" be broken')


def _other_count(trier: Trier, applied: AppliedRule) -> Iterator[Remedy]:
    rule = applied.rule
    if rule.rule == "exactly":
        count = _nearest_exact_count(trier, applied)
    else:
        count = _easier_count(trier, applied, rule.rule)
    if count is not None:
        text = f'change the count of "{rule.title}" to {count:,}'
        yield from _offer(trier, _with(rule, count=count), text)


def _easier_count(trier: Trier, applied: AppliedRule, kind: str) -> int | None:
    """Return the nearest count that asks less and may do, with the rule taken as of this kind."""
    rule, counts = applied.rule, range(0)
    if kind in _EASIER_IF_MORE:
        units = len(trier.hard.current) + len(applied.group_before)
        counts = range(rule.count + 1, (applied.span or rule.span or units) + 1)
    elif kind in _EASIER_IF_LESS:
        counts = range(rule.count - 1, -1 if rule.rule == "exactly" else 0, -1)
    return trier.first(counts, lambda count: _with(rule, rule=kind, count=count))


def _nearest_exact_count(trier: Trier, applied: AppliedRule) -> int | None:
    """`exactly` is both `at least` and `at most`, so each of those shows how far it must go."""
    rule = applied.rule
    either = (_easier_count(trier, applied, kind) for kind in ("at least", "at most"))
    counts = sorted((n for n in either if n is not None), key=lambda n: abs(n - rule.count))
    return trier.first(counts, lambda count: _with(rule, count=count))


def _looser_limit(trier: Trier, applied: AppliedRule) -> Iterator[Remedy]:
    """Yield the mildest change of a rule's count, or of its window, that makes room."""
    rule, asks = applied.rule, applied.rule.rule == "at least"
    count = _easier_count(trier, applied, rule.rule)
    looser = [] if count is None else [replace(rule, count=count)]
    if rule.slides and rule.span and rule.count:
        longer = range(rule.span + 1, len(trier.hard.current) + 1)
        shorter = range(rule.span - 1, rule.count, -1)
        span = trier.first(longer if asks else shorter, lambda span: _with(rule, span=span))
        looser += [] if span is None else [replace(rule, span=span)]
    if not looser:
        return
    mildest = max if asks else min
    new = mildest(looser, key=lambda each: each.count / (each.span or 1))
    if rule.rule == "longest run":
        text = f"allow runs of {counted(new.count, 'unit')}"
    else:
        window = f" in {new.window}" if new.window else ""
        text = f"{'ask for' if asks else 'allow'} {new.count:,}{window}"
    yield from _offer(trier, RemedyChange(rule=rule, becomes=(new,)), text)


def _wider_range(trier: Trier, applied: AppliedRule) -> Iterator[Remedy]:
    """Yield the least earlier beginning, and the least later end, of one `within` rule."""
    hard = trier.hard
    rows = np.unique(hard.open[applied.group[hard.open] != UNSELECTED])
    if not len(rows):
        return
    units = len(hard.current)
    earlier = range(min(applied.earliest[rows].max(), units) - 1, hard.keep - 1, -1)
    later = range(max(applied.latest[rows].min() + 1, hard.keep), units)
    for cell, words, positions in (("first", "begin by", earlier), ("last", "last until", later)):
        widened = partial(_widened, hard, applied, rows, cell)
        if positions and trier.tried(widened(positions[-1])):  # often one end is not at fault
            position = trier.first(positions, widened)
            assert position is not None
            text = f'let "{applied.rule.title}" {words} {hard.place(position)}'
            yield from _offer(trier, widened(position), text)


def _widened(
    hard: HardRules, applied: AppliedRule, rows: Ints, cell: str, position: int
) -> RemedyChange:
    """Return the change after which the range of these rows reaches a position."""
    rule, scenario = applied.rule, hard.scenario
    last = Positions(rule, scenario.units, scenario.calendar, 0).last  # it may depend on `from`
    ends: dict[str, Any] = {"first": rule.first, "last": last, cell: position + 1}
    has_time = any(isinstance(end, str | date | time) for end in ends.values())
    wider = replace(rule, **ends, at=rule.at if has_time else "")
    if not isinstance(getattr(rule, cell), str):
        return RemedyChange(rule=rule, becomes=(wider,))
    is_short = applied.earliest > position if cell == "first" else applied.latest < position
    names = tuple(scenario.names_of(rows[is_short[rows]]))
    others = replace(rule, exempt=(*rule.exempt, *names))
    return RemedyChange(rule=rule, becomes=(others, replace(wider, orders=names)))
