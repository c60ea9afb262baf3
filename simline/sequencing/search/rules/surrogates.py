"""Rules as surrogate stations, so that the scans can tell which moves would break them.

"At most H in N" is a station at which a selected unit has an excess of N - H, and any other one of
-H. For 1 in N and for N - 1 in N, that is for runs too, it loses exactly the violations, except
near the ends of the day. For other ratios it is an estimate.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from simline.sequencing.search.parameters import PARAMETERS
from simline.sequencing.search.rules import families
from simline.sequencing.search.rules.constraints import ConstraintBuilder
from simline.sequencing.search.rules.state import ANY, Constraint
from simline.sequencing.search.stations.packing import Stations

LANES = 32  # of every search with rules, at least, so that one annealer serves all its phases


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
        """The slack of each of its stations."""
        return int(self.most * (self.span - self.most))

    @property
    def lanes(self) -> int:
        """The number of its stations."""
        return self.selected.shape[1]

    def stations(self, launched: int) -> Stations:
        """Return its stations, with the offsets that the units before this position leave."""
        excess = np.where(self.selected, self.span - self.most, -self.most).astype(np.int64)
        start = np.zeros(self.lanes, np.int64)
        slack = self.slack
        for station, column in enumerate(excess[self.rule["first"] : launched].T.tolist()):
            offset = 0
            for step in column:
                offset = min(max(0, offset + step), slack)
            start[station] = offset
        return Stations(np.full_like(start, slack), start, excess)


def with_surrogates(builder: ConstraintBuilder, kept: int, real: Stations, step: int) -> Stations:
    """Return the real stations, then the surrogates. Constraints learn where theirs are exact."""
    ratios = _ratios_that_fit(builder, free_lanes=LANES - len(real.slack) % LANES)
    heaviest = _heaviest_weight(ratios, real, step)
    stations = real
    for ratio in ratios:
        rule = ratio.rule
        weight = min(int(rule["weight"]), heaviest)
        # Only a ratio is worth wider integers. Runs are quick to count without a surrogate.
        widest = real.number if ratio.is_run else np.int64
        if ratio.slack * ratio.lanes * weight > stations.spare_range(widest):
            continue
        rule["lane"] = len(stations.slack)
        rule["lane_end"] = len(stations.slack) + ratio.lanes
        rule["lane_weight"] = weight
        rule["is_estimated"] = True
        if not rule["penalty_row"]:  # a station knows nothing of penalties
            first = builder.today if ratio.is_run else rule["first"]
            rule["exact_from"] = first + ratio.margin
            rule["exact_to"] = rule["end"] - ratio.margin
        stations = stations.beside(ratio.stations(builder.today + kept).scaled(weight))
    return stations


def _ratios_that_fit(builder: ConstraintBuilder, free_lanes: int) -> list[_Ratio]:
    """Return the ratios for which there are lanes: the short windows first, and the runs last."""
    chosen = []
    for ratio in sorted([*_windows(builder), *_runs(builder)], key=lambda r: (r.is_run, r.span)):
        if 0 < ratio.slack <= PARAMETERS.largest_surrogate_slack and free_lanes:
            if ratio.lanes > free_lanes:
                ratio = ratio._replace(selected=ratio.selected[:, :free_lanes], margin=ANY)
            chosen.append(ratio)
            free_lanes -= ratio.lanes
    return chosen


def _heaviest_weight(ratios: list[_Ratio], real: Stations, step: int) -> int:
    """Return the most that a surrogate may weigh, if the integers are to stay as narrow.

    That may be less than its rule weighs, but beside real stations it is at least the usual `step`.
    """
    slacks = np.array([ratio.slack * ratio.lanes for ratio in ratios], float)
    weights = np.array([ratio.rule["weight"] for ratio in ratios], float)
    spare = real.spare_range(real.number)
    heaviest = step
    if ratios and not len(real.slack):  # a line model costs far more than a blunt scan
        heaviest = max(1, min(step, int(spare // slacks.sum())))
    while heaviest < weights.max(initial=0) and slacks @ np.minimum(weights, 2 * heaviest) <= spare:
        heaviest *= 2
    return heaviest


def _windows(builder: ConstraintBuilder) -> Iterator[_Ratio]:
    """Yield two ratios for each window: a lower limit is an upper one on the other units."""
    for number in np.flatnonzero(builder.cover_the_day & builder.are_of(families.windows)):
        rule = builder.constraints[number]
        span = rule["span"]
        selected = builder.labels[rule["row"], :, np.newaxis] == rule["group"]
        is_one_sided = (rule["least"] == 0) != (rule["most"] == ANY)
        for chosen, most in ((selected, rule["most"]), (~selected, span - rule["least"])):
            margin = ANY
            if is_one_sided and most in (1, span - 1):
                margin = span - 1 if rule["least"] or most < span - 1 else 0
            yield _Ratio(rule, chosen, most, span, is_run=False, margin=margin)


def _runs(builder: ConstraintBuilder) -> Iterator[_Ratio]:
    """Yield a ratio for each `longest run`, over the labels that are common enough to break it."""
    for number in np.flatnonzero(builder.cover_the_day & builder.are_of(families.runs)):
        rule = builder.constraints[number]
        if rule["free"]:
            continue
        labels = builder.labels[rule["row"]]
        most = rule["most"]
        counts = np.bincount(labels[labels >= 0])
        groups = np.argsort(-counts)[: min(LANES + 1, np.count_nonzero(counts > most))]
        if len(groups):  # the margin leaves out the run that reaches back into the day before
            selected = labels[:, np.newaxis] == groups
            yield _Ratio(rule, selected, most, span=most + 1, is_run=True, margin=1)
