"""Rules as buffers, so that the scans can tell at a glance which moves would break them.

"At most H in N" is a buffer that a selected unit fills by N - H, and any other drains by H. For
1 in N and for N - 1 in N, that is for runs too, it spills exactly the violations, but near the
ends of the day. For other ratios it is an estimate.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from simline.sequencing.search.buffers.packing import Buffers
from simline.sequencing.search.rules.entries import ANY, Rulebook
from simline.sequencing.search.rules.ledger import CHANGES, ENTRY, RUNS, WINDOWS, Entry

LANES = 32  # of every search with rules, at least, so that one kernel serves all its phases
_LARGEST_ROOM = 1000


class _Ratio(NamedTuple):
    entry: Entry
    selected: np.ndarray  # by units
    most: int
    span: int

    @property
    def room(self) -> int:
        return int(self.most * (self.span - self.most))


def paint_first(book: Rulebook, entries: np.ndarray) -> np.ndarray:
    """The entries in the order of pricing, led by the dearest changes of the whole day, if any.

    Those with the most to gain come early, so that the others can give up sooner.
    """
    entries = entries[np.lexsort((entries["family"], entries["is_earlier"]))]
    paints = np.flatnonzero((entries["family"] == CHANGES) & _covers_the_day(book, entries))
    if not len(paints):
        blank = np.zeros(1, ENTRY)
        blank["sure_from"] = ANY
        return np.concatenate([blank, entries])
    paint = paints[entries["price"][paints].argmax()]
    return np.concatenate([entries[[paint]], np.delete(entries, paint)])


def guided(
    book: Rulebook, entries: np.ndarray, kept: int, stations: Buffers, usual: int
) -> Buffers:
    """The stations, then the guides. Entries learn which guides are exact, and where.

    To keep the lanes narrow a guide may weigh less than its rule, down to the `usual` rise.
    """
    ratios = [ratio for ratio in _ratios(book, entries) if 0 < ratio.most < ratio.span]
    ratios.sort(key=lambda ratio: (ratio.entry["family"] == RUNS, ratio.span))
    ratios = [r for r in ratios if r.room <= _LARGEST_ROOM][: -len(stations.room) % LANES or LANES]
    rooms = np.array([ratio.room for ratio in ratios], float)
    prices = np.array([ratio.entry["price"] for ratio in ratios], float)
    heaviest, spare = usual, stations.spare_room(stations.number)
    while heaviest < prices.max(initial=0) and rooms @ np.minimum(prices, 2 * heaviest) <= spare:
        heaviest *= 2

    buffers = stations
    for ratio in ratios:
        entry, selected, most, span = ratio
        weight = min(int(entry["price"]), heaviest)
        if ratio.room * weight > buffers.spare_room(
            stations.number if entry["family"] == RUNS else np.int64
        ):
            continue
        push, start = np.where(selected, span - most, -most), 0
        for step in push[entry["first"] : book.today + kept].tolist():
            start = min(max(0, start + step), ratio.room)
        is_one_sided = (entry["least"] == 0) != (entry["most"] == ANY)
        if entry["family"] == WINDOWS and is_one_sided and most in (1, span - 1):
            margin = span - 1 if entry["least"] or most < span - 1 else 0
            entry["lane"], entry["lane_weight"] = len(buffers.room), weight
            entry["sure_from"], entry["sure_to"] = entry["first"] + margin, entry["end"] - margin
        one = Buffers(np.array([ratio.room]), np.array([start]), push[:, np.newaxis])
        buffers = buffers.beside(one.scaled(weight))
    return buffers


def _ratios(book: Rulebook, entries: np.ndarray) -> Iterator[_Ratio]:
    for number in np.flatnonzero(_covers_the_day(book, entries) & (entries["price"] > 0)):
        entry = entries[number]
        marks, span = book.marks[entry["row"]], entry["span"]
        if entry["family"] == WINDOWS:
            yield _Ratio(entry, marks == entry["group"], entry["most"], span)
            yield _Ratio(entry, marks != entry["group"], span - entry["least"], span)
        elif entry["family"] == RUNS:
            counts = np.bincount(marks[marks >= 0])
            for group in np.argsort(-counts)[:LANES]:
                if counts[group] > entry["most"]:
                    yield _Ratio(entry, marks == group, entry["most"], entry["most"] + 1)


def _covers_the_day(book: Rulebook, entries: np.ndarray) -> np.ndarray:
    return (entries["first"] <= book.today) & (entries["end"] >= book.end)
