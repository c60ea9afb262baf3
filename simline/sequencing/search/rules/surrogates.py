"""Rules as surrogate stations, so that the scans can tell which moves would break them.

"At most H in N" is a station at which a selected unit has an excess of N - H, and any other one of
-H. For 1 in N and for N - 1 in N, that is for runs too, it loses exactly the violations, except
near the ends of the day. For other ratios it is an estimate.
"""

from collections.abc import Iterator
from functools import reduce
from typing import NamedTuple

import numpy as np

from simline.sequencing.search.rules import families
from simline.sequencing.search.rules.constraints import ConstraintBuilder
from simline.sequencing.search.rules.state import ANY, Constraint
from simline.sequencing.search.stations.packing import Stations

LANES = 32  # of every search with rules, at least, so that one annealer serves all its phases
_LARGEST_SLACK = 1000


class _Ratio(NamedTuple):
    """At most `most` selected units in any `span`, for each of one or more selections."""

    rule: Constraint
    selected: np.ndarray  # units by selections
    most: int
    span: int
    is_run: bool
    margin: int  # the stations are exact from this far inside the rule's range; ANY for nowhere

    @property
    def slack(self) -> int:
        return int(self.most * (self.span - self.most))

    def stations(self, launched: int) -> Stations:
        """Return them with the offsets that the units before this position leave."""
        excess = np.where(self.selected, self.span - self.most, -self.most).astype(np.int64)
        start = np.zeros(excess.shape[1], np.int64)
        for station, column in enumerate(excess[self.rule["first"] : launched].T.tolist()):
            start[station] = reduce(lambda a, b: min(max(0, a + b), self.slack), column, 0)
        return Stations(np.full_like(start, self.slack), start, excess)


def with_surrogates(builder: ConstraintBuilder, kept: int, real: Stations, step: int) -> Stations:
    """Return the real stations, then the surrogates. Constraints learn where theirs are exact.

    To keep the lanes narrow a surrogate may weigh less than its rule, down to the usual `step`.
    """
    ratios, free_lanes = [], -len(real.slack) % LANES or LANES
    for ratio in sorted(_ratios(builder), key=lambda ratio: (ratio.is_run, ratio.span)):
        if 0 < ratio.slack <= _LARGEST_SLACK and free_lanes:
            if ratio.selected.shape[1] > free_lanes:
                ratio = ratio._replace(selected=ratio.selected[:, :free_lanes], margin=ANY)
            ratios.append(ratio)
            free_lanes -= ratio.selected.shape[1]
    slacks = np.array([ratio.slack * ratio.selected.shape[1] for ratio in ratios], float)
    prices = np.array([ratio.rule["price"] for ratio in ratios], float)
    heaviest, spare = step, real.spare_range(real.number)
    if not len(real.slack) and slacks.any():  # a line model costs far more than a blunt scan
        heaviest = max(1, min(step, int(spare // slacks.sum())))
    while heaviest < prices.max(initial=0) and slacks @ np.minimum(prices, 2 * heaviest) <= spare:
        heaviest *= 2

    stations = real
    for ratio, slack in zip(ratios, slacks, strict=True):
        rule, weight = ratio.rule, min(int(ratio.rule["price"]), heaviest)
        if slack * weight <= stations.spare_range(real.number if ratio.is_run else np.int64):
            rule["lane"], rule["lane_weight"], rule["is_estimated"] = len(stations.slack), weight, 1
            stations = stations.beside(ratio.stations(builder.today + kept).scaled(weight))
            rule["lane_end"] = len(stations.slack)
            if not rule["penalty_row"]:  # a station knows nothing of penalties
                rule["exact_from"] = (
                    builder.today if ratio.is_run else rule["first"]
                ) + ratio.margin
                rule["exact_to"] = rule["end"] - ratio.margin
    return stations


def _ratios(builder: ConstraintBuilder) -> Iterator[_Ratio]:
    for number in np.flatnonzero(builder.cover_the_day & builder.are_of(families.windows)):
        rule = builder.constraints[number]
        selected, span = builder.labels[rule["row"], :, np.newaxis] == rule["group"], rule["span"]
        is_one_sided = (rule["least"] == 0) != (rule["most"] == ANY)
        for chosen, most in ((selected, rule["most"]), (~selected, span - rule["least"])):
            margin = span - 1 if rule["least"] or most < span - 1 else 0
            is_exact = is_one_sided and most in (1, span - 1)
            yield _Ratio(rule, chosen, most, span, False, margin if is_exact else ANY)
    for number in np.flatnonzero(builder.cover_the_day & builder.are_of(families.runs)):
        rule = builder.constraints[number]
        labels, most = builder.labels[rule["row"]], rule["most"]
        counts = np.bincount(labels[labels >= 0])
        groups = np.argsort(-counts)[: min(LANES + 1, np.count_nonzero(counts > most))]
        if len(groups):  # the run that reaches back into the day before is counted otherwise
            yield _Ratio(rule, labels[:, np.newaxis] == groups, most, most + 1, True, 1)
