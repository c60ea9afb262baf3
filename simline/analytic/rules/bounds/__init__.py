"""How often each rule must be broken at least, as far as counting shows."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from simline.analytic.rules.bounds import order, places, runs, windows
from simline.analytic.rules.bounds.rest import Least, Rest
from simline.scenario import Scenario
from simline.scenario.rules.applied import AppliedRule
from simline.scenario.rules.rule import HARD
from simline.support.ticks import Ints


class RuleBound(NamedTuple):
    """A hard rule with `given_hard` above 0 shows that the hard rules cannot all hold."""

    violations: int  # for every sequence that begins with the kept units
    given_hard: int  # for those of them that keep the other hard rules; never less
    reason: str  # why the greater of the two is not 0, or ""


def least_violations(scenario: Scenario, kept: Sequence[int] | Ints = ()) -> tuple[RuleBound, ...]:
    """A bound per applied rule, for sequences that begin with the table rows `kept`."""
    hard = [applied for applied in scenario.applied_rules if applied.rule.priority == HARD]
    bounds = []
    for applied in scenario.applied_rules:
        rest, least_of = Rest(scenario, applied, kept), _KINDS[applied.rule.rule]
        alone = together = least_of(rest)
        if helpers := [other for other in hard if _bears_on(other, rest)]:
            together = least_of(Rest(scenario, applied, kept, helpers))
        most = together if together.violations > alone.violations else alone
        bounds.append(RuleBound(alone.violations, most.violations, rest.worded(most)))
    return tuple(bounds)


def _bears_on(hard: AppliedRule, rest: Rest) -> bool:
    if hard is rest.applied:
        return False
    return runs.run_limit(hard) is not None if rest.rule.rule == "changes" else rest.is_quota(hard)


_KINDS: dict[str, Callable[[Rest], Least]] = {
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
    "spread": places.spread,
}
