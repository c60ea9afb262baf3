"""A phase of the search, which lowers the cost at one priority while it holds the earlier ones."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from simline.sequencing.search.annealer import PhaseCost, RoundSettings, SearchState, prepare
from simline.sequencing.search.lanes import blank_rows
from simline.sequencing.search.line.pricing import LineState
from simline.sequencing.search.parameters import PARAMETERS
from simline.sequencing.search.rules import pricing as rule_pricing
from simline.sequencing.search.rules.state import RuleState
from simline.sequencing.search.stations.offsets import Offsets, recompute
from simline.support.ticks import Ints

_COPIED_IN_A_ROUND = 20_000  # numbers that can be copied in a small part of a usual round


class CoolingSchedule(NamedTuple):
    """A ceiling on the temperature, and a rate of uphill moves. Both fall geometrically."""

    hottest: float
    coolest: float
    cooled_at: float = 1.0  # the progress from which the ceiling is `coolest`
    first_rate: float = 1.0  # out of reach, so that the ceiling alone sets the temperature
    last_rate: float = 1.0
    penalties_until: float = 0.0  # the progress from which violations carry no penalties

    def ceiling(self, progress: float) -> float:
        return self.hottest * (self.coolest / self.hottest) ** min(1, progress / self.cooled_at)

    def rate(self, progress: float) -> float:
        return self.first_rate * (self.last_rate / self.first_rate) ** progress


@dataclass(frozen=True)
class Phase:
    """What one phase prices, and how it searches. Units that it cannot tell apart are a *kind*."""

    kind_of: Ints  # of each item in the sequences of the incumbent
    lanes: np.ndarray  # what `Stations.in_lanes` gives
    cooling: CoolingSchedule
    goal: Callable[[PhaseCost], PhaseCost]  # from the best cost so far, one at which to stop
    settings: RoundSettings  # those that are the same in every round
    rules: RuleState | None = None
    line: LineState | None = None
    shortest_segment: int = PARAMETERS.shortest_segment

    @property
    def round_factor(self) -> float:
        """How many times longer than usual a round must be, for its copying not to count."""
        counts = len(self.rules.constraints) * len(self.rules.kinds) if self.rules else 0
        steps = self.line.effort * len(self.line.costs) if self.line else 0
        return max(1, (counts + steps) / _COPIED_IN_A_ROUND)

    def compiled(self, threads: int) -> "Phase":
        """Return the phase with its code compiled, ready to run."""
        address = prepare(self.state(self.kind_of[:0]), self.settings.mix, threads > 1)
        return replace(self, settings=self.settings._replace(propose_at=address))

    def state(self, kinds: Ints) -> SearchState:
        """Return a state of its own for this sequence of the open units, yet to be computed."""
        row = self.lanes.dtype
        forward, backward = (blank_rows(len(kinds) + 1, row) for _ in range(2))
        forward[0] = self.lanes[1]
        slack, is_real, excess = self.lanes[:1], self.lanes[2:3], self.lanes[3:]
        whole = Offsets(kinds.copy(), forward, backward, excess, slack, is_real, blank_rows(1, row))
        state = self.segment(SearchState(whole, self.rules, self.line), slice(0, len(kinds)), 1)
        state.offsets.kinds[:] = kinds
        return state

    def segment(self, whole: SearchState, span: slice, parts: int) -> SearchState:
        """Return one of so many segments. It shares the offsets, and has copies of all else."""
        offsets, rules, line = whole
        cuts, kinds = slice(span.start, span.stop + 1), offsets.kinds[span]
        if rules is not None:
            rules = rules.copy(parts)._replace(origin=rules.origin + span.start)
            kinds = rules.kinds[rules.origin :][: len(kinds)]
        if line is not None:
            day = line.kinds.copy() if rules is None else rules.kinds[rules.today : -1]
            line = line.copy()._replace(kinds=day, origin=line.origin + span.start)
            kinds = day[line.origin :][: len(kinds)]
        offsets = offsets._replace(
            kinds=kinds,
            forward=offsets.forward[cuts],
            backward=offsets.backward[cuts],
            spare=blank_rows(1, offsets.spare.dtype),
        )
        return SearchState(offsets, rules, line)

    def recompute(self, state: SearchState) -> PhaseCost:
        """Bring all parts of a state up to date with its kinds, and return its cost."""
        offsets, rules, line = state
        loss = recompute(offsets)
        if line is not None:
            loss = line.recompute()
        earlier, target = (loss, 0) if self.settings.loss_is_earlier else (0, loss)
        if rules is not None:
            each, day = rules.constraints, rules.kinds[np.newaxis, rules.today : -1]
            rule_pricing.recompute(rules, day, np.zeros((1, each["rule"].max() + 1), np.int64))
            weighted = each["weight"] * np.maximum(0, each["count"] - each["free"])
            earlier += int(weighted @ each["is_earlier"])
            target += int(weighted @ (1 - each["is_earlier"]))
        return PhaseCost(earlier, target)
