"""The loads that the next station can take, listed depth first as in Hoffmann's heuristic.

A load is left out only if some other does at least as well, or if it leaves too much for the
remaining stations. So a search that lists and keeps all loads is exhaustive.
"""

from typing import NamedTuple

import numpy as np

from simline.balancing.filling.candidates import (
    Candidates,
    can_make,
    list_candidates,
    room_for_candidates,
    tabulate_sums,
)
from simline.balancing.filling.graph import Graph, arcs_from, flip, has, words_for
from simline.balancing.filling.states import States, is_too_poor, offer
from simline.support.compiling import helper
from simline.support.ticks import Ints

_STEPS_A_TASK = 4  # for preparing a state; a step is about two nanoseconds of work
_STEPS_A_NODE = 8  # a node is the choice to take one candidate or to pass over it
_MOST_PAIRS = 10_000  # with more pairs of tasks to compare, Jackson's rule is not worth its time


class FitQuestion(NamedTuple):
    """Whether the tasks fit so many stations of a capacity, and what guides the search for that."""

    stations: int
    capacity: int
    sizes: Ints  # with `room`, a second measure in which the tasks must fit
    room: int
    spans: Ints  # by end and task: the least stations from the task's own to the far end
    ranking: Ints  # by end: the tasks in the order in which they are tried
    worth: Ints  # what placing each task adds to a state's score
    most_nodes: int  # for listing the loads of one state, beyond two for each candidate


class NextStation(NamedTuple):
    """The station that is being filled."""

    level: int  # how many stations are filled before it, at both ends together
    end: int
    span: int  # the stations from this one to the far end of the line


class Scratch(NamedTuple):
    """The working arrays for listing loads."""

    placed: Ints  # the set of tasks in the state and in the load
    candidates: Candidates
    chosen: Ints  # by depth: the place of the load's task among the candidates
    idle_limits: Ints  # by depth: the most idle time, had that task been passed over


def scratch_for(tasks: int) -> Scratch:
    """Return the working arrays for so many tasks."""
    return Scratch(
        placed=np.zeros(words_for(tasks), np.int64),
        candidates=room_for_candidates(tasks),
        chosen=np.zeros(tasks, np.int64),
        idle_limits=np.zeros(tasks, np.int64),
    )


@helper
def extend(
    graph: Graph,
    question: FitQuestion,
    states: States,
    scratch: Scratch,
    station: NextStation,
    slot: int,
) -> tuple[int, int, bool]:
    """Offer the next level the children of a state.

    Return the steps taken, the loads found, and whether those were all.
    """
    times, end = graph.times, station.end
    placed, candidates, chosen, idle_limits = scratch
    for word in range(len(placed)):
        placed[word] = states.placed[station.level, slot, word]
    idle, work, size, score = _place_due_tasks(graph, question, placed, station)
    later = question.stations - station.level - 1
    excess_size = size - later * question.room  # what this station must still take
    spare_idle = later * question.capacity + idle - work  # the most that this station may leave
    if idle < 0 or spare_idle < 0:
        return len(times), 0, True
    listed = list_candidates(graph, end, question.ranking[end], placed, idle, candidates)
    table = tabulate_sums(times, candidates, listed, idle)
    steps = _STEPS_A_TASK * len(times) + len(graph.successors[end]) + listed * table.words // 2

    most_idle, most_nodes = spare_idle, question.most_nodes + 2 * listed
    depth = place = nodes = found = 0
    while True:
        # Take each candidate that fits, for as long as the load can still become full enough.
        while place < listed and can_make(candidates.sums, table, place, idle - most_idle, idle):
            nodes += 1
            task = candidates.tasks[place]
            if times[task] > idle or not _is_ready(graph, end, placed, task):
                place = candidates.after[place]
                continue
            # A load that passes over this task is maximal only if it has no room for it.
            chosen[depth], idle_limits[depth] = place, min(most_idle, times[task] - 1)
            depth, place = depth + 1, place + 1
            idle -= times[task]
            excess_size -= question.sizes[task]
            score += question.worth[task]
            flip(placed, task)

        if place == listed and idle <= most_idle and excess_size <= 0:
            if is_too_poor(states, station.level + 1, score):
                found += 1
                spare_idle = max(0, idle - 1)  # only a fuller load is likely to score more
            else:
                pairs = depth * listed
                # Rather a dominated load than none, if the one that dominates it is out of reach.
                takes_any = pairs > _MOST_PAIRS or (found == 0 and nodes > most_nodes // 2)
                steps += _STEPS_A_NODE * (depth + len(placed)) + (0 if takes_any else pairs // 8)
                if takes_any or not _is_dominated(graph, scratch, end, depth, listed, idle):
                    offer(states, station.level + 1, placed, slot, score)
                    found += 1
        if depth == 0 or nodes > most_nodes:
            return steps + _STEPS_A_NODE * nodes, found, depth == 0

        # Take back the newest task, and go on without it.
        depth -= 1
        task, place = candidates.tasks[chosen[depth]], candidates.after[chosen[depth]]
        most_idle = min(spare_idle, idle_limits[depth])
        idle += times[task]
        excess_size += question.sizes[task]
        score -= question.worth[task]
        flip(placed, task)


@helper
def _place_due_tasks(
    graph: Graph, question: FitQuestion, placed: Ints, station: NextStation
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
def _is_ready(graph: Graph, end: int, placed: Ints, task: int) -> bool:
    """Return whether all of a task's predecessors are placed."""
    for arc in arcs_from(graph, 1 - end, task):
        if not has(placed, graph.successors[1 - end, arc]):
            return False
    return True


@helper
def _is_dominated(
    graph: Graph, scratch: Scratch, end: int, depth: int, listed: int, idle: int
) -> bool:
    """Return whether a task of the load could make way for a better one, by Jackson's rule."""
    candidates, place = scratch.candidates, 0
    while place < listed:
        other = candidates.tasks[place]
        if has(scratch.placed, other):
            place += 1
            continue
        if _is_ready(graph, end, scratch.placed, other):
            for chosen in scratch.chosen[:depth]:
                task = candidates.tasks[chosen]
                gain = graph.times[other] - graph.times[task]
                if 0 <= gain <= idle and _dominates(graph, end, other, task):
                    return True
        place = candidates.after[place]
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
