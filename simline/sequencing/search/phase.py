"""A phase of the search: one level is sought, while the levels before it are to be held."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from simline.sequencing.search.annealer import PhaseCost, SearchState
from simline.sequencing.search.lanes import blank_rows
from simline.sequencing.search.line import pricing as line_pricing
from simline.sequencing.search.line.pricing import LineState
from simline.sequencing.search.proposals import MoveMix
from simline.sequencing.search.rules import pricing as rule_pricing
from simline.sequencing.search.rules.constraints import copy_of
from simline.sequencing.search.rules.state import RuleState
from simline.sequencing.search.stations import offsets as station_offsets
from simline.sequencing.search.stations.offsets import Offsets
from simline.support.ticks import Ints


class CoolingSchedule(NamedTuple):
    """The temperature's ceiling falls from `hottest` to `coolest` over a share of each stage.

    Below it the thermostat rules, at rates of uphill moves that fall over the whole stage.
    """

    hottest: float
    coolest: float
    cooled_at: float = 1.0
    first_rate: float = 1.0  # out of reach, so that the ceiling alone sets the temperature
    last_rate: float = 1.0

    def ceiling(self, progress: float) -> float:
        return self.hottest * (self.coolest / self.hottest) ** min(1, progress / self.cooled_at)

    def rate(self, progress: float) -> float:
        return self.first_rate * (self.last_rate / self.first_rate) ** progress


@dataclass(frozen=True)
class Phase:
    """Its *kinds* are the units that nothing in this phase tells apart."""

    kind_of: Ints  # of each item in the sequences of the incumbent
    lanes: np.ndarray  # what `Stations.in_lanes` gives
    cooling: CoolingSchedule
    floor: Callable[[], int]  # below which what is sought cannot fall, as far as is known by now
    mix: MoveMix
    rules: RuleState | None = None
    line: LineState | None = None
    loss_is_earlier: bool = False
    leeway: float = 0.0

    @property
    def bulk(self) -> float:
        """How many times longer than usual a round must be, for its copying not to count."""
        constraints = (
            0 if self.rules is None else len(self.rules.constraints) * len(self.rules.kinds)
        )
        steps = 0 if self.line is None else self.line.effort * len(self.line.costs)
        return (constraints + steps) / 20_000

    def state(self, kinds: Ints) -> SearchState:
        """Parts of its own for this sequence of the open units. They have yet to be surveyed."""
        row = self.lanes.dtype
        forward, backward = (blank_rows(len(kinds) + 1, row) for _ in range(2))
        forward[0] = self.lanes[1]
        slack, counts, excess = self.lanes[:1], self.lanes[2:3], self.lanes[3:]
        whole = Offsets(kinds.copy(), forward, backward, excess, slack, counts, blank_rows(1, row))
        state = self.part_of(SearchState(whole, self.rules, self.line), slice(0, len(kinds)), 1)
        state.offsets.kinds[:] = kinds
        return state

    def part_of(self, whole: SearchState, span: slice, parts: int) -> SearchState:
        """One of so many stretches. It shares the buffers' rows, and has copies of all else."""
        offsets, rules, line = whole
        cuts, kinds = slice(span.start, span.stop + 1), offsets.kinds[span]
        if rules is not None:
            rules = copy_of(rules, parts)._replace(origin=rules.origin + span.start)
            kinds = rules.kinds[rules.origin :][: len(kinds)]
        if line is not None:
            day = line.kinds.copy() if rules is None else rules.kinds[rules.today : -1]
            line = line_pricing.copy_of(line)._replace(kinds=day, origin=line.origin + span.start)
            kinds = day[line.origin :][: len(kinds)]
        offsets = offsets._replace(
            kinds=kinds,
            forward=offsets.forward[cuts],
            backward=offsets.backward[cuts],
            spare=blank_rows(1, offsets.spare.dtype),
        )
        return SearchState(offsets, rules, line)

    def recompute(self, state: SearchState) -> PhaseCost:
        """Bring all parts up to date with the kinds."""
        loss = station_offsets.recompute(state.offsets)
        if state.line is not None:
            loss = line_pricing.recompute(state.line)
        totals = [loss, 0] if self.loss_is_earlier else [0, loss]
        if state.rules is not None:
            constraints, day = state.rules.constraints, state.rules.kinds[state.rules.today : -1]
            rule_pricing.recompute(
                state.rules, day[np.newaxis], np.zeros((1, constraints["rule"].max() + 1), np.int64)
            )
            weighted = constraints["weight"] * np.maximum(
                0, constraints["tally"] - constraints["free"]
            )
            totals[0] += int(weighted @ constraints["is_earlier"])
            totals[1] += int(weighted @ (1 - constraints["is_earlier"]))
        return PhaseCost(*totals)
