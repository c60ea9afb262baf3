"""What is settled once some units are kept, and what is left to place, as one rule sees it."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from simline.analytic.rules.counter import count_rule
from simline.scenario import Scenario
from simline.scenario.rules.applied import AppliedRule
from simline.scenario.rules.before import last_run
from simline.scenario.rules.selection import UNSELECTED
from simline.schedule.violations import RuleCount
from simline.support.ticks import Ints
from simline.support.wording import counted


class Least(NamedTuple):
    violations: int
    reason: str = ""  # empty where the units already placed are the only cause


def total(parts: Iterable[Least]) -> Least:
    """Their sum, with the reason of the greatest that has one."""
    found = [part for part in parts if part.violations > 0]
    reason = max((part for part in found if part.reason), default=Least(0)).reason
    return Least(sum(part.violations for part in found), reason)


class Rest:
    def __init__(
        self,
        scenario: Scenario,
        applied: AppliedRule,
        kept: Sequence[int] | Ints,
        hard: Sequence[AppliedRule] = (),
    ) -> None:
        """`hard` are other rules, which may be taken as kept."""
        self.scenario, self.applied, self.rule, self.hard = scenario, applied, applied.rule, hard
        self.kept = np.asarray(kept, np.int64)
        self.left = scenario.demand - np.bincount(self.kept, minlength=len(scenario.demand))
        self.first = max(applied.first, len(self.kept))  # of the open positions in its range
        self.open = max(0, applied.end - self.first)
        self.outside = int(self.left.sum()) - self.open

    @cached_property
    def rows(self) -> Ints:
        """The table row of each unit: the kept ones, and then the others in any order."""
        return np.concatenate([self.kept, np.repeat(np.arange(len(self.left)), self.left)])

    @cached_property
    def placed(self) -> Ints:
        """The groups of the units that the rule sees before the open positions."""
        kept = self.kept[self.applied.first : self.applied.end]
        return np.concatenate([self.applied.group_before, self.applied.group[kept]])

    @cached_property
    def left_by_group(self) -> Ints:
        """The unselected come last, so that `UNSELECTED` is their index."""
        counts = np.bincount(self.applied.group + 1, self.left, self.applied.groups + 1)
        return np.roll(counts.astype(np.int64), -1)

    @cached_property
    def settled(self) -> RuleCount:
        """What the kept units break, if the rule's range ended with them."""
        so_far = self.applied._replace(end=min(self.applied.end, len(self.kept)))
        return count_rule(so_far, self.rows, self.scenario.current_rows)

    def in_range(self, left: int) -> tuple[int, int]:
        """The fewest and the most of so many units that can stand in the open positions."""
        return max(0, left - self.outside), min(left, self.open)

    def group_in_range(self, group: int) -> tuple[int, int]:
        """The same for a group, which hard quotas on other stretches of the day may narrow."""
        left = int(self.left_by_group[group])
        least_outside, most_outside, end = 0, self.outside, 0
        for quota in sorted(filter(self.is_quota, self.hard), key=lambda quota: quota.end):
            if quota.first >= end:
                kind, count, end = quota.rule.rule, quota.rule.count, quota.end
                least_outside += count * (kind != "at most")
                most_outside -= max(0, end - quota.first - count) * (kind != "at least")
        fewest, most = (min(max(0, left - n), self.open) for n in (most_outside, least_outside))
        return fewest, most

    def is_quota(self, other: AppliedRule) -> bool:
        """Whether it counts the same units in a stretch of open positions beside this range."""
        applied = self.applied
        return (
            other.rule.rule in ("at most", "at least", "exactly")
            and other.rule.span is None
            and len(self.kept) <= other.first < other.end
            and (other.end <= applied.first or applied.end <= other.first)
            and other.groups == applied.groups == 1
            and np.array_equal(other.group, applied.group)
        )

    def trailing(self, group: int) -> int:
        """The length of the run of a group with which the placed units end."""
        return last_run(self.placed) if len(self.placed) and self.placed[-1] == group else 0

    def having(self, count: int, group: int = UNSELECTED, verb: str = "must") -> str:
        """'310 units have sunroof', or '12 units with colour red must stand in its positions'."""
        units, value = counted(count, "unit"), self.applied.value_of(group)
        what = f"{self.rule.units} {value}".strip()
        if self.outside or not what:
            return f"{units}{f' with {what}' * bool(what)} {verb} stand in its positions"
        return f"{units} {'has' if count == 1 else 'have'} {what}"

    def worded(self, least: Least) -> str:
        if not least.violations:
            return ""
        kept = counted(len(self.kept), "kept unit")
        if not least.reason:
            cause = f"the {kept}" if len(self.kept) else "the units of the day before"
            return f"after {cause}, {counted(least.violations, 'violation')} cannot be avoided"
        return f"after the {kept}, {least.reason}" if len(self.kept) else least.reason
