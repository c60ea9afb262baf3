"""From any stations for the tasks to nearby ones that keep all constraints."""

from collections import deque

import numpy as np

from simline.balancing.constraints import Constraints
from simline.support.ticks import Ints

_MOST_DEAD_ENDS = 10_000  # only stations side by side can lead into one


class NoStationLeft(Exception):
    """The constraints leave a task no station."""

    def __init__(self, task: int) -> None:
        self.task = task


def mended(constraints: Constraints, wanted: Ints) -> Ints:
    """Return a balance that keeps the constraints, with each task near its wanted station.

    The tasks are placed one by one, those at fault last, and each narrows the choice of the others.
    """
    is_at_fault = constraints.misplaced(wanted).astype(np.int64) * (1 + len(constraints.arcs))
    np.add.at(is_at_fault, constraints.arcs[constraints.broken_arcs(wanted)].ravel(), 1)
    if not is_at_fault.any():
        return wanted
    # In the line's own order, each task would narrow the choice of all later ones once more.
    shuffled = np.random.default_rng(0).permutation(len(wanted))
    order = shuffled[np.argsort(is_at_fault[shuffled], kind="stable")].tolist()

    choices = _Choices(constraints)
    placed: list[tuple[int, int]] = []  # each task's station, and the length of the trail before
    dead_ends = 0
    while len(placed) < len(order):
        task = order[len(placed)]
        station = _nearest(choices.of[task], int(wanted[task]))
        placed.append((station, len(choices.trail)))
        only = 1 << station
        while (stuck := choices.narrow(task, only)) is not None:
            dead_ends += 1
            if not placed or dead_ends > _MOST_DEAD_ENDS:
                raise NoStationLeft(stuck)
            station, length = placed.pop()
            choices.undo(length)
            task, only = order[len(placed)], ~(1 << station)
    return np.array([each.bit_length() - 1 for each in choices.of])


class _Choices:
    """The stations that are left for each task, as the bits of a number."""

    def __init__(self, constraints: Constraints) -> None:
        stretch = constraints.stretch
        self.of = [_bits(row) for row in constraints.allowed]
        self.trail: list[tuple[int, int]] = []
        self._earlier = [_bits(stretch < each) for each in stretch]
        self._later = [_bits(stretch > each) for each in stretch]
        self._home = [1 << max(0, station) for station in constraints.home.tolist()]
        self._neighbours: list[list[tuple[int, bool, bool]]] = [[] for _ in self.of]
        arcs = zip(constraints.arcs.tolist(), constraints.is_tolerated.tolist(), strict=True)
        for (first, second), is_tolerated in arcs:
            self._neighbours[first].append((second, True, is_tolerated))
            self._neighbours[second].append((first, False, is_tolerated))
        if (stuck := self._spread(deque(range(len(self.of))))) is not None:
            raise NoStationLeft(stuck)

    def narrow(self, task: int, stations: int) -> int | None:
        """Keep a task to some stations. Return a task that this leaves with none, if any."""
        self.trail.append((task, self.of[task]))
        self.of[task] &= stations
        return self._spread(deque([task]))

    def undo(self, length: int) -> None:
        while len(self.trail) > length:
            task, self.of[task] = self.trail.pop()

    def _spread(self, changed: deque[int]) -> int | None:
        while changed:
            task = changed.popleft()
            if not (own := self.of[task]):
                return task
            lowest, highest = (own & -own).bit_length() - 1, own.bit_length() - 1
            for other, is_later, is_tolerated in self._neighbours[task]:
                fitting = own | (self._later[lowest] if is_later else self._earlier[highest])
                if is_tolerated and own & self._home[task]:
                    fitting |= self._home[other]
                if self.of[other] & ~fitting:
                    self.trail.append((other, self.of[other]))
                    self.of[other] &= fitting
                    changed.append(other)
        return None


def _bits(flags: np.ndarray) -> int:
    return int.from_bytes(np.packbits(flags, bitorder="little").tobytes(), "little")


def _nearest(stations: int, wanted: int) -> int:
    if stations >> wanted & 1:
        return wanted
    left = (at for at in range(stations.bit_length()) if stations >> at & 1)
    return min(left, key=lambda station: abs(station - wanted))
