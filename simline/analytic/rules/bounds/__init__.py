"""Lower bounds on each rule's violations, found by counting."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from simline.analytic.rules.bounds import order, places, runs, windows
from simline.analytic.rules.bounds.remainder import Bound, OpenDay, Remainder
from simline.scenario import Scenario
from simline.scenario.rules.applied import AppliedRule
from simline.support.ticks import Ints


class RuleBound(NamedTuple):
    """A lower bound on the violations of one rule."""

    violations: int  # for every sequence that begins with the kept units
    given_hard: int  # for those of them that keep the other hard rules; never less
    reason: str  # why the greater of the two is not 0, or ""
    launched: int = 0  # how many of the violations lie among the kept units alone

    @property
    def cannot_hold(self) -> bool:
        """Whether the open units must break the rule too, or else another hard rule."""
        return self.given_hard > self.launched


def least_violations(
    scenario: Scenario,
    kept: Sequence[int] | Ints = (),
    current: Ints | None = None,
    out_of_time: Callable[[], bool] = lambda: False,
) -> tuple[RuleBound, ...]:
    """Return a bound for each applied rule, for sequences that begin with the table rows `kept`.

    `current` is the sequence from which `stay` and `keep order` measure, if that is not the
    scenario's own. Once `out_of_time`, the bounds that are slow to find give way to weaker ones.
    """
    front = np.asarray(kept, np.int64)
    left = scenario.demand - np.bincount(front, minlength=len(scenario.demand))
    rows = np.concatenate([front, np.repeat(np.arange(len(left)), left)])
    current = scenario.current_rows if current is None else current
    day = OpenDay(front, left, rows, current, out_of_time)
    hard = [applied for applied in scenario.applied_rules if applied.rule.is_hard]
    bounds = []
    for applied in scenario.applied_rules:
        rest, bound_of = Remainder(day, applied), _KINDS.get(applied.rule.rule, lambda _: Bound(0))
        alone = together = bound_of(rest)
        if others := [other for other in hard if _bears_on(other, rest)]:
            together = bound_of(Remainder(day, applied, others))
        least = max(alone.violations, rest.launched)
        most = together if together.violations > least else alone._replace(violations=least)
        bounds.append(RuleBound(least, most.violations, rest.worded(most), rest.launched))
    return tuple(bounds)


def _bears_on(hard: AppliedRule, rest: Remainder) -> bool:
    """Return whether a hard rule can raise the bound of this one."""
    if hard is rest.applied:
        return False
    return runs.run_limit(hard) is not None if rest.rule.rule == "changes" else rest.is_quota(hard)


# A kind that is not listed, such as `gap`, is bounded by the violations of the kept units alone.
_KINDS: dict[str, Callable[[Remainder], Bound]] = {
    "at most": windows.at_most,
    "at least": windows.at_least,
    "exactly": windows.exactly,
    "longest run": runs.longest_run,
    "shortest run": runs.shortest_run,
    "changes": runs.changes,
    "never after": order.never_after,
    "all before": order.all_before,
    "within": places.within,
    "stay": places.stay,
    "keep order": order.keep_order,
    "spread": places.spread,
}
