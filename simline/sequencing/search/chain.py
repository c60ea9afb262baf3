"""One sequence under annealing, which several threads may work on, a stretch each."""

import math
from collections.abc import Callable
from functools import partial
from itertools import pairwise

import numpy as np

from simline.sequencing.search.annealer import Bench, Outcome, Round, Standing, anneal
from simline.sequencing.search.phase import Phase
from simline.support.ticks import Ints

SHORTEST_STRETCH = 600  # below this, the cuts cost more than the sharing gains
_MARGIN = 8  # units on each side of a cut that stay, so that neighbours hardly feel each other
_JITTER = 0.4  # of a stretch: cuts move from round to round, and units cross them


class Chain:
    def __init__(self, phase: Phase, kinds: Ints, temperature: float) -> None:
        self._phase = phase
        self.bench, self._best = phase.bench(kinds), phase.bench(kinds)
        self._parts: list[tuple[slice, Bench]] = []
        self.standing = phase.survey(self.bench)
        self.temperature = temperature

    @property
    def kinds(self) -> Ints:
        return self.bench.stretch.kinds

    def tasks(
        self, parts: int, orders: Round, rng: np.random.Generator
    ) -> list[Callable[[], Outcome]]:
        """A round of work for each of `parts` threads. Their stretches share no row."""
        units = len(self.kinds)
        cuts = (np.arange(1, parts) + rng.uniform(-_JITTER, _JITTER, parts - 1)) * units / parts
        ends = pairwise([-_MARGIN, *cuts.astype(int).tolist(), units + _MARGIN])
        spans = [slice(left + _MARGIN, right - _MARGIN) for left, right in ends]
        self._parts = [
            (span, self._phase.part_of(self.bench, span, parts) if parts > 1 else self.bench)
            for span in spans
        ]
        best = self._best.stretch.kinds
        best[:] = self.kinds
        return [
            partial(anneal, part, rng.integers(2**64, size=2, dtype=np.uint64), orders, best[span])
            for span, part in self._parts
        ]

    def join(self, outcomes: list[Outcome], record: Standing) -> tuple[Standing, Ints] | None:
        """Put the stretches together again. Returns the round's best if it beats the record.

        Each thread took the others' units to stand still, so their changes need not quite add up.
        """
        best = _sum(self.standing, *(outcome.best_change for outcome in outcomes))
        if len(outcomes) == 1:
            self.standing = _sum(self.standing, outcomes[0].change)
        else:
            self._put_together()
            best = self._phase.survey(self._best) if best < record else record
        self.temperature = math.fsum(outcome.temperature for outcome in outcomes) / len(outcomes)
        found = [(self.standing, self.kinds), (best, self._best.stretch.kinds)]
        standing, kinds = min(found, key=lambda candidate: candidate[0])
        return (standing, kinds.copy()) if standing < record else None

    def _put_together(self) -> None:
        """Should the stretches together give ground at an earlier level, only the first is kept."""
        before = self.kinds.copy()
        for span, part in self._parts:
            self.kinds[span] = part.stretch.kinds
        together = self._phase.survey(self.bench)
        if together.earlier > self.standing.earlier:
            rest = slice(self._parts[0][0].stop, None)
            self.kinds[rest] = before[rest]
            together = self._phase.survey(self.bench)
        self.standing = together


def _sum(*standings: Standing) -> Standing:
    return Standing(*map(sum, zip(*standings, strict=True)))
