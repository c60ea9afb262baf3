"""Finds the orders that cannot be launched, because they must wait beyond the plan's end."""

from collections.abc import Sequence
from datetime import date, time

import numpy as np

from simline.scenario.rules.applied import AppliedRule
from simline.scenario.rules.selection import UNSELECTED
from simline.scenario.scenario import Scenario
from simline.support.dates import written
from simline.support.ticks import Ints


def kept_out(scenario: Scenario, kept: Sequence[int] | Ints = ()) -> dict[int, str]:
    """Return the table rows that a hard `from` keeps out of every position, each with the reason.

    Without them the plan ends sooner, which may keep out more. The units in `kept`, given by
    their rows, are launched already and stay.
    """
    rules = _hard_froms(scenario)
    if not rules:
        return {}
    waits = np.array([_waits(applied) for applied in rules])
    earliest = waits.max(axis=0)
    open_units = scenario.demand - np.bincount(np.asarray(kept, np.int64), minlength=len(earliest))
    length, reasons = scenario.units, {}
    for row in np.argsort(-earliest, kind="stable").tolist():
        if earliest[row] < max(1, length):
            break
        if open_units[row]:
            length -= open_units[row]
            reasons[row] = _reason(rules[waits[:, row].argmax()], row)
    return dict(sorted(reasons.items()))


def earliest_allowed(scenario: Scenario) -> Ints:
    """Return for each table row the first position that all hard rules allow it."""
    anywhere = np.zeros(len(scenario.products), np.int64)
    return np.max([anywhere, *map(_waits, _hard_froms(scenario))], axis=0)


def _hard_froms(scenario: Scenario) -> list[AppliedRule]:
    return [rule for rule in scenario.applied_rules if rule.rule.is_hard and rule.ready]


def _waits(applied: AppliedRule) -> Ints:
    """Return each row's earliest position. One counted from the end moves with the end."""
    from_the_end = np.array([isinstance(limit, int) and limit < 0 for limit in applied.ready])
    return np.where((applied.group == UNSELECTED) | from_the_end, 0, applied.earliest)


def _reason(applied: AppliedRule, row: int) -> str:
    limit = applied.ready[row]
    until = written(limit) if isinstance(limit, date | time) else f"position {limit:,}"
    return f"must wait until {until}, after the plan's end ({applied.rule.title})"
