"""Carries out a remedy's change."""

from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

from simline.errors import InputError
from simline.planning.backlog import Deferred, defer, kept_out_by_rules, within_demand
from simline.planning.conflicts.record import RemedyChange
from simline.planning.holds import AppliedHold, kept_out_by_holds
from simline.planning.order_book import changed, demand_of, with_demand
from simline.scenario import Scenario
from simline.scenario.rules.rule import FIXED, Rule


class ChangedDay(NamedTuple):
    """A day after a change."""

    scenario: Scenario
    sequence: list[str]  # the current one, without the units that have left the plan
    backlog: tuple[Deferred, ...]  # the further orders that a shorter plan cannot launch


def changed_day(
    scenario: Scenario, change: RemedyChange, sequence: Sequence[str], keep: int = 0
) -> ChangedDay:
    """Return the day after a change. Raises `InputError` if no such day can be planned.

    sequence, keep: the current sequence, and how many of its first units stay.
    """
    if change.rule is not None:
        replaced = (change.becomes if rule == change.rule else [rule] for rule in scenario.rules)
        rules = list(chain.from_iterable(replaced))
        return ChangedDay(changed(scenario, rules=rules), list(sequence), ())

    demand, kept = demand_of(scenario), sequence[:keep]
    scenario = with_demand(scenario, {name: demand[name] - n for name, n in change.defer})
    backlog: tuple[Deferred, ...] = ()
    while True:
        reasons = kept_out_by_rules(scenario, kept)
        reasons |= kept_out_by_holds(scenario, _holds_of(scenario), kept)
        if any(rule.orders[0] in reasons for rule in _fixed(scenario) if rule.last is not None):
            raise InputError("the shorter plan would end before the position of a pin")
        scenario, more = defer(scenario, reasons, kept)
        if not more:
            return ChangedDay(scenario, within_demand(sequence, scenario), backlog)
        backlog += more


def _fixed(scenario: Scenario) -> list[Rule]:
    """Return the holds and the pins."""
    ranges = (rule for rule in scenario.rules if rule.rule == "within")
    return [rule for rule in ranges if rule.priority == FIXED and rule.orders]


def _holds_of(scenario: Scenario) -> list[AppliedHold]:
    return [
        AppliedHold(rule.orders, rule.first - 1, rule.title)
        for rule in _fixed(scenario)
        if isinstance(rule.first, int) and rule.last is None
    ]
