"""Which case is better: by the rules, then by unfinished work under a pool, then by its loss."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations
from typing import Any

import numpy as np

from simline.analytic.rules import rank
from simline.studies.cases import CaseResult
from simline.studies.measures import ranked_by
from simline.support.intervals import Interval


def ranks(found: Sequence[CaseResult]) -> list[int | None]:
    """Return each case's rank among those of its policy. Equals share one; failures have none."""
    places: list[int | None] = [None] * len(found)
    for policy in {each.case.policy for each in found}:
        rivals = {n: each for n, each in enumerate(found) if each.case.policy == policy}
        is_pooled = any(each.case.calls_on_pool for each in rivals.values())
        keys = {n: _sort_key(each, is_pooled) for n, each in rivals.items() if each.result}
        in_order = sorted(keys.values())
        for n, standing in keys.items():
            places[n] = 1 + bisect_left(in_order, standing)
    return places


def differences(found: Sequence[CaseResult]) -> dict[str, list[Any]]:
    """Return the columns on how much more each candidate loses than the best, paired by day."""
    places = ranks(found)
    best = found[places.index(1) if 1 in places else 0]
    columns = {"difference": [round(_loss(each) - _loss(best), 9) for each in found]}
    if not best.result.get("runs"):
        return columns

    days = {each.case.name: _DailyLosses(each) for each in found if each.result}
    ties: dict[str, list[str]] = {each.case.name: [] for each in found}
    for one, other in combinations(days, 2):
        if not days[one].differ_from(days[other]):
            ties[one].append(other)
            ties[other].append(one)
    failed, least = Interval(math.nan, math.nan, math.nan), days[best.case.name].loss
    paired = [Interval.of(days[name].loss - least) if name in days else failed for name in ties]
    return columns | {
        "difference_low": [interval.low for interval in paired],
        "difference_high": [interval.high for interval in paired],
        "tied_with": list(ties.values()),
    }


def _loss(found: CaseResult) -> float:
    return found.result["totals"][ranked_by(found.case.policy)] if found.result else math.nan


def _sort_key(found: CaseResult, is_pooled: bool) -> tuple[Fraction | float, ...]:
    """Return the key by which cases are ranked. A lesser one is better."""
    base, loss = found.case.variant.base, _loss(found)
    if is_pooled:
        return *rank(base, found.counts, found.result["totals"]["unfinished_cost"]), loss
    return rank(base, found.counts, loss)


class _DailyLosses:
    """A candidate's sort key on each day: the priorities that are fixed, and those that vary."""

    def __init__(self, found: CaseResult) -> None:
        self.loss = np.array(found.result["runs"])
        first = np.array(found.result.get("unfinished_runs") or self.loss)
        rules, with_one = (rank(found.case.variant.base, found.counts, loss) for loss in (0, 1))
        varies = next((n for n in range(len(rules)) if rules[n] != with_one[n]), len(rules))
        self._certain = rules[:varies]
        self._varying = [self.loss] if found.case.calls_on_pool else []
        if varies < len(rules):
            self._varying.append(
                float(rules[varies]) + float(with_one[varies] - rules[varies]) * first
            )

    def differ_from(self, other: "_DailyLosses") -> bool:
        """Return whether a higher priority differs, or a paired interval leaves out 0."""
        pairs = zip(self._varying, other._varying, strict=True)
        intervals = (Interval.of(mine - theirs) for mine, theirs in pairs)
        return self._certain != other._certain or any(i.low > 0 or i.high < 0 for i in intervals)
