"""Bounds for `at most`, `at least` and `exactly`. Too few of a kind are too many of the others."""

import numpy as np

from simline.analytic.rules.bounds.crowding import Windows, least_excess
from simline.analytic.rules.bounds.rest import Least, Rest, total

_MOST_STEPS = 1_000_000  # paths × positions for one rule, which take about a second


def at_most(rest: Rest) -> Least:
    return total(_too_many(rest, group) for group in range(rest.applied.groups))


def at_least(rest: Rest) -> Least:
    return total(_too_few(rest, group) for group in range(rest.applied.groups))


def exactly(rest: Rest) -> Least:
    return total([at_most(rest), at_least(rest)])


def _too_many(rest: Rest, group: int) -> Least:
    fewest, _ = rest.group_in_range(group)
    violations, room = _excess(rest, rest.placed == group, fewest, rest.rule.count)
    if fewest <= room:
        return Least(violations)
    return Least(violations, f"{rest.having(fewest, group)}, but {_asked(rest)} allows {room:,}")


def _too_few(rest: Rest, group: int) -> Least:
    _, most = rest.group_in_range(group)
    others = _span(rest) - rest.rule.count
    violations, room = _excess(rest, rest.placed != group, rest.open - most, others)
    needed = rest.open - room if rest.rule.span else rest.rule.count - (rest.placed == group).sum()
    if most >= needed or not violations:
        return Least(violations)
    having = rest.having(most, group, "can")
    return Least(violations, f"only {having}, but {_asked(rest)} needs {needed:,}")


def _excess(rest: Rest, placed: np.ndarray, units: int, allowed: int) -> tuple[int, int]:
    """The least excess with so many units in the open positions, and how many would add none."""
    span, settled, length = _span(rest), len(placed), len(placed) + rest.open
    if rest.applied.first >= rest.applied.end:
        return 0, units
    slides = rest.rule.slides
    last_start = length - (1 if rest.applied.to_tomorrow else span)
    starts = np.arange(0, last_start + 1, 1 if slides else span, dtype=np.int64)
    ends = np.minimum(starts + span, length)
    so_far = np.concatenate([[0], np.cumsum(placed, dtype=np.int64)])
    room = allowed - (so_far[ends.clip(max=settled)] - so_far[starts.clip(max=settled)])
    certain = int((-room).clip(0).sum())

    is_open = ends > settled
    windows = Windows(
        (starts[is_open] - settled).clip(0), ends[is_open] - settled, room[is_open].clip(0)
    )
    if not slides:
        fits = rest.open - int((windows.ends - windows.starts - windows.room).clip(0).sum())
        return certain + max(0, units - fits), fits
    # Most days are easy, and a repeating pattern shows it. It keeps clear of the units placed.
    periods, over = divmod(max(0, rest.open - (span - 1) * bool(settled)), span)
    if units <= periods * allowed + min(over, allowed):
        return certain, units
    paths = max(1, _MOST_STEPS // (rest.open * rest.applied.groups))
    excess, fits = least_excess(windows, rest.open, units, paths)
    return certain + excess, fits


def _span(rest: Rest) -> int:
    return rest.rule.span or rest.applied.end - rest.applied.first


def _asked(rest: Rest) -> str:
    rule = rest.rule
    asked = f"{rule.count:,} in {'each ' * rule.each}{rule.span:,}" if rule.span else "the rule"
    return f"{asked}, beside the hard rules for other positions," if rest.hard else asked
