"""One sequence under annealing, which several threads may work on, a stretch each."""

import math
from collections.abc import Callable
from functools import partial
from itertools import pairwise

import numpy as np

from simline.sequencing.search.buffers.annealer import Outcome, Round, anneal
from simline.sequencing.search.buffers.packing import Packed
from simline.sequencing.search.buffers.stretch import Stretch, survey
from simline.sequencing.search.lanes import blank_rows
from simline.support.ticks import Ints

SHORTEST_STRETCH = 600  # below this, the cuts cost more than the sharing gains
_MARGIN = 8  # units on each side of a cut that stay, so that neighbours hardly feel each other
_JITTER = 0.4  # of a stretch: cuts move from round to round, and units cross them


class Chain:
    def __init__(self, packed: Packed, kinds: Ints, temperature: float) -> None:
        self._packed = packed
        self._whole, self._best = self._stretch_of(kinds), self._stretch_of(kinds)
        self.cost = survey(self._whole)
        self.temperature = temperature

    @property
    def kinds(self) -> Ints:
        return self._whole.kinds

    def tasks(
        self, parts: int, orders: Round, rng: np.random.Generator
    ) -> list[Callable[[], Outcome]]:
        """A round of work for each of `parts` threads. Their stretches share no row."""
        units = len(self.kinds)
        cuts = (np.arange(1, parts) + rng.uniform(-_JITTER, _JITTER, parts - 1)) * units / parts
        self._best.kinds[:] = self.kinds
        tasks: list[Callable[[], Outcome]] = []
        for left, right in pairwise([-_MARGIN, *cuts.astype(int).tolist(), units + _MARGIN]):
            first, end = left + _MARGIN, right - _MARGIN
            stretch = self._whole._replace(
                kinds=self.kinds[first:end],
                forward=self._whole.forward[first : end + 1],
                backward=self._whole.backward[first : end + 1],
            )
            dice = rng.integers(2**64, size=2, dtype=np.uint64)
            tasks.append(partial(anneal, stretch, dice, orders, self._best.kinds[first:end]))
        return tasks

    def join(self, outcomes: list[Outcome], record: int) -> tuple[int, Ints] | None:
        """Put the stretches together again. Returns the round's best if it beats the record.

        Each thread took the others' units to stand still, so their changes need not quite add up.
        """
        promise = self.cost + sum(outcome.best_change for outcome in outcomes)
        self.cost = survey(self._whole)
        self.temperature = math.fsum(outcome.temperature for outcome in outcomes) / len(outcomes)
        found = [(self.cost, self.kinds)]
        if promise < record:
            found.append((survey(self._best), self._best.kinds))
        cost, kinds = min(found, key=lambda candidate: candidate[0])
        return (cost, kinds.copy()) if cost < record else None

    def _stretch_of(self, kinds: Ints) -> Stretch:
        push, room, start, *_ = self._packed
        forward, backward = (blank_rows(len(kinds) + 1, room.dtype) for _ in range(2))
        forward[0] = start[0]
        return Stretch(kinds.copy(), forward, backward, push, room)
