"""Lower bounds from the total work, the long tasks and the precedences."""

from collections.abc import Callable

import numpy as np

from simline.balancing.filling.graph import BACK, FRONT, Graph, arcs_from, graph_of
from simline.support.compiling import lean_kernel
from simline.support.ticks import Ints

_FINEST_ROUNDING = 12  # times are rounded to halves of a station, thirds, and so on up to this


def station_bound(times: Ints, arcs: Ints, capacity: int) -> int:
    """Return a number of stations that no balance with this capacity can go below."""
    unit = common_unit(times)
    return least_stations(graph_of(times // unit, arcs), useful_capacity(times, capacity))


def cycle_bound(times: Ints, arcs: Ints, count: int) -> int:
    """Return a greatest load that no balance with so many stations can go below."""
    if not times.any():
        return 0
    unit = common_unit(times)
    return unit * least_capacity(graph_of(times // unit, arcs), count)


def common_unit(times: Ints) -> int:
    """Return the greatest unit in which all times are whole. Bounds are sharper in that unit."""
    return max(1, int(np.gcd.reduce(times)))


def useful_capacity(times: Ints, capacity: int) -> int:
    """Return the part of a capacity that the tasks can fill, in their common unit."""
    return max(1, min(int(capacity), int(times.sum())) // common_unit(times))


def least_stations(graph: Graph, capacity: int) -> int:
    """Return the best of the bounds on the number of stations."""
    ascending = np.sort(graph.times)
    sizes, room = rounded_sizes(graph.times, capacity)
    return max(
        1,
        _by_precedence(graph, capacity),
        _by_wasted_room(ascending, capacity),
        _by_number(ascending, capacity),
        -(-int(sizes.sum()) // room),
    )


def least_capacity(graph: Graph, count: int, is_over: Callable[[], bool] = bool) -> int:
    """Return a capacity below which `least_stations` rules out so few stations."""
    least = max(int(graph.times.max()), -(-int(graph.times.sum()) // count))
    leap = 1
    while leap and not is_over():
        if least_stations(graph, least + leap - 1) > count:
            least += leap
            leap *= 2
        else:
            leap //= 2
    return least


def rounded_sizes(times: Ints, capacity: int) -> tuple[Ints, int]:
    """Return other sizes for the tasks, and a room that no station's sizes can exceed.

    These are Fekete and Schepers's dual feasible functions. The first counts a task of more than
    half a station as a whole one. The one that asks for the most stations is returned.
    """
    parts = np.arange(2, _FINEST_ROUNDING + 1)[:, None]
    whole, rest = np.divmod(times * parts, capacity)
    sizes = whole * np.where(rest == 0, parts - 1, parts)
    rooms = (parts * (parts - 1)).ravel()
    best = np.argmax(sizes.sum(axis=1) / rooms)
    return sizes[best], int(rooms[best])


def tails_of(graph: Graph, capacity: int) -> Ints:
    """Return the least time between each task and the far end of the line, seen from either end.

    The stations are laid end to end on one axis of time, so a tail includes idle time.
    """
    tails = graph.following_work.copy()
    _lengthen_tails(graph, capacity, tails)
    return tails


@lean_kernel
def _lengthen_tails(graph: Graph, capacity: int, tails: Ints) -> None:
    for end in range(2):
        for task in graph.order[1 - end]:
            tail = tails[end, task]
            for arc in arcs_from(graph, end, task):
                successor = graph.successors[end, arc]
                tail = max(tail, tails[end, successor] + graph.times[successor])
            if tail % capacity + graph.times[task] > capacity:  # it cannot span two stations
                tail += capacity - tail % capacity
            tails[end, task] = tail


def _by_precedence(graph: Graph, capacity: int) -> int:
    """Return Johnson's bound: the tasks are jobs on one machine, with heads and tails."""
    tails = tails_of(graph, capacity)
    length = (tails[FRONT] + graph.times + tails[BACK]).max()
    for tail in tails:
        order = np.argsort(-tail)
        length = max(length, (graph.times[order].cumsum() + tail[order]).max())
    return -(-int(length) // capacity)


def _by_wasted_room(ascending: Ints, capacity: int) -> int:
    """Return Martello and Toth's bound: room beside a long task is lost to all that are longer."""
    work_before = np.concatenate([[0], ascending.cumsum()])
    shortest = np.arange(np.searchsorted(ascending, capacity // 2, "right"))
    alone = np.searchsorted(ascending, capacity - ascending[shortest], "right")
    shared_work = work_before[alone] - work_before[shortest]
    return int((len(ascending) - alone - (-shared_work // capacity)).max(initial=0))


def _by_number(ascending: Ints, capacity: int) -> int:
    """Return the bound from how many of the longest tasks one station can hold."""
    work_before = np.concatenate([[0], ascending.cumsum()])
    shortest = np.arange(len(ascending))
    held = np.searchsorted(work_before, work_before[:-1] + capacity, "right") - 1 - shortest
    return int((-((shortest - len(ascending)) // held)).max())
