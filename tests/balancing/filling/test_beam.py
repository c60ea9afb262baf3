"""A single beam search answers rightly from each direction, and proves no more than it saw."""

import numpy as np
import pytest

from simline.balancing.filling.beam import BOTH
from simline.balancing.filling.graph import BACK, FRONT, graph_of
from simline.balancing.filling.guidance import guided_beam, random_guidance
from tests.balancing.filling.lines import checked_loads, fewest_by_enumeration, random_line


def ended_beam(times, arcs, count, capacity, direction, effort, steps=10**9):
    rng = np.random.default_rng(count)
    guidance = random_guidance(direction, rng)
    beam = guided_beam(graph_of(times, arcs), count, capacity, effort, guidance, rng)
    while beam.is_running:
        beam.advance(steps)
    return beam


@pytest.mark.parametrize("longest", [5, 100, 10**9])  # many ties; few; and rounded sums
def test_a_wide_search_decides_and_a_narrow_one_never_errs(longest):
    for seed in range(60):
        times, arcs = random_line(11, seed, 0, longest, reach=2 + seed % 7)
        capacity = longest + seed % 5 * longest // 4
        fewest = fewest_by_enumeration(times, arcs, capacity)
        for direction in (FRONT, BACK, BOTH):
            found = ended_beam(times, arcs, fewest, capacity, direction, effort=2000)
            assert found.has_found
            loads = checked_loads(times, arcs, found.stations())
            assert len(loads) == fewest and max(loads.values()) <= capacity
            assert ended_beam(times, arcs, fewest - 1, capacity, direction, 2000).has_refuted
            assert not ended_beam(times, arcs, fewest, capacity, direction, 1).has_refuted


@pytest.mark.parametrize("tasks", [63, 64, 65, 128])
def test_pauses_change_nothing(tasks):
    times, arcs = random_line(tasks, seed=1)
    at_once, paused = (
        ended_beam(times, arcs, tasks, 1000, BOTH, effort=8, steps=steps) for steps in (10**9, 1)
    )
    assert at_once.has_found
    assert max(checked_loads(times, arcs, paused.stations()).values()) <= 1000
    assert at_once.stations().tolist() == paused.stations().tolist()
