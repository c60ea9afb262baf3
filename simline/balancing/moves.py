"""The annealer's moves: a task goes to another station, and takes along those that it must."""

from typing import NamedTuple

import numpy as np

from simline.balancing.constraints import Constraints
from simline.balancing.parameters import (
    AT_MOVED_TASKS,
    BACKWARD,
    HOMEWARD,
    LONGEST_CHAIN,
    MOST_SHIFTS,
    MOVED_TASK_TRIES,
    NEAR,
    ONWARD,
    PAST_NEIGHBOURS,
    STAYING_NEAR,
)
from simline.sequencing.search.rng import Rng, below, chance
from simline.support.compiling import helper
from simline.support.ticks import Floats, Ints


class Links(NamedTuple):
    """The constraints, with each task's neighbours in one run of the lists."""

    home: Ints
    counts: Ints
    allowed: np.ndarray
    stretch: Ints
    first_link: Ints  # by task, and one more for the end
    neighbour: Ints
    is_later: np.ndarray
    is_tolerated: np.ndarray

    @classmethod
    def of(cls, constraints: Constraints) -> "Links":
        arcs, (home, counts, allowed, stretch, *_) = constraints.arcs, constraints
        ends = arcs.T.ravel()
        order = np.argsort(ends, kind="stable")
        first_link = np.searchsorted(ends[order], np.arange(len(home) + 1))
        neighbour = arcs[:, ::-1].T.ravel()[order]
        is_tolerated = np.tile(constraints.is_tolerated, 2)[order]
        lists = (first_link, neighbour, order < len(arcs), is_tolerated)
        return cls(home, counts, allowed, stretch, *lists)


class Placement(NamedTuple):
    """Where the tasks are. While a move is tried, only `station` shows it."""

    station: Ints  # by task
    by_station: Ints  # the tasks, sorted by their station
    place: Ints  # of each task in that list
    first: Ints  # each station's first place in it, and one more for the end
    shifted: Ints  # the tasks of the move that is being tried
    origin: Ints  # the stations that they left

    @classmethod
    def of(cls, stations: Ints, constraints: Constraints) -> "Placement":
        by_station = np.argsort(stations, kind="stable")
        first = np.searchsorted(stations[by_station], np.arange(len(constraints.stretch) + 1))
        journal = np.zeros((2, LONGEST_CHAIN + constraints.largest_group), np.int64)
        return cls(stations.copy(), by_station, np.argsort(by_station), first, *journal)


@helper
def propose(links: Links, now: Placement, costs: Floats, rng: Rng) -> int:
    """Make a random move, and return how many tasks it shifts. With 0, nothing has changed."""
    tasks = len(now.station)
    task, rival = below(rng, tasks), below(rng, tasks)
    if costs[now.station[rival]] > costs[now.station[task]]:
        task = rival
    target = -1
    if chance(rng, AT_MOVED_TASKS):
        task = _next_away(links, now, task)
        target = links.home[task] if chance(rng, HOMEWARD) else -1
    began, count = now.station[task], 0
    for _ in range(MOST_SHIFTS):
        if target < 0 or target == now.station[task]:
            target = _some_station(links, now, task, rng)
        if target == now.station[task]:
            break
        reached = _shift(links, now, task, target, count)
        if reached == count:
            break
        count = reached
        there = now.first[target + 1] - now.first[target]
        if not there or not chance(rng, ONWARD):
            break
        task = now.by_station[now.first[target] + below(rng, there)]
        target = began if chance(rng, BACKWARD) else -1
    return count


@helper
def undo(now: Placement, first: int, end: int) -> None:
    """Take back some of the shifts of a move."""
    for at in range(first, end):
        now.station[now.shifted[at]] = now.origin[at]


@helper
def commit(now: Placement, count: int) -> None:
    """Keep a move: hand each of its tasks from station to station in the sorted list."""
    for at in range(count):
        task, station = now.shifted[at], now.origin[at]
        while station != now.station[task]:
            step = 1 if station < now.station[task] else -1
            border = station + (step > 0)
            edge = now.first[border] - (step > 0)
            other = now.by_station[edge]
            now.by_station[now.place[task]], now.place[other] = other, now.place[task]
            now.by_station[edge], now.place[task] = task, edge
            now.first[border] -= step
            station += step


@helper
def _next_away(links: Links, now: Placement, task: int) -> int:
    """Return the next task that is not at home, if one is near in the list."""
    for _ in range(MOVED_TASK_TRIES):
        if now.station[task] != links.home[task]:
            break
        task = task + 1 if task + 1 < len(now.station) else 0
    return task


@helper
def _some_station(links: Links, now: Placement, task: int, rng: Rng) -> int:
    """Return a station between a task's neighbours in the graph, or at times a little beyond."""
    own, last = now.station[task], len(links.stretch) - 1
    lowest, highest = 0, last
    for link in range(links.first_link[task], links.first_link[task + 1]):
        station = now.station[links.neighbour[link]]
        if links.is_later[link]:
            highest = min(highest, max(own, station))
        else:
            lowest = max(lowest, min(own, station))
    if lowest == highest or chance(rng, PAST_NEIGHBOURS):
        reach = 1 + below(rng, NEAR) if chance(rng, STAYING_NEAR) else last
        lowest, highest = max(0, lowest - reach), min(last, highest + reach)
    station = lowest + below(rng, highest - lowest)
    return min(last, station + (station >= own))


@helper
def _shift(links: Links, now: Placement, task: int, target: int, count: int) -> int:
    """Send a task to a station, with all that would be out of order. Return the move's new size.

    If that cannot be done, nothing changes.
    """
    if not _join(links, now, task, target, count):
        return count
    at, end = count, count + 1
    while at < end:
        task = now.shifted[at]
        for link in range(links.first_link[task], links.first_link[task + 1]):
            if not _holds(links, now, task, link):
                if not _join(links, now, links.neighbour[link], target, end):
                    undo(now, count, end)
                    return count
                end += 1
        at += 1
    return end


@helper
def _join(links: Links, now: Placement, task: int, target: int, count: int) -> bool:
    """Add one task to a move, unless it is part of it already or may not go there."""
    if count == len(now.shifted) or not links.allowed[task, target]:
        return False
    for at in range(count):
        if now.shifted[at] == task:
            return False
    now.shifted[count], now.origin[count] = task, now.station[task]
    now.station[task] = target
    return True


@helper
def _holds(links: Links, now: Placement, task: int, link: int) -> bool:
    other = links.neighbour[link]
    here, there = now.station[task], now.station[other]
    ahead = links.stretch[there] - links.stretch[here]
    if here == there or (ahead > 0 if links.is_later[link] else ahead < 0):
        return True
    return links.is_tolerated[link] and here == links.home[task] and there == links.home[other]
