"""Lines to fill, and plain ways to solve and to check them."""

from collections import Counter

import numpy as np
from hypothesis import strategies as st

from tests.common import shared


def as_arrays(times, arcs):
    return np.array(times, np.int64), np.array(arcs, np.int64).reshape(-1, 2)


@st.composite
def small_lines(draw):
    """Times and arcs. The tasks are in any order, and arcs may repeat or be implied by others."""
    tasks = draw(st.integers(1, 9))
    longest, unit = draw(st.sampled_from([(4, 1), (20, 1), (20, 6), (3000, 1), (10**12, 1)]))
    times = draw(st.lists(st.integers(0, longest), min_size=tasks, max_size=tasks))
    names = draw(st.permutations(range(tasks)))
    pairs = draw(st.lists(st.tuples(*[st.integers(0, tasks - 1)] * 2), max_size=2 * tasks))
    arcs = [(names[min(pair)], names[max(pair)]) for pair in pairs if pair[0] != pair[1]]
    return as_arrays([unit * time for time in times], arcs)


def random_line(tasks, seed, shortest=200, longest=800, reach=8, fewest_arcs=0):
    """Times and arcs, where each task follows up to three of the `reach` tasks before it."""
    rng = np.random.default_rng(seed)
    names = rng.permutation(tasks)
    arcs = [
        (names[rng.integers(max(0, task - reach), task)], names[task])
        for task in range(1, tasks)
        for _ in range(rng.integers(fewest_arcs, 4))
    ]
    return as_arrays(rng.integers(shortest, longest + 1, tasks), arcs)


def hard_line():
    """A line whose bounds are far too low for any search to reach or to raise."""
    return random_line(400, seed=1, reach=25, fewest_arcs=3)


def scholl(graph):
    path = shared(f"instances/balance/scholl/{graph}.IN2")
    words = path.read_text(encoding="latin-1").split()
    tasks = int(words[0])
    pairs = words[tasks + 1 : words.index("-1,-1")]
    arcs = [[int(task) - 1 for task in pair.split(",")] for pair in pairs]
    return as_arrays([int(word) for word in words[1 : tasks + 1]], arcs)


def fewest_by_enumeration(times, arcs, capacity):
    """Add one task at a time in every order, and keep the least (stations, last load) of a set."""
    needs = [0] * len(times)
    for before, after in arcs.tolist():
        needs[after] |= 1 << before
    best = {0: (1, 0)}
    for _ in times:
        grown = {}
        for done, (count, load) in best.items():
            for task, time in enumerate(times.tolist()):
                if not done >> task & 1 and not needs[task] & ~done:
                    new = (count, load + time) if load + time <= capacity else (count + 1, time)
                    grown[done | 1 << task] = min(new, grown.get(done | 1 << task, new))
        best = grown
    [(count, _)] = best.values()
    return count


def checked_loads(times, arcs, stations):
    """The load of each station, once the precedences are seen to hold."""
    for before, after in arcs.tolist():
        assert stations[before] <= stations[after]
    loads = Counter()
    for time, station in zip(times.tolist(), stations.tolist(), strict=True):
        assert station >= 0
        loads[station] += time
    return loads


def check_stations(times, arcs, capacity, filled):
    loads = checked_loads(times, arcs, filled.stations)
    assert max(loads.values()) <= capacity
    assert sorted(loads) == list(range(filled.value))
    assert filled.bound <= filled.value


def check_cycle(times, arcs, count, filled):
    loads = checked_loads(times, arcs, filled.stations)
    assert max(loads) < count
    assert filled.bound <= filled.value == max(loads.values())
