"""One sequence under annealing, which several threads may work on, a stretch each."""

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

_MARGIN = 8  # units on each side of a cut that stay, so that neighbours hardly feel each other
_JITTER = 0.4  # of a stretch: cuts move from round to round, and units cross them


class Chain:
    def __init__(self, phase: Phase, kinds: Ints, temperature: float) -> None:
        self._phase = phase
        self.state, self._best = phase.state(kinds), phase.state(kinds)
        self._parts: list[tuple[slice, SearchState]] = []
        self.cost = phase.recompute(self.state)
        self.temperature = temperature

    @property
    def kinds(self) -> Ints:
        return self.state.offsets.kinds

    def tasks(
        self, parts: int, settings: RoundSettings, rng: np.random.Generator
    ) -> list[Callable[[], RoundResult]]:
        """A round of work for each of `parts` threads. Their stretches share no row."""
        units = len(self.kinds)
        cuts = (np.arange(1, parts) + rng.uniform(-_JITTER, _JITTER, parts - 1)) * units / parts
        ends = pairwise([-_MARGIN, *cuts.astype(int).tolist(), units + _MARGIN])
        spans = [slice(left + _MARGIN, right - _MARGIN) for left, right in ends]
        self._parts = [
            (span, self._phase.part_of(self.state, span, parts) if parts > 1 else self.state)
            for span in spans
        ]
        best = self._best.offsets.kinds
        best[:] = self.kinds
        return [
            partial(
                anneal, part, rng.integers(2**64, size=2, dtype=np.uint64), settings, best[span]
            )
            for span, part in self._parts
        ]

    def join(self, results: list[RoundResult], record: PhaseCost) -> tuple[PhaseCost, Ints] | None:
        """Put the stretches together again. Returns the round's best if it beats the record.

        Each thread took the others' units to stand still, so their changes need not quite add up.
        """
        best = _sum(self.cost, *(result.best_change for result in results))
        if len(results) == 1:
            self.cost = _sum(self.cost, results[0].change)
        else:
            self._put_together()
            best = self._phase.recompute(self._best) if best < record else record
        self.temperature = math.fsum(result.temperature for result in results) / len(results)
        found = [(self.cost, self.kinds), (best, self._best.offsets.kinds)]
        cost, kinds = min(found, key=lambda candidate: candidate[0])
        return (cost, kinds.copy()) if cost < record else None

    def _put_together(self) -> None:
        """Should the stretches together give ground at an earlier level, only the first is kept."""
        before = self.kinds.copy()
        for span, part in self._parts:
            self.kinds[span] = part.offsets.kinds
        together = self._phase.recompute(self.state)
        if together.earlier > self.cost.earlier:
            rest = slice(self._parts[0][0].stop, None)
            self.kinds[rest] = before[rest]
            together = self._phase.recompute(self.state)
        self.cost = together


def _sum(*standings: PhaseCost) -> PhaseCost:
    return PhaseCost(*map(sum, zip(*standings, strict=True)))
