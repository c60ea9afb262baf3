"""Car-sequencing rules as stations: a sequence that keeps every rule loses no work."""

import math
from typing import Any, NamedTuple

import numpy as np

from simline.errors import FieldError
from simline.files.table.assembly import Options
from simline.files.table.headings import by_heading, matching
from simline.scenario import Scenario, fields
from simline.support.limits import MAX_TIME
from simline.support.wording import unknown

_CYCLE = 120


class Rule(NamedTuple):
    """At most `most` of any `among` cars in a row carry the option."""

    option: str
    most: int
    among: int

    @property
    def is_valid(self) -> bool:
        return 0 <= self.most <= self.among and self.among > 0


def rule_scenario(
    rules: list[Rule], carries: np.ndarray, options: Options, **cars: Any
) -> Scenario:
    """`carries` has a row per car or class and a column per rule."""
    names = [rule.option for rule in rules]
    for name in options.exclude:
        if not matching(name, names):
            raise FieldError(f"cannot exclude {unknown('option', name, names)}")
    excluded = {at for name in options.exclude for at in matching(name, names)}
    kept = [at for at in range(len(rules)) if at not in excluded]

    cycle = math.lcm(_CYCLE, *(rule.among for rule in rules))
    if cycle > MAX_TIME:
        raise FieldError("the rules' lengths have no common multiple that could be the cycle time")
    shares = [cycle * rules[at].most // rules[at].among for at in kept]
    stations = [names[at] for at in kept]
    window: Any = [
        cycle + share * (rules[at].among - rules[at].most)
        for at, share in zip(kept, shares, strict=True)
    ]
    if fields.is_named(options.window):
        own = dict(zip(stations, window, strict=True))
        window = own | by_heading(options.window, stations)
    elif options.window is not None:
        window = options.window
    return Scenario(
        cycle - np.array(shares) + cycle * carries[:, kept].astype(np.int64),
        stations=stations,
        window=window,
        cycle_time=cycle if options.cycle_time is None else options.cycle_time,
        **cars,
    )
