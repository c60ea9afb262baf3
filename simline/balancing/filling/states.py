"""The partial balances that a beam search keeps: the best so many for each number of stations."""

from typing import NamedTuple

import numpy as np

from simline.balancing.filling.graph import words_for
from simline.support.compiling import helper
from simline.support.splitmix import branch
from simline.support.ticks import Ints

_BUCKETS_A_STATE = 8  # with fewer, more duplicates slip through
_MOST_BYTES = 64 << 20  # for the states of one search; it limits the width


class States(NamedTuple):
    """The states of a beam search. A level has those with the same number of filled stations."""

    placed: Ints  # by level and slot: the set of tasks that have a station
    parents: Ints  # by level and slot: the slot in the level before
    offered: Ints  # by level: how many different states it was offered; the best are kept
    scores: Ints  # by slot, in the newest level
    heap: Ints  # the slots of the newest level, with the worst score first
    buckets: Ints  # by hash: the slot that was last given to such a set


def empty_states(tasks: int, count: int, width: int) -> States:
    """Return room for a search over so many stations. It holds the state with no task placed."""
    bytes_a_slot = 8 * ((count + 1) * (words_for(tasks) + 1) + 2 * _BUCKETS_A_STATE)
    width = max(1, min(width, _MOST_BYTES // bytes_a_slot))
    states = States(
        placed=np.empty((count + 1, width, words_for(tasks)), np.int64),
        parents=np.empty((count + 1, width), np.int64),
        offered=np.zeros(count + 1, np.int64),
        scores=np.zeros(width, np.int64),
        heap=np.zeros(width, np.int64),
        buckets=np.zeros(1 << (_BUCKETS_A_STATE * width).bit_length(), np.int64),
    )
    states.placed[0, 0] = 0
    states.offered[0] = 1
    return states


@helper
def is_too_poor(states: States, level: int, score: int) -> bool:
    """Return whether a level has overflowed, and all that it holds is at least this good."""
    return states.offered[level] > len(states.heap) and score <= states.scores[states.heap[0]]


@helper
def offer(states: States, level: int, placed: Ints, parent: int, score: int) -> None:
    """Keep a state unless it is known. In a full level it takes the place of a worse one."""
    width, size = len(states.heap), states.offered[level]
    key = np.uint64(0)
    for word in placed:
        key = branch(key, word)
    bucket = np.int64(key) & (len(states.buckets) - 1)
    twin = states.buckets[bucket]
    if twin < size and _are_equal(states.placed[level, twin], placed):
        return
    states.offered[level] += 1
    if size >= width and score <= states.scores[states.heap[0]]:
        return

    slot = size if size < width else states.heap[0]
    for word in range(len(placed)):
        states.placed[level, slot, word] = placed[word]
    states.parents[level, slot] = parent
    states.scores[slot] = score
    states.buckets[bucket] = slot
    if size < width:
        _sift_up(states.heap, states.scores, slot)
    else:
        _sift_down(states.heap, states.scores, slot)


@helper
def _are_equal(one: Ints, other: Ints) -> bool:
    difference = 0
    for word in range(len(one)):
        difference |= one[word] ^ other[word]
    return difference == 0


@helper
def _sift_up(heap: Ints, scores: Ints, slot: int) -> None:
    """Add the next unused slot to the heap."""
    place = slot
    while place > 0 and scores[heap[(place - 1) // 2]] > scores[slot]:
        heap[place] = heap[(place - 1) // 2]
        place = (place - 1) // 2
    heap[place] = slot


@helper
def _sift_down(heap: Ints, scores: Ints, slot: int) -> None:
    """Move the first slot of a full heap to where its new score belongs."""
    place, child = 0, 1
    while child < len(heap):
        if child + 1 < len(heap) and scores[heap[child + 1]] < scores[heap[child]]:
            child += 1
        if scores[heap[child]] >= scores[slot]:
            break
        heap[place] = heap[child]
        place, child = child, 2 * child + 1
    heap[place] = slot
