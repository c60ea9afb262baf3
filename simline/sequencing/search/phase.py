"""A phase of the search: one level is sought, while the levels before it are to be held."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from simline.sequencing.search.annealer import Bench, Standing
from simline.sequencing.search.buffers import stretch as buffers
from simline.sequencing.search.buffers.stretch import Stretch
from simline.sequencing.search.lanes import blank_rows
from simline.sequencing.search.proposals import Mix
from simline.sequencing.search.replay import pricing as line
from simline.sequencing.search.replay.pricing import Replay
from simline.sequencing.search.rules import pricing as rules
from simline.sequencing.search.rules.entries import copy_of
from simline.sequencing.search.rules.ledger import Ledger
from simline.support.ticks import Ints


class Climate(NamedTuple):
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

    kind_of: Ints  # of each item in the sequences of the attempt
    lanes: np.ndarray  # what `Buffers.in_lanes` gives
    climate: Climate
    floor: Callable[[], int]  # below which what is sought cannot fall, as far as is known by now
    mix: Mix
    ledger: Ledger | None = None
    replay: Replay | None = None
    loss_is_earlier: bool = False
    leeway: float = 0.0

    @property
    def bulk(self) -> float:
        """How many times longer than usual a round must be, for its copying not to count."""
        entries = 0 if self.ledger is None else len(self.ledger.entries) * len(self.ledger.kinds)
        steps = 0 if self.replay is None else self.replay.effort * len(self.replay.costs)
        return (entries + steps) / 20_000

    def bench(self, kinds: Ints) -> Bench:
        """Parts of its own for this sequence of the open units. They have yet to be surveyed."""
        row = self.lanes.dtype
        forward, backward = (blank_rows(len(kinds) + 1, row) for _ in range(2))
        forward[0] = self.lanes[1]
        room, counts, push = self.lanes[:1], self.lanes[2:3], self.lanes[3:]
        whole = Stretch(kinds.copy(), forward, backward, push, room, counts, blank_rows(1, row))
        bench = self.part_of(Bench(whole, self.ledger, self.replay), slice(0, len(kinds)), 1)
        bench.stretch.kinds[:] = kinds
        return bench

    def part_of(self, whole: Bench, span: slice, parts: int) -> Bench:
        """One of so many stretches. It shares the buffers' rows, and has copies of all else."""
        stretch, ledger, replay = whole
        gaps, kinds = slice(span.start, span.stop + 1), stretch.kinds[span]
        if ledger is not None:
            ledger = copy_of(ledger, parts)._replace(origin=ledger.origin + span.start)
            kinds = ledger.kinds[ledger.origin :][: len(kinds)]
        if replay is not None:
            day = replay.kinds.copy() if ledger is None else ledger.kinds[ledger.today : -1]
            replay = line.copy_of(replay)._replace(kinds=day, origin=replay.origin + span.start)
            kinds = day[replay.origin :][: len(kinds)]
        stretch = stretch._replace(
            kinds=kinds,
            forward=stretch.forward[gaps],
            backward=stretch.backward[gaps],
            spare=blank_rows(1, stretch.spare.dtype),
        )
        return Bench(stretch, ledger, replay)

    def survey(self, bench: Bench) -> Standing:
        """Bring all parts up to date with the kinds."""
        loss = buffers.survey(bench.stretch)
        if bench.replay is not None:
            loss = line.survey(bench.replay)
        totals = [loss, 0] if self.loss_is_earlier else [0, loss]
        if bench.ledger is not None:
            entries, day = bench.ledger.entries, bench.ledger.kinds[bench.ledger.today : -1]
            rules.survey(
                bench.ledger, day[np.newaxis], np.zeros((1, entries["rule"].max() + 1), np.int64)
            )
            weighted = entries["weight"] * np.maximum(0, entries["tally"] - entries["free"])
            totals[0] += int(weighted @ entries["is_earlier"])
            totals[1] += int(weighted @ (1 - entries["is_earlier"]))
        return Standing(*totals)
