"""What the tests share: the worked example, random lines, and an oracle that uses no engine."""

import _thread
import threading
from concurrent.futures import Executor, Future
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import strategies as st

from simline import Scenario

ROOT = Path(__file__).resolve().parents[1]

# The worked example as a table.
DAY = """\
product,demand,S1,S2
A,3,13,8
B,3,6,12
window,,14,12
weight,,1,2
cycle_time,,10,
"""


def shared(name):
    """A file of the reference data beside the checkout; the test skips where it is absent."""
    path = ROOT.parent / "shared" / name
    if not path.exists():
        pytest.skip(f"../shared/{name} is not here")
    return path


def worked_example():
    return Scenario(
        times={"A": [13, 8], "B": [6, 12]},
        demand={"A": 3, "B": 3},
        cycle_time=10,
        window=[14, 12],
        weight=[1, 2],
    )


class Unanswering(Executor):
    """While its caller waits, Ctrl-C comes as on Windows, where it wakes no endless wait."""

    gave_up = False

    def submit(self, *_):
        future = Future()

        def keep_waiting():
            self._closed.wait(0.2)
            _thread.interrupt_main()
            if not self._closed.wait(30):
                self.gave_up = True
                future.set_exception(TimeoutError())

        self._closed = threading.Event()
        threading.Thread(target=keep_waiting, daemon=True).start()
        return future

    def close(self):
        self._closed.set()


@st.composite
def lines(draw, products=4, stations=4, demand=3, scales=(1, 0.1, 0.25)):
    """Small lines full of ties: p = 0, p > L, L < c, L a multiple of c, decimals, walk, start."""
    scale = draw(st.sampled_from(scales))
    cycle = draw(st.integers(1, 6))
    width = draw(st.integers(1, stations))
    counts = draw(st.lists(st.integers(0, demand), min_size=1, max_size=products).filter(any))

    def per_station(values):
        return draw(st.lists(values, min_size=width, max_size=width))

    window = per_station(st.integers(1, 3 * cycle) | st.sampled_from([cycle, 2 * cycle]))
    times = [per_station(st.integers(0, 2 * cycle + 1)) for _ in counts]
    return Scenario(
        times=[[time * scale for time in row] for row in times],
        demand=counts,
        cycle_time=cycle * scale,
        window=[length * scale for length in window],
        weight=per_station(st.sampled_from([1, 1, 2, 0.5, 3, 0])),
        walk=[walk * scale for walk in per_station(st.just(0) | st.integers(0, cycle))],
        start=[draw(st.just(0) | st.integers(0, length)) * scale for length in window],
    )


@st.composite
def sequenced_lines(draw, **sizes):
    scenario = draw(lines(**sizes))
    return scenario, draw(st.permutations(scenario.current_sequence))


def optimum(scenario, kept=()):
    """The least cost over every sequence that begins with `kept`, enumerated in fractions."""

    def exact(values):
        return [Fraction(str(value)) for value in values.tolist()]

    cycle = Fraction(str(scenario.cycle_time))
    times = [exact(row) for row in scenario.times]
    line = list(zip(*map(exact, (scenario.window, scenario.walk, scenario.weight)), strict=True))
    known = {}

    def least(left, offsets):
        placed = scenario.units - sum(left)
        if placed < scenario.units and (left, offsets) not in known:
            rows = [row for row, count in enumerate(left) if count]
            if placed < len(kept):
                rows = [scenario.products.index(kept[placed])]
            known[left, offsets] = min(place(row, left, offsets) for row in rows)
        return known.get((left, offsets), 0)

    def place(row, left, offsets):
        cost, after = 0, []
        for offset, time, (window, walk, weight) in zip(offsets, times[row], line, strict=True):
            cost += weight * max(0, offset + time - window)
            after.append(max(0, min(offset + time, window) + walk - cycle))
        return cost + least((*left[:row], left[row] - 1, *left[row + 1 :]), tuple(after))

    return float(least(tuple(scenario.demand.tolist()), tuple(exact(scenario.start))))
