"""Differences between the cases of a study, paired day by day, with their intervals."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations
from typing import Any

from simline.analytic.rules import rank
from simline.studies.cases import CaseResult
from simline.studies.measures import PRIORITY_PREFIX, ranked_by
from simline.studies.ranking import ranks
from simline.support.intervals import Interval, linearized_rates
from simline.support.ticks import Floats

Columns = dict[str, list[Any]]


def differences_from_best(found: Sequence[CaseResult]) -> Columns:
    """Return the columns on how much more each candidate loses than the best, and its ties."""
    places = ranks(found)
    best = found[places.index(1) if 1 in places else 0]
    columns = _differences(found, best, ranked_by(best.case.policy), "difference")
    if not best.result.get("runs"):
        return columns

    keys = {each.case.name: _DailyKey(each) for each in found if each.result}
    ties: dict[str, list[str]] = {each.case.name: [] for each in found}
    for one, other in combinations(keys, 2):
        if not keys[one].differs_from(keys[other]):
            ties[one].append(other)
            ties[other].append(one)
    return columns | {"tied_with": list(ties.values())}


def differences_from_first(found: Sequence[CaseResult]) -> Columns:
    """Return the columns on how each variant differs from the first, in loss and in output."""
    first = found[0]
    columns = _differences(found, first, ranked_by(first.case.policy), "difference")
    for total in ("stop_time", "units_per_hour"):
        if any(each.mean(total) > 0 for each in found):
            columns |= _differences(found, first, total, f"{total}_difference")
    return columns


def _differences(found: Sequence[CaseResult], base: CaseResult, total: str, name: str) -> Columns:
    columns = {name: [round(each.mean(total) - base.mean(total), 9) for each in found]}
    if not any(each.result.get("runs") for each in found):
        return columns

    def daily(each: CaseResult) -> Floats:
        values = each.daily(total)
        return linearized_rates(values) if total == "units_per_hour" else values

    def interval(each: CaseResult) -> Interval:
        paired = daily(each) - daily(base)
        if each.result.get("runs") or base.result.get("runs"):
            return Interval.of(paired)
        return Interval(paired[0], paired[0], paired[0])  # neither is random

    intervals = [*map(interval, found)]
    return columns | {
        f"{name}_low": [each.low for each in intervals],
        f"{name}_high": [each.high for each in intervals],
    }


class _DailyKey:
    """What ranks a candidate, up to its loss: the part that is fixed, and that which varies."""

    def __init__(self, found: CaseResult) -> None:
        base, loss = found.case.variant.base, found.daily(ranked_by(found.case.policy))
        rules, with_one = (rank(base, found.counts, amount) for amount in (0, 1))
        at = next((n for n in range(len(rules)) if rules[n] != with_one[n]), len(rules))
        self._fixed: tuple[Fraction, ...] = () if base.dropout else rules[:at]
        self._varying = [loss] if found.case.calls_on_pool else []
        if at < len(rules):
            first = found.daily("unfinished_cost") if found.case.calls_on_pool else loss
            fixed_share = 0 if base.dropout else float(rules[at])
            self._varying.append(fixed_share + float(with_one[at] - rules[at]) * first)
        priorities = (name for name in found.result["totals"] if name.startswith(PRIORITY_PREFIX))
        self._varying += map(found.daily, priorities)  # with drop-outs, violations vary too

    def differs_from(self, other: "_DailyKey") -> bool:
        """Return whether a fixed part differs, or a paired interval leaves out 0."""
        pairs = zip(self._varying, other._varying, strict=True)
        intervals = (Interval.of(mine - theirs) for mine, theirs in pairs)
        return self._fixed != other._fixed or any(i.low > 0 or i.high < 0 for i in intervals)
