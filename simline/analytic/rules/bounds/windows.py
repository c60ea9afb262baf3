"""Bounds for `at most`, `at least` and `exactly`. Too few of a kind are too many of the others."""

import numpy as np

from simline.analytic.rules.bounds.crowding import Windows, least_excess
from simline.analytic.rules.bounds.remainder import Bound, Remainder, total
from simline.analytic.rules.counter import windows_of

_MOST_STEPS = 1_000_000  # paths × positions for one rule, which take about a second


def at_most(rest: Remainder) -> Bound:
    return total(_too_many(rest, group) for group in range(rest.applied.groups))


def at_least(rest: Remainder) -> Bound:
    return total(_too_few(rest, group) for group in range(rest.applied.groups))


def exactly(rest: Remainder) -> Bound:
    return total([at_most(rest), at_least(rest)])


def _too_many(rest: Remainder, group: int) -> Bound:
    fewest, _ = rest.group_in_range(group)
    violations, room = _excess(rest, rest.placed == group, fewest, are_selected=True)
    if fewest <= room:
        return Bound(violations)
    return Bound(violations, f"{rest.having(fewest, group)}, but {_asked(rest)} allows {room:,}")


def _too_few(rest: Remainder, group: int) -> Bound:
    _, most = rest.group_in_range(group)
    violations, room = _excess(rest, rest.placed != group, rest.open - most, are_selected=False)
    needed = (
        rest.open - room if rest.rule.window else rest.rule.count - (rest.placed == group).sum()
    )
    if most >= needed or not violations:
        return Bound(violations)
    having = rest.having(most, group, "can")
    return Bound(violations, f"only {having}, but {_asked(rest)} needs {needed:,}")


def _excess(rest: Remainder, placed: np.ndarray, units: int, are_selected: bool) -> tuple[int, int]:
    """Return the least excess with so many units in the open positions, and how many add none.

    The units are the selected ones, of which a window allows `count`, or else all others.
    """
    applied, settled, span = rest.applied, len(placed), rest.applied.span
    starts, ends = (at - applied.first + len(applied.group_before) for at in windows_of(applied))
    if not len(starts):
        return 0, units
    allowed = rest.rule.count if are_selected else ends - starts - rest.rule.count
    so_far = np.concatenate([[0], np.cumsum(placed, dtype=np.int64)])
    room = allowed - (so_far[ends.clip(max=settled)] - so_far[starts.clip(max=settled)])
    certain = int((-room).clip(0).sum())

    is_open = ends > settled
    windows = Windows(
        (starts[is_open] - settled).clip(0), ends[is_open] - settled, room[is_open].clip(0)
    )
    if span is None or rest.out_of_time():  # windows that do not overlap are simply added up
        starts, ends, room = (values[:: span or 1] for values in windows)
        fits = rest.open - int((ends - starts - room).clip(0).sum())
        return certain + max(0, units - fits), fits
    # Most days are easy, and a repeating pattern shows it. It keeps clear of the units placed.
    each = rest.rule.count if are_selected else span - rest.rule.count
    periods, over = divmod(max(0, rest.open - (span - 1) * bool(settled)), span)
    if units <= periods * each + min(over, each):
        return certain, units
    paths = max(1, _MOST_STEPS // (rest.open * applied.groups))
    excess, fits = least_excess(windows, rest.open, units, paths, rest.out_of_time)
    return certain + excess, fits


def _asked(rest: Remainder) -> str:
    asked = f"{rest.rule.count:,} in {rest.rule.window}" if rest.rule.window else "the rule"
    return f"{asked}, beside the hard rules for other positions," if rest.hard else asked
