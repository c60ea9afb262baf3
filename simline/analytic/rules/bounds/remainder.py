"""What is settled once some units are kept, and what is left to place, as one rule sees it."""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from simline.analytic.rules.counter import count_rule
from simline.analytic.rules.launched import launched_violations
from simline.scenario.rules.applied import AppliedRule
from simline.scenario.rules.before import last_run
from simline.scenario.rules.kinds import QUOTAS
from simline.scenario.rules.selection import UNSELECTED
from simline.schedule.violations import RuleCount
from simline.support.ticks import Ints
from simline.support.wording import counted


class Bound(NamedTuple):
    """The least number of violations, and why."""

    violations: int
    reason: str = ""  # empty where the units already placed are the only cause


def total(parts: Iterable[Bound]) -> Bound:
    """Return the sum of some bounds, with the reason of the greatest that has one."""
    found = [part for part in parts if part.violations > 0]
    reason = max((part for part in found if part.reason), default=Bound(0)).reason
    return Bound(sum(part.violations for part in found), reason)


class OpenDay(NamedTuple):
    """A day that begins with some kept units. Sequences are given by their table rows."""

    kept: Ints
    left: Ints  # per table row, the units that are not kept
    rows: Ints  # the kept units, and then the others in any order
    current: Ints
    out_of_time: Callable[[], bool]


class Remainder:
    """The units that are left to place, and the open positions, as one rule sees them."""

    def __init__(
        self, day: OpenDay, applied: AppliedRule, hard: Sequence[AppliedRule] = ()
    ) -> None:
        """`hard` are other rules, which the bound may assume to hold."""
        self.kept, self.left, self.rows, self.current, self.out_of_time = day
        self.applied, self.rule, self.hard = applied, applied.rule, hard
        self.first = max(applied.first, len(self.kept))  # of the open positions in its range
        self.open = max(0, applied.end - self.first)  # how many those are
        self.outside = int(self.left.sum()) - self.open  # the other open positions

    @cached_property
    def launched(self) -> int:
        """The violations among the kept units alone."""
        return launched_violations(self.applied, self.rows, self.current, len(self.kept))

    @cached_property
    def placed(self) -> Ints:
        """The groups of the units that the rule sees before the open positions."""
        kept = self.kept[self.applied.first : self.applied.end]
        return np.concatenate([self.applied.group_before, self.applied.group[kept]])

    @cached_property
    def left_by_group(self) -> Ints:
        """The units left in each group. The unselected come last, at the index `UNSELECTED`."""
        counts = np.bincount(self.applied.group + 1, self.left, self.applied.groups + 1)
        return np.roll(counts.astype(np.int64), -1)

    @cached_property
    def settled(self) -> RuleCount:
        """What the kept units break, if the rule's range ended with them."""
        so_far = self.applied._replace(end=min(self.applied.end, len(self.kept)))
        return count_rule(so_far, self.rows, self.current)

    def in_range(self, left: int) -> tuple[int, int]:
        """Return the fewest and the most of so many units that can stand in the open positions."""
        return max(0, left - self.outside), min(left, self.open)

    def group_in_range(self, group: int) -> tuple[int, int]:
        """Return `in_range` for a group, narrowed by hard quotas on other parts of the day."""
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
        """Return whether a rule counts the same units in open positions beside this range."""
        applied = self.applied
        return (
            other.rule.rule in QUOTAS
            and not other.rule.window
            and len(self.kept) <= other.first < other.end
            and (other.end <= applied.first or applied.end <= other.first)
            and other.groups == applied.groups == 1
            and np.array_equal(other.group, applied.group)
        )

    def trailing(self, group: int) -> int:
        """Return the length of the run of a group with which the placed units end."""
        return last_run(self.placed) if len(self.placed) and self.placed[-1] == group else 0

    def having(self, count: int, group: int = UNSELECTED, verb: str = "must") -> str:
        """Return words such as '310 units have sunroof'."""
        units, value = counted(count, "unit"), self.applied.value_of(group)
        what = f"{self.rule.units} {value}".strip()
        if self.outside or not what:
            return f"{units}{f' with {what}' * bool(what)} {verb} stand in its positions"
        return f"{units} {'has' if count == 1 else 'have'} {what}"

    def worded(self, bound: Bound) -> str:
        """Return the reason for a bound as a whole clause, or "" if it is 0."""
        if not bound.violations:
            return ""
        violations = counted(bound.violations, "violation")
        kept = counted(len(self.kept), "kept unit")
        if bound.violations == self.launched:
            return f"{violations} among the {counted(len(self.kept), 'unit')} already launched"
        if not bound.reason:
            cause = f"the {kept}" if len(self.kept) else "the units of the day before"
            return f"after {cause}, {violations} cannot be avoided"
        return f"after the {kept}, {bound.reason}" if len(self.kept) else bound.reason
