"""The least excess when more units must stand in a row than its sliding windows allow.

A path from the first position to the last crosses whole windows, or steps over single positions.
It has room for the windows' allowances and a unit per step, and whatever is beyond that room is
excess in its windows. Paths that share no window add up. The best set of paths is a flow of least
cost, and by duality what it shows is the true minimum.
"""

from collections.abc import Callable, Iterator
from itertools import count, islice, takewhile
from typing import NamedTuple

import numpy as np

from simline.support.ticks import Ints


class Windows(NamedTuple):
    starts: Ints
    ends: Ints  # the first position past each
    room: Ints  # for so many units, without excess


def least_excess(
    windows: Windows, positions: int, units: int, paths: int, out_of_time: Callable[[], bool]
) -> tuple[int, int]:
    """Return the least excess, and how many units fit without any.

    With too few `paths`, or too little time, only a part of the excess is shown.
    """
    tight = []
    for room in takewhile(lambda room: room < units, islice(_rooms(windows, positions), paths)):
        tight.append(room)
        if out_of_time():
            break
    return sum(units - room for room in tight), min(tight, default=units)


def _rooms(windows: Windows, positions: int) -> Iterator[int]:
    """Yield how much room each further path adds, by successive shortest paths."""
    from scipy.sparse import csr_matrix  # slow to load, and only a crowded day needs it
    from scipy.sparse.csgraph import dijkstra

    starts, ends, room = windows
    steps = np.arange(positions)
    middles = positions + 1 + np.arange(len(room))  # a node per window keeps its arcs apart
    nodes = positions + 1 + len(room)
    used, potential = np.zeros(len(room), bool), np.zeros(nodes)
    for found in count():
        opened = np.bincount(starts[used], minlength=positions + 1)
        closed = np.bincount(ends[used], minlength=positions + 1)
        stepping = found - np.cumsum(opened - closed)[:-1]  # below 0 where windows overlap
        entries, exits = np.where(used, ends, starts), np.where(used, starts, ends)
        arcs: tuple[tuple[np.ndarray, ...], ...] = (
            (steps, steps + 1, 1.0 * (stepping >= 0)),
            (steps + 1, steps, -1.0 * (stepping > 0)),
            (entries, middles, np.where(used, 0, room)),
            (middles, exits, np.where(used, -room, 0)),
        )
        tails, heads, costs = (np.concatenate(part) for part in zip(*arcs, strict=True))
        reduced = costs + potential[tails] - potential[heads]
        graph = csr_matrix((reduced, (tails, heads)), shape=(nodes, nodes))
        distance, came_from = dijkstra(graph, indices=0, return_predecessors=True)
        potential += distance
        yield round(potential[positions])

        node, previous = positions, came_from.tolist()
        while node := previous[node]:
            if node > positions:
                used[node - positions - 1] ^= True
