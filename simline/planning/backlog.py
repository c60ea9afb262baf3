"""The backlog: orders that cannot be launched at any position of the plan."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from simline.planning.order_book import demand_of, with_demand
from simline.scenario import Scenario
from simline.scenario.rules.backlog import kept_out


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


def within_demand(sequence: Iterable[str], scenario: Scenario) -> list[str]:
    """Return a sequence without the units that exceed the demand. A row loses its last ones."""
    left = Counter(demand_of(scenario))
    return [name for name in sequence if _take(left, name)]


def without_units(sequence: Iterable[str], units: Iterable[str]) -> list[str]:
    """Return a sequence without these units. A row loses its first ones."""
    left = Counter(units)
    return [name for name in sequence if not _take(left, name)]


def _take(left: Counter[str], name: str) -> bool:
    left[name] -= 1
    return left[name] >= 0
