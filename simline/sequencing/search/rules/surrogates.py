"""Rules as buffers, so that the scans can tell at a glance which moves would break them.

"At most H in N" is a buffer that a selected unit fills by N - H, and any other drains by H. For
1 in N and for N - 1 in N, that is for runs too, it spills exactly the violations, but near the
ends of the day. For other ratios it is an estimate.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from simline.sequencing.search.rules.constraints import ANY, ConstraintBuilder
from simline.sequencing.search.rules.state import CHANGES, CONSTRAINT, RUNS, WINDOWS, Constraint
from simline.sequencing.search.stations.packing import Stations

LANES = 32  # of every search with rules, at least, so that one kernel serves all its phases
_LARGEST_ROOM = 1000


class _Ratio(NamedTuple):
    constraint: Constraint
    selected: np.ndarray  # by units
    most: int
    span: int

    @property
    def slack(self) -> int:
        return int(self.most * (self.span - self.most))


def paint_first(builder: ConstraintBuilder, constraints: np.ndarray) -> np.ndarray:
    """The entries in the order of pricing, led by the dearest changes of the whole day, if any.

    Those with the most to gain come early, so that the others can give up sooner.
    """
    constraints = constraints[np.lexsort((constraints["family"], constraints["is_earlier"]))]
    paints = np.flatnonzero(
        (constraints["family"] == CHANGES) & _covers_the_day(builder, constraints)
    )
    if not len(paints):
        blank = np.zeros(1, CONSTRAINT)
        blank["sure_from"] = ANY
        return np.concatenate([blank, constraints])
    paint = paints[constraints["price"][paints].argmax()]
    return np.concatenate([constraints[[paint]], np.delete(constraints, paint)])


def with_surrogates(
    builder: ConstraintBuilder, constraints: np.ndarray, kept: int, stations: Stations, usual: int
) -> Stations:
    """The stations, then the guides. Entries learn which guides are exact, and where.

    To keep the lanes narrow a guide may weigh less than its rule, down to the `usual` rise.
    """
    ratios = [ratio for ratio in _ratios(builder, constraints) if 0 < ratio.most < ratio.span]
    ratios.sort(key=lambda ratio: (ratio.constraint["family"] == RUNS, ratio.span))
    ratios = [r for r in ratios if r.slack <= _LARGEST_ROOM][
        : -len(stations.slack) % LANES or LANES
    ]
    rooms = np.array([ratio.slack for ratio in ratios], float)
    prices = np.array([ratio.constraint["price"] for ratio in ratios], float)
    heaviest, spare = usual, stations.spare_range(stations.number)
    while heaviest < prices.max(initial=0) and rooms @ np.minimum(prices, 2 * heaviest) <= spare:
        heaviest *= 2

    stations = stations
    for ratio in ratios:
        constraint, selected, most, span = ratio
        weight = min(int(constraint["price"]), heaviest)
        if ratio.slack * weight > stations.spare_range(
            stations.number if constraint["family"] == RUNS else np.int64
        ):
            continue
        excess, start = np.where(selected, span - most, -most), 0
        for step in excess[constraint["first"] : builder.today + kept].tolist():
            start = min(max(0, start + step), ratio.slack)
        is_one_sided = (constraint["least"] == 0) != (constraint["most"] == ANY)
        if constraint["family"] == WINDOWS and is_one_sided and most in (1, span - 1):
            margin = span - 1 if constraint["least"] or most < span - 1 else 0
            constraint["lane"], constraint["lane_weight"] = len(stations.slack), weight
            constraint["sure_from"], constraint["sure_to"] = (
                constraint["first"] + margin,
                constraint["end"] - margin,
            )
        one = Stations(np.array([ratio.slack]), np.array([start]), excess[:, np.newaxis])
        stations = stations.beside(one.scaled(weight))
    return stations


def _ratios(builder: ConstraintBuilder, constraints: np.ndarray) -> Iterator[_Ratio]:
    for number in np.flatnonzero(
        _covers_the_day(builder, constraints) & (constraints["price"] > 0)
    ):
        constraint = constraints[number]
        labels, span = builder.labels[constraint["row"]], constraint["span"]
        if constraint["family"] == WINDOWS:
            yield _Ratio(constraint, labels == constraint["group"], constraint["most"], span)
            yield _Ratio(
                constraint, labels != constraint["group"], span - constraint["least"], span
            )
        elif constraint["family"] == RUNS:
            counts = np.bincount(labels[labels >= 0])
            for group in np.argsort(-counts)[:LANES]:
                if counts[group] > constraint["most"]:
                    yield _Ratio(
                        constraint, labels == group, constraint["most"], constraint["most"] + 1
                    )


def _covers_the_day(builder: ConstraintBuilder, constraints: np.ndarray) -> np.ndarray:
    return (constraints["first"] <= builder.today) & (constraints["end"] >= builder.end)
