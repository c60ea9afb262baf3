"""The line of a public format, with what the user's options change in it.

Ratio rules become stations, for illustration: a sequence that keeps every rule loses no work.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from simline.errors import FieldError
from simline.files.options import Options
from simline.files.table.headings import by_heading, matching
from simline.scenario import Scenario, fields
from simline.scenario.carry_over import offsets_after
from simline.scenario.line_checks import checked_line
from simline.scenario.rules.rule import Rule
from simline.scenario.scaling import scaled
from simline.support.limits import MAX_OPERATIONS, MAX_RULE_NUMBER, MAX_STATIONS, MAX_TIME
from simline.support.notices import notify, warn
from simline.support.wording import unknown

_CYCLE = 120
_PARTS = 1000  # of a time unit, where times have to be rounded


class Ratio(NamedTuple):
    """At most `most` of any `among` cars in a row carry the option."""

    option: str
    most: int
    among: int

    @property
    def is_valid(self) -> bool:
        return 0 <= self.most <= self.among and 0 < self.among <= MAX_RULE_NUMBER

    def rule(self, **more: Any) -> Rule:
        is_plain = not set(self.option) & set("&|=")
        units = self.option if is_plain else f'"{self.option}"'
        return Rule("at most", units, self.most, self.among, **more)


class Cars(NamedTuple):
    """Cars, or classes of them."""

    names: list[str]
    carries: np.ndarray  # a row for each, and a column per ratio
    details: dict[str, list[str]]
    demand: list[int] | None = None

    def columns(self, ratios: list[Ratio]) -> dict[str, list[str]]:
        flags = np.where(self.carries.T, "1", "0").tolist()
        return self.details | dict(zip((ratio.option for ratio in ratios), flags, strict=True))


def ratio_scenario(
    ratios: list[Ratio],
    cars: Cars,
    own_rules: list[Rule],
    options: Options,
    earlier: Cars | None = None,
) -> Scenario:
    """Return the day with the format's own rules, unless `options` replace them."""
    rules = own_rules if options.rules is None else options.rules
    day: dict[str, Any] = {"products": cars.names, "demand": cars.demand, **options.for_scenario}
    day |= {"rules": rules, "details": cars.columns(ratios)} if rules else {"details": cars.details}
    if earlier and not options.before and any(rule.looks_back for rule in rules):
        day["before"] = {"order": earlier.names} | earlier.columns(ratios)

    kept = kept_stations([ratio.option for ratio in ratios], options, "option")
    units = sum(cars.demand or ()) or len(cars.names)
    if rules and not (0 < len(kept) <= min(MAX_STATIONS, MAX_OPERATIONS // max(1, units))):
        warn("No stations were derived from the ratios: there are none, or too many.")
        return Scenario(**day)

    def with_stations(cycle: int, parts: int) -> Scenario:
        # A car without the option saves the ratio's share of a cycle. Rounding that up can only
        # make the line easier.
        own = [ratios[at] for at in kept]
        shares = np.array([-(-cycle * parts * each.most // each.among) / parts for each in own])
        window = cycle + shares * [each.among - each.most for each in own]
        settings = line_settings([each.option for each in own], window, cycle, options)

        def times(of: Cars) -> np.ndarray:
            return cycle - shares + cycle * of.carries[:, kept].astype(np.int64)

        if earlier and "start" not in settings:
            stations = fields.Axis("station", tuple(settings["stations"]))
            settings["start"] = offsets_after(times(earlier), checked_line(settings, stations))
        return Scenario(times(cars), **settings, **day)

    exact = math.lcm(_CYCLE, *(ratio.among for ratio in ratios))
    try:
        if exact <= MAX_TIME:
            return with_stations(exact, 1)
    except FieldError:  # if the fault is not in the long times, it will be found again
        pass
    notify(f"The derived times are rounded, to fit a cycle time of {_CYCLE}.")
    return with_stations(_CYCLE, _PARTS)


def kept_stations(names: list[str], options: Options, noun: str) -> list[int]:
    """Return the places of the stations that `--exclude` does not name."""
    for name in options.exclude:
        if not matching(name, names):
            raise FieldError(f"cannot exclude {unknown(noun, name, names)}")
    excluded = {at for name in options.exclude for at in matching(name, names)}
    return [at for at in range(len(names)) if at not in excluded]


def line_settings(
    stations: list[str], window: np.ndarray, cycle_time: float, options: Options
) -> dict[str, Any]:
    """Return arguments for `Scenario`: the format's, overridden by the user's."""
    window = scaled(window, options.window_factor(cycle_time))
    settings = {"stations": stations, "cycle_time": cycle_time, "window": window}
    for name, given in options.line.items():
        own = dict(zip(stations, window.tolist(), strict=True)) if name == "window" else {}
        settings[name] = own | by_heading(given, stations) if fields.is_named(given) else given
    return settings
