"""The loads that the next station can take, listed depth first as in Hoffmann's heuristic.

A load is left out only if some other does at least as well, or if it leaves too much for the
remaining stations. So a search that lists and keeps all loads is exhaustive.
"""

from typing import NamedTuple

import numpy as np

from simline.balancing.filling.graph import Graph, arcs_from, flip, has, words_for
from simline.balancing.filling.states import States, is_too_poor, offer
from simline.support.compiling import helper
from simline.support.ticks import Ints

_STEPS_A_NODE = 12  # a step is a look at one task; adding one to a load costs about this many


class Question(NamedTuple):
    """Whether the tasks fit so many stations of a capacity, and what guides the search for that."""

    stations: int
    capacity: int
    sizes: Ints  # with `room`, a second measure in which the tasks must fit
    room: int
    spans: Ints  # by end and task: the least stations from the task's own to the far end
    ranking: Ints  # by end: the tasks in the order in which they are tried
    worth: Ints  # what placing each task adds to a state's score
    most_nodes: int  # for listing the loads of one state


class Station(NamedTuple):
    """The station that is being filled."""

    level: int  # how many stations are filled before it, at both ends together
    end: int
    span: int  # the stations from this one to the far end of the line


class Scratch(NamedTuple):
    """The working arrays for listing loads."""

    placed: Ints  # the set of tasks in the state and in the load
    waiting: Ints  # by task: its predecessors that are not placed
    ready: Ints  # the tasks that wait for none, including those in the load
    chosen: Ints  # by depth: the place in `ready` of the load's task
    most_idle: Ints  # by depth: the idle time that the finished load may have


def scratch_for(tasks: int) -> Scratch:
    """Return the working arrays for so many tasks."""
    rows = (np.zeros(tasks + 1, np.int64) for _ in Scratch._fields[1:])
    return Scratch(np.zeros(words_for(tasks), np.int64), *rows)


@helper
def extend(
    graph: Graph, question: Question, states: States, scratch: Scratch, station: Station, slot: int
) -> tuple[int, int, bool]:
    """Offer the next level a state's children. Return the steps, and whether all were listed."""
    times, end = graph.times, station.end
    placed, waiting, ready, chosen, most_idle = scratch
    for word in range(len(placed)):
        placed[word] = states.placed[station.level, slot, word]
    idle, work, size, score = _place_due_tasks(graph, question, placed, station)
    later = question.stations - station.level - 1
    excess_size = size - later * question.room
    most_idle[0] = later * question.capacity + idle - work
    steps = 4 * len(times)
    if idle < 0 or most_idle[0] < 0:
        return steps, 0, True
    known = _list_ready_tasks(graph, question, scratch, end)

    depth = place = nodes = found = 0
    is_new = True  # whether the load has just grown
    while True:
        first = place
        while place < known and times[ready[place]] > idle:
            place += 1
        steps += place - first
        if place < known and most_idle[depth] >= 0:
            task = ready[place]
            chosen[depth] = place
            most_idle[depth + 1] = most_idle[depth]
            # A later load that passes over this task is maximal only if it has no room for it.
            most_idle[depth] = min(most_idle[depth], times[task] - 1)
            depth, place, nodes, is_new = depth + 1, place + 1, nodes + 1, True
            idle -= times[task]
            excess_size -= question.sizes[task]
            score += question.worth[task]
            flip(placed, task)
            for arc in arcs_from(graph, end, task):
                successor = graph.successors[end, arc]
                waiting[successor] -= 1
                if waiting[successor] == 0:
                    ready[known] = successor
                    known += 1
            continue

        if is_new and idle <= most_idle[depth] and excess_size <= 0:
            if is_too_poor(states, station.level + 1, score):
                found += 1
            else:
                steps += depth * known + 4 * _STEPS_A_NODE
                is_desperate = found == 0 and nodes > question.most_nodes // 2
                if is_desperate or not _is_dominated(graph, scratch, end, depth, known, idle):
                    offer(states, station.level + 1, placed, slot, score)
                    found += 1
        if depth == 0 or nodes > question.most_nodes:
            return steps + nodes * _STEPS_A_NODE, found, depth == 0

        depth, is_new = depth - 1, False
        task, place = ready[chosen[depth]], chosen[depth] + 1
        idle += times[task]
        excess_size += question.sizes[task]
        score -= question.worth[task]
        flip(placed, task)
        for arc in arcs_from(graph, end, task):
            successor = graph.successors[end, arc]
            if waiting[successor] == 0:
                known -= 1
            waiting[successor] += 1


@helper
def _place_due_tasks(
    graph: Graph, question: Question, placed: Ints, station: Station
) -> tuple[int, int, int, int]:
    """Place the tasks that no later station can take.

    Return the station's idle time, the work and the size of the unplaced tasks, and the score.
    """
    idle, work, size, score = question.capacity, 0, 0, 0
    for task in range(len(graph.times)):
        if has(placed, task):
            score += question.worth[task]
        elif question.spans[station.end, task] >= station.span:
            flip(placed, task)
            idle -= graph.times[task]
            score += question.worth[task]
        else:
            work += graph.times[task]
            size += question.sizes[task]
    return idle, work, size, score


@helper
def _list_ready_tasks(graph: Graph, question: Question, scratch: Scratch, end: int) -> int:
    """Fill in `waiting` and `ready`, and return the number of ready tasks."""
    known = 0
    for task in question.ranking[end]:
        if has(scratch.placed, task):
            scratch.waiting[task] = -1  # it may be placed at the other end, and is never released
            continue
        waiting = 0
        for arc in arcs_from(graph, 1 - end, task):
            predecessor = graph.successors[1 - end, arc]
            waiting += not has(scratch.placed, predecessor)
        scratch.waiting[task] = waiting
        if waiting == 0:
            scratch.ready[known] = task
            known += 1
    return known


@helper
def _is_dominated(
    graph: Graph, scratch: Scratch, end: int, depth: int, known: int, idle: int
) -> bool:
    """Return whether a task of the load could make way for a better one, by Jackson's rule."""
    for other in scratch.ready[:known]:
        if not has(scratch.placed, other):
            for place in scratch.chosen[:depth]:
                task = scratch.ready[place]
                gain = graph.times[other] - graph.times[task]
                if 0 <= gain <= idle and _dominates(graph, end, other, task):
                    return True
    return False


@helper
def _dominates(graph: Graph, end: int, other: int, task: int) -> bool:
    """Return whether `other`, which is no shorter than `task`, has all of its followers."""
    for arc in arcs_from(graph, end, task):
        successor = graph.successors[end, arc]
        if not has(graph.followers[end, other], successor):
            return False
    is_longer = graph.times[other] > graph.times[task]
    has_more = graph.following_work[end, other] > graph.following_work[end, task]
    return is_longer or has_more or other < task  # of two equal tasks, only one may give way
