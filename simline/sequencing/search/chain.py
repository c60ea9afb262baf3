"""One sequence under annealing. Several threads may work on it, each on its own segment."""

import math
from collections.abc import Callable
from functools import partial
from itertools import pairwise

import numpy as np

from simline.sequencing.search.annealer import (
    PhaseCost,
    RoundResult,
    RoundSettings,
    SearchState,
    anneal,
)
from simline.sequencing.search.phase import Phase
from simline.support.ticks import Ints

_MARGIN = 8  # units that stay on each side of a border, so that segments hardly affect each other
_JITTER = 0.4  # of a segment: borders move from round to round, so that units can cross them


class Chain:
    def __init__(self, phase: Phase, kinds: Ints, temperature: float) -> None:
        self._phase, self.temperature = phase, temperature
        self.state, self._best = phase.state(kinds), phase.state(kinds)
        self._segments: list[tuple[slice, SearchState]] = []
        self.cost = phase.recompute(self.state)

    @property
    def kinds(self) -> Ints:
        return self.state.offsets.kinds

    def tasks(
        self, parts: int, settings: RoundSettings, rng: np.random.Generator
    ) -> list[Callable[[], RoundResult]]:
        """Return a round of work for each of `parts` threads."""
        units = len(self.kinds)
        cuts = (np.arange(1, parts) + rng.uniform(-_JITTER, _JITTER, parts - 1)) * units / parts
        ends = pairwise([-_MARGIN, *cuts.astype(int).tolist(), units + _MARGIN])
        spans = [slice(left + _MARGIN, right - _MARGIN) for left, right in ends]
        self._segments = [
            (span, self._phase.segment(self.state, span, parts) if parts > 1 else self.state)
            for span in spans
        ]
        best = self._best.offsets.kinds
        best[:] = self.kinds
        seeds = rng.integers(2**64, size=(parts, 2), dtype=np.uint64)
        return [
            partial(anneal, segment, seed.copy(), settings, best[span])
            for (span, segment), seed in zip(self._segments, seeds, strict=True)
        ]

    def join(self, results: list[RoundResult], record: PhaseCost) -> tuple[PhaseCost, Ints] | None:
        """Put the segments together again, and return the round's best if it beats the record.

        Each thread took the others' units to stand still, so their changes need not quite add up.
        """
        best = _sum(self.cost, *(result.best_change for result in results))
        if len(results) == 1:
            self.cost = _sum(self.cost, results[0].change)
        else:
            self._put_together(_sum(self.cost, *(result.change for result in results)))
            best = self._phase.recompute(self._best) if best < record else record
        self.temperature = math.fsum(result.temperature for result in results) / len(results)
        found = [(self.cost, self.kinds), (best, self._best.offsets.kinds)]
        cost, kinds = min(found, key=lambda candidate: candidate[0])
        return (cost, kinds.copy()) if cost < record else None

    def _put_together(self, expected: PhaseCost) -> None:
        """If the segments together harm an earlier priority, only the first one's work is kept."""
        before = self.kinds.copy()
        for span, segment in self._segments:
            self.kinds[span] = segment.offsets.kinds
        if self.state.rules:  # each segment has let all penalties fade, and raised its own
            tables = [segment.rules.penalties for _, segment in self._segments if segment.rules]
            np.max(tables, axis=0, out=self.state.rules.penalties)
        together = self._phase.recompute(self.state)
        if together.earlier > max(self.cost.earlier, expected.earlier):
            rest = slice(self._segments[0][0].stop, None)
            self.kinds[rest] = before[rest]
            together = self._phase.recompute(self.state)
        self.cost = together


def _sum(*costs: PhaseCost) -> PhaseCost:
    return PhaseCost(*map(sum, zip(*costs, strict=True)))
