"""The bound that sums each station's own optimum."""

import pytest
from hypothesis import given

from simline import Scenario, SimlineWarning
from simline.data.paper import structure
from simline.sequencing import station_bound
from tests.common import lines, optimum


def on_its_own(scenario, k):
    fields = {name: getattr(scenario, name)[k] for name in ("window", "weight", "walk", "start")}
    times = scenario.times[:, [k]]
    return Scenario(times, scenario.demand, cycle_time=scenario.cycle_time, **fields)


@given(lines())
def test_it_is_the_sum_of_enumerated_optima_and_a_bound(scenario):
    """Each station is enumerated alone, and so is the line."""
    bound = station_bound(scenario, time_limit=600)
    alone = [optimum(on_its_own(scenario, k)) for k in range(len(scenario.stations))]
    assert bound == pytest.approx(sum(alone))
    assert bound <= optimum(scenario)


def test_without_time_it_warns_and_is_still_a_bound():
    """Stations that are not proven count with their own lower bounds."""
    scenario = structure(4, [5, 5, 3, 3])
    with pytest.warns(SimlineWarning, match="not proven"):
        hurried = station_bound(scenario, time_limit=0)
    assert 0 < hurried <= station_bound(scenario, time_limit=600)
