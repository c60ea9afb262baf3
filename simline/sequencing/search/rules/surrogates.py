"""Rules as surrogate stations, so that the scans can tell which moves would break them.

"At most H in N" is a station at which a selected unit has an excess of N - H, and any other one of
-H. For 1 in N and for N - 1 in N, that is for runs too, it loses exactly the violations, except
near the ends of the day. For other ratios it is an estimate.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from simline.sequencing.search.rules import families
from simline.sequencing.search.rules.constraints import ConstraintBuilder
from simline.sequencing.search.rules.state import ANY, Constraint
from simline.sequencing.search.stations.packing import Stations

LANES = 32  # of every search with rules, at least, so that one annealer serves all its phases
_LARGEST_SLACK = 1000


class _Ratio(NamedTuple):
    rule: Constraint
    selected: np.ndarray  # by units
    most: int
    span: int
    is_run: bool = False

    @property
    def slack(self) -> int:
        return int(self.most * (self.span - self.most))


def with_surrogates(builder: ConstraintBuilder, kept: int, real: Stations, step: int) -> Stations:
    """Return the real stations, then the surrogates. Constraints learn where theirs is exact.

    To keep the lanes narrow a surrogate may weigh less than its rule, down to the usual `step`.
    """
    ratios = [ratio for ratio in _ratios(builder) if 0 < ratio.slack <= _LARGEST_SLACK]
    ratios.sort(key=lambda ratio: (ratio.is_run, ratio.span))
    ratios = ratios[: -len(real.slack) % LANES or LANES]
    slacks = np.array([ratio.slack for ratio in ratios], float)
    prices = np.array([ratio.rule["price"] for ratio in ratios], float)
    heaviest, spare = step, real.spare_range(real.number)
    while heaviest < prices.max(initial=0) and slacks @ np.minimum(prices, 2 * heaviest) <= spare:
        heaviest *= 2

    stations = real
    for ratio in ratios:
        rule, selected, most, span, is_run = ratio
        weight = min(int(rule["price"]), heaviest)
        if ratio.slack * weight > stations.spare_range(real.number if is_run else np.int64):
            continue
        excess, start = np.where(selected, span - most, -most), 0
        for each in excess[rule["first"] : builder.today + kept].tolist():
            start = min(max(0, start + each), ratio.slack)
        is_one_sided = (rule["least"] == 0) != (rule["most"] == ANY)
        if not is_run and is_one_sided and most in (1, span - 1) and not rule["penalty_row"]:
            margin = span - 1 if rule["least"] or most < span - 1 else 0
            rule["lane"], rule["lane_weight"] = len(stations.slack), weight
            rule["exact_from"], rule["exact_to"] = rule["first"] + margin, rule["end"] - margin
        rule["is_estimated"] = True
        one = Stations(np.array([ratio.slack]), np.array([start]), excess[:, np.newaxis])
        stations = stations.beside(one.scaled(weight))
    return stations


def _ratios(builder: ConstraintBuilder) -> Iterator[_Ratio]:
    for number in np.flatnonzero(builder.cover_the_day & builder.are_of(families.windows)):
        rule = builder.constraints[number]
        selected, span = builder.labels[rule["row"]] == rule["group"], rule["span"]
        yield _Ratio(rule, selected, rule["most"], span)
        yield _Ratio(rule, ~selected, span - rule["least"], span)
    for number in np.flatnonzero(builder.cover_the_day & builder.are_of(families.runs)):
        rule = builder.constraints[number]
        labels = builder.labels[rule["row"]]
        counts = np.bincount(labels[labels >= 0])
        for group in np.argsort(-counts)[:LANES]:
            if counts[group] > rule["most"]:
                yield _Ratio(rule, labels == group, rule["most"], rule["most"] + 1, is_run=True)
