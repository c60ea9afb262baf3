"""The backlog: orders that cannot be launched at any position of the plan."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from itertools import compress
from typing import NamedTuple

import numpy as np

from simline.planning.order_book import demand_of, with_demand
from simline.scenario import Scenario
from simline.scenario.rules.backlog import earliest_allowed, kept_out
from simline.scenario.rules.rule import Limit, Rule
from simline.scenario.rules.selection import UNSELECTED
from simline.schedule.compliance import Compliance
from simline.support.wording import counted


class Deferred(NamedTuple):
    """A row of the order book that is not launched, and why."""

    order: str
    reason: str
    units: int = 1


def defer(
    scenario: Scenario, reasons: Mapping[str, str], kept: Sequence[str] = ()
) -> tuple[Scenario, tuple[Deferred, ...]]:
    """Return the scenario without these rows, apart from their `kept` units, and the backlog."""
    demand, staying = demand_of(scenario), Counter(kept)
    backlog = tuple(
        Deferred(name, reason, demand[name] - staying[name])
        for name, reason in reasons.items()
        if demand[name] > staying[name]
    )
    return with_demand(scenario, {name: staying[name] for name, _, _ in backlog}), backlog


def kept_out_by_rules(scenario: Scenario, kept: Sequence[str] = ()) -> dict[str, str]:
    """Return the rows that a hard `from` keeps out of every position, each with the reason."""
    row_of = {name: row for row, name in enumerate(scenario.products)} if kept else {}
    reasons = kept_out(scenario, [row_of[name] for name in kept])
    return {scenario.products[row]: reason for row, reason in reasons.items()}


def late_in_backlog(
    book: Scenario, backlog: Sequence[Deferred], waits: Mapping[str, float] | None = None
) -> dict[Rule, int]:
    """Return for each `within` rule how many deferred orders will miss its `to`, if any will.

    They come after the plan at the earliest, and after all that they wait for. `book` still has
    them, and `waits` has the first position that a hold allows.
    """
    if not backlog:
        return {}
    row_of = {name: row for row, name in enumerate(book.products)}
    rows = [row_of[each.order] for each in backlog]
    after_the_plan = book.units - sum(each.units for each in backlog)
    held_until = np.array([(waits or {}).get(each.order, 0) for each in backlog], float)
    held_until[np.isinf(held_until)] = 0  # it may be lifted at any time
    earliest = np.maximum(earliest_allowed(book)[rows], held_until).clip(after_the_plan)
    late = {}
    for applied in book.applied_rules:
        if applied.due:
            misses = (applied.group[rows] != UNSELECTED) & (earliest > applied.latest[rows])
            late[applied.rule] = sum(_is_fixed(applied.due[row]) for row in compress(rows, misses))
    return {rule: orders for rule, orders in late.items() if orders}


def will_be_late(orders: int) -> str:
    return f"{counted(orders, 'deferred order')} will be late"


def with_late_backlog(compliance: Compliance, late: Mapping[Rule, int]) -> Compliance:
    """Return the compliance, with the deferred orders that will be late beside each rule."""
    lateness = list(compliance.lateness)
    for at, count in enumerate(compliance.now if late else ()):
        if orders := late.get(count.rule):
            deferred = will_be_late(orders)
            lateness[at] = f"{lateness[at]}; {deferred}" if lateness[at] else deferred
    return compliance._replace(lateness=tuple(lateness))


def within_demand(sequence: Iterable[str], scenario: Scenario) -> list[str]:
    """Return a sequence without the units that exceed the demand. A row loses its last ones."""
    left = Counter(demand_of(scenario))
    return [name for name in sequence if _take(left, name)]


def without_units(sequence: Iterable[str], units: Iterable[str]) -> list[str]:
    """Return a sequence without these units. A row loses its first ones."""
    left = Counter(units)
    return [name for name in sequence if not _take(left, name)]


def _is_fixed(due: Limit) -> bool:
    """Return whether there is a limit, other than one that moves with the plan's end."""
    return due is not None and not (isinstance(due, int) and due < 0)


def _take(left: Counter[str], name: str) -> bool:
    left[name] -= 1
    return left[name] >= 0
