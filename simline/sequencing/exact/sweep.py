"""One sweep of the dynamic program through the day, keeping at most so many states a position."""

import numpy as np

from simline.analytic.problem import Problem
from simline.sequencing.exact.states import (
    BACKLOG,
    FLOOR,
    NONE,
    ORIGIN,
    Layer,
    Tables,
    branch,
    columns,
    list_survivors,
)
from simline.sequencing.incumbent import Incumbent
from simline.sequencing.open_problem import with_front
from simline.support.ticks import Ints

_STEPS_PER_CALL = 500_000  # about a millisecond between looks at the clock
_STEPS_PER_POSITION = 10_000  # what the Python around the kernels is worth
_BACKLOG_SHARE = 2**-10  # so small that it does little more than break ties


def bytes_per_state(problem: Problem) -> int:
    """The most memory that a sweep needs for each state of its width."""
    row = 8 * columns(problem)
    child = row + 80  # with its share of the hash table and of the arrays that rank it
    return len(problem.demand) * child + 2 * row + 4 * problem.units


class Sweep:
    """Every sequence cheaper than the best passes through a state that is kept or set aside.

    So the least floor among those states is a lower bound, wherever the sweep ends.
    """

    def __init__(self, tables: Tables, incumbent: Incumbent[int], width: int, work: float) -> None:
        self.work_left = work
        self._tables, self._incumbent, self._width = tables, incumbent, width
        self._kinds = len(tables.problem.demand)
        self._rows = np.empty((width * self._kinds, columns(tables.problem)), np.int64)
        self._drift_left = np.empty_like(tables.slack)
        self._states = tables.first_state()
        self._origins: list[np.ndarray] = []  # per position and state
        self._floor_set_aside = incumbent.cost

    def run(self) -> None:
        """Go as far as time and work allow, and report the best sequence and the bound."""
        for _ in range(self._tables.problem.units):
            layer = self._next_layer()
            if layer is None:
                break
            self._keep_best(layer)
            if not len(self._states):
                break
        bound = self._floor_set_aside
        if len(self._states):
            best = int(self._states[:, FLOOR].argmin())
            bound = min(bound, int(self._states[best, FLOOR]))
            self._incumbent.offer(with_front(self._path_to(best), self._incumbent.current))
        self._incumbent.raise_bound(min(bound, self._incumbent.cost))

    def _next_layer(self) -> Layer | None:
        slots = 2 << (len(self._states) * self._kinds).bit_length()
        layer = Layer(self._rows, np.full(slots, NONE, np.int64), self._drift_left)
        ceiling = self._incumbent.cost - 1
        self.work_left -= _STEPS_PER_POSITION
        done = made = 0
        while done < len(self._states):
            if self.work_left <= 0 or self._incumbent.done:
                return None
            done, made, spent = branch(
                self._tables, self._states, done, layer, made, ceiling, _STEPS_PER_CALL
            )
            self.work_left -= spent
        return layer

    def _keep_best(self, layer: Layer) -> None:
        rows = np.empty(len(self._states) * self._kinds, np.int64)
        rows = rows[: list_survivors(layer, rows)]
        if len(rows) > self._width:
            floors = layer.states[rows, FLOOR]
            promise = floors + _BACKLOG_SHARE * layer.states[rows, BACKLOG]
            ranked = np.argpartition(promise, self._width)
            least = int(floors[ranked[self._width :]].min())
            self._floor_set_aside = min(self._floor_set_aside, least)
            rows = rows[np.sort(ranked[: self._width])]
        self._states = layer.states.take(rows, axis=0)
        self._origins.append(self._states[:, ORIGIN].astype(np.int32))

    def _path_to(self, state: int) -> Ints:
        backwards = []
        for origins in reversed(self._origins):
            state, kind = divmod(origins.item(state), self._kinds)
            backwards.append(kind)
        return np.array(backwards[::-1], np.int64)
