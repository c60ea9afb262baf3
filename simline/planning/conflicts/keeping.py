"""Quick ways to a sequence that keeps a few hard rules. They need no clock and no compiled code."""

from collections.abc import Iterator
from heapq import heappop, heappush
from itertools import chain

import numpy as np

from simline.analytic.rules.counter import windows_of
from simline.planning.conflicts.hard_rules import HardRules, Outcome
from simline.planning.conflicts.shortage import Limit, limits_of
from simline.scenario.kinds import hand_back, kinds_of, spread_evenly
from simline.sequencing.open_problem import OpenProblem
from simline.sequencing.ranked_objective import AGAINST_MOVES
from simline.sequencing.starts.batches import in_batches
from simline.sequencing.starts.dispatch import by_due_position, in_current_order
from simline.sequencing.starts.ranges import Ranges, ranges_of, with_precedence, with_quotas
from simline.sequencing.starts.units import OpenUnits
from simline.support.ticks import Ints

_MOST_OPEN_UNITS = 12  # of a day whose orders are tried one by one
_MOST_FRONTS = 400  # the beginnings of a sequence that are tried then
_MOST_LIMITS = 3  # for each of which a sequence is constructed


def by_enumeration(hard: HardRules) -> Outcome:
    """Try every order of a tiny day. A beginning that breaks a rule is not followed up."""
    if len(hard.open) > _MOST_OPEN_UNITS:
        return "not found"
    kind_of_row = _kinds(hard)
    stack = [(hard.current, hard.keep)]  # a sequence, and how many of its units are settled
    for _ in range(_MOST_FRONTS):
        rows, settled = stack.pop()
        _, choices = np.unique(kind_of_row[rows[settled:]], return_index=True)
        if len(choices) <= 1:
            if hard.are_kept_by(rows):
                return "kept"
        elif hard.may_begin_with(rows, settled):
            for at in sorted((settled + choices).tolist(), reverse=True):
                stack.append((np.insert(np.delete(rows, at), settled, rows[at]), settled + 1))
        if not stack:
            return "impossible"
    return "not found"


def by_construction(hard: HardRules) -> Outcome:
    """Try the current sequence, and a few that are constructed from the rules."""
    days = (np.concatenate([hard.kept, hard.open[order]]) for order in _orders(hard))
    return "kept" if any(map(hard.are_kept_by, chain([hard.current], days))) else "not found"


def _kinds(hard: HardRules) -> Ints:
    """Return a number for each table row, which is equal where no rule tells rows apart."""
    rules = hard.rules + hard.lots
    if not rules or any(each.rule.rule in AGAINST_MOVES for each in rules):
        return np.arange(len(hard.scenario.products))
    traits = [(each.group, each.other, each.earliest, each.latest) for each in rules]
    return kinds_of(np.vstack(traits).T)


def _orders(hard: HardRules) -> Iterator[Ints]:
    """Yield orders of the open units, each unit given by its number among them."""
    if not len(hard.open):
        return
    units = OpenUnits.of(OpenProblem(hard.scenario, hard.current, hard.keep))
    units = units._replace(rules=hard.lots + hard.rules)
    ranges = with_precedence(units, ranges_of(units, units.rules))
    limits = [limit for each in hard.rules for limit in limits_of(each)]
    limits.sort(key=lambda limit: -limit.members(hard.open).sum())
    for limit in limits[:_MOST_LIMITS]:
        yield _members_first(hard, limit, ranges)
    yield in_current_order(units, ranges)
    ranges = with_quotas(units, ranges)
    yield by_due_position(units, ranges)
    yield from in_batches(units, ranges, lambda: False)
    kinds = kinds_of(_kinds(hard)[hard.open, np.newaxis])
    yield hand_back(spread_evenly(np.bincount(kinds)), np.arange(len(kinds)), kinds)


def _members_first(hard: HardRules, limit: Limit, ranges: Ranges) -> Ints:
    """Return the order that launches a limit's members as early as it allows, by due position."""
    starts, ends, room = _windows_with_room(hard, limit)
    is_member, earliest, latest = limit.members(hard.open).tolist(), *(r.tolist() for r in ranges)
    waiting = np.argsort(ranges.earliest, kind="stable")[::-1].tolist()
    members: list[tuple[int, int]] = []  # these two are heaps of the units that are free to go
    others: list[tuple[int, int]] = []
    order = []
    for position in range(len(hard.open)):
        while waiting and (earliest[waiting[-1]] <= position or not (members or others)):
            unit = waiting.pop()
            heappush(members if is_member[unit] else others, (latest[unit], unit))
        around = slice(*(edges.searchsorted(position, "right") for edges in (ends, starts)))
        if not others or (members and others[0][0] > position and (room[around] > 0).all()):
            room[around] -= 1
            order.append(heappop(members)[1])
        else:
            order.append(heappop(others)[1])
    return np.array(order)


def _windows_with_room(hard: HardRules, limit: Limit) -> tuple[Ints, Ints, Ints]:
    """Return a limit's windows, counted from the first open position, and the room left in each."""
    rule = limit.applied
    starts, ends = windows_of(rule._replace(span=limit.span))
    before = (rule.group_before == limit.group) != limit.on_others
    placed = np.flatnonzero(np.concatenate([before, limit.members(hard.kept)])) - len(before)
    allowed = ends - starts - limit.number if limit.on_others else limit.number
    room = allowed - (placed.searchsorted(ends) - placed.searchsorted(starts))
    return starts - hard.keep, ends - hard.keep, room
