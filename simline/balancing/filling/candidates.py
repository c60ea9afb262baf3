"""The tasks that the next station might take, and a table of the sums of their times.

Each candidate is listed after its predecessors, and counts as a child of the last of them. That
makes a forest in preorder, in which to pass over a task is to pass over its subtree. The table
solves the subset-sum problem on that forest, so that few dead ends are entered in listing loads.
"""

from typing import NamedTuple

import numpy as np

from simline.balancing.filling.graph import Graph, arcs_from, has
from simline.support.compiling import helper
from simline.support.ticks import Ints

_TABLE_WORDS = 1 << 13  # a larger table would not stay in the cache, so times are rounded instead


class Candidates(NamedTuple):
    """The candidates for one station, and the working arrays for finding them."""

    tasks: Ints  # by place
    after: Ints  # by place: the first place beyond its subtree
    sums: Ints  # a row of bits for each place: the sums that the places from there on can make
    waiting: Ints  # by task: its predecessors that are neither placed nor listed
    heads: Ints  # by task: the longest chain of candidates that must come before it
    stack: Ints


class SumsLayout(NamedTuple):
    """The layout of `Candidates.sums`."""

    words: int  # in a row
    shift: int  # a sum's bit is the sum shifted right by this


def room_for_candidates(tasks: int) -> Candidates:
    """Return the arrays for a line with so many tasks."""
    lengths = {"sums": _TABLE_WORDS + tasks + 1, "stack": 2 * tasks}
    return Candidates(*(np.zeros(lengths.get(n, tasks), np.int64) for n in Candidates._fields))


@helper
def list_candidates(
    graph: Graph, end: int, ranking: Ints, placed: Ints, idle: int, candidates: Candidates
) -> int:
    """List the tasks that may fit into the idle time with their predecessors. Return how many."""
    tasks, after, _, waiting, heads, stack = candidates
    height = listed = 0
    for task in ranking[::-1]:
        if has(placed, task):
            waiting[task] = -1  # it may be placed at the other end, and must not be released
            continue
        unplaced = 0
        for arc in arcs_from(graph, 1 - end, task):
            unplaced += not has(placed, graph.successors[1 - end, arc])
        waiting[task], heads[task] = unplaced, 0
        if unplaced == 0:
            stack[height] = task
            height += 1

    while height:
        height -= 1
        task = stack[height]
        if task < 0:  # the mark of a place whose subtree ends here
            after[~task] = listed
        elif heads[task] + graph.times[task] <= idle:
            tasks[listed], stack[height] = task, ~listed
            listed, height = listed + 1, height + 1
            for arc in arcs_from(graph, end, task):
                successor = graph.successors[end, arc]
                heads[successor] = max(heads[successor], heads[task] + graph.times[task])
                waiting[successor] -= 1
                if waiting[successor] == 0:
                    stack[height] = successor
                    height += 1
    return listed


@helper
def tabulate_sums(times: Ints, candidates: Candidates, listed: int, idle: int) -> SumsLayout:
    """Fill in the sums up to the idle time. Rounding may add sums, but never loses one."""
    shift = 0
    while (idle >> shift >> 6) * (listed + 1) > _TABLE_WORDS:
        shift += 1
    words, sums = (idle >> shift >> 6) + 1, candidates.sums
    for word in range(words):
        sums[listed * words + word] = word == 0
    for place in range(listed - 1, -1, -1):
        row, taken = sums[place * words : (place + 1) * words], sums[(place + 1) * words :]
        passed = sums[candidates.after[place] * words :]
        for word in range(words):
            row[word] = passed[word]
        time = times[candidates.tasks[place]]
        for bits in range(time >> shift, -(-time >> shift) + 1):  # rounded down, and up
            _add_shifted(row[bits >> 6 :], taken, bits & 63)
    return SumsLayout(words, shift)


@helper
def _add_shifted(row: Ints, other: Ints, bits: int) -> None:
    """Set the bits of another row, moved up by less than a word."""
    if len(row):
        row[0] |= other[0] << bits
    low_bits = ~(-1 << bits)
    for word in range(len(row) - 1):
        row[word + 1] |= other[word + 1] << bits | other[word] >> 1 >> (63 - bits) & low_bits


@helper
def can_make(sums: Ints, table: SumsLayout, place: int, least: int, most: int) -> bool:
    """Return whether the candidates from a place on may have a sum within these limits."""
    if most < max(0, least):
        return False
    first, last = max(0, least) >> table.shift, most >> table.shift
    row, word = place * table.words, first >> 6
    bits = sums[row + word] & -1 << (first & 63)
    while word < last >> 6:
        if bits:
            return True
        word += 1
        bits = sums[row + word]
    return bits << (63 - (last & 63)) != 0
