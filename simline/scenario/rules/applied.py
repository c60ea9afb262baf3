"""A rule applied to a day: which rows it selects, and which positions it covers.

The counter and the search both start from this, and share nothing else.
"""

from typing import NamedTuple

import numpy as np

from simline.scenario.rules.kinds import QUOTAS
from simline.scenario.rules.positions import NO_BLOCKS
from simline.scenario.rules.rule import FIXED, TOMORROW, Limit, Rule
from simline.support.ticks import Ints


class AppliedRule(NamedTuple):
    """A rule in table rows and positions. These count from 0; the day before has negative ones."""

    rule: Rule
    group: Ints  # per table row: -1 if it is not selected, else the number of its value
    other: np.ndarray  # per table row: whether `other` selects it
    group_before: Ints  # the same for the last units of the day before, as far as the rule looks
    other_before: np.ndarray
    groups: int  # at least 1; each is held to the rule on its own
    first: int
    end: int  # the first position past the rule's range
    earliest: Ints  # per table row, for `within`; either may lie outside the plan
    latest: Ints
    values: tuple[str, ...] = ()  # what each group is called, if a bare column made them
    span: int | None = None  # the length of a quota's sliding window
    blocks: Ints = NO_BLOCKS  # for other quotas: block i is from blocks[i] up to blocks[i + 1]
    ready: tuple[Limit, ...] = ()  # per table row, the `from` of `within` as given, if it has one
    due: tuple[Limit, ...] = ()  # the same for `to`

    @property
    def to_tomorrow(self) -> bool:
        return self.rule.last == TOMORROW

    @property
    def is_lots(self) -> bool:
        """Whether it is the rule that keeps each row's units in one piece."""
        return self.rule.rule == "changes" and self.rule.priority == FIXED

    @property
    def tallies(self) -> int:
        """How many running counts it takes to follow the rule along the day."""
        return self.groups if self.rule.rule in (*QUOTAS, "spread") else 1

    def value_of(self, group: int) -> str:
        """Return what a group is called, or "" if the rule has no bare column."""
        return self.values[group] if 0 <= group < len(self.values) else ""
