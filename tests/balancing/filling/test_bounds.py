"""Each bound sees what the total work alone does not. `test_search.py` holds them to optima."""

import pytest

from simline.balancing.filling import cycle_bound, station_bound
from tests.balancing.filling.lines import as_arrays


@pytest.mark.parametrize(
    ("times", "arcs", "capacity", "stations"),
    [
        pytest.param([3, 3, 3, 2], [], 10, 2, id="total work"),
        pytest.param([6, 6, 6, 1], [], 10, 3, id="more than half"),
        pytest.param([35, 35, 35, 35, 36], [], 100, 3, id="more than a third"),
        pytest.param([981, 981, 20, 3], [], 1000, 3, id="room that nothing fits"),
        pytest.param([2, 9, 2], [(0, 1), (1, 2)], 10, 3, id="chain"),
        pytest.param([0, 0], [(1, 0)], 0, 1, id="no work"),
    ],
)
def test_the_bound_on_stations(times, arcs, capacity, stations):
    assert station_bound(*as_arrays(times, arcs), capacity) == stations


@pytest.mark.parametrize(
    ("times", "arcs", "count", "cycle"),
    [
        pytest.param([3, 3, 3, 2], [], 2, 6, id="total work"),
        pytest.param([9, 1], [], 50, 9, id="longest task"),
        pytest.param([50, 51, 52], [], 2, 101, id="two must share"),
        pytest.param([10, 10, 10, 20], [], 2, 30, id="common unit"),
        pytest.param([2, 9, 2], [(0, 1), (1, 2)], 2, 11, id="chain"),
        pytest.param([0, 0], [], 1, 0, id="no work"),
    ],
)
def test_the_bound_on_the_cycle(times, arcs, count, cycle):
    assert cycle_bound(*as_arrays(times, arcs), count) == cycle
