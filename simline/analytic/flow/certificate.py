"""From any prices to a proven bound, in whole numbers, so that no tolerance can make it false.

Charge each station a toll for each run, such that the tolls of a run add up, over the stations,
to a price that depends only on its last kind. Every sequence then pays the same tolls in all:
the demand times those prices. So its cost is at least each station's cheapest path of a day's
length, tolls included, less that sum. Poor prices give a weak bound, never a wrong one.
"""

from collections.abc import Callable

import numpy as np

from simline.analytic.flow.network import Network
from simline.support.compiling import lean_kernel
from simline.support.limits import MAX_TICKS
from simline.support.ticks import Floats, Ints

_FINEST_SCALE = 2**24
_SLICE = 8_000_000  # arcs visited between two looks at the clock


def certify(
    network: Network, demand: Ints, ties: Floats, prices: Floats, cancelled: Callable[[], bool]
) -> int:
    """Return a lower bound on the cost, or 0 if it is cancelled."""
    units = int(demand.sum())
    tolls = ties.reshape(network.stations, network.histories, len(demand))
    largest = network.cost.max() + 2 * network.stations * (abs(ties).max() + abs(prices).max() + 2)
    if not largest * units < MAX_TICKS:  # also if the prices are not numbers
        return 0
    scale = int(min(_FINEST_SCALE, MAX_TICKS // (largest * units)))

    whole_prices = np.rint(prices * scale).astype(np.int64)
    evened = tolls - (tolls.sum(axis=0) - prices) / network.stations
    whole_tolls = np.rint(evened * scale).astype(np.int64)
    whole_tolls[0] += whole_prices - whole_tolls.sum(axis=0)
    cost = network.cost * scale + whole_tolls.reshape(-1, len(demand))[network.context]

    to_go = np.zeros((2, len(cost)), dtype=np.int64)
    at_once = 1 + _SLICE // cost.size
    for first in range(0, units, at_once):
        if cancelled():
            return 0
        _lengthen_paths(network.head, cost, to_go, first, min(units, first + at_once))
    cheapest = sum(to_go[units % 2, network.first_state[:-1]].tolist())
    return -((int(demand @ whole_prices) - cheapest) // scale)


@lean_kernel
def _lengthen_paths(head: np.ndarray, cost: Ints, to_go: Ints, first: int, end: int) -> None:
    """Row n % 2 of `to_go` is the cost of the cheapest path of n arcs from each state."""
    for length in range(first, end):
        shorter, longer = to_go[length % 2], to_go[1 - length % 2]
        for state in range(len(head)):
            least = cost[state, 0] + shorter[head[state, 0]]
            for kind in range(1, head.shape[1]):
                least = min(least, cost[state, kind] + shorter[head[state, kind]])
            longer[state] = least
