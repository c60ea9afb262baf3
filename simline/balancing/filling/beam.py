"""A beam search that fills a station at each level, and can pause after any state."""

import numpy as np

from simline.balancing.filling.graph import BACK, FRONT, Graph
from simline.balancing.filling.loads import FitQuestion, NextStation, Scratch, extend, scratch_for
from simline.balancing.filling.states import States, empty_states
from simline.support.compiling import helper, lean_kernel
from simline.support.ticks import Ints

BOTH = 2  # beside FRONT and BACK: each station is filled at the end that offers less choice

# The entries of the cursor, which is where a search goes on after a pause.
_LEVEL, _SLOT = 0, 1  # of the next state to extend
_AT_BACK = 2  # how many of the filled stations are at the back
_IS_CUT_SHORT = 3  # whether any state had more loads than were listed
_LOADS = 4  # found so far from this level
_CHOICE = 5  # and the next: the loads for each state, when that end was last filled

_RUNNING, _FOUND, _FAILED = range(3)


class Beam:
    """One search for a balance that answers a question with yes."""

    def __init__(self, graph: Graph, question: FitQuestion, width: int, direction: int) -> None:
        self._graph, self._question, self._direction = graph, question, direction
        self._states = empty_states(len(graph.times), question.stations, width)
        self._scratch = scratch_for(len(graph.times))
        # By level, the end at which the next station is filled.
        self._ends = np.full(question.stations + 1, BACK if direction == BACK else FRONT, np.int64)
        self._cursor = np.zeros(_CHOICE + 2, np.int64)
        self._status = _RUNNING

    @property
    def is_running(self) -> bool:
        return self._status == _RUNNING

    @property
    def has_found(self) -> bool:
        return self._status == _FOUND

    @property
    def has_refuted(self) -> bool:
        """Whether it failed without passing over any load or state, which proves a no."""
        overflowed = self._states.offered.max() > len(self._states.heap)
        return self._status == _FAILED and not overflowed and not self._cursor[_IS_CUT_SHORT]

    def advance(self, steps: int) -> int:
        """Search on for about so many steps, and return how many it took."""
        self._status, taken = _advance(
            self._graph,
            self._question,
            self._states,
            self._scratch,
            self._ends,
            self._cursor,
            self._direction == BOTH,
            steps,
        )
        return taken

    def stations(self) -> Ints:
        """Return each task's station in the balance that was found."""
        at_back = self._ends[: self._cursor[_LEVEL]] == BACK
        numbers = np.where(at_back, len(at_back) - at_back.cumsum(), (~at_back).cumsum() - 1)
        stations = np.empty_like(self._graph.times)
        _trace_back(self._states, self._cursor[_SLOT], numbers, stations)
        return stations


@lean_kernel
def _advance(
    graph: Graph,
    question: FitQuestion,
    states: States,
    scratch: Scratch,
    ends: Ints,
    cursor: Ints,
    may_turn: bool,
    most_steps: int,
) -> tuple[int, int]:
    """Extend one state after another. Return the status, and the steps taken."""
    steps = 0
    while steps < most_steps:
        level, slot = cursor[_LEVEL], cursor[_SLOT]
        end, size = ends[level], min(states.offered[level], len(states.heap))
        if size == 0:
            return _FAILED, steps
        if slot == size:
            cursor[_LEVEL], cursor[_SLOT] = level + 1, 0
            cursor[_AT_BACK] += end == BACK
            cursor[_CHOICE + end], cursor[_LOADS] = cursor[_LOADS] // size, 0
            if may_turn and cursor[_CHOICE + BACK] < cursor[_CHOICE + FRONT]:
                ends[level + 1] = BACK
            continue
        if _has_all(states.placed[level, slot], len(graph.times)):
            return _FOUND, steps
        behind = cursor[_AT_BACK] if end == BACK else level - cursor[_AT_BACK]
        station = NextStation(level, end, question.stations - behind)
        taken, loads, is_whole = extend(graph, question, states, scratch, station, slot)
        steps += taken
        cursor[_LOADS] += loads
        cursor[_IS_CUT_SHORT] |= not is_whole
        cursor[_SLOT] += 1
    return _RUNNING, steps


@helper
def _has_all(placed: Ints, tasks: int) -> bool:
    """Return whether a set holds all of so many tasks."""
    for word in placed[: tasks >> 6]:
        if word != -1:
            return False
    return tasks & 63 == 0 or placed[tasks >> 6] == (1 << (tasks & 63)) - 1


@lean_kernel
def _trace_back(states: States, slot: int, numbers: Ints, stations: Ints) -> None:
    """Give each task the number of the station whose level placed it."""
    for level in range(len(numbers), 0, -1):
        parent = states.parents[level, slot]
        for word in range(states.placed.shape[2]):
            load = states.placed[level, slot, word] ^ states.placed[level - 1, parent, word]
            if load:
                for bit in range(64):
                    if load >> bit & 1:
                        stations[64 * word + bit] = numbers[level - 1]
        slot = parent
