"""Counting the violations of whole sequences with the search's own constraints."""

from collections.abc import Sequence

import numpy as np

from simline.scenario.kinds import kinds_of
from simline.scenario.rules.applied import AppliedRule
from simline.sequencing.search.rules import pricing
from simline.sequencing.search.rules.constraints import ConstraintBuilder
from simline.sequencing.search.rules.hints import NO_HINTS
from simline.support.ticks import Ints


class BatchCounter:
    """A counter of each rule's violations. A sequence lists positions of the `current` one."""

    def __init__(self, rules: Sequence[AppliedRule], current: Ints) -> None:
        builder = ConstraintBuilder(rules, current, for_moves=False)
        kind_of_unit = kinds_of(builder.labels.T.astype(np.int64))
        self.kind_of = kind_of_unit[builder.today : -1]  # equal where no rule tells units apart
        self.constraints = len(builder.constraints)
        self._state = builder.state(kind_of_unit, kept=0, lanes=0, hints=NO_HINTS)
        self._rules = len(rules)

    def violations_on(self, days: Ints) -> Ints:
        """Return the violations, by sequences and rules."""
        found = np.zeros((len(days), self._rules), np.int64)
        if self.constraints:
            pricing.recompute(self._state, self.kind_of[days], found)
        return found
