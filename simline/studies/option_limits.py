"""What one option can have on a line: its highest share, and its ratio rule.

At a station, h is the mean load of the orders with the option and b that of the others. A load
includes the walk w. c is the cycle time times the station's teams, and L its window.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import ceil, floor
from typing import NamedTuple

import numpy as np

from simline.scenario import Scenario
from simline.studies.options import CarOption

_AT_ONCE = 64  # options whose loads are added up together


class RatioRule(NamedTuple):
    """At most so many in any so many units."""

    most: int
    among: int

    @property
    def looseness(self) -> tuple[Fraction, int]:
        """Of two rules, the lesser is the tighter: by its share, and then by its longest run."""
        return Fraction(self.most, self.among), self.most

    def has_room(self, with_option: int, units: int) -> bool:
        """Whether a day of so many units can keep it."""
        blocks, rest = divmod(units, self.among)
        return with_option <= blocks * self.most + min(rest, self.most)

    def __str__(self) -> str:
        return f"{self.most:,} in {self.among:,}"


class Loads(NamedTuple):
    """An option's loads at one station, exactly, in ticks."""

    station: int
    h: Fraction
    b: Fraction
    c: int
    slack: int  # L + w - c: how far the operator can fall behind

    @property
    def highest_share(self) -> Fraction:
        """The share at which the mean load reaches the cycle time. It needs h > b."""
        return (self.c - self.b) / (self.h - self.b)

    @property
    def ratio(self) -> RatioRule:
        """Bolat and Yano's rule: so many fill the window, and the rest empty it. b < c < h."""
        most = max(1, floor(self.slack / (self.h - self.c)))
        return RatioRule(most, most + ceil(most * (self.h - self.c) / (self.c - self.b)))


def loads_of(scenario: Scenario, options: Sequence[CarOption]) -> Iterator[list[Loads]]:
    """Yield for each option its loads at the stations where h > b.

    An option that all orders have, or none, has none.
    """
    line, demand = scenario.line, scenario.demand.astype(float)
    ticks = (scenario.time_ticks + line.walk).astype(float)
    turns, totals = (line.cycle * line.teams).tolist(), demand @ ticks
    slacks = (line.window + line.walk - turns).tolist()
    for first in range(0, len(options), _AT_ONCE):
        units = np.array([option.picks for option in options[first : first + _AT_ONCE]]) * demand
        for count, sums in zip(units.sum(axis=1).astype(int).tolist(), units @ ticks, strict=True):
            others, rest = scenario.units - count, totals - sums
            yield [
                Loads(
                    at,
                    Fraction(round(sums[at]), count),
                    Fraction(round(rest[at]), others),
                    turns[at],
                    slacks[at],
                )
                for at in np.flatnonzero(sums * others > rest * count).tolist()
            ]


def own_stations(option: CarOption, loads: Sequence[Loads]) -> list[Loads]:
    """Return the loads from which an option's rule may come.

    Any other station would give a false rule, since options come together.
    """
    if option.stations:
        return [each for each in loads if each.station in option.stations]
    return sorted(loads, key=lambda each: each.b - each.h)[:1]


def tightest_allowed(ratio: RatioRule, days: Sequence[tuple[int, int]]) -> RatioRule | None:
    """Return the tightest rule that has room on all days, each given as (with the option, units).

    Its window is no longer than that of `ratio`, unless only a longer one asks anything. `None`
    means that no rule does.
    """

    def least_in(among: int) -> RatioRule:
        rules = (RatioRule(most, among) for most in range(1, among + 1))
        return next(rule for rule in rules if all(rule.has_room(*day) for day in days))

    longest = max(units for _, units in days)
    rules = [least_in(among) for among in range(2, min(ratio.among, longest) + 1)]
    rules = [rule for rule in rules if rule.most < rule.among]
    longer = (RatioRule(among - 1, among) for among in range(ratio.among + 1, longest + 1))
    fitting = (rule for rule in longer if all(rule.has_room(*day) for day in days))
    return min(rules, key=lambda rule: rule.looseness) if rules else next(fitting, None)
