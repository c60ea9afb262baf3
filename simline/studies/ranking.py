"""Which case is better: by the rules, then by unfinished work under a pool, then by its loss.

Of cases that are equal in all that, the one with less stop time ranks higher.
"""

from bisect import bisect_left
from collections.abc import Sequence
from fractions import Fraction

from simline.analytic.rules import rank
from simline.studies.cases import CaseResult
from simline.studies.measures import ranked_by


def ranks(found: Sequence[CaseResult]) -> list[int | None]:
    """Return each case's rank among those of its policy. Equals share one; failures have none."""
    places: list[int | None] = [None] * len(found)
    by_rules = have_same_rules(found)
    for policy in {each.case.policy for each in found}:
        rivals = {n: each for n, each in enumerate(found) if each.case.policy == policy}
        is_pooled = any(each.case.calls_on_pool for each in rivals.values())
        keys = {
            n: _sort_key(each, is_pooled, by_rules) for n, each in rivals.items() if each.result
        }
        in_order = sorted(keys.values())
        for n, key in keys.items():
            places[n] = 1 + bisect_left(in_order, key)
    return places


def have_same_rules(found: Sequence[CaseResult]) -> bool:
    """Return whether the cases' violations can be compared. Those of variants may not be."""
    first = found[0].case.variant.base
    bases = (each.case.variant.base for each in found)
    return all(
        base is first or (base.rules, base.lots) == (first.rules, first.lots) for base in bases
    )


def _sort_key(found: CaseResult, is_pooled: bool, by_rules: bool) -> tuple[Fraction | float, ...]:
    """Return the key by which cases are ranked. A lesser one is better."""
    loss = found.mean(ranked_by(found.case.policy))
    first = found.mean("unfinished_cost") if is_pooled else loss
    key = rank(found.case.variant.base, found.counts, first) if by_rules else (first,)
    return *key, loss * is_pooled, found.mean("stop_time")
