"""The precedence graph, as it is seen from either end of the line."""

from typing import NamedTuple

import numpy as np

from simline.support.compiling import helper, lean_kernel
from simline.support.ticks import Ints

FRONT, BACK = 0, 1  # the ends of the line; seen from the back, every arc is reversed


class Graph(NamedTuple):
    """Tasks and their precedences. All but `times` have the end of the line as their first index.

    A task's followers are its successors, their successors, and so on.
    """

    times: Ints
    starts: Ints  # where each task's part of `successors` starts
    successors: Ints
    order: Ints  # the tasks, each before its successors
    followers: Ints  # a set for each task
    following_work: Ints  # the time of each task's followers


def graph_of(times: Ints, arcs: Ints) -> Graph:
    """Return the graph of acyclic arcs (before, after), which may repeat."""
    tasks = len(times)
    arcs = np.asarray(arcs, np.int64).reshape(-1, 2)
    # An arc's code sorts it by the task that it leaves.
    codes = np.array([np.unique(arcs[:, end] * tasks + arcs[:, 1 - end]) for end in (FRONT, BACK)])
    first_codes = np.arange(tasks + 1, dtype=np.int64) * tasks
    graph = Graph(
        times=np.array(times, np.int64),
        starts=np.array([np.searchsorted(row, first_codes) for row in codes]),
        successors=codes % tasks,
        order=np.zeros((2, tasks), np.int64),
        followers=np.zeros((2, tasks, words_for(tasks)), np.int64),
        following_work=np.zeros((2, tasks), np.int64),
    )
    _sort_topologically(graph, np.diff(graph.starts[BACK]))
    graph.order[BACK] = graph.order[FRONT, ::-1]
    _find_followers(graph, _work_of_bytes(graph.times))
    return graph


def words_for(tasks: int) -> int:
    """Return the length of a set of tasks, which is an array with a bit for each."""
    return (tasks + 63) // 64


@helper
def has(tasks: Ints, task: int) -> bool:
    """Return whether a set holds the task."""
    return (tasks[task >> 6] >> (task & 63)) & 1 != 0


@helper
def flip(tasks: Ints, task: int) -> None:
    """Put a task into a set, or take it out if it is there."""
    tasks[task >> 6] ^= 1 << (task & 63)


@helper
def arcs_from(graph: Graph, end: int, task: int) -> range:
    """Return the places of a task's successors, seen from an end of the line."""
    return range(graph.starts[end, task], graph.starts[end, task + 1])


@lean_kernel
def _sort_topologically(graph: Graph, waiting: Ints) -> None:
    """Fill in the order from the front. `waiting` has each task's number of predecessors."""
    order, size = graph.order[FRONT], 0
    for task in range(len(order)):
        if waiting[task] == 0:
            order[size] = task
            size += 1
    for place in range(len(order)):
        for arc in arcs_from(graph, FRONT, order[place]):
            successor = graph.successors[FRONT, arc]
            waiting[successor] -= 1
            if waiting[successor] == 0:
                order[size] = successor
                size += 1


def _work_of_bytes(times: Ints) -> Ints:
    """Return the work that each value of each byte of a set stands for."""
    padded = np.zeros(64 * words_for(len(times)), np.int64)
    padded[: len(times)] = times
    return padded.reshape(-1, 8) @ (np.arange(256) >> np.arange(8)[:, None] & 1)


@lean_kernel
def _find_followers(graph: Graph, work_of_bytes: Ints) -> None:
    for end in range(2):
        for task in graph.order[1 - end]:
            followers = graph.followers[end, task]
            for arc in arcs_from(graph, end, task):
                successor = graph.successors[end, arc]
                if not has(followers, successor):
                    flip(followers, successor)
                    for word in range(len(followers)):
                        followers[word] |= graph.followers[end, successor, word]
            work = 0
            for word in range(len(followers)):
                if followers[word]:
                    for byte in range(8):
                        work += work_of_bytes[8 * word + byte, followers[word] >> 8 * byte & 255]
            graph.following_work[end, task] = work
