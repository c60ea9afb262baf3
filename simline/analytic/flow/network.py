"""Each station as a network whose paths are the sequences."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from simline.analytic.problem import Problem
from simline.support.ticks import Ints

_MOST_OFFSETS = 256  # per station


class Network(NamedTuple):
    """A state is a station, an offset and a history: the last few kinds. An arc places a kind.

    A history followed by a kind is a *run*. States are numbered station by station, and the
    first of each station is its start.
    """

    head: NDArray[np.uint32]  # states by kinds: where the arc leads
    cost: Ints  # states by kinds
    context: NDArray[np.uint32]  # per state: station × histories + history
    first_state: Ints  # per station, and one past the last
    histories: int

    @property
    def stations(self) -> int:
        return len(self.first_state) - 1


def build(problem: Problem, memory: int, most_arcs: int) -> Network | None:
    """Return the network whose histories are `memory` kinds long, unless it has too many arcs."""
    kinds = len(problem.demand)
    histories = sum(kinds**length for length in range(memory + 1))
    stations = np.flatnonzero(problem.can_lose).tolist()
    if not 0 < len(stations) * histories * kinds <= most_arcs:
        return None

    follows = _next_history(kinds, memory)
    heads, costs, contexts, first_state = [], [], [], [0]
    for number, station in enumerate(stations):
        leads, cost = _steps(problem, station)
        reached = _reachable(leads, follows, most=most_arcs // kinds - first_state[-1])
        if reached is None:
            return None
        offset, history = np.nonzero(reached)
        state = np.zeros((len(leads), histories), dtype=np.uint32)
        state[offset, history] = first_state[-1] + np.arange(len(offset))
        heads.append(state[leads[offset], follows[history]])
        costs.append(cost[offset])
        contexts.append((number * histories + history).astype(np.uint32))
        first_state.append(first_state[-1] + len(offset))
    head, cost, context = map(np.concatenate, (heads, costs, contexts))
    return Network(head, cost, context, np.array(first_state), histories)


def _steps(problem: Problem, station: int) -> tuple[Ints, Ints]:
    """Return the next offset's number and the cost, as offsets by kinds. Offset 0 is the start.

    On a grid too fine to list, offsets are rounded down, which can only lower a cost.
    """
    times, window, start = (
        problem.times[:, station],
        problem.window[station],
        problem.start[station],
    )
    room = max(0, window - problem.cycle)
    grain = max(1, np.gcd.reduce([room, start, *(times - problem.cycle)]), room // _MOST_OFFSETS)
    reach = np.append(start, np.arange(0, room + 1, grain))[:, np.newaxis] + times
    finish = np.minimum(reach, window)
    leads = 1 + np.maximum(0, finish - problem.cycle) // grain
    return leads, (reach - finish) * problem.weight[station]


def _next_history(kinds: int, memory: int) -> Ints:
    """Return the next history, as histories by kinds. They count by length, then base `kinds`."""
    if memory == 0:
        return np.zeros((1, kinds), dtype=np.int64)
    shorter = sum(kinds**length for length in range(memory))
    growing = 1 + np.arange(shorter * kinds)
    full = shorter + np.arange(kinds ** (memory + 1)) % kinds**memory
    return np.concatenate([growing, full]).reshape(-1, kinds)


def _reachable(leads: Ints, follows: Ints, most: int) -> NDArray[np.bool_] | None:
    """Return the states that a sequence can reach, as offsets by histories, unless too many."""
    reached, fresh = np.zeros((2, len(leads), len(follows)), dtype=bool)
    fresh[0, 0] = True
    while fresh.any():
        reached |= fresh
        if np.count_nonzero(reached) > most:
            return None
        offset, history = np.nonzero(fresh)
        fresh[leads[offset], follows[history]] = True
        fresh &= ~reached
    return reached
