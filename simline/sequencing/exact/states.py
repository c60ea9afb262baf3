"""States of the dynamic program, and the compiled step from one position to the next.

Two facts prune them. A state's *floor*, its cost plus the work that cannot fit into the rest of
the day, is at most the cost of any sequence through it. And starting a station one tick later
loses at most one tick more, so a state *dominates* another with the same demand left if it is
still no dearer after paying for every tick by which its operators lag behind the other's.
"""

from typing import NamedTuple

import numpy as np

from simline.analytic.problem import Problem
from simline.support.compiling import helper, lean_kernel
from simline.support.ticks import Ints

# A state is one row of integers: these fields, an offset per station, then the packed demand.
COST = 0  # of the units placed
FLOOR = 1
BACKLOG = 2  # weighted work that is not done yet: it ranks states of equal floor
ORIGIN = 3  # the parent's row × the number of kinds + the kind placed
NEXT = 4  # the next state with the same demand left
OFFSETS = 5

NONE = -1
_BITS_PER_WORD = 62
_GOLDEN_RATIO = 0x1E3779B97F4A7C15  # spreads a word's bits over the hash


class Tables(NamedTuple):
    """The problem, and what follows from it for every state."""

    problem: Problem
    slack: Ints  # per station: the largest offset that a unit can leave behind
    drift: Ints  # kinds by stations: how far a unit can move the operator
    certain: Ints  # per kind: the cost of work that is longer than the window
    word: Ints  # per kind: the column and the first bit of its packed demand
    shift: Ints
    mask: int

    @classmethod
    def of(cls, problem: Problem) -> "Tables":
        slack = np.maximum(0, problem.window - problem.cycle)
        drift = np.minimum(np.maximum(problem.times - problem.cycle, -slack), slack)
        certain = np.maximum(0, problem.times - problem.window) @ problem.weight
        bits = _bits_per_kind(problem)
        word, field = np.divmod(np.arange(len(problem.demand)), _BITS_PER_WORD // bits)
        word += OFFSETS + len(slack)
        return cls(problem, slack, drift, certain, word, field * bits, 2**bits - 1)

    def first_state(self) -> Ints:
        states = np.zeros((1, columns(self.problem)), np.int64)
        states[0, OFFSETS : self.word[0]] = self.problem.start
        np.add.at(states[0], self.word, self.problem.demand << self.shift)
        return states


class Layer(NamedTuple):
    """The states of one position, while they are made. Those of equal demand form a chain."""

    states: Ints
    chains: Ints  # a hash table, whose size is a power of two, of each chain's first state
    drift_left: Ints  # scratch, per station


def columns(problem: Problem) -> int:
    """The length of a state's row."""
    words = -(-len(problem.demand) // (_BITS_PER_WORD // _bits_per_kind(problem)))
    return OFFSETS + len(problem.window) + words


def _bits_per_kind(problem: Problem) -> int:
    return int(problem.demand.max()).bit_length()


@lean_kernel
def branch(
    tables: Tables, parents: Ints, done: int, layer: Layer, made: int, ceiling: int, effort: int
) -> tuple[int, int, int]:
    """Extend parents by each kind until about `effort` steps are spent.

    Children with a floor above the ceiling are left out. Returns how many parents are done,
    how many rows of the layer are used, and the steps spent.
    """
    kinds, stations = tables.drift.shape
    first, certain, spent = done, 0, 0
    while done < len(parents) and spent < effort:
        parent = parents[done]
        if done == first or not _same_demand(tables, parent, parents[done - 1]):
            certain = _add_up_demand(tables, parent, layer.drift_left)
        for kind in range(kinds):
            if _units_left(tables, parent, kind):
                child = layer.states[made]
                _place(tables, parent, kind, child, layer.drift_left)
                child[FLOOR] += certain - tables.certain[kind]
                child[ORIGIN] = done * kinds + kind
                if child[FLOOR] <= ceiling:
                    kept, rivals = _admit(tables, layer, made)
                    made += kept
                    spent += rivals * stations
        spent += kinds * len(parent)
        done += 1
    return done, made, spent


@lean_kernel
def list_survivors(layer: Layer, rows: Ints) -> int:
    """Write down the rows that nothing dominates, chain by chain. Returns their number."""
    count = 0
    for slot in range(len(layer.chains)):
        row = layer.chains[slot]
        while row != NONE:
            rows[count] = row
            count += 1
            row = layer.states[row, NEXT]
    return count


@helper
def _units_left(tables: Tables, state: Ints, kind: int) -> int:
    return state[tables.word[kind]] >> tables.shift[kind] & tables.mask


@helper
def _same_demand(tables: Tables, one: Ints, other: Ints) -> bool:
    difference = 0
    for word in range(tables.word[0], len(one)):
        difference |= one[word] ^ other[word]
    return difference == 0


@helper
def _add_up_demand(tables: Tables, state: Ints, drift_left: Ints) -> int:
    """Fill in the total drift of the units left, and return their certain cost."""
    certain = 0
    for k in range(len(drift_left)):
        drift_left[k] = 0
    for kind in range(len(tables.drift)):
        units = _units_left(tables, state, kind)
        certain += units * tables.certain[kind]
        for k in range(len(drift_left)):
            drift_left[k] += units * tables.drift[kind, k]
    return certain


@helper
def _place(tables: Tables, parent: Ints, kind: int, child: Ints, drift_left: Ints) -> None:
    problem = tables.problem
    cost, overflow, backlog = parent[COST], 0, parent[BACKLOG]
    for k in range(len(drift_left)):
        reach = parent[OFFSETS + k] + problem.times[kind, k]
        finish = min(reach, problem.window[k])
        offset = max(0, finish - problem.cycle)
        beyond = offset + drift_left[k] - tables.drift[kind, k] - tables.slack[k]
        cost += problem.weight[k] * (reach - finish)
        overflow += problem.weight[k] * max(0, beyond)
        backlog += problem.weight[k] * (offset - reach)
        child[OFFSETS + k] = offset
    child[COST], child[FLOOR], child[BACKLOG] = cost, cost + overflow, backlog
    for word in range(tables.word[0], len(child)):
        child[word] = parent[word]
    child[tables.word[kind]] -= 1 << tables.shift[kind]


@helper
def _admit(tables: Tables, layer: Layer, row: int) -> tuple[int, int]:
    """Chain the new state in unless it is dominated, and unchain those that it dominates.

    Returns 1 if it is kept, else 0, and the number of states that it was compared with.
    """
    states, slot = layer.states, _slot(tables, layer, layer.states[row])
    before, rival, rivals = row, layer.chains[slot], 0
    states[row, NEXT] = rival
    while rival != NONE:
        rivals += 1
        new_lags, rival_lags = _lags(tables.problem.weight, states[row], states[rival])
        # A chain's states do not dominate each other, so none was unchained before this return.
        if states[rival, COST] + rival_lags <= states[row, COST]:
            return 0, rivals
        if states[row, COST] + new_lags <= states[rival, COST]:
            states[before, NEXT] = states[rival, NEXT]
        else:
            before = rival
        rival = states[rival, NEXT]
    layer.chains[slot] = row
    return 1, rivals


@helper
def _slot(tables: Tables, layer: Layer, state: Ints) -> int:
    """Where the hash table keeps the chain for this state's demand."""
    mixed = 0
    for word in range(tables.word[0], len(state)):
        mixed = (mixed ^ state[word]) * _GOLDEN_RATIO
        mixed ^= mixed >> 32
    last = len(layer.chains) - 1
    slot = mixed * _GOLDEN_RATIO >> 32 & last
    while layer.chains[slot] != NONE:
        if _same_demand(tables, state, layer.states[layer.chains[slot]]):
            break
        slot = (slot + 1) & last
    return slot


@helper
def _lags(weight: Ints, one: Ints, other: Ints) -> tuple[int, int]:
    """The weighted time by which each state's operators are behind the other's."""
    one_lags = other_lags = 0
    for k in range(len(weight)):
        lag = weight[k] * (one[OFFSETS + k] - other[OFFSETS + k])
        one_lags += max(0, lag)
        other_lags += max(0, -lag)
    return one_lags, other_lags
