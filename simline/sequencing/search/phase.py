"""A phase of the search, which lowers the cost at one priority while it holds the earlier ones."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from simline.sequencing.search.annealer import PhaseCost, RoundSettings, SearchState, prepare
from simline.sequencing.search.lanes import blank_rows
from simline.sequencing.search.line.pricing import ModelState
from simline.sequencing.search.parameters import PARAMETERS
from simline.sequencing.search.rules import pricing as rule_pricing
from simline.sequencing.search.rules.state import RuleState
from simline.sequencing.search.stations.offsets import Offsets, recompute
from simline.support.ticks import Ints


class CoolingSchedule(NamedTuple):
    """A ceiling on the temperature, and a rate of uphill moves. Both fall geometrically.

    The *progress* of a phase runs from 0 to 1.
    """

    hottest: float
    coolest: float
    cooled_at: float = 1.0  # the progress from which the ceiling is `coolest`
    first_rate: float = 1.0  # out of reach, so that the ceiling alone sets the temperature
    last_rate: float = 1.0

    def ceiling(self, progress: float) -> float:
        """Return the highest temperature at this progress."""
        cooled = min(1, progress / self.cooled_at)
        return self.hottest ** (1 - cooled) * self.coolest**cooled

    def rate(self, progress: float) -> float:
        """Return how many uphill moves are to be accepted for each unit of effort."""
        return self.first_rate * (self.last_rate / self.first_rate) ** progress


@dataclass(frozen=True)
class Phase:
    """What one phase prices, and how it searches. Units that it cannot tell apart are a *kind*."""

    kind_of: Ints  # of each item in the sequences of the incumbent
    lanes: np.ndarray  # the stations, as `Stations.in_lanes` gives them
    cooling: CoolingSchedule
    goal: Callable[[PhaseCost], PhaseCost]  # from the best cost so far, one at which to stop
    settings: RoundSettings  # those that are the same in every round
    shortest_segment: int  # the fewest units that are worth a thread
    rules: RuleState | None = None
    line: ModelState | None = None
    penalties_until: float = 0.0  # the progress from which violations carry no penalties

    @property
    def round_seconds(self) -> float:
        """How long a round must be, for the copying of its segments not to count."""
        counts = len(self.rules.constraints) * len(self.rules.kinds) if self.rules else 0
        steps = self.line.effort * len(self.line.costs) if self.line else 0
        return PARAMETERS.round_seconds * max(1, (counts + steps) / PARAMETERS.copied_in_a_round)

    def settings_at(self, progress: float) -> RoundSettings:
        """Return the settings with the ceiling, the uphill rate and the penalties of a round."""
        penalties = PARAMETERS.penalties
        if progress > self.penalties_until:
            penalties = penalties._replace(rise=0.0)
        return self.settings._replace(
            hottest=float(self.cooling.ceiling(progress)),
            uphill_rate=float(self.cooling.rate(progress)),
            penalties=penalties,
        )

    def compiled(self, threads: int) -> "Phase":
        """Return the phase with its code compiled, ready to run."""
        address = prepare(self.state(self.kind_of[:0]), self.settings.mix, threads > 1)
        return replace(self, settings=self.settings._replace(propose_at=address))

    def state(self, kinds: Ints) -> SearchState:
        """Return a state of its own for this sequence of the open units, yet to be computed."""
        row = self.lanes.dtype
        offsets = Offsets(
            kinds=kinds.copy(),
            forward=blank_rows(len(kinds) + 1, row),
            backward=blank_rows(len(kinds) + 1, row),
            excess=self.lanes[3:],
            slack=self.lanes[:1],
            is_real=self.lanes[2:3],
            spare=blank_rows(1, row),
        )
        offsets.forward[0] = self.lanes[1]
        state = self.segment(SearchState(offsets, self.rules, self.line), slice(0, len(kinds)), 1)
        state.offsets.kinds[:] = kinds
        return state

    def segment(self, whole: SearchState, span: slice, parts: int) -> SearchState:
        """Return one of so many segments. It shares the offsets, and has copies of all else."""
        offsets, rules, line = whole
        kinds = offsets.kinds[span]
        if rules is not None:
            rules = rules.copy(parts)._replace(origin=rules.origin + span.start)
            kinds = rules.kinds[rules.origin :][: len(kinds)]
        if line is not None:
            day = line.kinds.copy() if rules is None else rules.kinds[rules.today : -1]
            line = line.copy()._replace(kinds=day, origin=line.origin + span.start)
            kinds = day[line.origin :][: len(kinds)]
        cuts = slice(span.start, span.stop + 1)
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
            constraints = rules.constraints
            by_rule = np.zeros((1, constraints["rule"].max() + 1), np.int64)
            rule_pricing.recompute(rules, rules.kinds[np.newaxis, rules.today : -1], by_rule)
            violations = np.maximum(0, constraints["count"] - constraints["free"])
            costs = constraints["weight"] * violations
            earlier += int(costs[constraints["is_earlier"]].sum(dtype=np.int64))
            target += int(costs[~constraints["is_earlier"]].sum(dtype=np.int64))
        return PhaseCost(earlier, target)
