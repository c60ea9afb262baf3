"""One sequence under annealing. Several threads may work on it, each on its own segment."""

from collections.abc import Callable
from functools import partial
from itertools import pairwise
from statistics import fmean

import numpy as np

from simline.sequencing.search.annealer import (
    PhaseCost,
    RoundResult,
    RoundSettings,
    SearchState,
    anneal,
)
from simline.sequencing.search.parameters import PARAMETERS
from simline.sequencing.search.phase import Phase
from simline.support.ticks import Ints


class Chain:
    """A sequence of a phase's kinds, with its state, its cost and its temperature."""

    def __init__(self, phase: Phase, kinds: Ints, temperature: float) -> None:
        self._phase = phase
        self.temperature = temperature
        self.state = phase.state(kinds)
        self.cost = phase.recompute(self.state)
        self._best = phase.state(kinds)  # the best order of the last round
        self._segments: list[tuple[slice, SearchState]] = []

    @property
    def kinds(self) -> Ints:
        """The sequence as it is now."""
        return self.state.offsets.kinds

    def copy(self) -> "Chain":
        """Return a chain that goes on from here on its own, with the same penalties."""
        other = Chain(self._phase, self.kinds, self.temperature)
        if self.state.rules and other.state.rules:
            other.state.rules.penalties[:] = self.state.rules.penalties
        return other

    def tasks(
        self, parts: int, settings: RoundSettings, rng: np.random.Generator
    ) -> list[Callable[[], RoundResult]]:
        """Return a round of work for each of `parts` threads."""
        if self.state.rules and not settings.penalties.rise:
            self.state.rules.penalties[:] = 0
        self._segments = [
            (span, self._phase.segment(self.state, span, parts) if parts > 1 else self.state)
            for span in self._spans(parts, rng)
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
        expected = _sum(self.cost, *(result.change for result in results))
        if len(results) == 1:
            self.cost = expected
        else:
            self._put_together(expected)
            best = self._phase.recompute(self._best) if best < record else record
        self.temperature = fmean(result.temperature for result in results)
        found = [(self.cost, self.kinds), (best, self._best.offsets.kinds)]
        cost, kinds = min(found, key=lambda candidate: candidate[0])
        return (cost, kinds.copy()) if cost < record else None

    def _spans(self, parts: int, rng: np.random.Generator) -> list[slice]:
        """Return the positions of each segment, between borders that are drawn anew."""
        units = len(self.kinds)
        margin = PARAMETERS.segment_margin
        jitter = rng.uniform(-PARAMETERS.border_jitter, PARAMETERS.border_jitter, parts - 1)
        borders = (np.arange(1, parts) + jitter) * units / parts
        ends = pairwise([-margin, *borders.astype(int).tolist(), units + margin])
        return [slice(left + margin, right - margin) for left, right in ends]

    def _put_together(self, expected: PhaseCost) -> None:
        """Take over the segments' work. If it harms an earlier priority, only the first's stays."""
        before = self.kinds.copy()
        for span, segment in self._segments:
            self.kinds[span] = segment.offsets.kinds
        if self.state.rules:  # each segment has let all penalties fade, and raised its own
            tables = [segment.rules.penalties for _, segment in self._segments if segment.rules]
            np.max(tables, axis=0, out=self.state.rules.penalties)
        together = self._phase.recompute(self.state)
        if together.earlier > max(self.cost.earlier, expected.earlier):
            first_span, _ = self._segments[0]
            self.kinds[first_span.stop :] = before[first_span.stop :]
            together = self._phase.recompute(self.state)
        self.cost = together


def _sum(*costs: PhaseCost) -> PhaseCost:
    return PhaseCost(sum(cost.earlier for cost in costs), sum(cost.target for cost in costs))
