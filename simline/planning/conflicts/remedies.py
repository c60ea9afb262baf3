"""Remedies: the least change of each kind after which counting no longer shows a conflict."""

from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial

from simline.planning.conflicts.hard_rules import HardRules
from simline.planning.conflicts.shortage import Limit, Shortage
from simline.scenario.rules.applied import AppliedRule
from simline.scenario.rules.rule import Rule
from simline.support.wording import counted

ShortageOf = Callable[[Limit | None, Sequence[AppliedRule]], Shortage | None]

_EASIER_IF_MORE = ("at most", "longest run", "changes", "stay", "spread", "keep order")
_EASIER_IF_LESS = ("at least", "shortest run", "gap")
_MOST_RANGES = 3  # rules whose range gets a remedy


def for_shortage(
    hard: HardRules,
    limit: Limit | None,
    within: list[AppliedRule],
    shortage: Shortage,
    shortage_of: ShortageOf,
) -> tuple[str, ...]:
    """Return what would end a shortage: fewer units, a wider range, or a looser limit."""
    remedies = [] if limit and limit.on_others else [_deferral(hard, limit, shortage)]
    for rule in within[:_MOST_RANGES]:
        others = [each for each in within if each is not rule]
        remedies += _wider_range(hard, rule, others, partial(shortage_of, limit))
    if limit and limit.applied.rule.rule != "exactly":
        remedies += _looser_limit(hard, limit, lambda new: not shortage_of(new, within))
    return tuple(remedies)


def other_counts(
    hard: HardRules, rules: list[Rule], lacking: int, holds: Callable[[list[Rule]], bool]
) -> tuple[str, ...]:
    """Return for each rule the nearest count with which the rules hold, or else to soften it.

    `lacking` is the least number of violations, by which an `exactly` may be off either way.
    """

    def remedy(rule: Rule) -> str:
        others = [each for each in rules if each is not rule]

        def holds_with(count: int) -> bool:
            return holds([*others, replace(rule, count=count)])

        if rule.rule == "exactly":
            either = (rule.count - lacking, rule.count + lacking)
            possible = (count for count in either if 0 <= count <= (rule.span or len(hard.current)))
            count = next(filter(holds_with, possible), None)
        else:
            count = _first(easier_counts(rule, len(hard.current)), holds_with)
        return softening(rule) if count is None else new_count(rule, count)

    return tuple(map(remedy, rules))


def easier_counts(rule: Rule, units: int) -> range:
    """Return the counts that ask less than the rule does, the nearest first."""
    if rule.rule in _EASIER_IF_MORE:
        return range(rule.count + 1, (rule.span or units) + 1)
    return range(rule.count - 1, 0, -1) if rule.rule in _EASIER_IF_LESS else range(0)


def new_count(rule: Rule, count: int) -> str:
    return f'change the count of "{rule.title}" to {count:,}'


def softening(rule: Rule) -> str:
    return f'let "{rule.title}" be broken'


def selection_of(limit: Limit | None) -> str:
    """Return " with sunroof" or the like, to follow a number of the limited units."""
    if not limit or not limit.applied.rule.units:
        return ""
    selection = f"{limit.applied.rule.units} {limit.applied.value_of(limit.group)}".strip()
    return f" {'without' if limit.on_others else 'with'} {selection}"


def _deferral(hard: HardRules, limit: Limit | None, shortage: Shortage) -> str:
    """Each deferred unit shortens the plan, which takes room from a stretch at its end."""
    first, end, units, room = shortage

    def fits(deferred: int) -> bool:
        length = max(0, min(end, len(hard.current) - deferred) - first)
        return units - deferred <= (limit.usable(hard, first)[:length].sum() if limit else length)

    deferred = _first(range(units - room, units), fits) or units
    if room and deferred == units:  # the stretch shrinks as fast as its units
        return f"build other orders in place of {units - room:,} of them"
    replaced = (
        "" if deferred == units - room else f" ({units - room:,} if other orders take their places)"
    )
    return f"defer {deferred:,} of them{replaced}"


def _wider_range(
    hard: HardRules,
    rule: AppliedRule,
    others: list[AppliedRule],
    shortage_of: Callable[[Sequence[AppliedRule]], Shortage | None],
) -> Iterator[str]:
    """Yield the least earlier beginning, and the least later end, of one `within` rule."""

    def begins(position: int) -> bool:
        return not shortage_of([*others, rule._replace(earliest=rule.earliest.clip(max=position))])

    def lasts(position: int) -> bool:
        return not shortage_of([*others, rule._replace(latest=rule.latest.clip(min=position))])

    positions = range(hard.keep, len(hard.current))
    if (first := _first(positions[::-1], begins)) is not None:
        yield f'let "{rule.rule.title}" begin by {hard.place(first)}'
    if (last := _first(positions, lasts)) is not None:
        yield f'let "{rule.rule.title}" last until {hard.place(last)}'


def _looser_limit(hard: HardRules, limit: Limit, holds: Callable[[Limit], bool]) -> Iterator[str]:
    """Yield the mildest change of a rule's count, or of its window, that makes room."""
    rule, units = limit.applied.rule, len(hard.current)
    if rule.rule == "longest run":
        count = _first(
            easier_counts(rule, units), lambda n: holds(limit._replace(number=n, span=n + 1))
        )
        yield from [] if count is None else [f"allow runs of {counted(count, 'unit')}"]
        return
    count = _first(easier_counts(rule, units), lambda n: holds(limit._replace(number=n)))
    changes = [] if count is None else [replace(rule, count=count)]
    if rule.slides and rule.span and rule.count:
        longer, shorter = range(rule.span + 1, units + 1), range(rule.span - 1, rule.count, -1)
        span = _first(
            longer if limit.on_others else shorter, lambda n: holds(limit._replace(span=n))
        )
        changes += [] if span is None else [replace(rule, span=span)]
    if changes:
        mildest = max if limit.on_others else min
        new = mildest(changes, key=lambda each: each.count / (each.span or 1))
        window = f" in {new.window}" if new.window else ""
        yield f"{'ask for' if limit.on_others else 'allow'} {new.count:,}{window}"


def _first(values: Sequence[int], holds: Callable[[int], bool]) -> int | None:
    """Return the first value that holds, by bisection: all after it are taken to hold too."""
    index = bisect_left(values, True, key=holds)
    return values[index] if index < len(values) else None
