"""Where each task may go: the task list's columns, checked and turned into numbers."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

import numpy as np

from simline.balancing.layout import StationLayout
from simline.errors import InputError
from simline.scenario.tasks import TaskList
from simline.support.ticks import Ints
from simline.support.wording import listed, quoted, unknown

NOWHERE = -1  # the home of a task in a list that has no stations yet


class Constraints(NamedTuple):
    """What a balance must keep. Tasks and stations are numbers.

    An arc holds if its first task is at the second one's station, or at an earlier stretch of the
    belt. So a group is a ring of arcs. A tolerated arc also holds while both tasks are at home.
    """

    home: Ints  # the station of each task in the given balance
    counts: Ints  # 1 for each task, but 0 for further rows of the same name, which move with it
    allowed: np.ndarray  # tasks by stations
    stretch: Ints  # of each station
    arcs: Ints  # pairs of tasks. Those of `after` come first.
    precedences: int  # how many of the arcs are those
    is_tolerated: np.ndarray  # for each arc
    largest_group: int  # in rows

    @property
    def has_homes(self) -> bool:
        """Whether there is a given balance."""
        return bool(self.home[0] != NOWHERE)

    def moves(self, stations: Ints) -> int:
        """Return how many tasks a balance takes from their homes."""
        return int(self.counts @ (stations != self.home))

    def broken_arcs(self, stations: Ints) -> np.ndarray:
        """Return for each arc whether a balance breaks it."""
        first, second = stations[self.arcs].T
        is_in_order = (first == second) | (self.stretch[first] < self.stretch[second])
        is_at_home = (stations == self.home)[self.arcs].all(axis=1)
        return ~(is_in_order | (self.is_tolerated & is_at_home))

    def misplaced(self, stations: Ints) -> np.ndarray:
        """Return for each task whether a balance has it at a station that is not allowed."""
        return ~self.allowed[np.arange(len(stations)), stations]

    def tolerating(self, tasks: Ints, arcs: Ints) -> "Constraints":
        """Return constraints that let these tasks and these arcs stay as they were given."""
        allowed, is_tolerated = self.allowed.copy(), self.is_tolerated.copy()
        allowed[tasks, self.home[tasks]] = is_tolerated[arcs] = True
        return self._replace(allowed=allowed, is_tolerated=is_tolerated)

    def within(self, is_open: np.ndarray) -> "Constraints":
        """Return the constraints of a line on which only some stations are open."""
        return self._replace(allowed=self.allowed & is_open)


def constraints_of(tasks: TaskList, layout: StationLayout) -> Constraints:
    """Return the constraints of a task list, after refusing those that make no sense."""
    rows = _rows_by_name(tasks)
    precedences = _precedences(tasks, rows)
    home = np.array([layout.number.get(task.station, NOWHERE) for task in tasks])
    allowed = np.array([_allowed(tasks, at, layout) for at in range(len(tasks))])
    groups = defaultdict(list)
    for at, task in enumerate(tasks):
        if task.group:
            groups[task.group].append(at)
    for name, members in groups.items():
        _check_group(tasks, name, members, allowed & layout.is_open)

    rings = [each for each in (*groups.values(), *rows.values()) if len(each) > 1]
    ties = [pair for ring in rings for pair in zip(ring, ring[1:] + ring[:1], strict=True)]
    arcs = np.array([*precedences, *ties], np.int64).reshape(-1, 2)
    counts = np.zeros(len(tasks), np.int64)
    counts[[same[0] for same in rows.values()]] = tasks.has_stations
    # The given balance may have a task's predecessor at the station beside its own.
    first, second = home[arcs].T
    is_tolerated = (first != second) & (layout.stretch[first] == layout.stretch[second])
    is_tolerated[len(precedences) :] = False
    largest = max(map(len, rings), default=0)
    return Constraints(
        home, counts, allowed, layout.stretch, arcs, len(precedences), is_tolerated, largest
    )


def _rows_by_name(tasks: TaskList) -> dict[str, list[int]]:
    """Return the rows of each task. It may have several, such as one for each condition."""
    rows = defaultdict(list)
    for at, task in enumerate(tasks):
        if not task.name:
            raise tasks.error(at, "name", "a task needs a name if it is to be moved")
        rows[task.name].append(at)
        if (other := tasks[rows[task.name][0]].station) != task.station:
            cause = f"there is a task {quoted(task.name)} at {quoted(other)} too"
            raise tasks.error(at, "name", f"{cause}: give each a name of its own")
    return dict(rows)


def _precedences(tasks: TaskList, rows: Mapping[str, Sequence[int]]) -> list[tuple[int, int]]:
    """Return each pair of a task that must be done first and a task that follows it."""
    before: dict[int, list[int]] = {}
    for at, task in enumerate(tasks):
        for name in (name for name in task.after if name not in rows):
            cause = f"{quoted(task.name)} comes after an {unknown('task', name, rows, most=6)}"
            raise tasks.error(at, "after", cause)
        before[at] = [row for name in dict.fromkeys(task.after) for row in rows[name]]
    try:
        TopologicalSorter(before).prepare()
    except CycleError as error:
        circle = error.args[1][::-1]
        names = " after ".join(quoted(tasks[at].name) for at in circle)
        raise tasks.error(circle[0], "after", f"the tasks wait in a circle: {names}") from None
    return [(first, at) for at, firsts in before.items() for first in firsts]


def _allowed(tasks: TaskList, at: int, layout: StationLayout) -> np.ndarray:
    """Return whether a task may be done at each station, closed ones included."""
    task = tasks[at]
    name = quoted(task.name)
    try:
        allowed = layout.named_by(task.allowed)
    except InputError as error:
        raise tasks.error(at, "allowed", f"{name} is allowed at an {error}") from None
    if task.side not in ("", "E", "L", "R"):
        cause = f"the side of {name} is {quoted(task.side)}, but must be L, R, or E for either"
        raise tasks.error(at, "side", cause)
    if task.side in ("L", "R"):
        may_stay = (layout.sides == "") & (np.array(layout.stations) == task.station)
        allowed &= ~layout.has_neighbour | (layout.sides == task.side) | may_stay
    if not (allowed & layout.is_open).any():
        closed = [layout.stations[station] for station in np.flatnonzero(allowed)]
        cause = f"{name} may be done only at {listed(closed)}, which you close"
        cause = cause if closed else f"none of the stations that may do {name} is on its side"
        raise tasks.error(at, "allowed" if task.allowed else "side", cause)
    if task.fixed:
        if not task.station:
            raise tasks.error(at, "fixed", f"{name} is fixed, but has no station to stay at")
        if not layout.is_open[layout.number[task.station]]:
            cause = f"{name} is fixed at {quoted(task.station)}, so that station cannot be closed"
            raise tasks.error(at, "fixed", cause)
        if not allowed[layout.number[task.station]]:
            cause = (
                f"{name} is fixed at {quoted(task.station)}, which its side or 'allowed' forbids"
            )
            raise tasks.error(at, "fixed", cause)
        return layout.named_by((task.station,))
    return allowed


def _check_group(tasks: TaskList, name: str, members: list[int], allowed: np.ndarray) -> None:
    shared = np.logical_and.accumulate(allowed[members]).sum(axis=1) > 0
    if not shared[-1]:
        last = int(shared.argmin())
        names = listed(tasks[at].name for at in members[: last + 1])
        cause = f"the group {quoted(name)} stays together, but no station may do all of {names}"
        raise tasks.error(members[last], "group", cause)
